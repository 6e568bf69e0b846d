import { fail } from '../../base/problem.ts';
import type { Model } from '../../model/model.ts';
import { Mixing } from '../../population/strata/mixing.ts';
import type { StrataSeeding } from '../../population/strata/seeding.ts';
import type { Strata } from '../../population/strata/strata.ts';
import { drive } from '../driver.ts';
import type { Dynamics, Job, Outcome, Replicate } from '../job.ts';
import { Observer } from '../observer.ts';
import { type Stepper, takeSteps } from '../steps.ts';
import { ChainBinomial } from './binomial.ts';
import { Census } from './census.ts';
import { ScalarEuler, StrataEuler } from './euler.ts';
import { ExactCounts } from './exact.ts';
import { Forces } from './forces.ts';
import { type Kinetics, StrataKinetics } from './kinetics.ts';
import { Ode } from './ode.ts';
import { Rates } from './rates.ts';
import { ScalarKinetics } from './scalar-kinetics.ts';
import { LaneEuler } from './lanes.ts';

export function isStochastic(engine: string): boolean {
  return engine === 'exact' || engine === 'binomial';
}

/** Refuses what no engine can do with counts. */
export function checkCountModel({ transitions, compartments }: Model): void {
  const timed = transitions.filter(({ duration }) => duration);
  const second = timed.find(({ from }, i) => timed.findIndex((other) => other.from === from) < i);
  if (!second) return;
  const cause = `two durations race to take people out of ${compartments[second.from]}, which only a network can follow`;
  fail(
    [...second.path, 'after'],
    cause,
    'Use one duration with several targets, as in to: {R: 0.9, D: 0.1}, or split the compartment.',
  );
}

export function mixingOf(strata: Strata, { stream, scratch }: Pick<Replicate, 'stream' | 'scratch'>): Mixing {
  return new Mixing(strata, strata.spread?.build(stream('spread'), scratch), scratch);
}

/** A model's equations in a population: the state, the rates, and the slope that they give. */
export function equationsOf(
  model: Model,
  strata: Strata,
  replicate: Replicate,
): { census: Census; rates: Rates; kinetics: Kinetics } {
  const census = new Census(model, strata.sizes, false, replicate);
  const rates = new Rates(model.transitions, census.strata, replicate.registers);
  if (strata.kind === 'mixed')
    return { census, rates, kinetics: new ScalarKinetics(census, rates, strata.exposure?.values[0] ?? 0) };
  const forces = new Forces(census, rates, mixingOf(strata, replicate), replicate.scratch);
  return { census, rates, kinetics: new StrataKinetics(census, rates, forces, replicate.scratch) };
}

/** `onDay` is shown the census on each whole day. */
export function simulateCounts(
  job: Job,
  strata: Strata,
  seeding: StrataSeeding,
  replicate: Replicate,
  onDay?: (day: number, census: Census) => void,
): Outcome {
  const observer = new Observer(job, replicate.registers);
  const { census, advance } = engineOf(job, strata, observer, replicate);
  seed(census, seeding, replicate);
  observer.onDay = onDay && ((day) => onDay(day, census));
  return drive(job, replicate, observer, {
    advance,
    wholePeople: census.wholePeople,
    move: (move, people) => census.move(move, people),
    livingIn: (covered) => census.livingIn(covered),
  });
}

export function seed(census: Census, seeding: StrataSeeding, replicate: Replicate): void {
  const { state, firstSlots } = census;
  const put = (compartment: number, stratum: number, people: number): void => {
    state[stratum] -= people;
    state[firstSlots[compartment] * census.strata + stratum] += people;
  };
  seeding.apply(state.subarray(0, census.strata), put, replicate.stream('seeding'));
  census.refresh();
}

/** The engine for `count` replicates at once, for a job that suits lanes in a well-mixed population. */
export function lanesFor(
  job: Job,
  strata: Strata,
  seeding: StrataSeeding,
  replicate: Replicate,
  count: number,
): LaneEuler {
  const { census, rates, kinetics } = equationsOf(job.model, strata, replicate);
  seed(census, seeding, replicate);
  rates.update();
  return new LaneEuler(
    job,
    census,
    kinetics as ScalarKinetics,
    replicate.registers,
    replicate.scratch,
    count,
  );
}

function engineOf(
  job: Job,
  strata: Strata,
  observer: Observer,
  replicate: Replicate,
): { census: Census; advance: Dynamics['advance'] } {
  const { model } = job;
  const { engine, step = 1 } = model.layout.setting;
  const { registers, scratch } = replicate;
  const inSteps =
    (stepper: Stepper): Dynamics['advance'] =>
    (from, until) =>
      takeSteps(stepper, step, from, until, observer, registers);
  if (engine === 'ode' || (engine === 'euler' && strata.kind === 'mixed')) {
    const { census, rates, kinetics } = equationsOf(model, strata, replicate);
    if (engine === 'euler')
      return {
        census,
        advance: inSteps(new ScalarEuler(census, rates, kinetics as ScalarKinetics, replicate)),
      };
    const ode = new Ode(job, census, rates, kinetics, observer, replicate);
    return { census, advance: (from, until) => ode.advance(from, until) };
  }
  const census = new Census(model, strata.sizes, isStochastic(engine), replicate);
  const mixing = mixingOf(strata, replicate);
  if (engine === 'exact') {
    const exact = new ExactCounts(job, census, mixing, observer, replicate);
    return { census, advance: (from, until) => exact.advance(from, until) };
  }
  const rates = new Rates(model.transitions, census.strata, registers);
  const Method = engine === 'euler' ? StrataEuler : ChainBinomial;
  return {
    census,
    advance: inSteps(new Method(census, rates, new Forces(census, rates, mixing, scratch), replicate)),
  };
}
