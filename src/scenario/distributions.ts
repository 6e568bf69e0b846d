import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import type { Family } from '../math/densities.ts';
import { type Distribution, shareKept } from '../math/distribution.ts';
import type { Expression } from './expression/bind.ts';
import { ANY, between, NON_NEGATIVE, POSITIVE, type Range } from './ranges.ts';

const COUNT_MEAN = between(0, 1e15);
/** Beyond this, the tails of a distribution function have too few digits. */
const LEAST_KEPT = 1e-9;

/** Works out and checks the settings of a distribution. */
export function resolveDistribution(
  spec: Distribution<Expression>,
  path: Path,
  numberOf: (expression: Expression, path: Path, range: Range) => number,
): Distribution {
  const read = (key: string, range: Range): number =>
    numberOf((spec as Record<string, Expression>)[key], [...path, key], range);
  const family = familyOf(spec, path, read);
  const keys = (['min', 'max'] as const).filter((key) => spec[key] !== undefined);
  if (spec.distribution === 'uniform' || keys.length === 0) return family;
  const truncated: Distribution = {
    ...family,
    ...Object.fromEntries(keys.map((key) => [key, read(key, ANY)])),
  };
  const { min = -Infinity, max = Infinity } = truncated;
  const isPoint = 'sd' in family ? family.sd === 0 : 'mean' in family && family.mean === 0;
  if (isPoint && 'mean' in family && family.mean >= min && family.mean <= max) return family;
  if (min > max) fail([...path, 'max'], `max is below min, ${formatNumber(min)}`, 'Swap them.');
  if (isPoint || !(shareKept(truncated) >= LEAST_KEPT))
    fail(
      [...path, keys[0]],
      `this leaves next to nothing of the distribution`,
      'Move min or max towards its mean.',
    );
  return truncated;
}

function familyOf(
  spec: Distribution<Expression>,
  path: Path,
  read: (key: string, range: Range) => number,
): Family {
  const { distribution } = spec;
  switch (distribution) {
    case 'uniform': {
      const min = read('min', ANY);
      return {
        distribution,
        min,
        max: read('max', { ...ANY, least: min, text: `at least min, ${formatNumber(min)}` }),
      };
    }
    case 'exponential':
    case 'poisson':
      return { distribution, mean: read('mean', COUNT_MEAN) };
    case 'beta':
      return { distribution, a: read('a', POSITIVE), b: read('b', POSITIVE) };
    case 'negative_binomial':
      return { distribution, mean: read('mean', COUNT_MEAN), k: read('k', between(1e-9, 1e15)) };
    case 'zeta': {
      const exponent = read('exponent', between(0, 100));
      if (spec.cutoff !== undefined)
        return { distribution, exponent, cutoff: read('cutoff', between(0.01, 1e12)) };
      if (exponent <= 1)
        fail(
          [...path, 'exponent'],
          'the chances add up to infinity',
          'Add a cutoff, or raise the exponent above 1.',
        );
      return { distribution, exponent };
    }
    case 'normal':
      return { distribution, mean: read('mean', ANY), sd: read('sd', NON_NEGATIVE) };
    default: {
      const mean = read('mean', POSITIVE);
      return { distribution, mean, sd: read('sd', between(0, 1e6 * mean)) };
    }
  }
}
