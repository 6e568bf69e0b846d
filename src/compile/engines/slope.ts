import { WITH_STATE } from '../../model/layout.ts';
import { HOST } from '../host.ts';
import { type Cell, each, laneSum, local, Routine, sum, when } from '../language/code.ts';
import type { Block } from '../language/memory.ts';
import type { Parts } from '../parts.ts';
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

export function slopeOf({ census, rates, flows, terms, memory }: Parts, vectors: number): Slope {
  const [point, slopes] = [
    memory.reals('work', census.length),
    memory.reals('state', vectors * census.length),
  ];
  const leniency = memory.cell('work');
  const routine = new Routine('slope', ['real', 'integer']).define((time, position) => {
    if (rates.variation & LIVE) terms.time.set(time);
    if (rates.variation & WITH_STATE)
      for (const [register, value] of census.outputsOf(point))
        terms.registers.at(register).set(value.atLeast(0));
    rates.updateLive(() =>
      when(
        leniency.is('==', 0),
        () => HOST.refuse.call(),
        () => leniency.set(-1),
      ),
    );
    const hazardOf = flows.hazardsIn(point);
    const totals = census.model.transitions.map(() => laneSum(census.stride));
    each(census.stride, (s) =>
      flows.transfer(
        point,
        s,
        totals,
        (exits, count) => {
          const amounts = exits.map((flow) => local(hazardOf(flow, s).times(count ?? 1)));
          return { amounts, total: sum(amounts) };
        },
        (stage, _, outflow, inflow) => census.at(slopes, stage, position.plus(s)).set(inflow.minus(outflow)),
      ),
    );
    totals.forEach((total, i) =>
      slopes
        .slice(census.totalsAt + i)
        .at(position)
        .set(total.across()),
    );
  });
  const { exits, compartmentOf, isOpen } = census.stages;
  const { dead, transitions } = census.model;
  const isRead = (compartment: number, stage: number): boolean =>
    exits[stage].length > 0 ||
    (isOpen && !dead[compartment]) ||
    transitions.some(({ sources }) => sources.some((source) => source.compartment === compartment));
  const reads =
    rates.variation & WITH_STATE
      ? census.length
      : Math.max(1, compartmentOf.findLastIndex(isRead) + 1) * census.stride;
  return { routine, reads, point, slopes, leniency };
}
