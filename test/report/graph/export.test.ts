import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scratch } from '../../../src/base/scratch.ts';
import type { GraphContent } from '../../../src/ensemble/graph/result.ts';
import { graphFromEdges } from '../../../src/population/graph/from-edges.ts';
import { edgesOf } from '../../../src/population/graph/graph.ts';
import { EXPORTERS } from '../../../src/report/graph/export.ts';
import { nodesCsv } from '../../../src/report/graph/files.ts';
import { edgeTexts, load } from '../../support/graphs.ts';

const LABELS = [
  '007',
  '7',
  'a b',
  'x,y;z',
  'say "hi"',
  '<b>&amp;</b>',
  '#tag',
  '%',
  'Zoë 🦠',
  '] [',
  '*Edges',
  "O'Neil",
];
const node = fc.nat(LABELS.length - 1);

const graphs = fc
  .record({
    edges: fc.array(fc.tuple(node, node, fc.constantFrom(1, 0.1 + 0.2, 1e-7, 2.5e30)), {
      minLength: 8,
      maxLength: 30,
    }),
    directed: fc.boolean(),
    weighted: fc.boolean(),
  })
  .map(({ edges, directed, weighted }) => {
    const ends = Int32Array.from(edges.flatMap(([a, b]) => [a, b]));
    const weights = weighted ? Float64Array.from(edges, ([, , weight]) => weight) : undefined;
    const graph = {
      ...graphFromEdges({ size: LABELS.length, ends, weights, directed }, new Scratch()),
      labels: LABELS,
    };
    const attributes = new Map([['team', LABELS.toReversed().with(2, '')]]);
    const content: GraphContent = { ...edgesOf(graph), directed, labels: LABELS, layerNames: [], attributes };
    return { graph, content, weighted };
  });

test.each([...EXPORTERS])(
  'a graph written as .%s reads back the same, but for what was said to be lost',
  async (ending, exporter) => {
    const property = fc.asyncProperty(graphs, async ({ graph, content, weighted }) => {
      const directed = ending === 'csv' ? content.directed : undefined;
      const read = await load([...exporter.write(content)].join(''), { weight: weighted, directed });
      const lost = exporter.loses(content).join();
      const labels = lost.includes('labels') ? LABELS : read.graph.labels;
      expect(edgeTexts({ ...read.graph, labels })).toEqual(edgeTexts(graph));
      expect(read.graph.size < LABELS.length).toBe(lost.includes('without contacts'));
      expect(read.attributes).toEqual(lost.includes('attributes') ? new Map() : content.attributes);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  },
);

test('a label that a spreadsheet would run as a formula stays text in CSV', () => {
  const content = {
    labels: ['=1+1', 'b'],
    ends: Int32Array.of(0, 1),
    directed: false,
    layerNames: [],
    attributes: new Map(),
  };
  expect([...EXPORTERS.get('csv')!.write(content)].join('')).toBe("source,target\n'=1+1,b\n");
  expect([...nodesCsv(content)].join('')).toBe("node,degree\n'=1+1,1\nb,1\n");
});

test.each(['graphml', 'gexf'])(
  'labels that XML cannot hold stay apart in .%s, and the loss is said',
  async (ending) => {
    const labels = ['a\vb', 'a b', 'a\uFFFFb'];
    const content = {
      labels,
      ends: Int32Array.of(0, 1, 1, 2),
      directed: false,
      layerNames: [],
      attributes: new Map(),
    };
    const { write, loses } = EXPORTERS.get(ending)!;
    const { graph } = await load([...write(content)].join(''));
    expect([graph.labels, loses(content)]).toEqual([
      ['a b_', 'a b', 'a b__'],
      [expect.stringContaining('control characters')],
    ]);
  },
);
