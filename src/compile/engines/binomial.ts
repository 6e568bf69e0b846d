import { cached } from '../../base/cached.ts';
import type { Flow } from '../../model/flows.ts';
import { isContagion, type Transition } from '../../model/transition.ts';
import { integer, local, range, sum, type Value, when } from '../language/code.ts';
import type { EngineCode, KernelParts } from '../parts.ts';
import type { Samplers } from '../samplers.ts';
import { inSteps } from './steps.ts';

/**
 * The chain binomial: each person leaves their stage with probability 1 - exp(-hazard x step), by competing hazards.
 * Those who stay then pass an Erlang stage with probability hazard x step, which keeps the mean of a duration.
 */
export function chainBinomial(parts: KernelParts, samplers: Samplers): EngineCode {
  const { countState, flows, rates, terms, memory } = parts;
  const { counts, stages } = countState;
  /** The people of each stage of a stratum at the start of the step. */
  const before = memory.reals('work', stages.exits.length);

  function deliver(flow: Flow, s: Value, people: Value): void {
    const branches = flows.branchesOf(flow);
    const send = (target: number, taken: Value): void =>
      flows.send(flow, target, s, taken, (stage) => countState.at(counts, stage, s).add(taken));
    if (flow.completes) countState.total(counts, flow.transition.index).add(people);
    for (const tally of flow.tallies) send(tally, people);
    samplers.divide(
      people,
      branches.map(({ share }) => share.at(s)),
      (i, taken) => send(branches[i].target, taken),
    );
  }

  return inSteps(parts, (length) => {
    const competing = stages.exits.map((exits) => exits.filter(({ transition }) => !transition.duration));
    const exposureOf = (hazards: readonly Value[], s: Value): Value[] => {
      const exposure = local(sum(hazards).times(length.at(s)));
      return [samplers.probabilityOf(exposure), exposure];
    };
    // Without contagion, the probability of leaving changes only when the hazards do.
    const precomputed = competing.map((exits) => {
      if (exits.length === 0 || exits.some(({ transition }) => isContagion(transition))) return undefined;
      const hazards = exits.map(({ transition }) => rates.all[transition.index].hazard);
      return rates.fields(
        [...hazards, length],
        2,
        (s) =>
          exposureOf(
            hazards.map((hazard) => hazard.at(s)),
            s,
          ),
        false,
      );
    });
    return () => {
      const hazardOf = flows.hazardsIn(counts);
      range(0, countState.strata, (s) => {
        for (const stage of stages.exits.keys()) before.at(stage).set(countState.at(counts, stage, s));
        // A force of infection may read the counts that are about to change.
        const contagions = stages.exits.flat().filter(({ transition }) => isContagion(transition));
        const known = new Map<Transition, Value>();
        for (const flow of contagions) cached(known, flow.transition, () => local(hazardOf(flow, s)));
        stages.exits.forEach((exits, stage) => {
          if (exits.length === 0) return;
          const count = local(before.at(stage));
          const hazards = competing[stage].map((flow) => known.get(flow.transition) ?? hazardOf(flow, s));
          const remove = (people: Value): void =>
            [count, countState.at(counts, stage, s)].forEach((cell) => cell.subtract(people));
          when(count.is('>', 0), () => {
            if (hazards.length > 0) {
              const [probability, exposure] =
                precomputed[stage]?.map((field) => field.at(s)) ?? exposureOf(hazards, s);
              const leaving = samplers.binomial(count, probability, exposure);
              remove(leaving);
              samplers.divide(leaving, hazards, (i, people) => deliver(competing[stage][i], s, people));
            }
            for (const flow of exits.filter(({ transition }) => transition.duration)) {
              const passing = samplers.binomial(count, local(hazardOf(flow, s).times(length.at(s))));
              remove(passing);
              deliver(flow, s, passing);
            }
          });
        });
        // Beyond this mean, the count is refused as an explosion anyway.
        for (const flow of stages.arrivals)
          deliver(flow, s, samplers.poisson(hazardOf(flow, s).times(length.at(s)).atMost(1e15)));
      });
      flows.settle((stage, s) => countState.at(counts, stage, s), length.at(integer(0)));
      countState.publish(terms.registers);
    };
  });
}
