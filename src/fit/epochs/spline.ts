/**
 * Where breaks are worth trying. With the susceptible share s taken from the data, ln I + gamma t is a broken
 * line in u = gamma ∫ s dt, and its slopes are the values of R0. So the search is a linear spline with free
 * knots. The least cost on one side of a knot is a quadratic in the line's height there, and these quadratics
 * pass from knot to knot in constant time.
 */
import { type EpochProblem, POWER, type Schedule } from './problem.ts';

/** a v² + 2 b v + c */
interface Quadratic {
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

const NOTHING: Quadratic = { a: 0, b: 0, c: 0 };
const TINY = 1e-12;
const MOST_CANDIDATES = 260;

function lowest(left: Quadratic, right = NOTHING): number {
  return left.c + right.c - (left.b + right.b) ** 2 / (left.a + right.a + TINY);
}

export class Spline {
  private readonly problem: EpochProblem;
  private readonly u: Float64Array;
  /** Running sums over days of w, w u, w u², w z and w u z, for weights w and heights z. */
  private readonly sums: Float64Array[];
  private readonly opening: Quadratic;

  constructor(problem: EpochProblem) {
    const { days, observed, lastDay, population, removed, gamma } = problem;
    this.problem = problem;
    const u = (this.u = new Float64Array(lastDay + 1));
    for (let day = 0, i = 0, gone = removed; day < lastDay; day++) {
      if (days[i + 1] === day) i++;
      gone += gamma * observed[i];
      u[day + 1] = u[day] + gamma * Math.max(0.02, 1 - (gone + observed[i]) / population);
    }
    const peak = observed.reduce((a, b) => Math.max(a, b));
    const weights = observed.map((count) => ((count + 1) / (peak + 1)) ** (2 * POWER));
    // R0 cannot be negative, so the heights are first made to rise.
    const heights = rising(
      observed.map((count, i) => Math.log(count + 0.5) + gamma * days[i]),
      weights,
    );
    this.sums = [0, 1, 2, 3, 4].map(() => new Float64Array(lastDay + 1));
    days.forEach((day, i) => {
      const [w, z] = [weights[i], heights[i]];
      [w, w * u[day], w * u[day] ** 2, w * z, w * u[day] * z].forEach(
        (term, k) => (this.sums[k][day] = term),
      );
    });
    for (const sums of this.sums) for (let day = 1; day <= lastDay; day++) sums[day] += sums[day - 1];
    this.opening = { a: weights[0], b: -weights[0] * heights[0], c: 0 };
  }

  /** The schedule that the best line with these breaks stands for. */
  schedule(breaks: readonly number[]): Schedule {
    const { edges, lefts, rights } = this.pass(breaks);
    const heights = edges.map((_, i) => -(lefts[i].b + rights[i].b) / (lefts[i].a + rights[i].a + TINY));
    const r0s = edges
      .slice(1)
      .map((edge, i) => Math.max(0, (heights[i + 1] - heights[i]) / (this.u[edge] - this.u[edges[i]])));
    return { initial: Math.exp(heights[0]), r0s, breaks };
  }

  /** These breaks and the best further one, or undefined if there is no room for it. */
  extended(breaks: readonly number[]): { breaks: number[]; cost: number } | undefined {
    const { edges, lefts, rights } = this.pass(breaks);
    const { shortestEpoch } = this.problem;
    let [bestDay, cost] = [-1, Infinity];
    for (let i = 0; i + 1 < edges.length; i++) {
      for (let day = edges[i] + shortestEpoch; day <= edges[i + 1] - shortestEpoch; day++) {
        const trial = lowest(
          this.carry(lefts[i], edges[i], day),
          this.carry(rights[i + 1], edges[i + 1], day),
        );
        if (trial < cost) [bestDay, cost] = [day, trial];
      }
    }
    return bestDay < 0 ? undefined : { breaks: [...breaks, bestDay].sort((a, b) => a - b), cost };
  }

  /** Moves one break at a time to the best place anywhere, until none moves. */
  settled(start: readonly number[]): readonly number[] {
    let breaks = start;
    for (let sweep = 0, moved = true; moved && sweep < 4; sweep++) {
      const before = breaks;
      for (const day of before)
        breaks = this.extended(breaks.filter((other) => other !== day))?.breaks ?? breaks;
      moved = breaks.some((day, i) => day !== before[i]);
    }
    return breaks;
  }

  /** Breaks for 1, 2, 3... epochs, by dynamic programming over a grid of days that keeps one best line to each. */
  *partitions(): Generator<number[], void> {
    const { lastDay, shortestEpoch } = this.problem;
    const stride = Math.ceil(lastDay / MOST_CANDIDATES);
    const grid = [...Array.from({ length: Math.ceil(lastDay / stride) }, (_, i) => i * stride), lastDay];
    let paths = [{ day: 0, cost: this.opening, edges: [] as number[] }];
    for (;;) {
      const earlier = paths;
      paths = grid.flatMap((day) => {
        let [best, cost, least] = [-1, NOTHING, Infinity];
        for (let i = 0; i < earlier.length && earlier[i].day <= day - shortestEpoch; i++) {
          const trial = this.carry(earlier[i].cost, earlier[i].day, day);
          if (lowest(trial) < least) [best, cost, least] = [i, trial, lowest(trial)];
        }
        return best < 0 ? [] : [{ day, cost, edges: [...earlier[best].edges, day] }];
      });
      const whole = paths.at(-1);
      if (!whole) return;
      yield whole.edges.slice(0, -1);
    }
  }

  private pass(breaks: readonly number[]): { edges: number[]; lefts: Quadratic[]; rights: Quadratic[] } {
    const edges = [0, ...breaks, this.problem.lastDay];
    const [lefts, rights] = [[this.opening], [NOTHING]];
    for (let i = 1, j = edges.length - 1; j > 0; i++, j--) {
      lefts.push(this.carry(lefts[i - 1], edges[i - 1], edges[i]));
      rights.push(this.carry(rights[i - 1], edges[j], edges[j - 1]));
    }
    return { edges, lefts, rights: rights.reverse() };
  }

  /** The cost at knot `to`, from that at knot `from` and a straight line between them, in either direction. */
  private carry({ a, b, c }: Quadratic, from: number, to: number): Quadratic {
    const { u, sums } = this;
    const sign = to > from ? 1 : -1;
    const w = sign * (sums[0][to] - sums[0][from]);
    const wu = sign * (sums[1][to] - sums[1][from]);
    const wuu = sign * (sums[2][to] - sums[2][from]);
    const wz = sign * (sums[3][to] - sums[3][from]);
    const wuz = sign * (sums[4][to] - sums[4][from]);
    const origin = u[from];
    const width = u[to] - origin;
    // Sums over t, which runs from 0 at `from` to 1 at `to`.
    const wt = (wu - origin * w) / width;
    const wtt = (wuu - 2 * origin * wu + origin * origin * w) / (width * width);
    const wtz = (wuz - origin * wz) / width;
    const pivot = Math.max(0, a + w - 2 * wt + wtt) + TINY;
    const cross = wt - wtt;
    const linear = b - wz + wtz;
    return {
      a: Math.max(0, wtt - (cross * cross) / pivot),
      b: -wtz - (cross * linear) / pivot,
      c: c - (linear * linear) / pivot,
    };
  }
}

/** The nearest values that never fall, by pooling adjacent violators. */
function rising(values: Float64Array, weights: Float64Array): Float64Array {
  const pools: { start: number; weight: number; mean: number }[] = [];
  values.forEach((value, i) => {
    let pool = { start: i, weight: weights[i], mean: value };
    for (let last = pools.at(-1); last && last.mean > pool.mean; last = pools.at(-1)) {
      const weight = last.weight + pool.weight;
      pool = {
        start: last.start,
        weight,
        mean: (last.mean * last.weight + pool.mean * pool.weight) / weight,
      };
      pools.pop();
    }
    pools.push(pool);
  });
  const result = new Float64Array(values.length);
  pools.forEach(({ start, mean }, i) => result.fill(mean, start, pools[i + 1]?.start));
  return result;
}
