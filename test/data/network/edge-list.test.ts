import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import type { Finding } from '../../../src/base/problem.ts';
import type { EdgeOptions } from '../../../src/data/network/edge-columns.ts';
import { readEdgeList } from '../../../src/data/network/edge-list.ts';
import { decode, unpack } from '../../../src/data/text.ts';
import { run } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { SMALL } from '../../support/scenarios.ts';

async function read(content: string | Uint8Array, options: EdgeOptions = {}) {
  const warnings: string[] = [];
  const warn = ({ cause }: Finding) => void warnings.push(cause);
  const bytes = await unpack(typeof content === 'string' ? Buffer.from(content) : content, 'edges');
  const { labels, ends, weights, timed } = readEdgeList(decode(bytes, 'edges', warn), options, warn);
  const edges = Array.from({ length: ends.length / 2 }, (_, i) =>
    [labels[ends[2 * i]], labels[ends[2 * i + 1]], ...(weights ? [weights[i]] : [])].join('~'),
  );
  return { edges, warnings, timed };
}

const CSV = 'source,target,weight\nJosé,007,1.5\n007,Zoë,2\nZoë,José,1200.25\n';
const BODY = CSV.slice(CSV.indexOf('\n') + 1);

describe('the same weighted edges are read', () => {
  test.for<[string, string | Uint8Array]>([
    ['from plain CSV', CSV],
    ['without a header', BODY],
    ['without a final newline', CSV.trimEnd()],
    ['with Windows line ends', CSV.replaceAll('\n', '\r\n')],
    ['with old Mac line ends', CSV.replaceAll('\n', '\r')],
    ['after a byte-order mark', `\uFEFF${CSV}`],
    ['from UTF-16', Buffer.from(`\uFEFF${CSV}`, 'utf16le')],
    ['from big-endian UTF-16 without a mark', Buffer.from(CSV, 'utf16le').swap16()],
    ['from Windows-1252', Buffer.from(CSV, 'latin1')],
    ['with decomposed accents', CSV.normalize('NFD')],
    ['from gzip', gzipSync(CSV)],
    ['with tabs', CSV.replaceAll(',', '\t')],
    ['with bars', CSV.replaceAll(',', '|')],
    ['with runs of spaces', CSV.replaceAll(',', '   ')],
    ['with a space after each comma', CSV.replaceAll(',', ', ')],
    ['with semicolons and decimal commas', CSV.replaceAll(',', ';').replaceAll('.', ',')],
    ['with spaces and decimal commas', BODY.replaceAll(',', ' ').replaceAll('.', ',')],
    ["after Excel's sep line", `sep=;\n${CSV.replaceAll(',', ';')}`],
    ['with every field quoted', CSV.replace(/[^,\n]+/g, '"$&"')],
    ['with a thousands separator', CSV.replace('1200.25', '"1,200.25"')],
    ['among comments and empty rows', `# made up\n% so is this\n${CSV.replaceAll('\n', '\n\n,,\n')}`],
    ['inside a Markdown fence', `\`\`\`csv\n${CSV}\`\`\`\n`],
    ['under a title', `Invented contacts,,\n\n${CSV}`],
    ['under a header of two rows', `Who,Whom,Hours\n${CSV}`],
    ['with a repeated header', CSV.replace('\nZoë', '\nsource,target,weight\nZoë')],
    ['with columns in another order', 'Weight,To,From\n1.5,007,José\n2,Zoë,007\n1200.25,José,Zoë'],
    ["beside pandas' index", ',source,target,weight\n0,José,007,1.5\n1,007,Zoë,2\n2,Zoë,José,1200.25'],
    ["beside R's row names", 'from to weight\n1 José 007 1.5\n2 007 Zoë 2\n3 Zoë José 1200.25'],
    ["from NetworkX's attributes", BODY.replaceAll(',', ' ').replace(/[\d.]+$/gm, "{'weight': $&}")],
  ])('%s', async ([, content]) => {
    expect((await read(content, { weight: true })).edges).toEqual([
      'José~007~1.5',
      '007~Zoë~2',
      'Zoë~José~1200.25',
    ]);
  });
});

test('a row with spaces among rows with tabs is an edge like the others', async () => {
  expect((await read('1\t2\n2\t3\n3 4\n4\t1\n')).edges).toEqual(['1~2', '2~3', '3~4', '4~1']);
});

test('quoted labels may hold the separator and quotes', async () => {
  expect((await read('from,to\n"Lee, Ann","Bo ""B"" Li"')).edges).toEqual(['Lee, Ann~Bo "B" Li']);
});

test('options choose the header and the columns', async () => {
  const text = 'who,whom,place\nann,bo,home\n';
  expect((await read(text)).edges).toEqual(['who~whom', 'ann~bo']);
  expect((await read(text, { header: true })).edges).toEqual(['ann~bo']);
  expect((await read(text, { source: 'place', target: 1 })).edges).toEqual(['home~ann']);
  expect((await read('from,to\nann,bo', { header: false })).edges).toEqual(['from~to', 'ann~bo']);
});

test('weights that were not asked for are left out with a warning', async () => {
  expect((await read(CSV)).warnings).toEqual([expect.stringContaining('looks like edge weights')]);
  expect((await read(CSV, { weight: false })).warnings).toEqual([]);
});

test.for(['infector,infectee', 'case_id,contact_id', '.tail,.head', 'head,tail', 'Animal 1,Animal 2'])(
  'under the header %s, edges lead from the first column to the second',
  async (header) => expect((await read(`${header}\nann,bo`)).edges).toEqual(['ann~bo']),
);

test.for<[string, string, EdgeOptions?]>([
  ['who,whom\nann,bo\nbo,cy', 'an edge between "who" and "whom"'],
  ['from,to\nNA,ann\nNA,bo', '"NA" is read as one person'],
  ['01,02\n1,3', '"1" and "01" are read as two people'],
  ['a b c\nb c d\nc d e\nd e', 'column 3 names people too'],
  ['a -> b\nb -> c\nc -> a', 'column 3 names people too'],
  ['date,from,to,duration\n2020-01-01,a,b,600', 'column duration is not read', { timed: 'replay' }],
])('%j is read with a warning', async ([text, warning, options]) => {
  expect((await read(text, options)).warnings).toEqual([expect.stringContaining(warning)]);
});

test('couples with no other contacts are not taken for a header', async () => {
  expect((await read('ann,bo\ncy,di\ned,flo')).warnings).toEqual([]);
});

describe('three columns of whole numbers', () => {
  test("are timed contacts in SocioPatterns' layout", async () => {
    expect(await read('140 7 9\n160 7 9\n160 9 12\n')).toMatchObject({
      timed: true,
      edges: ['7~9', '7~9', '9~12'],
    });
  });

  test('are weighted edges when sorted, even if weights and nodes share a range', async () => {
    const random = new Random().restart(1, 0, 'edges');
    const rows = Array.from({ length: 6000 }, (_, i) => {
      const source = Math.floor(i / 60);
      return `${source} ${source + 1 + random.below(299 - source)} ${random.below(300)}`;
    });
    const { timed, edges } = await read(rows.join('\n'), { weight: true });
    expect([timed, edges[0]]).toEqual([false, rows[0].replaceAll(' ', '~')]);
  });

  test('are timed contacts when a column is named as the time', async () => {
    expect(await read('1 2 5\n2 3 6\n', { time: 3 })).toMatchObject({ timed: true, edges: ['1~2', '2~3'] });
  });

  test('are refused when both readings are likely', async () => {
    await expect(read('1 1 2\n1 2 3\n2 3 1\n3 1 2\n')).rejects.toThrow('Say which columns hold the nodes');
  });
});

test.for<[string, string | Uint8Array, string]>([
  ['a lone node', 'a,b,1\nb,c,1\nd\n', 'edges:3: an edge needs two nodes'],
  ['a field too many', 'a,b,1\nb,c,1\nc,d,1,2\n', 'edges:3: this row has 4 fields'],
  ['a header too short', 'from,to\nann,bo,1\nbo,cy,2', 'edges:1: there is no column of weights'],
  ['a negative weight', 'a,b,1\nb,c,-1\n', 'edges:2: the weight is -1'],
  ['a missing weight', 'a,b,1\nb,c,2\nc,d,\n', 'edges:3: the weight is missing'],
  ['text for the first weight', 'a,b,1x\nb,c,1\nc,d,NA\n', 'edges:1: the weight "1x" is not a number'],
  ['a doubtful separator', 'a;b;1.234\nb;c;2\n', 'edges:1: "1.234" may have a decimal mark'],
  ['two decimal marks', 'a;b;1.5\nb;c;2,5\n', 'different decimal marks'],
  ['an open quote', 'a,b,1\n"b,c,1\nc,d,1\n', 'edges:2: a quote is never closed'],
  ['only a header', 'source,target,weight\n', 'there are no edges'],
  ['nothing', '', 'there are no edges'],
  ['half a gzip stream', gzipSync(CSV).subarray(0, 30), 'damaged or cut short'],
  ['binary data', Uint8Array.of(137, 80, 78, 71, 0, 0, 1), 'not a text file'],
])('a file with %s is refused with the place and the cause', async ([, content, message]) => {
  await expect(read(content, { weight: true })).rejects.toThrow(message);
});

describe('as a population', () => {
  const outbreakOn = (edges: string) =>
    run(
      {
        ...SMALL,
        population: { type: 'network', graph: { file: 'edges.csv', weight: true } },
        initial: { I: 1 },
      },
      { files: { 'edges.csv': edges } },
    );

  test('the order of rows and of their ends makes no difference', async () => {
    const [one, other] = [
      await outbreakOn('a,b,1\nb,c,2\nc,d,3\na,c,4'),
      await outbreakOn('c,a,4\nd,c,3\na,b,1\nc,b,2'),
    ];
    expect(other.cases[0].values).toEqual(one.cases[0].values);
  });

  test('self-loops and repeats are erased and reported', async () => {
    const { cases, warnings } = await outbreakOn('a,b,1\nb,a,5\nc,c,1\nb,c,1');
    expect(cases[0].description.population.description).toContain(
      '2 edges after erasing 1 self-loop and 1 repeat',
    );
    expect(warnings).toMatchObject([{ cause: expect.stringContaining('the first weight is kept') }]);
  });

  test('a label such as 007 names its node in a scenario file', async () => {
    const scenario = `{model: sir, parameters: {beta: 0, gamma: 1}, run: {days: 1, replicates: 1},
      population: {type: network, graph: {file: e}}, initial: {I: {nodes: [007]}}, metrics: {m: "at(at_risk, 0)"}}`;
    expect((await run(scenario, { files: { e: '007 a\n007 b\n7 c' } })).cases[0].values.m[0]).toBe(2);
  });
});
