/** Each kind of file that a scenario names, saved in other ways. It must give the same run, or say that it may not. */
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { InputError, type Result, run, type Scenario } from '../../src/index.ts';
import { runFile } from '../../src/node/index.ts';
import { SIR } from '../engine/counts/support.ts';
import { temporaryFolder } from '../support/cli.ts';
import { SAMPLES } from './network/samples.ts';

type Content = string | Uint8Array;
type Change = (text: string) => Content;

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const eachLine = (change: (line: string, i: number) => string) => (text: string) =>
  text.split('\n').map(change).join('\n');
const eachCell = (change: (cell: string) => string, separator = ',') =>
  eachLine((line) => line.split(',').map(change).join(separator));
const inLocale = (locale: string) => (cell: string) =>
  /^\d+(\.\d+)?$/.test(cell) ? Number(cell).toLocaleString(locale) : cell;
const quoted = (cell: string) => `"${cell}"`;

const ENCODINGS: Record<string, Change> = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
  'old Mac line ends': (text) => text.replaceAll('\n', '\r'),
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  'decomposed accents': (text) => text.normalize('NFD'),
  'trailing spaces and empty lines': (text) => `${text.replaceAll('\n', ' \n\n')}\n`,
};
const PACKED = { ...ENCODINGS, gzip: gzipSync };
const STYLES: Record<string, Change> = {
  ...PACKED,
  semicolons: eachCell(String, ';'),
  tabs: eachCell(String, '\t'),
  'spaces after commas': eachCell(String, ', '),
  'quoted cells': eachCell(quoted),
  "Excel's separator line": (text) => `sep=|\n${eachCell(String, '|')(text)}`,
  'a title': (text) => `Table 1\n\n${text}`,
  'a comment': (text) => `# From the census\n${text}`,
  'trailing separators': eachLine((line) => `${line},,`),
  'decimal commas': eachCell((cell) => cell.replace('.', ','), ';'),
  'French numbers': eachCell(inLocale('fr'), ';'),
  'Swiss numbers': eachCell(inLocale('de-CH'), ';'),
  'Indian numbers': eachCell((cell) => quoted(inLocale('en-IN')(cell))),
  'American numbers': eachCell((cell) => quoted(inLocale('en')(cell))),
  exponents: eachCell((cell) => (/^\d+(\.\d+)?$/.test(cell) ? Number(cell).toExponential() : cell)),
};
/** These may be refused or get a warning. */
const DOUBTFUL: Record<string, Change> = {
  'German numbers between semicolons': eachCell(inLocale('de'), ';'),
  'German numbers between commas': eachCell((cell) => quoted(inLocale('de')(cell))),
  'German numbers between tabs': eachCell(inLocale('de'), '\t'),
  'unquoted thousands': eachCell(inLocale('en')),
  'unquoted decimal commas': eachCell((cell) => cell.replace('.', ',')),
  'a footnote': (text) => `${text}\nSource: the census`,
  'a column of remarks': eachLine((line, i) => `${line},${i === 0 ? 'remarks' : 'checked'}`),
  'the index of pandas': eachLine((line, i) => `${i === 0 ? '' : i - 1},${line}`),
  'every row twice': (text) => `${text}\n${text}`,
};

const TOWNS = { Münster: 21_500, 'São Paulo': 1_264_500, Ely: 940 };
const patches = (sizes: unknown, travel?: string) => ({ type: 'patches', sizes, travel });
const GROUPS = { type: 'groups', sizes: { young: 1000, adult: 3000, old: 1000 }, contacts: 'file' };
const NETWORK = { type: 'network', graph: { file: 'file', weight: true } };
const TABLES: [string, object, string][] = [
  ['sizes', patches('file'), 'town,population\nMünster,21500\nSão Paulo,264500\nEly,940'],
  ['a row of sizes', patches({ file: 'file', row: 'Perú' }), 'land,a,b\nPerú,21500,940\nChile,3100,45000'],
  [
    'a contact matrix',
    GROUPS,
    ',young,adult,old\nyoung,8.25,4.5,0.125\nadult,1.375,7.5,1.25\nold,0.5,3.125,2.5',
  ],
  ['a bare contact matrix', GROUPS, '8.25,4.5,0.125\n1.375,7.5,1.25\n0.5,3.125,2.5'],
  [
    'travel',
    patches(TOWNS, 'file'),
    'from,to,people\nMünster,São Paulo,1200\nSão Paulo,Ely,14250\nEly,Münster,35',
  ],
  ['an edge list', NETWORK, 'source,target,weight\nZoë,bo,1.5\nbo,cy,1250.25\ncy,dee,0.125\ndee,Zoë,2'],
];
const RASTER = 'ncols 3\nnrows 2\nxllcorner 10.5\nyllcorner 45\ncellsize 0.5\n1200.5 30 -9999\n0.125 14250 7';
const FEATURES = Object.entries(TOWNS).map(([name, population]) => ({ properties: { name, population } }));
const withSizes = (change: (size: string) => string) => (text: string) =>
  text.replace(/(?<="population": )\d+/g, (size) => quoted(change(size)));
const SCENARIO = `parameters: {beta: 0.5, gamma: 0.25}
model: sir
population:
  type: patches
  sizes: {Münster: 21500, Ely: 64300}
  travel: [[Münster, Ely, 1200]]
initial: {I: {in: Münster, count: 1000}}
run: {days: 5}`;

/** What a run found, or undefined if it was refused, and whether it had a warning. */
async function outcomeOf(running: Promise<Result>) {
  try {
    const { cases, warnings } = await running;
    const [{ description, strata, metrics }] = cases;
    const found = [description.population.size, strata?.labels, strata?.mean, metrics];
    return { found, isWarned: warnings.some(({ cause }) => !cause.includes('Windows-1252')) };
  } catch (error) {
    if (error instanceof InputError) return { found: undefined, isWarned: true };
    throw error;
  }
}

const running = (population: object) => (file: Content) =>
  run({ ...SIR, population, initial: { I: 1 }, run: { days: 5 } } as Scenario, {
    files: { file },
    replicates: population === NETWORK ? 10 : undefined,
  });

const KINDS: [string, (content: Content) => Promise<Result>, string, ...Record<string, Change>[]][] = [
  ...TABLES.map(([kind, population, text]): (typeof KINDS)[number] => [
    kind,
    running(population),
    text,
    STYLES,
    DOUBTFUL,
  ]),
  ...Object.entries(SAMPLES).map(([kind, text]): (typeof KINDS)[number] => [
    kind,
    running(NETWORK),
    text,
    PACKED,
    { 'decimal commas': (own) => own.replace('0.5', '0,5') },
  ]),
  [
    'an ASCII grid',
    running({ type: 'grid', density: { file: 'file', values: 'density' } }),
    RASTER,
    {
      ...PACKED,
      'decimal commas': (text) => text.replaceAll('.', ','),
      capitals: (text) => text.toUpperCase(),
    },
    {
      'American numbers': (text) => text.replace(/[\d.]+/g, inLocale('en')),
      'one thousands separator': (text) => text.replace('14250', '14,250'),
    },
  ],
  [
    'GeoJSON',
    running(patches('file')),
    JSON.stringify({ features: FEATURES }, null, 1),
    { ...PACKED, 'sizes as text': withSizes(String) },
    { 'German numbers': withSizes(inLocale('de')), 'American numbers': withSizes(inLocale('en')) },
  ],
  [
    'a scenario',
    (content) => runFile(`${temporaryFolder({ 'a.yaml': content })}/a.yaml`, { threads: 1 }),
    SCENARIO,
    ENCODINGS,
    Object.fromEntries(
      ['de', 'en', 'fr', 'de-CH'].map((locale) => [
        locale,
        (text) => text.replace(/[\d.]+/g, inLocale(locale)),
      ]),
    ),
  ],
];

describe.each(KINDS)('%s', (_, start, text, sameChanges, doubtfulChanges) => {
  test('gives the same run however it is saved', async () => {
    const plain = await outcomeOf(start(text));
    expect(plain.isWarned).toBe(false);
    for (const [name, change] of Object.entries(sameChanges))
      expect.soft(await outcomeOf(start(change(text))), name).toEqual(plain);
  });

  test('gives the same run, a warning or a refusal where its form is doubtful', async () => {
    const plain = await outcomeOf(start(text));
    for (const [name, change] of Object.entries(doubtfulChanges)) {
      const { found, isWarned } = await outcomeOf(start(change(text)));
      expect.soft(isWarned ? plain.found : found, name).toEqual(plain.found);
    }
  });
});
