/** Every row is accounted for, in every reader of delimited text. */
import { expect, test } from 'vitest';
import { formatDate } from '../../src/base/dates.ts';
import { formatProblem } from '../../src/base/problem.ts';
import { readEdgeList } from '../../src/data/network/edge-list.ts';
import { readDatedValues } from '../../src/data/places/dated.ts';
import { readSizes } from '../../src/data/places/sizes.ts';
import { decode, type TextFile } from '../../src/data/text.ts';
import { long, sample, shown } from './series/support.ts';

function read<T>(text: string, reader: (file: TextFile) => T): T & { warnings: string } {
  const warnings: string[] = [];
  const file = decode(Buffer.from(text), 'f.csv', (problem) => warnings.push(formatProblem(problem)));
  return { ...reader(file), warnings: warnings.join('\n') };
}

const sizes = (text: string) => read(text, (file) => readSizes(file, {}, () => undefined));
const edges = (text: string) => read(text, (file) => readEdgeList(file, {}, () => undefined));
const dated = (text: string, options = {}) => {
  const { points, isDated, warnings, unlabelled } = read(text, (file) => readDatedValues(file, options));
  if (unlabelled) throw new Error(formatProblem(unlabelled));
  return { values: points.map(({ day, value }) => [isDated ? formatDate(day) : day, value]), warnings };
};

test('a label may begin like a comment in a table of cases, and comments are counted', async () => {
  const text = `# ward, date, cases\n${sample('hash-in-a-label.csv')}# checked on 2021-03-20\n`;
  const found = await shown(text);
  expect(found).toMatchObject({ total: 990, places: { '#2 East': 765 }, warnings: '' });
  expect(found.notes).toContain('2 comments skipped');
  expect((await shown('#,date,new_cases\n1,2021-03-01,4\n2,2021-03-02,9\n3,2021-03-03,2')).total).toBe(15);
});

test.for<[string, string[], RegExp]>([
  ['ward,size\nA,10\n#2 East,20\nC,30', ['A', '#2 East', 'C'], /f.csv:3: .*is read as a row/],
  ['ward,size\n#1,10\n#2,20', ['#1', '#2'], /read as a row \(2 such rows\)/],
  ['ward,size\nA,10\n"#2 East",20\n"% other",5', ['A', '#2 East', '% other'], /^$/],
  ['ward,size\nA,10\n# B,20\nC,30', ['A', 'C'], /f.csv:3: .*is skipped as a comment/],
  ['# wards, by size\n#ward,size\nA,10\nC,30\n# the end', ['A', 'C'], /^$/],
])('the sizes in %j are those of %j', ([text, labels, warning]) => {
  expect(sizes(text)).toMatchObject({ labels, warnings: expect.stringMatching(warning) });
});

test.for<[string, number, RegExp]>([
  ['source,target\na,#2\n#2,c\nc,a', 3, /^$/],
  ['#flu #rsv\n#rsv #mpox\n#mpox #flu', 3, /^$/],
  ['a,b\n#2 East,c\nc,a', 3, /is read as a row/],
  ['a,b\n#b,c\nc,a\nb,d', 3, /is skipped as a comment/],
  ['#source target\na b\n# b c\nc a\nb d', 3, /^$/],
  ['# Nodes: 3\n#FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1', 3, /^$/],
])('the edge list %j has %i edges', ([text, count, warning]) => {
  const { ends, warnings } = edges(text);
  expect([ends.length / 2, warnings]).toEqual([count, expect.stringMatching(warning)]);
});

test('an edge list keeps "Ward # 2" whole, and counts what it skips', () => {
  const { labels, reading } = edges(
    '# wards\nsource,target\nA,Ward # 2\nA,Ward # 3\nsource,target\nA,B # twice',
  );
  expect(labels.toSorted()).toEqual(['A', 'B', 'Ward # 2', 'Ward # 3']);
  expect(reading).toContain('1 comment and 1 repeat of the header skipped');
});

test('rows of a table of cases that are skipped or merged are counted, and doubtful ones get a warning', async () => {
  const text = long('region,new_cases', { North: [4, 9], NORTH: ['', '', 2], South: [1, 3], '': [1] })
    .replace(/.*NORTH,\n/g, '')
    .replace('\n2021-03-01,South', '\ndate,region,new_cases\n2021-03-02,South,3$&');
  const { total, notes, warnings } = await shown(`Daily report\n${text}\nTotal,,20\nunknown,North,7`);
  expect(total).toBe(20);
  expect(notes).toContain(
    '1 row of titles or units, 1 repeat of the header and 2 rows of totals or notes skipped',
  );
  expect(notes).toContain('"North" and "NORTH" taken as one');
  expect(warnings).toMatch(
    /:12: this row has a number and no date[^]*:10: this row names no place[^]*:9: this row repeats/,
  );
});

test('a place that cannot be listed is named', async () => {
  const { places, warnings } = await shown(
    long('region,new_cases', { A: [4, 2], B: [1, 3], C: ['NA', 'NA'] }),
  );
  expect([places, warnings]).toEqual([
    { A: 6, B: 4 },
    expect.stringContaining('C is not listed: there are no counts'),
  ]);
});

test.for([
  '"ill"\n"2025-03-03" 5\n"2025-03-04" 9\n"2025-03-05" 2',
  '"date" "ill"\n"1" 2025-03-03 5\n"2" 2025-03-04 9\n"3" 2025-03-05 2',
  'ill\tday\n2025-03-03\t5\t1\n2025-03-04\t9\t2\n2025-03-05\t2\t3',
])("R's row names have no heading: %j", async (text) => {
  expect(await shown(text)).toMatchObject({ column: 'ill', total: 16, dates: { 0: '2025-03-03' } });
});

test('commas in every number are not taken for row names', async () => {
  await expect(shown('date,cases\n2021-03-01,1,200\n2021-03-02,1,950')).rejects.toThrow('has 3 fields');
});

const BY_STATE =
  'date,fips,state,beta\n2020-03-01,06,CA,0.3\n2020-03-01,48,TX,0.4\n2020-03-05,48,TX,0.2\n2020-03-09,48,TX,';

test('the rows of a dated parameter are chosen by any column', () => {
  expect(() => dated(BY_STATE, { column: 'beta' })).toThrow(
    'Choose rows with "where", by "fips" (06, 48) or "state" (CA, TX)',
  );
  expect(dated(BY_STATE, { where: { fips: 6 } })).toEqual({ values: [['2020-03-01', 0.3]], warnings: '' });
  expect(dated(BY_STATE, { column: 'beta', where: { state: 'TX' } })).toEqual({
    values: [
      ['2020-03-01', 0.4],
      ['2020-03-05', 0.2],
    ],
    warnings: expect.stringContaining('f.csv:5: this row has no value'),
  });
  const misspelt = dated(BY_STATE.replace('TX,0.2', 'tx.,0.2'), { column: 'beta', where: { state: 'TX' } });
  expect(misspelt.warnings).toContain('f.csv:4: this row spells a chosen label in another way');
  expect(() => dated(BY_STATE, { where: { state: 'NY' } })).toThrow('no row has "NY" in the column "state"');
});

test('the value of a month holds from its first day, and weeks are not taken for days', () => {
  expect(dated('month,beta\n2020-03,0.3\n2020-04,0.2').values).toEqual([
    ['2020-03-01', 0.3],
    ['2020-04-01', 0.2],
  ]);
  expect(() => dated('week,beta\n0,0.3\n1,0.2')).toThrow('"week" does not count days');
});
