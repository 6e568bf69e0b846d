import type { CommonTerm } from './signals.ts';

/** The weight of each term one to four weeks ahead, as `node bench/forecast-weights.js` prints them. */
export const WEIGHTS: Readonly<Record<CommonTerm, readonly number[]>> = {
  growth: [0.25, 0.58, 0.74, 0.88],
  rise: [0.12, 0.25, 0.41, 0.51],
  noisyGrowth: [0.36, 0.52, 0.58, 0.67],
  smallCountGrowth: [-0.78, -1.01, -1.09, -1.19],
  previousGrowth: [0.61, 0.97, 1.22, 1.3],
  olderGrowth: [-0.06, -0.15, -0.23, -0.31],
  acceleration: [0.35, 0.51, 0.73, 0.84],
  agreedGrowth: [0.1, 0.2, 0.28, 0.33],
  medianDay: [0.59, 0.7, 0.78, 0.99],
  turn: [0.26, 0.4, 0.47, 0.51],
  unreported: [0.43, 0.42, 0.57, 0.75],
  gapToYear: [0.04, 0.08, 0.14, 0.22],
};
