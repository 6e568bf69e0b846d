/** The negative binomial distribution by its mean and its size k, with variance mean + mean² / k. */
import { gammaCdf } from './gamma-beta.ts';
import { bisect, logGamma } from './special.ts';

export function negativeBinomialLogDensity(count: number, mean: number, size: number): number {
  const ways = logGamma(count + size) - logGamma(size) - logGamma(count + 1);
  return ways - size * Math.log1p(mean / size) - (count > 0 ? count * Math.log1p(size / mean) : 0);
}

/** Above this mean, a gamma distribution with the same two moments stands in. */
const LARGEST_SUMMED = 500;

/** The least count at which the distribution reaches each of some rising levels. */
export function negativeBinomialQuantiles(mean: number, size: number, levels: readonly number[]): number[] {
  if (mean > LARGEST_SUMMED) {
    const shape = 1 / (1 / mean + 1 / size);
    const highest = shape + 10 * Math.sqrt(shape) + 10;
    return levels.map((level) =>
      Math.round((mean / shape) * bisect(0, highest, (x) => gammaCdf(x, shape) >= level)),
    );
  }
  let probability = Math.exp(-size * Math.log1p(mean / size));
  let [count, below] = [0, probability];
  return levels.map((level) => {
    for (; below < level; count++)
      below += probability *= ((count + size) / (count + 1)) * (mean / (mean + size));
    return count;
  });
}
