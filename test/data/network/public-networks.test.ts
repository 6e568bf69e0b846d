import { readFileSync } from 'node:fs';
import { expect, test, type TestContext } from 'vitest';
import { Random } from '../../../src/math/random.ts';
import { edgeCount } from '../../../src/population/graph/graph.ts';
import { measureInDetail } from '../../../src/population/graph/measures/measure.ts';
import { type FileKeys, load } from '../../support/graphs.ts';
import { dataFile } from '../../support/data.ts';
import { total } from '../../support/statistics.ts';

function open(context: TestContext, name: string, keys?: FileKeys, table?: string) {
  const bytes = (file: string) => readFileSync(dataFile(context, `networks/${file}`));
  return load(bytes(name), keys, table && bytes(table));
}

const survey = ({ graph }: Awaited<ReturnType<typeof load>>) =>
  measureInDetail(graph, new Random().restart(1, 0, 'test'), 1e8);

test('the dolphins are one graph in GML, Pajek and Matrix Market, with the measures that igraph finds', async (context) => {
  const [gml, pajek, matrix] = await Promise.all(
    ['gml', 'net', 'mtx'].map((ending) => open(context, `dolphins.${ending}`)),
  );
  expect([gml.graph.size, edgeCount(gml.graph)]).toEqual([62, 159]);
  expect(pajek.graph).toEqual(gml.graph);
  expect(matrix.graph.outgoing).toEqual(gml.graph.outgoing);
  expect(survey(gml).measures.mean_path_length).toBeCloseTo(3.356953992597, 11);
  expect(survey(gml).measures.clustering).toBeCloseTo(0.308775731311, 11);
  expect(gml.caveat).toContain('clustering');
});

test('the Tasmanian devils have their published summary, and the spanning tree that igraph finds', async (context) => {
  const devils = await open(context, 'asnr-tasmanian-devils.graphml', { weight: 'weight', groups: 'sex' });
  const { measures, components } = survey(devils);
  expect([devils.graph.size, measures.mean_degree, components.length, devils.groupNames]).toEqual([
    22,
    3,
    3,
    ['female', 'male'],
  ]);
  expect(measures.clustering).toBeCloseTo(0.378, 3);
  expect(measures.spanning_tree_weight).toBeCloseTo(0.5611510791, 9);
});

test('the first school day loads from packed GEXF, with durations as weights', async (context) => {
  const { graph, groupNames } = await open(context, 'sociopatterns-primary-school-day1.gexf.gz', {
    weight: 'duration',
    groups: 'classname',
  });
  expect([graph.size, edgeCount(graph), groupNames.length]).toEqual([236, 5899, 11]);
  expect(graph.outgoing.weights!.every((seconds) => seconds > 0 && seconds % 20 === 0)).toBe(true);
});

test('the co-authors load without their self-loops', async (context) => {
  const { graph } = await open(context, 'snap-ca-grqc.txt');
  expect([graph.size, edgeCount(graph), graph.erased.selfLoops]).toEqual([5242, 14_484, 12]);
});

test.for([
  [
    'hospital-contacts.dat.gz',
    undefined,
    'role',
    { people: 75, pairs: 1139, rows: 32_424, period: 5, groups: 4 },
  ],
  [
    'primary-school-contacts.csv.gz',
    'primary-school',
    2,
    { people: 242, pairs: 8317, rows: 125_773, period: 2, groups: 11 },
  ],
  [
    'workplace-2015-tij.dat.gz',
    'workplace-2015',
    2,
    { people: 232, pairs: 4274, rows: 78_249, period: 12, groups: 12 },
  ],
] as const)(
  'the spells of %s hold 20 seconds for each row',
  async ([name, table, groups, expected], context) => {
    const metadata = table && `sociopatterns-${table}-metadata.txt`;
    const { graph, groupNames, warnings } = await open(
      context,
      `sociopatterns-${name}`,
      { timed: 'replay', groups },
      metadata,
    );
    const { starts, ends, period } = graph.timetable!;
    const rows = Math.round((total(ends.map((end, spell) => end - starts[spell])) * 86_400) / 20);
    expect({ people: graph.size, pairs: edgeCount(graph), rows, period, groups: groupNames.length }).toEqual(
      expected,
    );
    expect(starts.every((start, spell) => start >= (starts[spell - 1] ?? 0))).toBe(true);
    expect(warnings).toEqual([]);
  },
);
