/** Quantiles of eventual counts. What is still to come is negative binomial, and as wide as past errors have been. */
import { negativeBinomialLogDensity, negativeBinomialQuantiles } from '../../math/negative-binomial.ts';
import { sum } from '../../math/statistics.ts';
import { type Expectation, expectationOn } from './expect.ts';
import type { Triangle } from './triangle.ts';

/** Earlier nowcasts from so many days back, and at least so many periods, show the errors. */
const MEMORY = { days: 90, periods: 26 };
/** The relative variances that may be added to the model's own, each with its lognormal prior. */
const EXCESSES = Array.from({ length: 15 }, (_, i) => {
  const logRatio = 0.6 * (i - 8);
  return { excess: 0.05 * Math.exp(logRatio), logPrior: -((logRatio / 1.5) ** 2) / 2 };
});
/** The errors of successive days are alike, so it takes this many to count as one. */
const DAYS_PER_ERROR = 4;

export class Nowcaster {
  private readonly triangle: Triangle;
  private readonly expectations = new Map<number, Expectation | undefined>();

  constructor(triangle: Triangle) {
    this.triangle = triangle;
  }

  expectation(day: number): Expectation | undefined {
    if (!this.expectations.has(day)) this.expectations.set(day, expectationOn(this.triangle, day));
    return this.expectations.get(day);
  }

  /** The reports of some periods after `day` and up to `until`, as expected on `day`. */
  private coming(rows: readonly number[], day: number, until: number): { mean: number; variance: number } {
    const expectation = this.expectation(day);
    let [mean, sd] = [0, 0];
    for (const row of rows) {
      const size = expectation?.sizes.get(row);
      if (!expectation || !size) continue;
      const own = size.mean * expectation.shareBetween(row, day, until);
      mean += own;
      sd = Math.hypot(sd, own * Math.sqrt(size.variance));
    }
    return { mean, variance: mean > 0 ? (sd / mean) ** 2 : 0 };
  }

  /** The posterior mean of the excess, from how earlier nowcasts of the same ages have fared up to `today`. */
  private excess(rows: readonly number[], today: number): number {
    const { triangle } = this;
    const { stepDays } = triangle;
    const logWeights = EXCESSES.map(({ logPrior }) => logPrior);
    // A nowcast from the first days had seen no long delay, so its errors say nothing of today's.
    const history = today - triangle.starts[0];
    const reach = Math.min(
      Math.max(MEMORY.periods * stepDays, MEMORY.days),
      Math.max(history - triangle.oldest, history / 2),
    );
    for (let back = 1; back * stepDays <= reach; back++) {
      const [day, earlier] = [today - back * stepDays, rows.map((row) => row - back)];
      if (!triangle.isIssued(day) || !earlier.every((row) => triangle.has(row))) continue;
      const { mean, variance } = this.coming(earlier, day, today);
      if (mean === 0) continue;
      const came = Math.max(
        0,
        sum(earlier.map((row) => triangle.knownOn(row, today) - triangle.knownOn(row, day))),
      );
      EXCESSES.forEach(({ excess }, i) => {
        logWeights[i] +=
          negativeBinomialLogDensity(came, mean, 1 / (variance + excess)) /
          Math.max(1, DAYS_PER_ERROR / stepDays);
      });
    }
    const weights = logWeights.map((each) => Math.exp(each - Math.max(...logWeights)));
    return sum(weights.map((weight, i) => weight * EXCESSES[i].excess)) / sum(weights);
  }

  /** The cases of some periods that are reported after `today`, at each of some rising levels. */
  quantiles(rows: readonly number[], today: number, levels: readonly number[]): number[] {
    const { mean, variance } = this.coming(rows, today, Infinity);
    return mean > 0
      ? negativeBinomialQuantiles(mean, 1 / (variance + this.excess(rows, today)), levels)
      : levels.map(() => 0);
  }
}
