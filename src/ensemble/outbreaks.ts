/** Telling outbreaks that fizzle out from those that take off. */
import type { CaseDescription, Outbreaks } from './result.ts';
import { summarise, summariseMetrics } from './summarise.ts';

/** Infections, deaths and the peak of active cases, in each replicate. */
export interface Burden {
  readonly infections: Float64Array;
  readonly deaths: Float64Array;
  readonly peak: Float64Array;
}

const BINS = 24;
const ACTIVE_LEVELS = [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000];

export function outbreaksOf(
  description: CaseDescription,
  values: Record<string, Float64Array>,
  { infections, peak }: Burden,
): Outbreaks {
  const threshold = thresholdBetweenHumps(infections, description.population.size);
  if (threshold === undefined) return { humps: 1 };
  const isMajor = infections.map((size) => Number(size > threshold));
  const chances = ACTIVE_LEVELS.map((active) => ({
    active,
    chance: summarise(
      isMajor.filter((_, i) => peak[i] >= active),
      { isProportion: true },
    ),
  })).filter(({ chance }, i) => chance.n > 0 && !peak.every((reached) => reached >= ACTIVE_LEVELS[i + 1]));
  const certain = chances.findIndex(({ chance }) => chance.mean === 1);
  return {
    humps: 2,
    threshold,
    contained: summarise(
      isMajor.map((major) => 1 - major),
      { isProportion: true },
    ),
    major: summariseMetrics(description, (name) => values[name].filter((_, i) => isMajor[i])),
    chance_given_active: certain < 0 ? chances : chances.slice(0, certain + 1),
  };
}

/**
 * The size that parts two humps, or undefined if there is one. Sizes are binned by their square root, on which
 * scale minor outbreaks thin out steadily. The humps are parted by a wide gap, or by a valley too deep for chance.
 */
export function thresholdBetweenHumps(sizes: Float64Array, population: number): number | undefined {
  const sorted = sizes.toSorted();
  const width = Math.sqrt(sorted[sorted.length - 1]) / BINS;
  if (!(width > 0)) return undefined;
  const counts = new Array<number>(BINS).fill(0);
  for (const size of sorted) counts[Math.min(BINS - 1, Math.floor(Math.sqrt(size) / width))]++;
  // Chains of infection that are going nowhere can still reach about N^(2/3) people.
  const leastMajor = Math.min(population ** (2 / 3), 500);
  let best: { threshold: number; density: number } | undefined;
  for (let start = 1; start < BINS - 1; start++) {
    const before = Math.max(...counts.slice(0, start));
    for (let end = start + 1, inValley = counts[start]; end < BINS; inValley += counts[end++]) {
      const bins = end - start;
      const [from, to] = [(start * width) ** 2, (end * width) ** 2];
      const rim = Math.min(before, Math.max(...counts.slice(end)));
      const density = inValley / bins;
      const isGap = inValley === 0 && to > 5 * (from + 2);
      const isValley =
        to - from >= 3 && density < rim / 2 && rim - density > 4 * Math.sqrt((rim + inValley) / bins);
      if (rim === 0 || !(isGap || isValley)) continue;
      const threshold = Math.floor((((start + end) / 2) * width) ** 2);
      const above = counts.slice(end).reduce((a, b) => a + b);
      if (sorted[sorted.length - Math.ceil(above / 2)] < leastMajor) continue;
      const smoothed = (inValley + 1) / bins;
      if (!best || smoothed < best.density) best = { threshold, density: smoothed };
    }
  }
  return best?.threshold;
}
