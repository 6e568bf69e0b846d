import type { Flow } from '../../model/flows.ts';
import { isContagion } from '../../model/transition.ts';
import type { Outflow } from '../flows.ts';
import { each, integer, laneSum, local, real, sum, type Value, when } from '../language/code.ts';
import type { Block } from '../language/memory.ts';
import type { EngineCode, KernelParts } from '../parts.ts';
import { inSteps } from './steps.ts';

/** From this many strata on, it pays to pass over those in which nobody moves, as ahead of a front on a map. */
const LEAST_SKIPPING = 50;
/** A share of a stage above this is more than rounding. */
const TOO_MANY = 1 + 1e-9;

/**
 * Euler's method, with no more people leaving a stage in a step than it holds. `capped` gets a 1 for each transition
 * that was held back, unless it is a duration, whose stages are meant to empty in one step when it is fixed.
 */
export function euler(parts: KernelParts, capped: Block): EngineCode {
  const { countState, flows, rates, terms } = parts;
  const { counts, stages, stride } = countState;
  const { compartments, transitions } = countState.model;
  const isUniform = ({ transition }: Flow): boolean =>
    !isContagion(transition) && !rates.all[transition.index].hazard.byStratum;
  // A compartment that only gathers people from unbranched transitions grows by their sums, which spares one of its own.
  const feeders = compartments.map((_, c) => {
    const own = transitions.filter(({ from, branches }) => from === c || branches.some(({ to }) => to === c));
    return stride > 1 && own.every(({ from, branches }) => from !== c && branches.length === 1)
      ? own
      : undefined;
  });

  return inSteps(parts, (length) => () => {
    const hazardOf = flows.hazardsIn(counts);
    const sharesOf = (exits: readonly Flow[], s: Value): Value[] =>
      exits.map((flow) => local(hazardOf(flow, s).times(length.at(s))));
    /** Above these, a share is looked into. Once a transition has been held back, that is no news. */
    const notable = transitions.map(({ index }) =>
      local(stride > 1 ? capped.at(index).is('>', 0).select(Infinity, TOO_MANY) : TOO_MANY),
    );

    function limited(exits: readonly Flow[], s: Value, count: Value, hasPeople: Value): Outflow {
      const shares = sharesOf(exits, s);
      const asked = local(sum(shares));
      const hazards = [...exits.keys()].filter((i) => !exits[i].transition.duration);
      const threshold = exits.length === 1 ? notable[exits[0].transition.index] : real(TOO_MANY);
      const noteLargest = (i: number): void => {
        const isLargest = hazards
          .map((other) => shares[i].is('>=', shares[other]))
          .reduce((a, b) => a.and(b));
        when(asked.is('>', TOO_MANY).and(hasPeople).and(isLargest).and(shares[i].is('>', 0)), () => {
          capped.at(exits[i].transition.index).set(1);
          if (exits.length === 1) notable[exits[i].transition.index].set(Infinity);
        });
      };
      if (hazards.length > 0) when(asked.is('>', threshold), () => hazards.forEach(noteLargest));
      const [available, total] = [local(count), local(count.times(asked.atMost(1)))];
      if (exits.length === 1) return { amounts: [total], total };
      when(asked.is('>', 1), () => available.set(count.over(asked.atLeast(1))));
      return { amounts: shares.map((share) => local(share.times(available))), total };
    }

    // What is the same in every stratum is worked out once, for one person.
    const forOne = new Map(
      stages.exits
        .filter((exits) => stride > 1 && exits.length > 0 && exits.every(isUniform))
        .map((exits) => [
          exits,
          limited(exits, integer(0), real(1), terms.peopleIn(exits[0].transition.from).is('>', 0)),
        ]),
    );

    function outflowOf(exits: readonly Flow[], count: Value | undefined, s: Value): Outflow {
      if (!count) return { amounts: sharesOf(exits, s), total: real(0) };
      const one = forOne.get(exits);
      if (!one) return limited(exits, s, count, count.is('>', 0));
      const total = local(count.times(one.total));
      return {
        amounts: exits.length === 1 ? [total] : one.amounts.map((share) => local(count.times(share))),
        total,
      };
    }

    const totals = transitions.map(() => laneSum(stride));
    const sums = feeders.map((only) => (only ? undefined : laneSum(stride)));
    const move = (s: Value): void =>
      flows.transfer(
        counts,
        s,
        totals,
        (exits, count) => outflowOf(exits, count, s),
        (stage, count, outflow, inflow) => {
          const after = local(count.minus(outflow).plus(inflow));
          countState.at(counts, stage, s).set(after);
          sums[stages.compartmentOf[stage]]?.add(after);
        },
      );
    each(stride, (s) => {
      if (stride < LEAST_SKIPPING || stages.arrivals.length > 0) return move(s);
      const movers = stages.exits
        .flat()
        .map((flow) => countState.at(counts, flow.from, s).times(isUniform(flow) ? 1 : hazardOf(flow, s)));
      const stay = (): void =>
        stages.compartmentOf.forEach((c, stage) => sums[c]?.add(countState.at(counts, stage, s)));
      when(sum(movers).is('>', 0), () => move(s), stay);
    });
    const moved = totals.map((total) => local(total.across()));
    moved.forEach((total, i) => countState.total(counts, i).add(total));
    if (flows.settles) {
      flows.settle((stage, s) => countState.at(counts, stage, s), length.at(integer(0)));
      return countState.publish(terms.registers);
    }
    const gathered = (c: number): Value =>
      sum([terms.peopleIn(c), ...(feeders[c] ?? []).map(({ index }) => moved[index])]);
    countState.publish(
      terms.registers,
      sums.map((total, c) => local(total?.across() ?? gathered(c))),
    );
  });
}
