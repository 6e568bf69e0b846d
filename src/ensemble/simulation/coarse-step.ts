import { formatNumber } from '../../base/format.ts';
import { findingAt, type Warn } from '../../base/problem.ts';
import { WITH_STATE } from '../../model/layout.ts';
import type { Model } from '../../model/model.ts';
import { distinctIn, read } from '../../model/coefficient.ts';
import type { Quantity } from '../../model/quantities.ts';
import { evaluate } from '../../scenario/expression/formula.ts';
import { isContagion, OUTSIDE, type Transition } from '../../model/transition.ts';

/** A hazard times the step above these puts durations about an eighth off, or growth about a fifth. */
const COARSE_FOR_PROGRESSION = 0.25;
const COARSE_FOR_CONTAGION = 0.5;
const COARSE_FOR_STAGES = 0.03;

/** Warns of the transition that is fastest for the step, on day 0. `meanContacts` is the force on an average person, were everyone infectious. */
export function warnOfCoarseStep(
  model: Model,
  step: number,
  registers: Float64Array,
  meanContacts: () => number,
  warn: Warn,
): void {
  const { engine } = model.layout.context;
  const coarsenessOf = (transition: Transition): number => {
    const { from, timing, hazard, duration, sources } = transition;
    if (duration)
      return duration.stages * step > duration.mean * (1 + 1e-9) || step > duration.mean
        ? (2 * Math.max(1, duration.stages) * step) / duration.mean
        : 0;
    // A chance per day on daily steps is the model that was asked for.
    if (
      from === OUTSIDE ||
      (timing === 'daily_probability' && engine === 'binomial') ||
      hazard.variation & WITH_STATE
    )
      return 0;
    const fastest = distinctIn(hazard).reduce((most, each) => Math.max(most, read(each, registers)), 0);
    // Someone who changes a label passes no stage in that step.
    if (transition.keepsStage && model.transitions.some((other) => other.from === from && other.duration))
      return (fastest * step) / COARSE_FOR_STAGES;
    if (!isContagion(transition)) return (fastest * step) / COARSE_FOR_PROGRESSION;
    const weight = Math.max(...sources.map((source) => read(source.weight, registers)));
    return (fastest * weight * meanContacts() * step) / COARSE_FOR_CONTAGION;
  };
  const [worst] = [
    ...model.transitions.map((transition) => ({
      name: transition.name,
      coarseness: coarsenessOf(transition),
    })),
    ...model.quantities.map((each) => ({
      name: each.name,
      coarseness: (decayOf(each, model, registers) * step) / COARSE_FOR_PROGRESSION,
    })),
  ].sort((a, b) => b.coarseness - a.coarseness);
  if (!(worst?.coarseness > 1 + 1e-9)) return;
  const fine = [0.5, 0.25, 0.1, 0.05, 0.01, 0.001].find((shorter) => shorter <= step / worst.coarseness / 2);
  const cause = `a step of ${formatNumber(step)} day${step === 1 ? '' : 's'} is coarse for ${worst.name}, so results will depend on it`;
  // No engine in continuous time can run a certain exit.
  const isCertain = worst.coarseness === Infinity;
  const other = `use the ${isCertain ? 'binomial' : engine === 'euler' ? 'ode' : 'exact'} engine`;
  warn(
    findingAt(
      ['run', 'step'],
      cause,
      `Unless these steps are the model you mean, ${fine ? `set run.step to ${fine} or ` : ''}${other}.`,
    ),
  );
}

/** How fast a quantity returns to its level, at most. */
function decayOf({ change, state }: Quantity, { layout }: Model, registers: Float64Array): number {
  const nudged = registers.map((value, index) => (layout.stateAt(index) === state ? value + 1e-6 : value));
  return distinctIn(change).reduce(
    (most, { formula }) =>
      Math.max(most, (evaluate(formula, registers) - evaluate(formula, nudged)) / 1e-6 || 0),
    0,
  );
}
