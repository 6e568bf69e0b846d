/**
 * Straightens a curved ridge, which no linear metric can follow. The coordinate that the others foretell best is measured
 * from a curve in those others, and so on among the rest. Such a map is triangular, with a determinant of 1, so a density
 * needs no correction for it, however poor the fit.
 */
import { Cholesky, dot, gram } from '../math/normal-equations.ts';
import { meanAndSd } from '../math/statistics.ts';
import type { Point, Rows, SmoothDensity } from './density.ts';

/**
 * Curves are sums of products of two features. Feature 0 is 1. For coordinate i, whose standard score is z, feature
 * 2i + 1 is z, and feature 2i + 2 is the hyperbola sqrt(1 + z²), which follows a ridge that is straight at both ends.
 */
export interface Bend {
  readonly means: Point;
  readonly sds: Point;
  /** None reads the coordinate of one before it. */
  readonly curves: readonly Curve[];
}

interface Curve {
  readonly coordinate: number;
  readonly terms: readonly (readonly [first: number, second: number, weight: number])[];
}

const MOST = { curves: 8, inputs: 10, terms: 30 };
/** A curve is kept if it leaves less than this of the variance that a straight line leaves. */
const MOST_LEFT = 0.6;

function setFeatures(
  { means, sds }: Omit<Bend, 'curves'>,
  i: number,
  value: number,
  features: Float64Array,
): void {
  const z = (features[2 * i + 1] = (value - means[i]) / sds[i]);
  features[2 * i + 2] = Math.sqrt(1 + z * z);
}

function featuresOf(
  bend: Omit<Bend, 'curves'>,
  point: ArrayLike<number>,
  features = new Float64Array(2 * point.length + 1),
): Float64Array {
  features[0] = 1;
  for (let i = 0; i < point.length; i++) setFeatures(bend, i, point[i], features);
  return features;
}

function heightOf({ terms }: Curve, features: Float64Array): number {
  let total = 0;
  for (const term of terms) total += term[2] * features[term[0]] * features[term[1]];
  return total;
}

/** Undefined if nothing is curved. */
export function fitBend(points: Rows): Bend | undefined {
  const columns = points[0].map((_, i) => Float64Array.from(points, (point) => point[i]));
  const moments = columns.map(meanAndSd);
  const scaling = { means: moments.map(({ mean }) => mean), sds: moments.map(({ sd }) => sd || 1) };
  const rows = points.map((point) => featuresOf(scaling, point));
  const features = Array.from(rows[0], (_, k) => Float64Array.from(rows, (row) => row[k]));
  const left = [...columns.keys()];
  const curves: Curve[] = [];
  for (let turn = 0; turn < MOST.curves && left.length > 1; turn++) {
    const precision = new Cholesky(gram(left.map((i) => features[2 * i + 1]))).inverse();
    const best = [...left.keys()].reduce((a, b) => (precision[b][b] > precision[a][a] ? b : a));
    const partial = (k: number): number => precision[best][k] ** 2 / precision[k][k];
    const others = [...left.keys()]
      .filter((k) => k !== best)
      .sort((a, b) => partial(b) - partial(a))
      .map((k) => left[k]);
    const terms = chosenTerms(columns[left[best]], features, others);
    if (terms) curves.push({ coordinate: left[best], terms });
    left.splice(best, 1);
  }
  return curves.length > 0 ? { ...scaling, curves } : undefined;
}

/** Regression by forward selection, from a straight line in all the `others`. */
function chosenTerms(
  target: Float64Array,
  features: readonly Float64Array[],
  others: readonly number[],
): Curve['terms'] | undefined {
  const near = others.slice(0, MOST.inputs).flatMap((i) => [2 * i + 1, 2 * i + 2]);
  const line = [[0, 0], ...others.map((i) => [0, 2 * i + 1])];
  const pairs = [...line, ...near.flatMap((a, k) => [0, ...near.slice(0, k + 1)].map((b) => [a, b]))];
  const columnOf = ([a, b]: readonly number[]): Float64Array =>
    features[a].map((value, k) => value * features[b][k]);
  // These are kept at right angles to all that has been chosen.
  const [candidates, residual] = [pairs.map(columnOf), target.slice()];
  const chosen: number[] = [];
  const choose = (position: number): void => {
    const direction = candidates[position].slice();
    const length = dot(direction, direction);
    chosen.push(position);
    for (const column of [...candidates, residual]) {
      const share = dot(column, direction) / length || 0;
      for (let k = 0; k < column.length; k++) column[k] -= share * direction[k];
    }
  };
  line.forEach((_, position) => choose(position));
  const straight = dot(residual, residual);
  while (chosen.length < line.length + MOST.terms) {
    const gains = candidates.map(
      (column) => dot(column, residual) ** 2 / (dot(column, column) + 1e-6 * column.length),
    );
    const gain = Math.max(...gains);
    if (!(gain > Math.max(0.02, 20 / target.length) * dot(residual, residual))) break;
    choose(gains.indexOf(gain));
  }
  if (!(dot(residual, residual) < MOST_LEFT * straight)) return undefined;
  const columns = chosen.map((position) => columnOf(pairs[position]));
  const weights = new Cholesky(gram(columns)).solve(columns.map((column) => dot(column, target)));
  return chosen.map((position, k) => [pairs[position][0], pairs[position][1], weights[k]]);
}

export function straightened(bend: Bend | undefined, point: Point): Point {
  if (!bend) return point;
  const [straight, features] = [[...point], featuresOf(bend, point)];
  for (const curve of bend.curves) straight[curve.coordinate] -= heightOf(curve, features);
  return straight;
}

/** Undoes `straightened`, in place, and writes the features of the point. */
export function curve<Own extends number[] | Float64Array>(
  bend: Bend | undefined,
  point: Own,
  features?: Float64Array,
): Own {
  if (!bend) return point;
  const own = featuresOf(bend, point, features as Float64Array<ArrayBuffer>);
  for (let c = bend.curves.length - 1; c >= 0; c--) {
    const { coordinate } = bend.curves[c];
    setFeatures(bend, coordinate, (point[coordinate] += heightOf(bend.curves[c], own)), own);
  }
  return point;
}

/** The density of straightened points. */
export function straightenedDensity(density: SmoothDensity, bend: Bend | undefined): SmoothDensity {
  if (!bend) return density;
  const { size } = density;
  const [point, features] = [new Float64Array(size), new Float64Array(2 * size + 1)];
  const addSlope = (gradient: Float64Array, feature: number, slope: number): void => {
    const i = (feature - 1) >> 1;
    if (feature > 0)
      gradient[i] += (slope * (feature & 1 ? 1 : features[feature - 1] / features[feature])) / bend.sds[i];
  };
  return {
    size,
    logDensity: (straight) => density.logDensity(curve(bend, straight.slice())),
    gradient: (straight, gradient) => {
      point.set(straight);
      const height = density.gradient(curve(bend, point, features), gradient);
      for (const { coordinate, terms } of bend.curves)
        for (const term of terms) {
          addSlope(gradient, term[0], gradient[coordinate] * term[2] * features[term[1]]);
          addSlope(gradient, term[1], gradient[coordinate] * term[2] * features[term[0]]);
        }
      return height;
    },
  };
}
