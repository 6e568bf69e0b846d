/**
 * The reports still to come, as expected on one day. Those of a period at an age have the mean
 * size × share(age) × effect(weekday of report). Sizes come from West and Harrison's dynamic Poisson model, so that a
 * period of which little is known leans on those before it.
 */
import { negativeBinomialLogDensity } from '../../math/negative-binomial.ts';
import { sum } from '../../math/statistics.ts';
import { sharesOf, weekday } from './shares.ts';
import type { Triangle } from './triangle.ts';

export interface Expectation {
  /** By period, its eventual count, and the relative variance of that. */
  readonly sizes: ReadonlyMap<number, { mean: number; variance: number }>;
  /** The share of a period's cases that is reported after one day, up to another. */
  readonly shareBetween: (row: number, after: number, until: number) => number;
}

/** The weight of reports halves with every so many periods since they came, and at least so many days. */
const HALF_LIFE = { periods: 4, days: 14 };
const HALF_LIVES_USED = 5;
/** The effect of a period's own weekday starts from so many cases that show none. */
const PRIOR_CASES = 30;
/** How far the share reported so far strays from the usual, as a relative variance while it is small. */
const SHARE_VARIANCE = 0.05;
const DAMPING = 0.9;
/** Variances on the log scale: of the change in the trend, and of a period around the trend. */
const NOISES = [1e-4, 1e-3, 1e-2, 5e-2].flatMap((trend) => [0.003, 0.03, 0.2].map((own) => ({ trend, own })));

interface PartialCount {
  readonly count: number;
  readonly share: number;
  /** The effect of the period's own weekday. */
  readonly effect: number;
}

/** A damped linear trend in the log of the size, updated through a gamma distribution with the same two moments. */
function filtered(
  periods: readonly (PartialCount | undefined)[],
  noise: (typeof NOISES)[number],
): { logLikelihood: number; sizes: { mean: number; variance: number }[] } {
  const opening = periods.filter((each) => each !== undefined).slice(0, 3);
  let level = Math.log(
    (sum(opening.map(({ count }) => count)) + 0.5) / (sum(opening.map(({ share }) => share)) + 0.5),
  );
  let [slope, ll, ls, ss, logLikelihood] = [0, 1, 0, 0.05, 0];
  const sizes = periods.map((period) => {
    [level, slope] = [level + slope, DAMPING * slope];
    [ll, ls, ss] = [ll + 2 * ls + ss + 3 * noise.trend, DAMPING * (ls + ss), DAMPING ** 2 * ss + noise.trend];
    const { count, share, effect } = period ?? { count: 0, share: 0, effect: 1 };
    const [prior, variance] = [effect * Math.exp(level), ll + noise.own];
    if (share <= 0) return { mean: prior, variance };
    const stray = SHARE_VARIANCE * (1 - share);
    logLikelihood += negativeBinomialLogDensity(count, prior * share, 1 / (variance + stray));
    const trust = 1 / (1 + stray * Math.max(count, prior * share));
    const shape = 1 / variance + trust * count;
    const mean = shape / (1 / (variance * prior) + trust * share);
    const [shift, shrink] = [Math.log(mean / prior) / variance, (1 - 1 / (shape * variance)) / variance];
    [level, slope] = [level + ll * shift, slope + ls * shift];
    [ll, ls, ss] = [ll - ll * ll * shrink, ls - ll * ls * shrink, ss - ls * ls * shrink];
    return { mean, variance: 1 / shape };
  });
  return { logLikelihood, sizes };
}

/** Each count of a mostly reported day against the mean of the week around it, by weekday. */
function eventEffects(periods: readonly (PartialCount | undefined)[]): number[] {
  const [seen, usual] = [0, 1].map(() => Array<number>(7).fill(PRIOR_CASES));
  const sizes = periods.map((each) => (each && each.share > 0.5 ? each.count / each.share : NaN));
  for (let i = 3; i < sizes.length - 3; i++) {
    const week = sum(sizes.slice(i - 3, i + 4));
    if (Number.isNaN(week)) continue;
    seen[i % 7] += sizes[i];
    usual[i % 7] += week / 7;
  }
  return seen.map((total, i) => total / usual[i]);
}

/** Uses nothing that was reported after `today`. Undefined if no report up to then shows a delay. */
export function expectationOn(triangle: Triangle, today: number): Expectation | undefined {
  const { starts, stepDays, oldest } = triangle;
  const halfLife = Math.max(HALF_LIFE.days, HALF_LIFE.periods * stepDays);
  const first = Math.max(0, triangle.lastRowOn(today - oldest - HALF_LIVES_USED * halfLife));
  const rows = [...starts.keys()].slice(first, Math.max(0, triangle.lastRowOn(today) + 1));
  const shares = sharesOf(
    triangle,
    rows.filter((row) => triangle.has(row)),
    today,
    halfLife,
  );
  if (!shares) return undefined;
  const shareBy = (row: number, day: number): number =>
    shares[weekday(starts[row])][Math.min(oldest, day - starts[row])];
  const plain = rows.map((row) =>
    triangle.has(row)
      ? { count: Math.max(0, triangle.knownOn(row, today)), share: shareBy(row, today), effect: 1 }
      : undefined,
  );
  const effects = stepDays === 1 ? eventEffects(plain) : [];
  const periods = plain.map((each, i) => each && { ...each, effect: effects[i % 7] ?? 1 });
  const { sizes } = NOISES.map((noise) => filtered(periods, noise)).reduce((a, b) =>
    b.logLikelihood > a.logLikelihood ? b : a,
  );
  return {
    sizes: new Map(rows.map((row, i) => [row, sizes[i]])),
    shareBetween: (row, after, until) => Math.max(0, shareBy(row, until) - shareBy(row, after)),
  };
}
