import { describe, expect, test } from 'vitest';
import { Scratch } from '../../../../src/base/scratch.ts';
import { run, type Scenario } from '../../../../src/index.ts';
import { graphFromEdges } from '../../../../src/population/graph/from-edges.ts';
import { edgeCount, edgesOf, type Graph, transpose } from '../../../../src/population/graph/graph.ts';
import type { FamilySpec } from '../../../../src/scenario/schema/graph.ts';
import { refusal, SMALL } from '../../../support/scenarios.ts';
import { expectFrequencies } from '../../../support/statistics.ts';
import {
  degreesOf,
  edgeTexts,
  expectSimple,
  generate,
  networkFor,
  pairsOf,
} from '../../../support/graphs.ts';

const HOMES = { type: 'households', size: 4 } as const;
const REGULAR = { type: 'regular', degree: 4 } as const;
const REGIONS = { type: 'communities', count: 3, bridges: 7, within: REGULAR } as const;
const LAYERS = { type: 'layers', layers: { home: { ...HOMES, weight: 3 }, town: REGULAR } } as const;

const inLayer = (graph: Graph, layer: number) => {
  const { layers } = edgesOf(graph);
  return pairsOf(graph).filter((_, edge) => layers![edge] === layer);
};
const crossing = (graph: Graph) => pairsOf(graph).filter(([a, b]) => graph.groupOf![a] !== graph.groupOf![b]);
const on = (size: number, graph: unknown) =>
  ({ ...SMALL, population: { type: 'network', size, graph } }) as Scenario;

describe('communities', () => {
  test('each hold a graph of their own, and are joined by exactly the bridges asked for', () => {
    const graph = generate(100, REGIONS);
    expectSimple(graph);
    expect([edgeCount(graph), crossing(graph).length]).toEqual([207, 7]);
    expect([0, 1, 2].map((group) => graph.groupOf!.filter((each) => each === group).length)).toEqual([
      34, 33, 33,
    ]);
    expect(networkFor(100, REGIONS)).toMatchObject({ groupNames: ['1', '2', '3'], layerNames: [] });
  });

  test('take names, and sizes as people or as shares', () => {
    for (const sizes of [
      { north: 6, south: 14 },
      { north: '30%', south: 0.7 },
    ]) {
      const network = networkFor(20, { ...REGIONS, count: undefined, sizes });
      expect(network.groupNames).toEqual(['north', 'south']);
      expect(network.build(0, new Scratch()).groupOf!.indexOf(1)).toBe(6);
    }
  });

  test('are bridged uniformly over the pairs of people in different ones', () => {
    const graph = generate(6000, {
      type: 'communities',
      sizes: [1000, 2000, 3000],
      bridges: 20_000,
      within: HOMES,
    });
    const kinds = crossing(graph).map(([a, b]) => graph.groupOf![a] + graph.groupOf![b]);
    expectFrequencies(kinds, new Map([2, 3, 6].map((pairs, kind) => [kind + 1, pairs / 11])));
  });

  test('may hold layers, beside which the bridges are one more', () => {
    const spec = { ...REGIONS, within: LAYERS };
    const graph = generate(120, spec);
    expect(networkFor(120, spec).layerNames).toEqual(['home', 'town', 'bridges']);
    expect(inLayer(graph, 2)).toEqual(crossing(graph));
    expect(inLayer(graph, 0)).toHaveLength(180);
    expect(new Set(graph.outgoing.weights)).toEqual(new Set([3, 1]));
  });
});

describe('layers', () => {
  test('give each edge its layer and weight, and a pair in two layers keeps the first', () => {
    const graph = generate(8, {
      type: 'layers',
      layers: { ...LAYERS.layers, town: { type: 'regular', degree: 7 } },
    });
    expect([inLayer(graph, 0).length, inLayer(graph, 1).length]).toEqual([12, 16]);
    for (const { weights, layers } of [graph.outgoing, transpose(graph.outgoing)])
      expect([...weights!]).toEqual([...layers!].map((layer) => [3, 1][layer]));
  });

  test('follow their edges through erasing and transposing in a directed graph', () => {
    const edges = { size: 3, ends: Int32Array.of(2, 2, 2, 0, 1, 0, 2, 0), layers: Uint8Array.of(1, 2, 3, 4) };
    const { incoming } = graphFromEdges({ ...edges, directed: true }, new Scratch());
    expect([[...incoming.neighbours], [...incoming.layers!]]).toEqual([
      [1, 2],
      [3, 2],
    ]);
  });

  test('are independent, so workplaces are not made of households', () => {
    const graph = generate(10_000, {
      type: 'layers',
      layers: { home: HOMES, work: { type: 'households', size: 8 } },
    });
    // 15,000 pairs at home, each at one workplace with chance 7 / 9,999.
    expect(graph.erased.repeats).toBeLessThan(30);
    expect(graph.outgoing.weights).toBeUndefined();
  });

  test('keep everyone in the community that a later layer gives them', () => {
    const spec = {
      type: 'layers',
      layers: { home: HOMES, work: { type: 'households', size: 10 }, region: REGIONS },
    } as const;
    expect(networkFor(600, spec).groupNames).toEqual(['1', '2', '3']);
    expect(crossing(generate(600, spec))).toHaveLength(7);
  });

  test('branch by weight', () => {
    const spec = {
      type: 'layers',
      layers: { a: { ...REGULAR, weight: 2 }, b: { type: 'regular', degree: 2 } },
      fixed: true,
    } as const;
    const { weights, onward } = networkFor(20_000, spec).branching();
    expect(weights).toEqual([2, 1]);
    [3, 2, 4, 1].forEach((edges, i) => expect(onward.flat()[i]).toBeCloseTo(edges, 2));
  });

  test('of weight 0 carry no infection in a run', async () => {
    const graph = { type: 'layers', layers: { home: HOMES, town: { ...REGULAR, weight: 0 } }, fixed: true };
    const scenario = {
      ...on(200, graph),
      parameters: { beta: 1e4, gamma: 0.01 },
      initial: { I: 1 },
      metrics: { left: 'final(S)' },
    };
    expect(new Set((await run(scenario)).cases[0].values.left)).toEqual(new Set([196]));
  });
});

test.each<FamilySpec>([
  REGULAR,
  { type: 'watts_strogatz', mean_degree: 4, rewiring: 0.3 },
  { type: 'barabasi_albert', mean_degree: 4 },
  { type: 'households', size: { distribution: 'poisson', mean: 3 } },
  REGIONS,
  LAYERS,
])('a $type graph is new in each replicate unless fixed, whatever was built before it', (spec) => {
  const scratch = new Scratch();
  const [fresh, fixed] = [spec, { ...spec, fixed: true }].map((each) =>
    [0, 1].map((replicate) => edgeTexts(networkFor(60, each).build(replicate, scratch))),
  );
  expect(fresh[1]).not.toEqual(fresh[0]);
  expect(fresh[1]).toEqual(edgeTexts(generate(60, spec, 1)));
  expect(fixed).toEqual([fresh[0], fresh[0]]);
});

test('layers that turn out far larger than expected lose no edges', () => {
  const size = { shares: { 1: 1e4, 900: 1 } };
  const network = networkFor(1000, { type: 'layers', layers: { crowd: { type: 'households', size } } });
  const graphs = Array.from({ length: 40 }, (_, replicate) => network.build(replicate, new Scratch()));
  const largest = graphs.reduce((a, b) => (edgeCount(a) > edgeCount(b) ? a : b));
  const people = Math.max(...degreesOf(largest)) + 1;
  expect(edgeCount(largest)).toBeGreaterThan(1.2 * network.expectedEdges + 100);
  expect(edgeCount(largest)).toBe((people * (people - 1)) / 2);
});

test.each([
  [101, { type: 'regular', degree: 3 }, 'graph.degree: 101 people cannot all have degree 3'],
  [
    100,
    { type: 'watts_strogatz', mean_degree: 5, rewiring: 0 },
    'graph.mean_degree: a ring cannot have degree 5',
  ],
  [100, { type: 'watts_strogatz', mean_degree: 4, rewiring: 2 }, 'graph.rewiring: the value is 2'],
  [100, { type: 'barabasi_albert', mean_degree: 1 }, 'between 2 and 99'],
  [100, { type: 'lattice', degree: 5 }, '4, 6 or 8'],
  [101, { type: 'lattice', wrap: true }, 'graph.wrap: 101 people in rows of 10 cannot be wrapped'],
  [100, { type: 'households', size: 0 }, 'graph.size: the value is 0'],
  [
    100,
    { type: 'households', size: { distribution: 'poisson', mean: 0 } },
    'almost every household comes out empty',
  ],
  [100, { type: 'households', size: { shares: { '6+': 1 } } }, '"6+" is not the size of a household'],
  [100, { type: 'households', size: { shares: { 2: 0 } } }, 'no size has a share above 0'],
  [
    1e6,
    { type: 'households', size: 1e6 },
    'population.size: the graph would have about 499,999,500,000 edges',
  ],
  [100, { ...REGIONS, sizes: [50, 50] }, 'either "count" or "sizes"'],
  [100, { ...REGIONS, count: undefined, sizes: [50, 40] }, 'graph.sizes: the sizes add up to 90'],
  [100, { ...REGIONS, count: undefined, sizes: [100, 0] }, 'graph.sizes[1]: this community has no people'],
  [100, { ...REGIONS, count: 1 }, 'graph.bridges: the value is 7'],
  [100, { ...REGIONS, count: 25 }, 'graph.within.degree: the value is 4 (in a community of 4 people)'],
  [100, { type: 'layers', layers: {} }, 'there are 0 layers'],
  [
    100,
    { type: 'layers', layers: { a: { ...HOMES, weight: -1 } } },
    'graph.layers.a.weight: the value is -1',
  ],
  [
    100,
    { type: 'layers', layers: { a: REGIONS, b: REGIONS } },
    'graph.layers.b: the layer "a" already divides',
  ],
])('impossible settings are refused with their place (%#)', async (size, graph, message) => {
  expect((await refusal(on(size, graph))).message).toContain(message);
});
