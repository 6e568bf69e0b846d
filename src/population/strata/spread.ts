import type { SparseMatrix } from '../../math/sparse.ts';

/** The force of infection that the infectious in each cell of a grid exert on that cell and on others. */
export interface Spread {
  /** For each stratum, the weight on itself, with that of links that lead nowhere. */
  readonly home: Float64Array;
  /** Writes the pressure that each stratum receives, times `dilution`. `heads` is what the threshold is compared with. */
  apply(infectious: Float64Array, heads: Float64Array, dilution: Float64Array, result: Float64Array): void;
  /** Row k: the weight with which stratum k presses on each of its targets. */
  links(): SparseMatrix;
}

export interface Weights {
  readonly home: number;
  readonly away: number;
  readonly threshold: number;
}
