import { Random } from '../math/random.ts';
import type { Duration } from '../model/duration.ts';
import type { Model } from '../model/model.ts';
import { read } from '../model/coefficient.ts';
import { CERTAIN, isContagion, type Transition } from '../model/transition.ts';

/** One stay in a compartment: how long it lasts on average, and the probability of ending by each transition. */
export interface Sojourn {
  readonly days: number;
  readonly exits: readonly (readonly [Transition, probability: number])[];
}

const POINTS = 2048;
const DRAWS_PER_POINT = 32;
/** By the sampler, which is new whenever a slot changes the duration. */
const pointsCache = new WeakMap<Duration['sample'], Float64Array>();

/** `rival` is a further hazard that also ends the stay, with probability rival x days. Contagions are left out. */
export function sojournIn(
  { transitions, layout }: Model,
  compartment: number,
  registers: Float64Array,
  stratum: number,
  rival = 0,
): Sojourn {
  const leaving = transitions.filter(
    (transition) =>
      transition.from === compartment && !isContagion(transition) && transition.strata?.[stratum] !== false,
  );
  const timed = leaving.flatMap((transition) =>
    transition.duration ? [[transition, transition.duration] as const] : [],
  );
  const hazards = leaving
    .filter(({ duration }) => !duration)
    .map((each) => [each, Math.min(CERTAIN, read(each.hazard, registers, stratum))] as const);
  const own = hazards.reduce((total, [, each]) => total + each, 0);
  const durations = timed.map(([, duration]) => duration);
  const { context } = layout;
  const { days, exposed, probabilities } =
    context.step !== undefined && !context.onNetwork
      ? inStages(durations[0], own, context.engine, context.step)
      : asDrawn(durations, own, rival, context.step);
  return {
    days,
    exits: [
      ...hazards.map(([each, hazard]) => [each, hazard > 0 ? hazard * exposed : 0] as const),
      ...timed.map(([each], i) => [each, probabilities[i]] as const),
    ],
  };
}

/** The mean days of a stay, the probability of ending it per unit of hazard, and the probability that each duration ends it. */
interface Stay {
  readonly days: number;
  readonly exposed: number;
  readonly probabilities: readonly number[];
}

/** Counts with fixed steps, in which people stay for whole steps and pass one stage at most in each. */
function inStages(duration: Duration | undefined, hazard: number, engine: string, step: number): Stay {
  const stages = duration?.stages ?? 1;
  const onward = duration ? (step * stages) / duration.mean : 0;
  const cap = Math.max(1, hazard * step + onward);
  const leaves = engine === 'euler' ? (hazard * step) / cap : -Math.expm1(-hazard * step);
  const passes = engine === 'euler' ? onward / cap : (1 - leaves) * Math.min(1, onward);
  if (leaves === 0) return { days: (step * stages) / passes, exposed: 0, probabilities: [1] };
  const cutShort = -Math.expm1(stages * Math.log1p(-leaves / (leaves + passes)));
  return { days: (step * cutShort) / leaves, exposed: cutShort / hazard, probabilities: [1 - cutShort] };
}

/** Continuous time, or steps on a network. In a step the rival goes first, and each hazard has all of it to act in. */
function asDrawn(durations: readonly Duration[], own: number, rival: number, step = 0): Stay {
  const { days, probabilities } = race(durations, own + rival);
  const acting = (hazard: number): number =>
    hazard * step > 0 ? -Math.expm1(-hazard * step) / (hazard * step) : 1;
  const wholeSteps = days / acting(own + rival);
  return {
    days: wholeSteps * acting(rival),
    exposed: wholeSteps * acting(own) * Math.exp(-rival * step),
    probabilities,
  };
}

/** Durations against a constant hazard: the mean time until the first of them all, and each duration's probability to win. */
function race(durations: readonly Duration[], hazard: number): { days: number; probabilities: number[] } {
  if (durations.length === 0) return { days: 1 / hazard, probabilities: [] };
  const [{ mean, distribution, stages }] = durations;
  const shape =
    stages ||
    (distribution?.distribution === 'gamma' && distribution.sd > 0
      ? (mean / distribution.sd) ** 2
      : Number(distribution?.distribution === 'exponential'));
  if (durations.length === 1 && (shape > 0 || !distribution)) {
    const exponent = shape > 0 ? -shape * Math.log1p((hazard * mean) / shape) : -hazard * mean;
    return { days: hazard > 0 ? -Math.expm1(exponent) / hazard : mean, probabilities: [Math.exp(exponent)] };
  }
  const points = durations.map(pointsOf);
  const probabilities = durations.map(() => 0);
  let days = 0;
  for (let i = 0; i < POINTS; i++) {
    const times = points.map((each) => each[i]);
    const first = Math.min(...times);
    probabilities[times.indexOf(first)] += Math.exp(-hazard * first) / POINTS;
    days += (hazard > 0 ? -Math.expm1(-hazard * first) / hazard : first) / POINTS;
  }
  return { days, probabilities };
}

/** Equally likely values that stand for a duration, in random order, from a stream of their own. */
function pointsOf(duration: Duration, position: number): Float64Array {
  let points = pointsCache.get(duration.sample);
  if (points) return points;
  const random = new Random().restart(0, position, 'calibration');
  const draws = new Float64Array(POINTS * DRAWS_PER_POINT).map(() => duration.sample(random)).sort();
  const order = Int32Array.from({ length: POINTS }, (_, i) => i * DRAWS_PER_POINT);
  random.shuffle(order);
  points = Float64Array.from(
    order,
    (start) => draws.subarray(start, start + DRAWS_PER_POINT).reduce((a, b) => a + b) / DRAWS_PER_POINT,
  );
  pointsCache.set(duration.sample, points);
  return points;
}

/** Adds `amount`, split by a transition's shares, to the entries of `row` that stand for infected compartments. */
export function addToInfected(
  row: number[],
  { infected }: Model,
  { branches }: Transition,
  amount: number,
  registers: Float64Array,
  stratum = 0,
): void {
  for (const { to, share } of branches) {
    if (infected.includes(to)) row[infected.indexOf(to)] += amount * read(share, registers, stratum);
  }
}
