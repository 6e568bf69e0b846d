/** A distribution over all of a space of real numbers, known up to a constant. */
export interface Density {
  readonly size: number;
  /** -Infinity where a point is impossible. It may be the logarithm of an unbiased estimate. */
  readonly logDensity: (point: Float64Array) => number;
}

export interface SmoothDensity extends Density {
  /** Gives the log density, and writes its gradient. */
  readonly gradient: (point: Float64Array, gradient: Float64Array) => number;
}

/** Points and matrices are plain arrays, as they pass between threads and into checkpoints. */
export type Point = readonly number[];
export type Rows = readonly Point[];
