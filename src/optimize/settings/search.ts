/**
 * A search over a box of whole-numbered positions that needs no derivatives and asks for many points at a time. It
 * scans the box, lets the best points evolve if there are several axes (Storn and Price's differential evolution),
 * and ends with a compass search. Points are only ever ranked, by Deb's rule: less violation first, then less cost.
 */
import type { Random } from '../../math/random.ts';

export type Point = readonly number[];

export interface Score {
  /** 0 if the constraints are met. */
  readonly violation: number;
  readonly cost: number;
}

interface Thoroughness {
  /** A box with no more points than this is searched whole. */
  readonly exhaustive: number;
  /** The intervals of a scan along one axis. */
  readonly scan: number;
  /** How many separate dips are followed down. */
  readonly dips: number;
  /** For each axis. */
  readonly population: number;
  readonly generations: number;
}

/** The effort for a deterministic scenario, and for a stochastic one. */
export const THOROUGHNESS = {
  certain: { exhaustive: 500, scan: 50, dips: 3, population: 10, generations: 60 },
  random: { exhaustive: 25, scan: 8, dips: 1, population: 5, generations: 4 },
};

type Scored<S> = S & { readonly point: Point };

const MOST_COMPASS_MOVES = 200;
const MOST_IDLE_GENERATIONS = 30;

function compare(a: Score, b: Score): number {
  return a.violation - b.violation || a.cost - b.cost || 0;
}

export class LatticeSearch<S extends Score> {
  readonly isExhaustive: boolean;
  private readonly seen = new Map<string, Scored<S>>();
  private readonly lasts: Point;
  private readonly evaluate: (points: Point[]) => Promise<S[]>;
  private readonly effort: Thoroughness;

  /** Axis i has the positions 0 to `lasts[i]`. */
  constructor(lasts: Point, evaluate: (points: Point[]) => Promise<S[]>, effort: Thoroughness) {
    this.lasts = lasts;
    this.evaluate = evaluate;
    this.effort = effort;
    this.isExhaustive = lasts.reduce((count, last) => count * (last + 1), 1) <= effort.exhaustive;
  }

  /** Every point tried, the best first. */
  async run(random: Random): Promise<Scored<S>[]> {
    const { lasts, effort } = this;
    if (this.isExhaustive) {
      const along = (last: number): number[] => [...Array(last + 1).keys()];
      await this.visit(
        lasts.reduce<Point[]>(
          (points, last) => points.flatMap((point) => along(last).map((x) => [...point, x])),
          [[]],
        ),
      );
      return this.ranked();
    }
    if (lasts.length === 1) {
      const line = await this.visit(this.lineThrough([0], 0));
      const dips = line.filter((each, i) =>
        [line[i - 1], line[i + 1]].every((next) => !next || compare(each, next) <= 0),
      );
      for (const dip of dips.sort(compare).slice(0, effort.dips)) await this.compass(dip);
      return this.ranked();
    }
    await this.evolve(random);
    // The lines through the best point are a last look for a better one, and what the report draws.
    for (let round = 0; round < 3; round++) {
      const best = await this.compass(this.ranked()[0]);
      await this.cross(best.point);
      if (this.ranked()[0] === best) break;
    }
    return this.ranked();
  }

  /** Goes on from the best of some points that a rougher search has found. Returns as `run` does. */
  async refine(points: readonly Point[]): Promise<Scored<S>[]> {
    await this.visit(points);
    await this.compass(this.ranked()[0], 4);
    return this.ranked();
  }

  /** Scans along every axis through a point. Returns as `run` does. */
  async cross(point: Point): Promise<Scored<S>[]> {
    await this.visit(point.flatMap((_, axis) => this.lineThrough(point, axis)));
    return this.ranked();
  }

  private ranked(): Scored<S>[] {
    return [...this.seen.values()].sort(compare);
  }

  private async visit(wanted: readonly Point[]): Promise<Scored<S>[]> {
    const points = wanted.map((point) =>
      point.map((x, axis) => Math.max(0, Math.min(this.lasts[axis], Math.round(x)))),
    );
    const fresh = [...new Map(points.map((point) => [point.join(), point])).values()].filter(
      (point) => !this.seen.has(point.join()),
    );
    const scores = fresh.length > 0 ? await this.evaluate(fresh) : [];
    fresh.forEach((point, i) => this.seen.set(point.join(), { ...scores[i], point }));
    return points.flatMap((point) => this.seen.get(point.join()) ?? []);
  }

  private lineThrough(point: Point, axis: number): Point[] {
    const count = Math.min(this.effort.scan, this.lasts[axis]);
    return Array.from({ length: count + 1 }, (_, i) => point.with(axis, (i * this.lasts[axis]) / count));
  }

  private async compass(start: Scored<S>, stridesPerInterval = 2): Promise<Scored<S>> {
    let best = start;
    let strides = this.lasts.map((last) => Math.ceil(last / this.effort.scan / stridesPerInterval));
    for (let moves = 0; moves < MOST_COMPASS_MOVES;) {
      const { point } = best;
      const around = strides.flatMap((stride, axis) =>
        [-stride, stride].map((by) => point.with(axis, point[axis] + by)),
      );
      const [next] = (await this.visit(around)).sort(compare);
      if (compare(next, best) < 0) [best, moves] = [next, moves + 1];
      else if (strides.every((stride) => stride === 1)) break;
      else strides = strides.map((stride) => Math.ceil(stride / 2));
    }
    return best;
  }

  private async evolve(random: Random): Promise<void> {
    const { lasts, effort } = this;
    const size = effort.population * lasts.length;
    const corners = [lasts.map(() => 0), lasts];
    const scanned = await this.visit([...corners, ...latinHypercube(lasts, 3 * size, random)]);
    let members = [...new Set(scanned)].sort(compare).slice(0, size);
    const any = (among = members.length): Point => members[random.below(among)].point;
    for (
      let generation = 0, idle = 0;
      generation < effort.generations * lasts.length && idle < MOST_IDLE_GENERATIONS;
      generation++
    ) {
      const children = members.map(({ point }) => {
        const [leader, a, b] = [any(Math.ceil(members.length / 4)), any(), any()];
        const reach = 0.5 + 0.5 * random.uniform();
        return point.map((x, axis) => x + reach * (leader[axis] - x + a[axis] - b[axis]));
      });
      const [best] = members;
      const scored = await this.visit(children);
      members = members
        .map((parent, i) => (compare(scored[i], parent) <= 0 ? scored[i] : parent))
        .sort(compare);
      idle = compare(members[0], best) < 0 ? 0 : idle + 1;
    }
  }
}

/** Points that fall once in each of `count` equal slices of every axis. */
function latinHypercube(lasts: Point, count: number, random: Random): Point[] {
  const orders = lasts.map(() => Int32Array.from({ length: count }, (_, i) => i));
  for (const order of orders) random.shuffle(order);
  return Array.from({ length: count }, (_, i) =>
    lasts.map((last, axis) => ((orders[axis][i] + random.uniform()) / count) * (last + 1) - 0.5),
  );
}
