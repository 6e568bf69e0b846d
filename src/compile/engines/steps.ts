/** The engines with fixed steps. A step reads parameters and state as they are at its start. */
import type { Flow } from '../../model/flows.ts';
import { WITH_TIME } from '../../model/layout.ts';
import { isContagion, OUTSIDE } from '../../model/transition.ts';
import type { Outflow } from '../flows.ts';
import { laneSum, local, range, real, repeat, repeatWhile, sum, type Value, when } from '../language/code.ts';
import type { Block } from '../language/memory.ts';
import { checkSize, type Method, type Parts } from '../parts.ts';
import { type Field, ONE } from '../rates.ts';
import type { Samplers } from '../samplers.ts';

/** Given the length of a step, gives what writes the code of one. That must leave the registers up to date. */
type Stepper = (length: Field) => () => void;

/** The last step of a day ends with the day. Other ends are rounded, so that three steps of 0.1 end at 0.3. */
function inSteps(parts: Parts, stepper: Stepper): Method {
  const { job, terms, observer, memory, census, rates } = parts;
  const { step = 1 } = job.model.layout.setting;
  const { time } = terms;
  const perDay = Math.ceil(1 / step - 1e-9);
  const [taken, current] = [memory.cell('state'), memory.cell('work')];
  const isEven = Math.abs(perDay * step - 1) < 1e-9;
  const takeStep = stepper(isEven ? { ...ONE, at: () => real(step) } : { ...ONE, at: () => current, variation: WITH_TIME });
  const advance = (stop: Value): void =>
    repeat((exit) => {
      const end = local(observer.nextDay);
      if (perDay > 1) {
        taken.add(1);
        const within = end.minus(1).plus(taken.times(step)).times(1e9).plus(0.5).apply('floor').over(1e9);
        when(taken.is('<', perDay), () => end.set(within), () => taken.set(0));
      }
      if (job.metrics.reducers.samples.some(({ onDay }) => !Number.isInteger(onDay))) {
        const start = local(time);
        repeatWhile(observer.nextSample.is('<', end), () => {
          time.set(observer.nextSample);
          observer.takeSamples();
        });
        time.set(start);
      }
      if (!isEven) current.set(end.minus(time));
      rates.updateLive();
      takeStep();
      time.set(end);
      if (census.stages.arrivals.length > 0) checkSize(parts);
      if (perDay === 1) return exit();
      when(end.is('>=', stop), exit);
      observer.see();
      observer.whenAlarmed(exit);
    });
  return { advance };
}

/**
 * Euler's method, with no more people leaving a stage in a step than it holds. `capped` gets a 1 for each transition
 * that was held back, unless it is a duration, whose stages are meant to empty in one step when it is fixed.
 */
export function euler(parts: Parts, capped: Block): Method {
  const { census, flows, terms } = parts;
  const { counts, stages, stride } = census;
  return inSteps(parts, (length) => () => {
    const hazardOf = flows.hazardsIn(counts);
    const outflowOf = (exits: readonly Flow[], count: Value | undefined, s: Value): Outflow => {
      const shares = exits.map((flow) => local(hazardOf(flow, s).times(length.at(s))));
      if (!count) return { amounts: shares, total: real(0) };
      const asked = local(sum(shares));
      const [{ transition }] = exits;
      if (!transition.duration) when(asked.is('>', 1 + 1e-9).and(count.is('>', 0)), () => capped.at(transition.index).set(1));
      const total = local(count.times(asked.atMost(1)));
      if (exits.length === 1) return { amounts: [total], total };
      const scaled = local(count.over(asked.atLeast(1)));
      return { amounts: shares.map((share) => local(share.times(scaled))), total };
    };
    const sums = census.model.compartments.map(() => laneSum(stride));
    const totals = flows.transfer(counts, outflowOf, (stage, s, count, outflow, inflow) => {
      const after = local(count.minus(outflow).plus(inflow));
      census.at(counts, stage, s).set(after);
      sums[stages.compartmentOf[stage]].add(after);
    });
    totals.forEach((total, i) => census.total(counts, i).add(total));
    census.publish(terms.registers, sums.map((total) => local(total.across())));
  });
}

/**
 * The chain binomial: each person leaves their stage with chance 1 - exp(-hazard x step), by competing hazards.
 * Those who stay then pass an Erlang stage with chance hazard x step, which keeps the mean of a duration.
 */
export function chainBinomial(parts: Parts, samplers: Samplers): Method {
  const { census, flows, rates, terms } = parts;
  const { counts, stages } = census;

  /** Shares people out at random, in proportion to weights. */
  function divide(people: Value, weights: readonly Value[], give: (position: number, people: Value) => void): void {
    let left = people;
    weights.forEach((weight, i) => {
      const taken = i === weights.length - 1 ? left : samplers.binomial(left, local(weight.over(sum(weights.slice(i)))));
      give(i, taken);
      left = local(left.minus(taken));
    });
  }

  function deliver(flow: Flow, s: Value, people: Value): void {
    const branches = flows.branchesOf(flow);
    if (flow.completes) census.total(counts, flow.transition.index).add(people);
    divide(people, branches.map(({ share }) => share.at(s)), (i, taken) => {
      if (branches[i].target !== OUTSIDE) census.at(counts, branches[i].target, s).add(taken);
    });
  }

  return inSteps(parts, (length) => {
    const competing = stages.exits.map((exits) => exits.filter(({ transition }) => !transition.duration));
    const exposureOf = (hazards: readonly Value[], s: Value): Value[] => {
      const exposure = local(sum(hazards).times(length.at(s)));
      return [samplers.chanceOf(exposure), exposure];
    };
    // Without contagion, the chance of leaving changes only when the hazards do.
    const settled = competing.map((exits) => {
      if (exits.length === 0 || exits.some(({ transition }) => isContagion(transition))) return undefined;
      const hazards = exits.map(({ transition }) => rates.all[transition.index].hazard);
      return rates.fields([...hazards, length], 2, (s) => exposureOf(hazards.map((hazard) => hazard.at(s)), s), false);
    });
    return () => {
      const hazardOf = flows.hazardsIn(counts);
      range(0, census.strata, (s) => {
        const before = stages.exits.map((_, stage) => local(census.at(counts, stage, s)));
        const hazards = competing.map((exits) => exits.map((flow) => local(hazardOf(flow, s))));
        stages.exits.forEach((exits, stage) => {
          if (exits.length === 0) return;
          const count = before[stage];
          const remove = (people: Value): void => [count, census.at(counts, stage, s)].forEach((cell) => cell.subtract(people));
          when(count.is('>', 0), () => {
            if (competing[stage].length > 0) {
              const [chance, exposure] = settled[stage]?.map((field) => field.at(s)) ?? exposureOf(hazards[stage], s);
              const leaving = samplers.binomial(count, chance, exposure);
              remove(leaving);
              divide(leaving, hazards[stage], (i, people) => deliver(competing[stage][i], s, people));
            }
            for (const flow of exits.filter(({ transition }) => transition.duration)) {
              const passing = samplers.binomial(count, local(hazardOf(flow, s).times(length.at(s))));
              remove(passing);
              deliver(flow, s, passing);
            }
          });
        });
        // Beyond this mean, the count is refused as an explosion anyway.
        for (const flow of stages.arrivals) deliver(flow, s, samplers.poisson(hazardOf(flow, s).times(length.at(s)).atMost(1e15)));
      });
      census.publish(terms.registers);
    };
  });
}
