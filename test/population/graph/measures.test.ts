import { describe, expect, test } from 'vitest';
import { Scratch } from '../../../src/base/scratch.ts';
import { summariseGraph } from '../../../src/ensemble/graph/summary.ts';
import { Random } from '../../../src/math/random.ts';
import { graphFromEdges } from '../../../src/population/graph/from-edges.ts';
import type { Graph } from '../../../src/population/graph/graph.ts';
import {
  GRAPH_MEASURES,
  measureGraph,
  measureInDetail,
} from '../../../src/population/graph/measures/measure.ts';
import { expectMean } from '../../support/statistics.ts';
import { generate } from '../../support/graphs.ts';

const stream = (replicate = 0) => new Random().restart(1, replicate, 'test');
const summarise = (graph: Graph) =>
  summariseGraph('', graph, { description: '', groupNames: [], layerNames: [] }, 1);

/** Two components, with triangles, hubs and many tied weights. */
function specimen(directed: boolean): Graph {
  const ends: number[] = [];
  const weights: number[] = [];
  for (let i = 0; i < 300; i++) {
    for (const j of [(i * i + 1) % 280, i + 1, i + 2]) {
      if (j >= 300 || i < 280 !== j < 280 || (i + j) % 7 === 0) continue;
      ends.push(i, j);
      weights.push(1 + ((i * j) % 11) / 4);
    }
  }
  const edges = { size: 300, ends: Int32Array.from(ends), weights: Float64Array.from(weights), directed };
  return graphFromEdges(edges, new Scratch());
}

// The figures are those of igraph 0.10.2 for the same graph.
test.each([
  ['an undirected', false, 3.970777070064, 11],
  ['a directed', true, 8.095888655354, 19],
])('the measures of %s graph agree with igraph', (_, directed, meanPath, diameter) => {
  const { measures, sampled } = summarise(specimen(directed));
  expect(measures).toMatchObject({
    components: 2,
    largest_component: 280 / 300,
    diameter,
    spanning_tree_weight: 390,
  });
  expect(measures.mean_path_length).toBeCloseTo(meanPath, 11);
  expect(measures.clustering).toBeCloseTo(0.155949519231, 11);
  expect(measures.mean_local_clustering).toBeCloseTo(0.266803924146, 11);
  expect(sampled).toEqual({});
});

describe('sampled measures', () => {
  test('scatter around the exact ones, and the diameter is a close lower bound', () => {
    const graph = specimen(false);
    const surveys = Array.from({ length: 20 }, (_, replicate) =>
      measureInDetail(graph, stream(replicate), 0),
    );
    expect(surveys[0]).toMatchObject({ paths: { sampledSources: 32 }, clustering: { sampledPairs: 50_000 } });
    expectMean(
      surveys.map(({ paths }) => paths.mean),
      3.970777070064,
    );
    expectMean(
      surveys.map(({ clustering }) => clustering.transitivity),
      0.155949519231,
    );
    expectMean(
      surveys.map(({ clustering }) => clustering.meanLocal),
      0.266803924146,
    );
    expect(Math.max(...surveys.map(({ paths }) => paths.diameter))).toBe(11);
  });

  test('find the far corners of a large lattice', () => {
    expect(measureGraph(generate(40_000, { type: 'lattice' }), stream()).diameter).toBe(398);
  });
});

test('a large Erdős–Rényi graph has the giant component and threshold of theory', () => {
  const measures = measureGraph(generate(100_000, { type: 'erdos_renyi', mean_degree: 2 }), stream());
  expect(Object.keys(measures)).toEqual(GRAPH_MEASURES);
  // The root of s = 1 - exp(-2s).
  expect(measures.largest_component).toBeCloseTo(0.79681, 2);
  expect(measures.threshold).toBeCloseTo(0.5, 2);
});

test('the lightest spanning tree of a complete graph with uniform weights tends to zeta(3)', () => {
  const { outgoing, size } = generate(200, { type: 'regular', degree: 199 });
  const ends = Int32Array.from(
    [...Array(size).keys()].flatMap((node) => [...Array(node).keys()].flatMap((other) => [node, other])),
  );
  const totals = Array.from({ length: 12 }, (_, replicate) => {
    const random = stream(replicate);
    const weights = new Float64Array(outgoing.neighbours.length / 2).map(() => random.uniform());
    return measureGraph(graphFromEdges({ size, ends, weights }, new Scratch()), random).spanning_tree_weight;
  });
  // Frieze's limit, and Janson's variance.
  expectMean(totals, 1.2020569, 1.6857 / size);
});

test('the rate at the threshold is 1 / (degree - 2) on a regular graph, and doubling the weights halves it', () => {
  const layer = { type: 'regular', degree: 6 } as const;
  const thresholdWith = (weight: number) =>
    summarise(generate(50, { type: 'layers', layers: { all: { ...layer, weight } } })).measures;
  expect(thresholdWith(1)).toMatchObject({ threshold: 0.2, rate_threshold: 0.25 });
  expect(thresholdWith(2).rate_threshold).toBeCloseTo(0.125, 12);
  expect(thresholdWith(0).rate_threshold).toBeNaN();
});

test('what a graph without edges does not have is undefined, not 0', () => {
  expect(measureGraph(generate(4, { type: 'regular', degree: 0 }), stream())).toEqual({
    mean_degree: 0,
    max_degree: 0,
    excess_degree: NaN,
    clustering: NaN,
    largest_component: 0.25,
    mean_path_length: NaN,
    diameter: 0,
    spanning_tree_weight: 0,
    threshold: NaN,
  });
});
