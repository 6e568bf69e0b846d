/** An SIR model with a piecewise-constant R0 as a least-squares problem. Days count from the start of the window. */
import { type Evaluation, leastSquares, type Minimum } from '../../math/least-squares.ts';

export interface EpochProblem {
  /** The days with an observation, from 0, and the active cases on each. */
  readonly days: Int32Array;
  readonly observed: Float64Array;
  readonly lastDay: number;
  readonly population: number;
  /** Those no longer active on day 0. */
  readonly removed: number;
  readonly gamma: number;
  readonly shortestEpoch: number;
}

export interface Schedule {
  /** The active cases on day 0. */
  readonly initial: number;
  readonly r0s: readonly number[];
  /** The day on which each epoch after the first begins. */
  readonly breaks: readonly number[];
}

/** People on each day. */
export interface Trajectory {
  readonly susceptible: Float64Array;
  readonly infectious: Float64Array;
}

export interface Solved extends Evaluation {
  readonly schedule: Schedule;
  readonly trajectory: Trajectory;
}

export interface Freedom {
  readonly movesBreaks: boolean;
  /** By epoch, a value that was set by hand. */
  readonly fixed?: readonly (number | undefined)[];
  readonly tolerance: number;
}

export const MOST_R0 = 30;
/** Fewer than one case could not start an outbreak on a stochastic engine. */
const LEAST_INITIAL = 1;

/**
 * Counts are compared as this power. Squares of the counts themselves would see only the highest wave, and
 * squares of their logarithms would let a handful of cases weigh as much as a peak.
 */
export const POWER = 0.5;

function scaled(count: number): number {
  return (count + 1) ** POWER / POWER;
}

/** R0 on each day. A break within a day shares that day between its epochs, which makes the fit smooth in it. */
function dailyR0({ lastDay }: EpochProblem, { r0s, breaks }: Schedule): Float64Array {
  const daily = new Float64Array(lastDay).fill(r0s[0]);
  breaks.forEach((at, i) => {
    const day = Math.floor(at);
    daily.fill(r0s[i + 1], day + 1);
    daily[day] += (r0s[i + 1] - r0s[i]) * (day + 1 - at);
  });
  return daily;
}

/** A quick solution for the search over breaks, by midpoint steps on the logarithms. Estimates come from the engine. */
export function sketch(problem: EpochProblem, schedule: Schedule): Trajectory {
  const { lastDay, population, removed, gamma } = problem;
  const daily = dailyR0(problem, schedule);
  const [susceptible, infectious] = [new Float64Array(lastDay + 1), new Float64Array(lastDay + 1)];
  let x = Math.log(schedule.initial / population);
  let z = Math.log(1 - (schedule.initial + removed) / population);
  for (let day = 0; ; day++) {
    let [s, i] = [Math.exp(z), Math.exp(x)];
    susceptible[day] = population * s;
    infectious[day] = population * i;
    if (day === lastDay) return { susceptible, infectious };
    const steps = Math.ceil(3 * gamma * Math.max(1, daily[day]));
    const [leave, infect] = [gamma / steps, (gamma * daily[day]) / steps];
    for (let step = 0; step < steps; step++) {
      if (step > 0) [s, i] = [Math.exp(z), Math.exp(x)];
      const [halfS, halfI] = [Math.exp(z - 0.5 * infect * i), Math.exp(x + 0.5 * (infect * s - leave))];
      x += infect * halfS - leave;
      z -= infect * halfI;
    }
  }
}

/**
 * The derivatives of the residuals by ln(initial), each R0 and each break. The SIR equations for ln I and ln S
 * are linearised about the trajectory and stepped by the trapezoidal rule, so no further run is needed.
 */
export function sensitivities(
  problem: EpochProblem,
  schedule: Schedule,
  { susceptible, infectious }: Trajectory,
  withBreaks: boolean,
): Float64Array[] {
  const { days, lastDay, population, gamma } = problem;
  const daily = dailyR0(problem, schedule);
  const between = (people: Float64Array): Float64Array =>
    daily.map((_, day) => (gamma * Math.sqrt(people[day] * people[day + 1])) / population);
  const [onI, onS] = [between(susceptible), between(infectious)];
  const slopes = Float64Array.from(days, (day) => infectious[day] * (infectious[day] + 1) ** (POWER - 1));
  const response = new Float64Array(lastDay + 1);
  // The response to raising R0 by `size` from `from` to `until`, from a first change of x0 in ln I and z0 in ln S.
  const column = (from: number, until: number, size: number, x0 = 0, z0 = 0): Float64Array => {
    let [x, z] = [x0, z0];
    response.fill(0)[0] = x;
    for (let day = Math.floor(from); day < lastDay; day++) {
      const push = day < until ? size * (Math.min(day + 1, until) - Math.max(day, from)) : 0;
      const a = 0.5 * daily[day] * onI[day];
      const c = 0.5 * daily[day] * onS[day];
      const freeX = x + a * z + onI[day] * push;
      const freeZ = z - c * x - onS[day] * push;
      x = (freeX + a * freeZ) / (1 + a * c);
      z = freeZ - c * x;
      response[day + 1] = x;
    }
    const derivatives = new Float64Array(days.length);
    for (let i = 0; i < days.length; i++) derivatives[i] = slopes[i] * response[days[i]];
    return derivatives;
  };
  const { r0s, breaks } = schedule;
  const edges = [0, ...breaks, lastDay];
  return [
    column(0, 0, 0, 1, -infectious[0] / susceptible[0]),
    ...r0s.map((_, i) => column(edges[i], edges[i + 1], 1)),
    ...(withBreaks
      ? breaks.map((at, i) => column(Math.floor(at), Math.floor(at) + 1, r0s[i] - r0s[i + 1]))
      : []),
  ];
}

/** The nearest least-squares schedule from `start`, with trajectories from `simulate`. */
export function refine(
  problem: EpochProblem,
  start: Schedule,
  simulate: (schedule: Schedule) => Trajectory,
  { movesBreaks, fixed = [], tolerance }: Freedom,
): Minimum<Solved> {
  const { days, observed, lastDay, population, removed, shortestEpoch } = problem;
  const count = start.r0s.length;
  const targets = observed.map(scaled);
  const evaluate = (point: Float64Array): Solved => {
    const values = [...point];
    const schedule = {
      initial: Math.exp(values[0]),
      r0s: values.slice(1, count + 1),
      breaks: movesBreaks ? values.slice(count + 1) : start.breaks,
    };
    const trajectory = simulate(schedule);
    const residuals = targets.map((target, i) => scaled(trajectory.infectious[days[i]]) - target);
    return {
      schedule,
      trajectory,
      residuals,
      jacobian: () => sensitivities(problem, schedule, trajectory, movesBreaks),
    };
  };
  const limits: [number, number][] = [
    [Math.log(LEAST_INITIAL), Math.log(0.999 * (population - removed))],
    ...start.r0s.map((_, i): [number, number] => [fixed[i] ?? 0, fixed[i] ?? MOST_R0]),
  ];
  // Each break may use half of the slack on either side, so no step can make an epoch too short.
  const bounds = (point: Float64Array): [number, number][] => {
    const edges = [0, ...point.subarray(count + 1), lastDay];
    const slack = (i: number): number =>
      edges[i + 1] - edges[i] - shortestEpoch > 0.01 ? (edges[i + 1] - edges[i] - shortestEpoch) / 2 : 0;
    return [
      ...limits,
      ...edges.slice(1, -1).map((at, i): [number, number] => [at - slack(i), at + slack(i + 1)]),
    ];
  };
  const first = [Math.log(start.initial), ...start.r0s].map((value, i) =>
    Math.min(limits[i][1], Math.max(limits[i][0], value)),
  );
  return leastSquares(Float64Array.of(...first, ...(movesBreaks ? start.breaks : [])), {
    evaluate,
    bounds,
    tolerance,
    mostSteps: movesBreaks ? 40 : 100,
  });
}
