/** Matrices that each act along one dimension, so that mixing by age and region costs ages + regions for a place. */
import { multiply, type SparseMatrix, sparseOf } from '../../math/sparse.ts';
import type { Axis, Strata } from './strata.ts';

/** Applies the axes in turn. Either buffer may be written, and the one that holds the product is given. */
export function along(axes: readonly Axis[], vector: Float64Array, spare: Float64Array): Float64Array {
  for (const { matrix, inner } of axes) {
    const { offsets, columns, values } = matrix;
    const size = offsets.length - 1;
    if (size === vector.length) multiply(matrix, vector, spare);
    else {
      spare.fill(0);
      for (let first = 0; first < vector.length; first += size * inner)
        for (let row = 0; row < size; row++)
          for (let at = offsets[row]; at < offsets[row + 1]; at++) {
            const [to, from] = [first + row * inner, first + columns[at] * inner];
            for (let k = 0; k < inner; k++) spare[to + k] += values[at] * vector[from + k];
          }
    }
    [vector, spare] = [spare, vector];
  }
  return vector;
}

/** Adds up the values of the strata in each place. */
export function byPlace({ places }: Strata, values: Float64Array, result: Float64Array): Float64Array {
  if (!places) return (result.set(values), result);
  result.fill(0);
  for (let s = 0; s < values.length; s++) result[places.of[s]] += values[s];
  return result;
}

/** The names of the settings of contact; none unless the contacts are given by setting. */
export function settingsOf({ exposure }: Strata): string[] {
  return exposure.flatMap(({ settings = [] }) => settings.map(({ name }) => name));
}

/** The exposure through some of the settings alone. */
export function exposureIn({ exposure }: Strata, chosen: readonly boolean[] | undefined): readonly Axis[] {
  return exposure.map((axis) => {
    const { settings = [], inner } = axis;
    if (!chosen || settings.length === 0) return axis;
    const size = axis.matrix.offsets.length - 1;
    const matrix = sparseOf(size, (put) => {
      for (const { offsets, columns, values } of settings
        .filter((_, i) => chosen[i])
        .map((each) => each.matrix))
        for (let row = 0; row < size; row++)
          for (let at = offsets[row]; at < offsets[row + 1]; at++) put(row, columns[at], values[at]);
    });
    return { matrix, inner };
  });
}

/** About how many entries `flattened` has. */
export function entriesOf({ sizes }: Strata, axes: readonly Axis[]): number {
  return axes.reduce(
    (n, { matrix }) => (n * matrix.values.length) / (matrix.offsets.length - 1),
    sizes.length,
  );
}

/** The axes as one matrix, with a row for each stratum and a column for each place. Undefined for the identity. */
export function flattened({ sizes, places }: Strata, axes: readonly Axis[]): SparseMatrix | undefined {
  if (!places && axes.length < 2) return axes.at(0)?.matrix;
  return sparseOf(sizes.length, (put) => {
    const spread = (stratum: number, depth: number, place: number, weight: number): void => {
      if (depth === axes.length) return put(stratum, place, weight);
      const { matrix, inner } = axes[depth];
      const row = Math.floor(place / inner) % (matrix.offsets.length - 1);
      for (let at = matrix.offsets[row]; at < matrix.offsets[row + 1]; at++)
        spread(stratum, depth + 1, place + (matrix.columns[at] - row) * inner, weight * matrix.values[at]);
    };
    for (let s = 0; s < sizes.length; s++) spread(s, 0, places?.of[s] ?? s, 1);
  });
}
