import { describe, expect, test } from 'vitest';
import { Scratch } from '../../../../src/base/scratch.ts';
import { Random } from '../../../../src/math/random.ts';
import { edgeCount } from '../../../../src/population/graph/graph.ts';
import { measureGraph } from '../../../../src/population/graph/measures/measure.ts';
import { componentSizes } from '../../../../src/population/graph/measures/components.ts';
import type { DegreeSpec } from '../../../../src/scenario/schema/graph.ts';
import { expectFrequencies, expectMean, total } from '../../../support/statistics.ts';
import { degreesOf, expectSimple, generate, networkFor, pairsOf } from '../../../support/graphs.ts';

const measure = (...args: Parameters<typeof generate>) =>
  measureGraph(generate(...args), new Random().restart(1, 0, 'test'));

function chancesOver(
  least: number,
  greatest: number,
  weight: (k: number) => number,
  value = (k: number) => k,
) {
  const draws = Array.from({ length: greatest - least + 1 }, (_, i) => least + i);
  const sum = total(draws.map(weight));
  const chances = new Map<number, number>();
  for (const k of draws) chances.set(value(k), (chances.get(value(k)) ?? 0) + weight(k) / sum);
  return chances;
}

describe('regular graphs', () => {
  test('are simple and exactly regular for every possible degree of up to 14 people', () => {
    for (let size = 1; size <= 14; size++) {
      for (let degree = 0; degree < size; degree += size % 2 ? 2 : 1) {
        const graph = generate(size, { type: 'regular', degree });
        expectSimple(graph);
        expect(new Set(degreesOf(graph))).toEqual(new Set([degree]));
      }
    }
  });

  test('are so too when half of all pairs are joined', () => {
    const graph = generate(301, { type: 'regular', degree: 150 });
    expectSimple(graph);
    expect(new Set(degreesOf(graph))).toEqual(new Set([150]));
  });

  test('have the (d - 1)^3 / 6 triangles of a uniform regular graph', () => {
    const network = networkFor(500, { type: 'regular', degree: 5 });
    const scratch = new Scratch();
    const triangles = Array.from({ length: 150 }, (_, replicate) => {
      const { clustering } = measureGraph(
        network.build(replicate, scratch),
        new Random().restart(1, 0, 'test'),
      );
      return (clustering * 500 * 10) / 3;
    });
    expectMean(triangles, 64 / 6, 64 / 6);
  });
});

describe('Watts–Strogatz graphs', () => {
  test('are a ring without rewiring, which is built once', () => {
    const ring = { type: 'watts_strogatz', mean_degree: 6, rewiring: 0 } as const;
    expect(measure(60, ring)).toMatchObject({ max_degree: 6, clustering: 0.6, diameter: 10 });
    expect(networkFor(60, ring).fixed).toBe(true);
  });

  test('move the share of edges asked for, and lose clustering as (1 - p)^3', () => {
    const spec = { type: 'watts_strogatz', mean_degree: 10, rewiring: 0.2 } as const;
    const moved = pairsOf(generate(20_000, spec)).map(([a, b]) =>
      Number(Math.min(b - a, 20_000 + a - b) > 5),
    );
    expect(moved).toHaveLength(100_000);
    expectMean(moved, 0.2, 0.16);
    const { clustering, excess_degree: excess } = measure(20_000, spec);
    // Triangles per person fall from 10 by (1 - p)^3, and each closes three of the 10 x excess / 2 pairs.
    expect((clustering * 10 * excess) / 6).toBeCloseTo(10 * 0.8 ** 3, 1);
  });

  test('stay simple and keep their edges when nearly or wholly complete', () => {
    for (const size of [7, 8, 9, 12]) {
      const graph = generate(size, { type: 'watts_strogatz', mean_degree: 6, rewiring: 1 });
      expectSimple(graph);
      expect(edgeCount(graph)).toBe(3 * size);
    }
  });
});

describe('Barabási–Albert graphs', () => {
  test('have a share 2m(m + 1) / k(k + 1)(k + 2) of degree k', () => {
    const degrees = degreesOf(generate(50_000, { type: 'barabasi_albert', mean_degree: 6 }));
    expectFrequencies(
      degrees,
      chancesOver(3, 20_000, (k) => 1 / (k * (k + 1) * (k + 2))),
    );
  });

  test('are simple and connected, with any mean degree to the nearest edge', () => {
    for (const meanDegree of [2, 2.9, 5, 7.5, 38.5, 39]) {
      const graph = generate(40, { type: 'barabasi_albert', mean_degree: meanDegree });
      expectSimple(graph);
      expect([edgeCount(graph), componentSizes(graph).length]).toEqual([Math.round(20 * meanDegree), 1]);
    }
  });
});

describe('lattices', () => {
  test('have the distances of a square grid, and are built once', () => {
    expect(measure(100, { type: 'lattice' })).toMatchObject({
      mean_degree: 3.6,
      diameter: 18,
      mean_path_length: 20 / 3,
    });
    expect(networkFor(100, { type: 'lattice' }).fixed).toBe(true);
  });

  test.each([
    [4, 0],
    [6, 2 / 5],
    [8, 3 / 7],
  ])('give everyone degree %i when wrapped', (degree, clustering) => {
    const spec = { type: 'lattice', degree, columns: 5, wrap: true } as const;
    expectSimple(generate(15, spec));
    expect(measure(35, spec)).toMatchObject({ mean_degree: degree, max_degree: degree, clustering });
  });

  test('may end in a short row', () => {
    expect(pairsOf(generate(5, { type: 'lattice', columns: 3 })).join(' ')).toBe('0,1 0,3 1,2 1,4 3,4');
  });
});

describe('households', () => {
  test('are cliques of one size, and the last takes the rest', () => {
    const spec = { type: 'households', size: 4 } as const;
    expect([...componentSizes(generate(14, spec))]).toEqual([4, 4, 4, 2]);
    expect(measure(14, spec).clustering).toBe(1);
    expect(networkFor(14, spec)).toMatchObject({
      fixed: true,
      caveat: expect.stringContaining('clustering'),
    });
  });

  test('follow a table of shares, of which only the ratios matter', () => {
    const graph = generate(50_000, {
      type: 'households',
      size: { shares: { 1: '30%', 2: 0.9, 3: 0, 5: 0.3 } },
    });
    expectFrequencies(
      componentSizes(graph),
      chancesOver(1, 5, (size) => [1, 3, 0, 0, 1][size - 1]),
    );
  });

  test('follow a distribution without its zeros, and have the edges that were expected', () => {
    const spec = { type: 'households', size: { distribution: 'poisson', mean: 2 } } as const;
    const poisson = (k: number): number => (k === 0 ? 1 : (poisson(k - 1) * 2) / k);
    const graph = generate(50_000, spec);
    expectFrequencies(componentSizes(graph), chancesOver(1, 30, poisson));
    expect(edgeCount(graph) / networkFor(50_000, spec).expectedEdges).toBeCloseTo(1, 1);
  });
});

describe('zeta degrees', () => {
  const drawn = (degree: DegreeSpec) => degreesOf(generate(100_000, { type: 'configuration', degree }));

  test('follow a power law', () => {
    expectFrequencies(
      drawn({ distribution: 'zeta', exponent: 3 }),
      chancesOver(1, 99_999, (k) => k ** -3),
    );
  });

  test.each([0.5, 1, 2])('follow a power law of exponent %d with a cut-off', (exponent) => {
    const chances = chancesOver(1, 1000, (k) => k ** -exponent * Math.exp(-k / 10));
    expectFrequencies(drawn({ distribution: 'zeta', exponent, cutoff: 10 }), chances);
  });

  test('can be transformed and capped, as for super-spreaders', () => {
    const degrees = drawn({ distribution: 'zeta', exponent: 1.5, transform: 'ceil(sqrt(x)) + 1', max: 100 });
    expectFrequencies(
      degrees,
      chancesOver(
        1,
        99 ** 2,
        (k) => k ** -1.5,
        (k) => Math.ceil(Math.sqrt(k)) + 1,
      ),
    );
    // By NumPy, from the same sum.
    expectMean(degrees, 5.036355);
  });
});
