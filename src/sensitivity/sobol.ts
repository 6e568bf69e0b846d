/**
 * Sobol indices by Saltelli's estimator of the first order and Jansen's of the total. Where chance plays a part, every
 * point is run with two seeds. A square is then the product of the two runs, in which chance cancels, so the indices
 * are those of the mean response, as shares of the whole variance.
 */
import type { Estimate } from '../math/statistics.ts';
import { jackknife } from './jackknife.ts';

/** A metric in each base sample: once, or for each of two seeds. */
export type Runs = readonly Float64Array[];

export interface Responses {
  readonly a: Runs;
  /** At other values of all parameters, with other seeds. */
  readonly b: Runs;
  /** For each parameter: at its value of `b`, with the other values and the seeds of `a`. */
  readonly mixed: readonly Runs[];
}

export function sobolIndices({ a, b, mixed }: Responses): {
  first: Estimate[];
  total: Estimate[];
  chance: Estimate;
} {
  const count = a[0].length;
  const all = [...a, ...b];
  const centre = all.reduce((total, runs) => total + runs.reduce((x, y) => x + y), 0) / (all.length * count);
  const last = a.length - 1;
  const terms = [
    (i: number): number => all.reduce((total, runs) => total + (runs[i] - centre) ** 2, 0) / all.length,
    (i: number): number => ((a[0][i] - a[last][i]) ** 2 + (b[0][i] - b[last][i]) ** 2) / 4,
    ...mixed.map(
      (own) => (i: number) =>
        (((b[0][i] + b[last][i]) / 2 - centre) * (own[0][i] - a[0][i] + own[last][i] - a[last][i])) / 2,
    ),
    ...mixed.map((own) => (i: number) => ((own[0][i] - a[0][i]) * (own[last][i] - a[last][i])) / 2),
  ];
  const sums = terms.map((term) => {
    const running = new Float64Array(count + 1);
    for (let i = 0; i < count; i++) running[i + 1] = running[i] + term(i);
    return running;
  });
  const [chance, ...indices] = jackknife(count, 0, (from, to) => {
    const [variance, ...parts] = sums.map((running) => running[count] - (running[to] - running[from]));
    return parts.map((part) => part / variance);
  });
  return { first: indices.slice(0, mixed.length), total: indices.slice(mixed.length), chance };
}
