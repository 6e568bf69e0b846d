/** Tells minor outbreaks from major ones, by the modes of the distribution of their sizes. */
import type { CaseDescription, CaseResult, Outbreaks } from '../result.ts';
import { meanAndSd } from '../../math/statistics.ts';
import { summarise, summariseMetrics } from './summarise.ts';

/** Infections, deaths and the peak of active cases, in each replicate. */
export interface Burden {
  readonly infections: Float64Array;
  readonly deaths: Float64Array;
  readonly peak: Float64Array;
}

const BINS = 24;
/** A hump is this many times as high as the valley beside it, and this many standard errors above it. */
const LEAST_RISE = 1.5;
const LEAST_ERRORS = 4;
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

/** A parameter sets the humps apart if its means in them differ by this many standard deviations, and beyond chance. */
const LEAST_SEPARATION = 0.5;

export function contrastOf(
  values: Record<string, Float64Array>,
  infections: Float64Array,
  threshold: number,
): CaseResult['contrast'] {
  const inMinor = (column: Float64Array): Float64Array => column.filter((_, i) => infections[i] <= threshold);
  const inMajor = (column: Float64Array): Float64Array => column.filter((_, i) => infections[i] > threshold);
  const [strongest] = Object.entries(values)
    .filter(([column]) => column.startsWith('parameters.'))
    .flatMap(([column, drawn]) => {
      const parts = [inMinor(drawn), inMajor(drawn)];
      const [minor, major] = parts.map((part) => meanAndSd(part).mean);
      const separation = Math.abs(minor - major) / meanAndSd(drawn).sd;
      const error = Math.sqrt(1 / parts[0].length + 1 / parts[1].length);
      const parameter = { name: column.slice('parameters.'.length), minor, major };
      return separation > Math.max(LEAST_SEPARATION, 3 * error) ? [{ parameter, separation }] : [];
    })
    .sort((a, b) => b.separation - a.separation);
  return { major: summarise(inMajor(infections)), parameter: strongest?.parameter };
}

/** A range of sizes, from `from` up to but not including `to`, and how many outbreaks fall in it. */
interface Range {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/**
 * The size that parts the first hump from the rest, or undefined if there is one hump. Humps are parted by a wide
 * gap, or by a valley too deep for chance.
 */
export function thresholdBetweenHumps(sizes: Float64Array, population: number): number | undefined {
  const sorted = sizes.toSorted();
  // A minor outbreak can still reach about N^(2/3) people.
  const leastMajor = Math.min(population ** (2 / 3), 500);
  if (!(sorted[sorted.length - 1] >= leastMajor)) return undefined;
  const ranges = rangesOver(sorted);
  const [valley] = ranges
    .filter((range) => range.from > sorted[0] && range.to <= sorted[sorted.length - 1])
    .sort((a, b) => (a.count + 1) / widthOf(a) - (b.count + 1) / widthOf(b))
    .filter((range) => {
      const medianAbove = sorted[(countBelow(sorted, range.to) + sorted.length) >> 1];
      const isGap = range.count === 0 && range.to > 5 * (range.from + 2);
      const isValley = (): boolean =>
        ranges.some((rim) => rim.from >= Math.max(range.to, leastMajor) && risesAbove(rim, range)) &&
        ranges.some((rim) => rim.to <= range.from && risesAbove(rim, range));
      return medianAbove >= leastMajor && (isGap || isValley());
    }) as (Range | undefined)[];
  if (!valley) return undefined;
  const threshold = Math.floor(((Math.sqrt(valley.from) + Math.sqrt(valley.to - 1)) / 2) ** 2 + 1e-9);
  // Regions joined by few edges give a hump each, and an outbreak that fills one of them is not minor.
  return (
    thresholdBetweenHumps(sorted.subarray(0, countBelow(sorted, threshold + 1)), population) ?? threshold
  );
}

/** Every run of neighbouring bins. Bins widen with size, and hold whole numbers, so that none is empty by design. */
function rangesOver(sorted: Float64Array): Range[] {
  const top = Math.floor(sorted[sorted.length - 1]) + 1;
  const edges = [...new Set(Array.from({ length: BINS + 1 }, (_, i) => Math.ceil(top * (i / BINS) ** 2)))];
  const below = edges.map((edge) => countBelow(sorted, edge));
  return edges.flatMap((from, i) =>
    edges.slice(i + 1).map((to, j) => ({ from, to, count: below[i + 1 + j] - below[i] })),
  );
}

function widthOf({ from, to }: Range): number {
  return to - from;
}

function countBelow(sorted: Float64Array, size: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < size) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether outbreaks lie clearly thicker in `rim`, and beyond chance by the likelihood ratio of two Poisson rates. */
function risesAbove(rim: Range, valley: Range): boolean {
  if (rim.count * widthOf(valley) <= LEAST_RISE * valley.count * widthOf(rim)) return false;
  const density = (rim.count + valley.count) / (widthOf(rim) + widthOf(valley));
  const evidence = (range: Range): number =>
    range.count > 0 ? range.count * Math.log(range.count / (density * widthOf(range))) : 0;
  return 2 * (evidence(rim) + evidence(valley)) > LEAST_ERRORS ** 2;
}
