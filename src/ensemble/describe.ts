import { formatDate } from '../base/dates.ts';
import { formatNumber } from '../base/format.ts';
import type { Model } from '../model/model.ts';
import { type Quantity, read, readPlain } from '../model/quantity.ts';
import { isContagion, OUTSIDE, type Transition } from '../model/transition.ts';
import type { Case } from '../scenario/cases.ts';
import type { TransitionSpec } from '../scenario/schema/model.ts';
import type { CaseDescription, TransitionDescription } from './result.ts';
import type { Simulation } from './simulation.ts';

const DEFAULT_REPLICATES = 100;

export function describeCase(
  { name, variant, point, definition }: Case,
  { settings, parameters, world, job }: Simulation,
): CaseDescription {
  const { model } = job;
  const isRandom = world.isRandom || parameters.daily.length > 0 || parameters.drawn.size > 0;
  const { r0, findings } = world.analyse();
  return {
    name,
    variant,
    point,
    parameters: parameters.fixedValues(),
    r0: r0 !== undefined && Number.isFinite(r0) ? r0 : null,
    analysis: findings,
    compartments: model.compartments.map((compartment, c) => ({ name: compartment, role: roleOf(model, c) })),
    transitions: model.transitions.map((transition) =>
      describeTransition(transition, definition.model.transitions[transition.name], model),
    ),
    metrics: job.metrics.list.map(({ name: metric, text, isProportion }) => ({
      name: metric,
      definition: text,
      isProportion,
    })),
    population: { size: world.size, description: world.description },
    engine: settings.engine,
    isRandom,
    days: settings.days,
    start: parameters.start === undefined ? undefined : formatDate(parameters.start),
    replicates: settings.replicates ?? (isRandom ? DEFAULT_REPLICATES : 1),
    seed: settings.seed,
  };
}

function roleOf(
  { dead, infected, transitions }: Model,
  compartment: number,
): CaseDescription['compartments'][number]['role'] {
  if (dead[compartment]) return 'dead';
  if (infected.includes(compartment)) return 'infected';
  return transitions.some((transition) => isContagion(transition) && transition.from === compartment)
    ? 'susceptible'
    : 'other';
}

function describeTransition(
  transition: Transition,
  spec: TransitionSpec,
  { compartments, layout }: Model,
): TransitionDescription {
  const { name, from, branches, sources, timing, hazard } = transition;
  const registers = layout.parameters.registers.startingValues();
  const withValue = (written: unknown, quantity: Quantity): string => {
    const text = String(written);
    if (quantity.variation !== 0 || Number.isFinite(Number(text))) return text;
    const value = formatNumber(readPlain(quantity, registers));
    return text === timing ? value : `${text} = ${value}`;
  };
  const impliedRate =
    timing === 'r0' && hazard.variation === 0 ? `, rate ${formatNumber(read(hazard, registers))}` : '';
  return {
    name,
    from: from === OUTSIDE ? null : compartments[from],
    to: branches
      .filter(({ to }) => to !== OUTSIDE)
      .map(({ to, share }) => ({
        compartment: compartments[to],
        share: typeof spec.to === 'object' ? withValue(spec.to[compartments[to]], share) : '1',
      })),
    by: sources
      .filter(({ weight }) => weight.variation !== 0 || read(weight, registers) > 0)
      .map(({ compartment }) => compartments[compartment]),
    speed: `${timing === 'r0' ? 'R0' : timing.replace('_', ' ')} ${withValue(spec[timing], hazard)}${impliedRate}`,
  };
}
