import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/base/problem.ts';
import { complaint, edgeTexts, load } from '../../support/graphs.ts';
import { SAMPLES } from './samples.ts';

const { GraphML, GEXF, GML, Pajek, 'Matrix Market': Matrix } = SAMPLES;
const edgesIn = async (...args: Parameters<typeof load>) => edgeTexts((await load(...args)).graph);

describe.each(Object.entries(SAMPLES))('%s', (format, text) => {
  const labels = format === 'Matrix Market' ? ['1', '2', '3', '4'] : ['ann', 'bo', 'cy', 'dee'];
  const pairs = [`${labels[0]}-${labels[1]}`, `${labels[1]}-${labels[2]}`];

  test('is known by its content, also packed or in UTF-16, and keeps people without contacts', async () => {
    for (const content of [
      text,
      gzipSync(text),
      Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    ]) {
      const { graph, description, warnings } = await load(content, { weight: true });
      expect(description).toContain(`read as ${format}`);
      expect([graph.labels, edgeTexts(graph), warnings]).toEqual([
        labels,
        [`${pairs[0]} 2`, `${pairs[1]} 0.5`],
        [],
      ]);
    }
  });

  test('is unweighted unless weights are asked for, and says so', async () => {
    const { graph, warnings } = await load(text);
    expect([edgeTexts(graph), warnings]).toEqual([
      pairs,
      [expect.stringContaining('looks like edge weights')],
    ]);
    expect((await load(text, { weight: false })).warnings).toEqual([]);
  });

  test('is read or refused, but never crashes, however it is damaged', async () => {
    const pieces = [
      '',
      '"',
      '<',
      '>',
      '/',
      '[',
      ']',
      '*',
      '\n',
      ' ',
      '-',
      '0',
      '99',
      '&#0;',
      '1e999',
      '</graph>',
      '__proto__',
    ];
    const cut = fc.tuple(fc.nat(text.length), fc.nat(12), fc.constantFrom(...pieces));
    const property = fc.asyncProperty(
      fc.array(cut, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      async (cuts, weight) => {
        const damaged = cuts.reduce(
          (rest, [at, length, piece]) => rest.slice(0, at) + piece + rest.slice(at + length),
          text,
        );
        const outcome = await load(damaged, { weight }).catch((error: unknown) => {
          if (error instanceof InputError) return error;
          throw error;
        });
        if (outcome instanceof InputError) {
          expect(outcome.problem).toMatchObject({ fix: expect.any(String), place: { file: 'graph' } });
          return;
        }
        const { size, labels: read, outgoing } = outcome.graph;
        expect(new Set(read).size).toBe(size);
        expect(outgoing.neighbours.every((node) => node >= 0 && node < size)).toBe(true);
        expect(outgoing.weights?.every((value) => value >= 0) ?? true).toBe(true);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});

test.each([GraphML, GEXF, GML])('a file that is cut short anywhere is refused (%#)', async (text) => {
  for (let length = 40; length < text.trimEnd().length - 1; length += 3)
    await expect(load(text.slice(0, length)), `at ${length}`).rejects.toThrow(InputError);
});

test.each([GraphML, GEXF, GML])('a node attribute gives the groups (%#)', async (text) => {
  const { groupNames, graph } = await load(text, { groups: 'team' });
  expect([groupNames, [...graph.groupOf!]]).toEqual([
    ['blue', 'red'],
    [1, 0, 1, 1],
  ]);
});

describe('direction', () => {
  test.each([
    GraphML.replace('undirected', 'directed'),
    GEXF.replace('<graph>', '<graph defaultedgetype="directed">'),
    GML.replace('# A comment', 'directed 1'),
    Pajek.replace('*Edges\n', ''),
  ])('is what the file declares, unless that is overridden (%#)', async (text) => {
    expect(await edgesIn(text)).toEqual(['ann>bo', 'bo>cy']);
    expect(await edgesIn(text, { directed: false })).toEqual(['ann-bo', 'bo-cy']);
  });

  test('can be imposed on a file without it', async () => {
    expect(await edgesIn(GML, { directed: true })).toEqual(['ann>bo', 'bo>cy']);
  });

  test.each([
    GraphML.replace('target="cy"/>', 'target="cy" directed="true"/>'),
    GEXF.replace('weight="0.5"', 'weight="0.5" type="directed"'),
    Pajek.replace('2 3 0.5', '*Arcs\n2 3 0.5'),
  ])('goes both ways on the plain edges of a mixed file (%#)', async (text) => {
    expect(await edgesIn(text, { weight: 'weight' })).toEqual(['ann>bo 2', 'bo>ann 2', 'bo>cy 0.5']);
  });
});

test('Pajek lists, matrices and partitions are read', async () => {
  expect(await edgesIn('*Vertices 3\n*Edgeslist\n1 2 3\n')).toEqual(['1-2', '1-3']);
  expect(await edgesIn('*Vertices 2\n*Matrix\n0 3\n0 0\n', { weight: 3 })).toEqual(['1>2 3']);
  const { attributes } = await load(`${Pajek}*Partition team.clu\n*Vertices 4\n1\n2\n1\n1\n`);
  expect([...attributes]).toEqual([['team', ['1', '2', '1', '1']]]);
});

test('a Matrix Market array goes down its columns, and a general matrix is directed from row to column', async () => {
  const array = '%%MatrixMarket matrix array real';
  expect(await edgesIn(`${array} general\n2 2\n0\n5\n0\n0\n`, { weight: true })).toEqual(['2>1 5']);
  expect(await edgesIn(`${array} symmetric\n3 3\n0\n1\n0\n0\n7\n0\n`, { weight: true })).toEqual([
    '1-2 1',
    '2-3 7',
  ]);
});

test('nodes are named by id if their labels repeat, and by name if their ids are serial', async () => {
  const repeated = await load(GML.replace('"dee"', '"ann"'));
  expect([repeated.graph.labels, repeated.description]).toEqual([
    ['1', '2', '3', '4'],
    expect.stringContaining('labels repeat'),
  ]);
  const serial =
    '<graphml><key id="k" attr.name="name"/><graph><node id="n0"><data key="k">ann</data></node></graph></graphml>';
  expect((await load(serial)).graph.labels).toEqual(['ann']);
});

test('entities that a document defines are never expanded', async () => {
  const text =
    '<!DOCTYPE graphml [<!ENTITY a "bomb">]><graphml><graph><node id="&a;&amp;"/></graph></graphml>';
  expect((await load(text)).graph.labels).toEqual(['&a;&']);
});

test.each([
  GEXF.replace('weight="2"', 'start="1" end="2"'),
  GEXF.replace('weight="2"', 'timestamps="&lt;[1, 2]&gt;"'),
  GEXF.replace('weight="2"', 'intervals="&lt;[1, 2]; [4, 5]&gt;"'),
  GEXF.replace('weight="2"', 'startopen="1"'),
  '<graphml><key id="k" attr.name="timestamp"/><graph><node id="a"/><node id="b"/><edge source="a" target="b"><data key="k">1</data></edge></graph></graphml>',
  'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 onset 4 ] ]',
  '*Vertices 2\n*Edges\n1 2 1 [1-5,9-*]',
  'source,target,date\na,b,2020-01-01',
])('times are not dropped silently (%#)', async (text) => {
  const { warnings } = await load(text, { weight: false });
  expect(warnings).toEqual([expect.stringContaining('the times in this file are not read')]);
});

// The edges are those that igraph and SciPy find.
test.each([
  ['*Vertices 4 2\n1 "a"\n2 "b"\n3 "x"\n4 "y"\n*Matrix\n1 0\n1 1', ['a-x', 'b-x', 'b-y']],
  ['*Vertices 3 1\n*Matrix\n0 1', ['1-3']],
  ['My title\n*Vertices 3\n*Edges\n1 2\n2 3', ['1-2', '2-3']],
  ['%%MatrixMarket matrix coordinate unsigned-integer symmetric\n%\n3 3 2\n2 1 1\n3 2 2', ['1-2', '2-3']],
  ['%%MatrixMarket matrix coordinate complex hermitian\n3 3 3\n2 1 0 1\n3 1 0 0\n3 2 2 0', ['1-2', '2-3']],
  ['%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n0\n-2', ['1-2', '2-3']],
  ['graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] directed 1 ]', ['2>1']],
])('%j is read', async (text, edges) => expect(await edgesIn(text)).toEqual(edges));

test('the modes of a Pajek network are an attribute, and its titles are counted', async () => {
  const { attributes, description } = await load('Clubs\n*Vertices 3 1\n*Edges\n1 2');
  expect([...attributes]).toEqual([['mode', ['1', '2', '2']]]);
  expect(description).toContain('two-mode Pajek, 1 title line skipped');
});

test.each([
  ['DIMACS', 'c A path\np edge 3 2\ne 1 2\ne 2 3'],
  ["UCINET's DL", 'DL n=3\nformat = edgelist1\ndata:\n1 2\n2 3'],
  ['LEDA', 'LEDA.GRAPH\nvoid\nvoid\n-2'],
  ['LGL', '# a\nb 1\nc 2\n# b\nc 1'],
])('%s is refused by name, and not taken for an edge list', async (format, text) => {
  expect(await complaint(text)).toContain(`graphs in ${format} cannot be read`);
});

test('XML is decoded as it declares', async () => {
  const text =
    '<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="\xDF\xED"/></graph></graphml>';
  expect(await load(Buffer.from(text, 'latin1'))).toMatchObject({ graph: { labels: ['Ян'] }, warnings: [] });
});

test.each(['Source,Target,Type\n1,2,Directed', '# Directed graph: a.txt\n1 2', '% asym unweighted\n1 2'])(
  'the direction that %j claims gets a warning until the scenario settles it',
  async (text) => {
    expect((await load(text)).warnings).toEqual([expect.stringContaining('its edges have a direction')]);
    for (const directed of [true, false]) expect((await load(text, { directed })).warnings).toEqual([]);
  },
);

test('whole numbers of any size and text are labels alike, in one order', async () => {
  const { graph } = await load('16777216 7\n07 0\nx 16777215\n5000 7\n');
  expect(graph.labels).toEqual(['0', '7', 'x', '07', '5000', '16777215', '16777216']);
  expect(edgeTexts(graph)).toEqual(['0-07', '16777215-x', '16777216-7', '5000-7']);
});

test('an edge list warns of one person under two spellings', async () => {
  expect((await load('1,2.0\n2,3.0\n')).warnings).toEqual(['"2" and "2.0" are read as two people']);
});

test.each([
  [GraphML.replace('<node id="cy"/>', ''), {}, '8: there is no node "cy"'],
  [GraphML.replace('"dee"', '"ann"'), {}, '10: the node "ann" is declared twice'],
  [GraphML.replace('</edge>', ''), {}, '7: <edge> is never closed'],
  [GraphML.replace('<edge source="bo"', 'edge source="bo"'), {}, '5: there is stray text in <graph>'],
  [GraphML.replace('>2<', '>-2<'), { weight: true }, '7: the weight is "-2"'],
  [GraphML.replace('<default>0.5</default>', ''), { weight: true }, '8: this edge has no "weight"'],
  [GraphML.replace('</graph>', '</graph><graph/>'), {}, '11: this is a second graph'],
  [GraphML, { weight: 'wieght' }, 'graph: the edges have no attribute "wieght". Did you mean "weight"?'],
  [GraphML, { groups: 'teams' }, 'groups: the nodes have no attribute "teams". Did you mean "team"?'],
  [GraphML, { header: true }, 'header: this is for edge lists, and the file is GraphML'],
  [GEXF.replace(/ weight="[^"]*"/g, ''), { weight: true }, 'graph: the edges have no attribute "weight"'],
  [GML.replace('target 3 ', ''), {}, '10: an edge needs two nodes'],
  [Pajek.replace('2 3 0.5', '2 5'), {}, '11: there is no node "5". Nodes are numbered from 1 to 4.'],
  [Pajek.replace('*Edges', '*Egdes'), {}, '9: unknown section "*Egdes". Did you mean "*edges"?'],
  ['*Vertices 99999999999', {}, 'graph: there are more than 15,000,000 nodes'],
  [Matrix.replace('4 1 0\n', ''), {}, '3: the matrix should have 3 entries, and has 2'],
  [Matrix.replace('4 4', '4 5'), {}, '3: the matrix is not square'],
  [Matrix.replace('real', 'quaternion'), {}, '1: this kind of matrix cannot be read'],
  ['<!DOCTYPE html><html>Not found</html>', {}, 'graph: this is a web page'],
  ['digraph G {\na -> b\n}', {}, 'graph: graphs in JSON or DOT cannot be read'],
])('a mistake is reported with its place (%#)', async (text, keys, message) => {
  expect((await complaint(text, keys)).slice(0, message.length)).toBe(message);
});

test.for(['*Vertices 9000000', '%%MatrixMarket matrix coordinate pattern general\n9000000 9000000 0'])(
  'more nodes than fit in memory are refused by the header %j',
  async (text) =>
    expect(await complaint(text)).toContain('9,000,000 nodes need about 1.4 GB of memory, and 1 GB'),
);
