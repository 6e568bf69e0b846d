/** The cost-effectiveness frontier: the lower convex hull of cost against loss averted, from the cheapest point on. */
import { isAlike } from '../../math/statistics.ts';
import type { Strategy } from './result.ts';

export interface Point {
  readonly name: string;
  readonly cost: number;
  readonly loss: number;
}

export type Standing = Pick<Strategy, 'status' | 'against' | 'icer'>;

const atMost = (a: number, b: number): boolean => a < b || isAlike(a, b);
const ratio = (from: Point, to: Point): number => (to.cost - from.cost) / (from.loss - to.loss);

/** The standing of each point, in the order given. A point on the line between two others stays on the frontier. */
export function standingsOf(points: readonly Point[]): Standing[] {
  const isNoWorse = (a: Point, b: Point): boolean => atMost(a.cost, b.cost) && atMost(a.loss, b.loss);
  const twinOf = (point: Point): Point | undefined =>
    points.find((other) => isNoWorse(other, point) && isNoWorse(point, other));
  const distinct = points.filter((point) => twinOf(point) === point);
  const efficient = distinct
    .filter((point) => !distinct.some((other) => other !== point && isNoWorse(other, point)))
    .sort((a, b) => a.cost - b.cost);
  const hull: Point[] = [];
  for (const point of efficient) {
    while (hull.length > 1) {
      const [before, last] = hull.slice(-2);
      if (atMost(ratio(before, last), ratio(last, point))) break;
      hull.pop();
    }
    hull.push(point);
  }
  return points.map((point): Standing => {
    const at = hull.indexOf(point);
    if (at === 0) return { status: 'frontier', against: [] };
    if (at > 0) return { status: 'frontier', against: [hull[at - 1].name], icer: ratio(hull[at - 1], point) };
    if (!distinct.includes(point)) return { status: 'equal', against: [(twinOf(point) ?? point).name] };
    if (efficient.includes(point)) {
      const next = hull.findIndex(({ loss }) => loss < point.loss);
      return { status: 'extendedly_dominated', against: [hull[next - 1].name, hull[next].name] };
    }
    const better =
      [...hull, ...distinct].find((other) => other !== point && isNoWorse(other, point)) ?? point;
    return { status: 'dominated', against: [better.name] };
  });
}
