import type { Flow } from '../../model/flows.ts';
import { WITH_STATE } from '../../model/layout.ts';
import { HOST } from '../host.ts';
import { type Cell, each, laneSum, local, real, Routine, sum, type Value, when } from '../language/code.ts';
import { MATHS } from '../language/maths.ts';
import type { Block } from '../language/memory.ts';
import type { KernelParts } from '../parts.ts';
import { LIVE } from '../terms.ts';

/** The right-hand side of a model's differential equations. */
export interface Slope {
  /** Takes a time and a position in `slopes`, and writes there the change per day of `point`. */
  readonly routine: Routine;
  readonly point: Block;
  /** How many of the point's entries it reads. Those that follow only gather people. */
  readonly reads: number;
  /** Several vectors, one after another. */
  readonly slopes: Block;
  /** While this is 1, a rate that is out of its range sets it to -1. Otherwise that stops the run. */
  readonly leniency: Cell;
}

/** With a `step`, people leave each stage as slowly as they do in binomial steps of that length. */
export function slopeOf(
  { countState, rates, flows, terms, memory }: KernelParts,
  vectors: number,
  step?: number,
): Slope {
  const { layout } = countState.model;
  const variation = [rates, ...rates.changes].reduce((bits, each) => bits | each.variation, 0);
  const bounded = (state: number, value: Value): Value =>
    countState.isSigned(state) ? value : value.atLeast(0);
  const [point, slopes] = [
    memory.reals('work', countState.length),
    memory.reals('state', vectors * countState.length),
  ];
  const leniency = memory.cell('work');
  const routine = new Routine('slope', ['real', 'integer']).define((time, position) => {
    if (variation & LIVE) terms.time.set(time);
    if (variation & WITH_STATE)
      for (const [register, value] of countState.outputsOf(point))
        terms.registers.at(register).set(bounded(layout.stateAt(register), value));
    const { own } = terms;
    terms.own = (state, s) => bounded(state, countState.countIn(point, state, s));
    rates.updateLive(() =>
      when(
        leniency.is('==', 0),
        () => HOST.refuse.call(),
        () => leniency.set(-1),
      ),
    );
    terms.own = own;
    const hazardOf = flows.hazardsIn(point);
    const totals = countState.model.transitions.map(() => laneSum(countState.stride));
    each(countState.stride, (s) =>
      flows.transfer(
        point,
        s,
        totals,
        (exits, count) => {
          const hazards = exits.map((flow) => hazardOf(flow, s));
          const amounts = (step && count ? inSteps(exits, hazards, step) : hazards).map((hazard) =>
            local(hazard.times(count ?? 1)),
          );
          return { amounts, total: sum(amounts) };
        },
        (stage, _, outflow, inflow) =>
          countState.at(slopes, stage, position.plus(s)).set(inflow.minus(outflow)),
      ),
    );
    flows.settle((stage, s) => countState.at(slopes, stage, position.plus(s)), real(1));
    totals.forEach((total, i) =>
      slopes
        .slice(countState.totalsAt + i)
        .at(position)
        .set(total.across()),
    );
  });
  const { exits, compartmentOf, isOpen } = countState.stages;
  const { dead, transitions } = countState.model;
  const isRead = (compartment: number, stage: number): boolean =>
    exits[stage].length > 0 ||
    (isOpen && dead[compartment] === false) ||
    transitions.some(({ sources }) => sources.some((source) => source.compartment === compartment));
  const reads =
    variation & WITH_STATE
      ? countState.length
      : Math.max(1, compartmentOf.findLastIndex(isRead) + 1) * countState.stride;
  return { routine, reads, point, slopes, leniency };
}

/** The share of a stage that takes each exit in a binomial step, per day. */
function inSteps(exits: readonly Flow[], hazards: readonly Value[], step: number): Value[] {
  const exposure = local(sum(hazards.filter((_, i) => !exits[i].transition.duration)).times(step));
  const staying = MATHS.exp.call(exposure.apply('negate'));
  const acting = local(
    exposure.is('>', 1e-5).select(real(1).minus(staying).over(exposure), real(1).minus(exposure.times(0.5))),
  );
  return hazards.map((hazard, i) => hazard.times(exits[i].transition.duration ? staying : acting));
}
