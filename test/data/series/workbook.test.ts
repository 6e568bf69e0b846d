import { expect, test } from 'vitest';
import { readDataset } from '../../../src/data/series/dataset.ts';
import { expectRoomFor } from '../../../src/data/series/workbook.ts';
import { refusalOf, seriesOf } from '../../fit/series.ts';
import { sample, shown } from './support.ts';

/** Little-endian numbers, each with its width in bytes. */
function packed(...fields: [value: number, width: number][]): Buffer {
  return Buffer.concat(
    fields.map(([value, width]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, Math.min(width, 4));
      return bytes;
    }),
  );
}

/** An archive without compression or checksums. */
function zipOf(files: Record<string, string>): Buffer {
  const [entries, directory]: Buffer[][] = [[], []];
  for (const [name, text] of Object.entries(files)) {
    const sizes = packed([0, 14], [text.length, 4], [text.length, 4], [name.length, 4]);
    const offset = Buffer.concat(entries).length;
    directory.push(packed([0x02014b50, 6]), sizes, packed([0, 10], [offset, 4]), Buffer.from(name));
    entries.push(packed([0x04034b50, 4]), sizes, Buffer.from(name + text));
  }
  const [body, listing] = [Buffer.concat(entries), Buffer.concat(directory)];
  const count = Object.keys(files).length;
  const end = packed([0x06054b50, 8], [count, 2], [count, 2], [listing.length, 4], [body.length, 6]);
  return Buffer.concat([body, listing, end]);
}

function workbookOf(sheets: Record<string, (string | number)[][]>, properties = ''): Buffer {
  const names = Object.keys(sheets);
  const cell = (value: string | number, at: string) =>
    `<c r="${at}"${typeof value === 'string' ? ' t="str"' : ''}><v>${value}</v></c>`;
  const row = (cells: (string | number)[], i: number) =>
    `<row r="${i + 1}">${cells.map((value, j) => cell(value, `${'ABCDEF'[j]}${i + 1}`)).join('')}</row>`;
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet';
  return zipOf({
    'xl/workbook.xml': `<workbook>${properties}<sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Type="${type}" Target="worksheets/${i}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/${i}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
  });
}

const wide = (...values: number[]) => [
  ['state', '01Mar2021', '02Mar2021', '03Mar2021'],
  ['Maine', ...values],
];
const BOOK = workbookOf({
  about: [['Counts by state']],
  stringency_index: wide(70.5, 60, 60),
  confirmed_cases: wide(4, 9, 15),
  confirmed_deaths: wide(0, 1, 1),
});

test('each wide sheet is a column, and a sheet of notes is skipped with a warning', async () => {
  const dataset = await readDataset([{ name: 'book.xlsx', content: BOOK }]);
  const { cases, deaths } = dataset.series();
  expect([[...cases.values], [...deaths!.values]]).toEqual([
    [4, 5, 6],
    [0, 1, 0],
  ]);
  expect(dataset.warnings[0].cause).toContain('"about" was skipped');
});

test('one sheet can be chosen, and an unknown one gets the nearest name', async () => {
  expect([...(await seriesOf(BOOK, { sheet: 'stringency_index' })).cases.values]).toEqual([70.5, 60, 60]);
  expect(await refusalOf(() => seriesOf(BOOK, { sheet: 'confirmed_case' }))).toContain('"confirmed_cases"');
});

test('a workbook that unpacks to more than memory allows is refused unread', async () => {
  expectRoomFor(BOOK, 'book.xlsx', BOOK.length);
  expect(await refusalOf(() => expectRoomFor(BOOK, 'book.xlsx', 1000))).toContain('memory available');
});

test('a sheet that is a chart is skipped, and refused if it is asked for', async () => {
  const { total, notes } = await shown(sample('chartsheet.xlsx'));
  expect([total, notes]).toEqual([175, expect.stringContaining('"Chart" and "Empty" skipped')]);
  expect(await refusalOf(() => shown(sample('chartsheet.xlsx'), { sheet: 'Chart' }))).toContain('is a chart');
});

test.for([
  ['', '2020-02-29'],
  ['<workbookPr date1904="false"/>', '2020-02-29'],
  ['<workbookPr date1904="1"/>', '2024-03-01'],
  ['<workbookPr date1904="true"/>', '2024-03-01'],
])('bare serial numbers follow the epoch of %s', async ([properties, first]) => {
  const book = workbookOf(
    {
      data: [
        ['date', 'new'],
        [43_890, 4],
        [43_891, 2],
      ],
    },
    properties,
  );
  expect((await shown(book)).dates[0]).toBe(first);
});
