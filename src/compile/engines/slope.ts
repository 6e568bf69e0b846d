import { WITH_STATE } from '../../model/layout.ts';
import { HOST } from '../host.ts';
import { type Cell, each, laneSum, local, Routine, sum, when } from '../language/code.ts';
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

export function slopeOf({ countState, rates, flows, terms, memory }: KernelParts, vectors: number): Slope {
  const [point, slopes] = [
    memory.reals('work', countState.length),
    memory.reals('state', vectors * countState.length),
  ];
  const leniency = memory.cell('work');
  const routine = new Routine('slope', ['real', 'integer']).define((time, position) => {
    if (rates.variation & LIVE) terms.time.set(time);
    if (rates.variation & WITH_STATE)
      for (const [register, value] of countState.outputsOf(point))
        terms.registers.at(register).set(value.atLeast(0));
    rates.updateLive(() =>
      when(
        leniency.is('==', 0),
        () => HOST.refuse.call(),
        () => leniency.set(-1),
      ),
    );
    const hazardOf = flows.hazardsIn(point);
    const totals = countState.model.transitions.map(() => laneSum(countState.stride));
    each(countState.stride, (s) =>
      flows.transfer(
        point,
        s,
        totals,
        (exits, count) => {
          const amounts = exits.map((flow) => local(hazardOf(flow, s).times(count ?? 1)));
          return { amounts, total: sum(amounts) };
        },
        (stage, _, outflow, inflow) =>
          countState.at(slopes, stage, position.plus(s)).set(inflow.minus(outflow)),
      ),
    );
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
    (isOpen && !dead[compartment]) ||
    transitions.some(({ sources }) => sources.some((source) => source.compartment === compartment));
  const reads =
    rates.variation & WITH_STATE
      ? countState.length
      : Math.max(1, compartmentOf.findLastIndex(isRead) + 1) * countState.stride;
  return { routine, reads, point, slopes, leniency };
}
