import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scratch } from '../../src/base/scratch.ts';
import { run } from '../../src/index.ts';
import { ExactMoments } from '../../src/math/exact-moments.ts';
import { LogHistogram } from '../../src/math/log-histogram.ts';
import { Random } from '../../src/math/random.ts';
import { Arena, simdLoopsFor } from '../../src/simd/arena.ts';
import { allowWebAssembly } from '../support/webassembly.ts';

async function expectSameBits(scenario, loops: string[], files = {}) {
  const results = [];
  for (const withSimd of [true, false]) {
    const called = allowWebAssembly(withSimd);
    const [{ values, daily, strata }] = (await run(scenario, { files })).cases;
    results.push({ values, daily, strata });
    expect([...called]).toEqual(withSimd ? expect.arrayContaining(loops) : []);
  }
  // Node's comparison is by the bit, and far quicker on long arrays.
  deepStrictEqual(results[0], results[1]);
  return results[0];
}

const SEIRD = {
  compartments: ['S', 'E', 'I', 'R', 'D'],
  dead: ['D'],
  transitions: {
    infection: { from: 'S', to: 'E', by: { E: 0.3, I: 1 }, rate: 'beta' },
    onset: { from: 'E', to: 'I', daily_probability: 0.4 },
    recovery: { from: 'I', to: 'R', rate: 0.2 },
    death: { from: 'I', to: 'D', rate: 0.02 },
    waning: { from: 'R', to: 'S', rate: 0.03 },
  },
};

/** A map with lakes and lone cells, so that stretches of land have every length and alignment. */
function ragged(rows: number, columns: number, seed: number): string {
  const cells = fc.sample(fc.nat(9), { seed, numRuns: rows * columns, unbiased: true });
  const line = (row) =>
    cells
      .slice(row * columns, (row + 1) * columns)
      .map((cell) => (row === 7 ? 0 : 11 * cell))
      .join(' ');
  const head = `ncols ${columns}\nnrows ${rows}\nxllcorner 0\nyllcorner 0\ncellsize 1\n`;
  return head + Array.from({ length: rows }, (_, row) => line(row)).join('\n');
}

test.for([
  ['euler', { type: 'neighbours', threshold: 0.5 }, 1, ['pressOnNeighbours']],
  ['euler', { type: 'neighbours', away: 30 }, 2, ['pressOnNeighbours']],
  ['euler', { type: 'gaussian', sd: 4, count: 7, threshold: 0.2 }, 3, ['pressOnTargets', 'aimLinks']],
  ['binomial', { type: 'gaussian', sd: 300, count: 9 }, 4, ['pressOnTargets', 'aimLinks']],
  ['ode', { type: 'neighbours' }, 5, ['pressOnNeighbours']],
] as const)(
  'a grid on %s with %o gives the same bits without SIMD',
  async ([engine, spread, seed, loops]) => {
    const { values } = await expectSameBits(
      {
        parameters: { beta: 0.9 },
        model: SEIRD,
        population: { type: 'grid', density: { file: 'map.asc' }, spread },
        initial: { I: { cells: 3, share: 0.5 } },
        run: { engine, days: 25, replicates: 2, record: ['cells'], snapshot_every: 10 },
        metrics: { dead: 'final(D)' },
      },
      loops,
      { 'map.asc': ragged(30 + seed, 36 + seed, seed) },
    );
    expect(values.dead[0]).toBeGreaterThan(1);
  },
);

test.for([
  ['16-bit neighbours', { size: 3000, graph: { type: 'erdos_renyi', mean_degree: 8 } }, 30],
  ['one person too many for 16 bits', { size: 2 ** 16, graph: { type: 'erdos_renyi', mean_degree: 4 } }, 3],
  ['32-bit neighbours', { size: 110_000, graph: { type: 'erdos_renyi', mean_degree: 4 } }, 3],
  ['hubs', { size: 3000, graph: { type: 'barabasi_albert', mean_degree: 6 } }, 30],
  ['a file', { graph: { file: 'ring.txt' } }, 30],
] as const)(
  'an exact run on a network with %s gives the same bits without SIMD',
  async ([, network, days]) => {
    const { values } = await expectSameBits(
      {
        parameters: { beta: 0.2 },
        model: SEIRD,
        population: { type: 'network', ...network },
        initial: { I: 300 },
        run: { days, replicates: 2 },
        metrics: { cases: 'total(infection)', peak_day: 'peak_day(I)' },
      },
      ['fillUniforms', 'scatter', 'time', 'lookUp', 'runPlain', 'highestIn'],
      {
        'ring.txt': Array.from({ length: 6000 }, (_, i) => `${i % 3000} ${(7 * i + (i >> 3)) % 3000}`).join(
          '\n',
        ),
      },
    );
    expect(values.cases[0]).toBeGreaterThan(300);
  },
);

test('gamma stays among many people give the same bits without SIMD', async () => {
  const onset = { from: 'E', to: 'I', after: { distribution: 'gamma', mean: 2, sd: 1 } };
  await expectSameBits(
    {
      parameters: { beta: 0.2 },
      model: { ...SEIRD, transitions: { ...SEIRD.transitions, onset } },
      population: { type: 'network', size: 17_000, graph: { type: 'erdos_renyi', mean_degree: 6 } },
      initial: { I: 1000 },
      run: { days: 8, replicates: 1 },
    },
    ['drawFromStrips', 'runPlain'],
  );
});

test('many replicates with daily rates give the same bits without SIMD', async () => {
  await expectSameBits(
    {
      parameters: { beta: { distribution: 'beta', a: 3, b: 4, every: 'day' } },
      model: SEIRD,
      population: { type: 'mixed', size: 1e9 },
      initial: { I: 40 },
      run: { engine: 'euler', days: 140, replicates: 601 },
      metrics: { peak: 'peak(I)', crossing: 'first_day(R > I)' },
    },
    ['drawFromStrips', 'addRows', 'gatherColumns', 'countInBins'],
  );
});

test('sums and bins of any values are the same in the SIMD loops as in the plain loops', async () => {
  const value = fc.oneof(
    fc.nat(50),
    fc.double({ min: 0, max: 2 ** 43, noNaN: true }),
    fc.nat().map((n) => n * 1234.567),
  );
  const listOf = (values) => fc.array(values, { minLength: 64, maxLength: 700, size: 'max' });
  // The size of the values decides between three paths.
  const alike = fc
    .tuple(fc.integer({ min: -45, max: 43 }), fc.integer({ min: 0, max: 16 }))
    .chain(([top, span]) =>
      listOf(
        fc.noBias(fc.double({ min: 2 ** (top - span), max: 2 ** (top + 1), maxExcluded: true, noNaN: true })),
      ),
    );
  fc.assert(
    fc.property(fc.oneof(listOf(value), alike, alike), (list) => {
      const [together, apart] = [new Arena(1e5), new Scratch()].map((scratch) => {
        const moments = new ExactMoments(1, scratch);
        const histogram = new LogHistogram(scratch.integers('bins', 1024), scratch.doubles('ends', 2));
        const rows = scratch.doubles('rows', list.length * moments.stride);
        list.forEach((each, row) => (rows[row * moments.stride] = each));
        moments.add(rows, list.length);
        histogram.add(scratch.copyOf('values', Float64Array.from(list)));
        // The limbs in units of 2^-80, so that the last bit counts.
        const limbs = Array.from(moments.save(), (limb) => BigInt(limb * 2 ** 80));
        const total = (part) => part.reduce((a, b) => a + b);
        return [total(limbs.slice(0, 3)), total(limbs.slice(3)), histogram.save()];
      });
      expect(together).toEqual(apart);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('the SIMD sums are those of whole-number arithmetic, on both sides of the size at which each path ends', () => {
  const random = new Random().restart(1, 0, 'sums');
  const arena = new Arena(1e5);
  const total = (parts) => parts.reduce((a, b) => a + b);
  for (let power = -12; power < 43; power += 1 / 16) {
    // Quantities can be negative. With one sign, the sums are at their largest.
    for (const signOf of [() => 1, () => -1, () => random.uniform() * 2 - 1]) {
      const values = Array.from({ length: 32 }, () => signOf() * 2 ** power * (1 - random.uniform() / 32));
      const moments = new ExactMoments(1, arena);
      const rows = arena.doubles('rows', 32 * moments.stride);
      values.forEach((value, row) => (rows[row * moments.stride] = value));
      moments.add(rows, values.length);
      const units = values.map((value) => BigInt(nearestEven(value * 2 ** 40)));
      const limbs = Array.from(moments.save(), (limb) => BigInt(limb * 2 ** 80));
      expect([total(limbs.slice(0, 3)), total(limbs.slice(3))]).toEqual([
        total(units) << 40n,
        total(units.map((each) => each * each)),
      ]);
    }
  }
});

function nearestEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

test('a buffer that does not fit in an arena is ordinary memory, out of reach of the SIMD loops', async () => {
  const arena = new Arena(1e5);
  const [small, large] = [arena.doubles('small', 100), arena.doubles('large', 1e6)];
  expect(simdLoopsFor(small)).toBeDefined();
  expect(simdLoopsFor(small, large)).toBeUndefined();
  expect(large).toHaveLength(1e6);
});
