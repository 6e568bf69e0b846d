import type { CommonTerm } from './signals.ts';

/** The weight of each term one to four weeks ahead, as `node bench/forecast-weights.js` prints them. */
export const WEIGHTS: Readonly<Record<CommonTerm, readonly number[]>> = {
  growth: [0.28, 0.55, 0.64, 0.89],
  rise: [0.13, 0.22, 0.31, 0.39],
  noisyGrowth: [0.31, 0.43, 0.55, 0.54],
  smallCountGrowth: [-0.7, -0.99, -1.03, -1.01],
  previousGrowth: [0.59, 1, 1.33, 1.3],
  olderGrowth: [-0.06, -0.14, -0.24, -0.33],
  acceleration: [0.29, 0.53, 0.88, 0.83],
  agreedGrowth: [0.12, 0.25, 0.35, 0.4],
  medianDay: [0.66, 0.86, 1.03, 1.17],
  turn: [0.24, 0.36, 0.47, 0.51],
  unreported: [0.39, 0.44, 0.52, 0.63],
  gapToYear: [0.03, 0.07, 0.11, 0.16],
};
