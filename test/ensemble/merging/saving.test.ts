import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DailyAccumulator } from '../../../src/ensemble/merging/daily.ts';
import { MeanAccumulator } from '../../../src/ensemble/merging/means.ts';
import { Random } from '../../../src/math/random.ts';

const CELLS = 4;
const SETTINGS = { seed: 1, numRuns: 60 };

/** Sizes on both sides of one block, in a part and in the total. */
const sizes = fc.array(fc.constantFrom(1, 2, 100, 255, 256, 511, 512, 513, 1100), {
  minLength: 1,
  maxLength: 4,
});

/** A constant, small counts, fractions, and counts whose scale differs from part to part. */
function partsOf(counts: number[], seed: number): Float64Array[] {
  const random = new Random().restart(seed, 0, 'test');
  return counts.map((count) => {
    const scale = 10 ** (9 * random.uniform());
    const draws = [
      () => 7,
      (u: number) => Math.floor(20 * u),
      (u: number) => u / 3,
      (u: number) => Math.floor(scale * u),
    ];
    return new Float64Array(count * CELLS).map((_, i) => draws[i % CELLS](random.uniform()));
  });
}

test('daily series are the same bits when parts are saved and merged, even by runs that expected fewer replicates', () => {
  const property = fc.property(sizes, fc.nat(), fc.boolean(), (counts, seed, wasRaised) => {
    const total = counts.reduce((a, b) => a + b);
    const [whole, merged] = [0, 1].map(() => new DailyAccumulator(CELLS, total));
    const parts = partsOf(counts, seed);
    for (const part of parts) whole.add(part);
    for (const [i, part] of [...parts.entries()].reverse()) {
      const own = new DailyAccumulator(CELLS, wasRaised ? counts[i] : total);
      own.add(part);
      if (i === 1) merged.add(part);
      else merged.merge(own.save());
    }
    expect(merged.finish(2, true)).toEqual(whole.finish(2, true));
  });
  fc.assert(property, SETTINGS);
});

test('means of strata are the same bits when parts are saved and merged', () => {
  const property = fc.property(sizes, fc.nat(), (counts, seed) => {
    const total = counts.reduce((a, b) => a + b);
    const [whole, merged] = [0, 1].map(() => new MeanAccumulator(CELLS, total));
    for (const [i, part] of partsOf(counts, seed).entries()) {
      const own = new MeanAccumulator(CELLS, counts[i]);
      own.add(part);
      merged.merge(own.save());
      whole.add(part);
    }
    expect(merged.finish(true)).toEqual(whole.finish(true));
  });
  fc.assert(property, SETTINGS);
});

test.each([1, 2, 3, 77, 512])('the bands of %i replicates are those of the sorted values', (count) => {
  // Enough cells for the SIMD loops, which select ranks where the plain loops sort.
  const cells = 1e4 + 3;
  const random = new Random().restart(1, 0, 'test');
  const values = new Float64Array(count * cells).map(
    (_, i) => [random.below(3), random.uniform(), 7, i][(i % cells) % 4],
  );
  const accumulator = new DailyAccumulator(cells, count);
  accumulator.add(values);
  const [{ quantiles }] = accumulator.finish(1, true);
  for (const cell of [0, 1, 2, 3, 4, 5, cells - 2, cells - 1]) {
    const sorted = Float64Array.from({ length: count }, (_, i) => values[i * cells + cell]).sort();
    for (const [level, band] of Object.entries(quantiles)) {
      const position = Number(level) * (count - 1);
      const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
      expect(band[cell]).toBe(below + (position % 1) * (above - below));
    }
  }
});
