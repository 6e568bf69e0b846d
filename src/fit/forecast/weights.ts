import type { CommonTerm } from './signals.ts';

/** The weight of each term one to four weeks ahead, as `node bench/forecast-weights.js` prints them. */
export const WEIGHTS: Readonly<Record<CommonTerm, readonly number[]>> = {
  growth: [0.3, 0.58, 0.63, 0.94],
  rise: [0.13, 0.25, 0.36, 0.47],
  noisyGrowth: [0.28, 0.39, 0.52, 0.47],
  smallCountGrowth: [-0.7, -0.98, -1.04, -1.02],
  previousGrowth: [0.58, 0.97, 1.3, 1.22],
  olderGrowth: [-0.05, -0.13, -0.22, -0.27],
  acceleration: [0.28, 0.49, 0.85, 0.72],
  agreedGrowth: [0.12, 0.24, 0.35, 0.39],
  medianDay: [0.66, 0.84, 0.99, 1.14],
  turn: [0.24, 0.35, 0.45, 0.51],
  unreported: [0.39, 0.45, 0.51, 0.64],
  gapToYear: [0.04, 0.09, 0.15, 0.22],
};
