import { expect, test } from 'vitest';
import { diagnose } from '../../src/infer/diagnostics.ts';

/**
 * Autoregressive chains from Park and Miller's generator. Each lies `shift` above the last. R must repeat them to the bit:
 * the two middle draws lie equally far from the median, so rounding decides whether their folded ranks tie.
 */
function chainsOf(
  length: number,
  count: number,
  memory: number,
  shift: number,
  f = (x: number) => x,
): Float64Array[] {
  let state = 12345;
  return Array.from({ length: count }, (_, chain) => {
    let last = 0;
    return new Float64Array(length).map(() => {
      state = (state * 16807) % 2147483647;
      last = memory * last + (state / 2147483647 - 0.5);
      return f(last + shift * chain);
    });
  });
}

// From rhat, ess_bulk and ess_tail of R's package posterior.
test.for<[string, Float64Array[], number[]]>([
  ['slow chains', chainsOf(500, 4, 0.8, 0), [1.0247729, 202.71308, 422.955681]],
  ['antithetic chains of odd length', chainsOf(301, 3, -0.5, 0), [1.00187056, 2658.81826, 964.828086]],
  ['chains that disagree', chainsOf(200, 4, 0.3, 0.2), [1.2812422, 11.5782656, 79.9497946]],
  ['whole numbers', chainsOf(400, 2, 0.95, 0, (x) => Math.round(3 * x)), [1.02901497, 32.101469, 69.8559534]],
  [
    'one chain with heavy tails',
    chainsOf(1000, 1, 0.5, 0, (x) => 1 / x),
    [1.00285255, 892.979219, 902.072552],
  ],
])("the diagnostics of %s are those of R's posterior", ([, chains, reference]) => {
  const { rhat, bulk, tail } = diagnose(chains);
  expect([rhat, bulk, tail].map((value, i) => value / reference[i])).toEqual(
    [0, 1, 2].map(() => expect.closeTo(1, 6)),
  );
});

test('draws that never change have no diagnostics', () => {
  expect(diagnose([new Float64Array(50), new Float64Array(50)])).toEqual({ rhat: NaN, bulk: NaN, tail: NaN });
});
