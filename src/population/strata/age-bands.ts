/** Regroups a contact matrix from the age bands of its source to those of a scenario. */
import { sum } from '../../math/statistics.ts';

/** An open band at the top is taken to end here, or five years after it starts. */
const OLDEST = 85;

/**
 * Both sets of bands are cut wherever either has an edge. Each piece has the contacts of its source band, and receives
 * them in proportion to its people, so everyone's total is kept. A scenario's band is shared among its pieces by years
 * of age, or by the people in the source's bands if those are known.
 */
export function regrouped(
  source: {
    readonly ages: readonly number[];
    readonly matrix: readonly number[][];
    readonly sizes?: ArrayLike<number>;
  },
  ages: readonly number[],
  sizes: ArrayLike<number>,
): number[][] {
  const edges = [...new Set([...source.ages, ...ages])].sort((a, b) => a - b);
  const top = Math.max(OLDEST, edges[edges.length - 1] + 5);
  const pieces = edges.map((age, i) => {
    const [from, to] = [source.ages, ages].map((own) => own.findLastIndex((first) => first <= age));
    const density = source.sizes
      ? source.sizes[from] / ((source.ages[from + 1] ?? top) - source.ages[from])
      : 1;
    return { from, to, weight: ((edges[i + 1] ?? top) - age) * density };
  });
  const within = pieces.map(
    ({ to, weight }) => weight / sum(pieces.map((each) => (each.to === to ? each.weight : 0))) || 0,
  );
  // A band that starts empty is given its share by years, or it would never be met.
  const whenFilled = (band: number): number =>
    (sum(Array.from(sizes)) * ((ages[band + 1] ?? top) - ages[band])) / (top - ages[0]);
  const people = pieces.map(({ to }, i) => within[i] * (sizes[to] || whenFilled(to)));
  const received = pieces.map(
    ({ from }, i) => people[i] / sum(people.filter((_, k) => pieces[k].from === from)) || 0,
  );
  const matrix = ages.map(() => ages.map(() => 0));
  pieces.forEach((own, i) =>
    pieces.forEach(
      (other, j) =>
        (matrix[own.to][other.to] += within[i] * source.matrix[own.from][other.from] * received[j]),
    ),
  );
  return matrix;
}
