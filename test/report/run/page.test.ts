import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { report, run, type Scenario } from '../../../src/index.ts';
import { writeResults } from '../../../src/node/index.ts';
import { csvLine } from '../../../src/report/csv.ts';
import { differencesTable } from '../../../src/report/run/tables.ts';
import { textTable } from '../../../src/report/text-table.ts';
import { temporaryFolder } from '../../support/cli.ts';
import { HOSTILE, hostile, TINY } from '../scenarios.ts';

test('hostile names stay in their cells in CSV', async () => {
  const folder = await writeResults(await run(hostile, { replicates: 1 }), join(temporaryFolder(), 'out'));
  const rows = parse(readFileSync(join(folder, 'replicates.csv')));
  expect([rows[0], rows[2][0]]).toEqual([['case', 'replicate', HOSTILE], HOSTILE]);
  expect(parse(readFileSync(join(folder, 'trajectories.csv'))).at(-1)?.[0]).toBe(HOSTILE);
});

test('text that a spreadsheet would run as a formula is defused, and numbers are not', () => {
  expect(csvLine(['=1+1', '@x', '-2', -2, NaN])).toBe("'=1+1,'@x,-2,-2,\n");
});

const FILES = { 'edges.csv': ['source,target\n', csvLine([HOSTILE, 'b']), 'b,c\n'].join('') };
const INTERVENTIONS: Scenario['interventions'] = {
  [HOSTILE]: { type: 'scale', transition: 'infection', factor: 0.5, start: 2 },
};

test.for<[string, Partial<Scenario>, string, string]>([
  [
    'group',
    {
      population: {
        type: 'groups',
        sizes: { [HOSTILE]: 50, b: 50 },
        contacts: [
          [2, 1],
          [1, 2],
        ],
      },
    },
    'strata.csv',
    'stratum',
  ],
  [
    'patch',
    { population: { type: 'patches', sizes: { [HOSTILE]: 50, b: 50 }, travel: [[HOSTILE, 'b', 5]] } },
    'strata.csv',
    'stratum',
  ],
  [
    'node',
    {
      population: { type: 'network', graph: { file: 'edges.csv' } },
      initial: { I: { nodes: [HOSTILE] } },
      run: { days: 10, replicates: 3, record: ['tree'] },
    },
    'tree.csv',
    'person',
  ],
])(
  'hostile %s and intervention names stay text in the page, its charts and CSV',
  async ([, change, file, column]) => {
    const result = await run({ ...TINY, interventions: INTERVENTIONS, ...change }, { files: FILES });
    const folder = await writeResults(result, join(temporaryFolder(), 'out'));
    const read = (name: string) => readFileSync(join(folder, name), 'utf8');
    const { document } = parseHTML(read('report.html'));
    expect([document.querySelectorAll('script').length, document.querySelector('.planted')]).toEqual([
      1,
      null,
    ]);
    expect([...document.querySelectorAll('svg')].map((svg) => svg.textContent).join()).toContain('x</title>');
    const valuesOf = (name: string, key: string) =>
      parse<Record<string, string>>(read(name), { columns: true }).map((row) => row[key]);
    expect(valuesOf(file, column)).toContain(HOSTILE);
    expect(valuesOf('trajectories.csv', 'variable')).toContain(HOSTILE);
  },
);

const MIXED = { type: 'mixed', size: 200 } as const;
const GRID = { type: 'grid', rows: 2, columns: 2, size: 200 } as const;
const NO_CONTAGION: Scenario['model'] = {
  compartments: ['S', 'I', 'R'],
  transitions: { recovery: { from: 'I', to: 'R', rate: 'gamma' } },
};

test.for<[string, Partial<Scenario>]>([
  ['a single replicate', { run: { days: 1, replicates: 1 } }],
  ['nobody infected', { initial: {} }],
  ['a metric that is never defined', { metrics: { never: 'first_day(I < 0)' } }],
  ['no edges', { population: { type: 'network', size: 5, graph: { type: 'erdos_renyi', mean_degree: 0 } } }],
  ['one day of a counted population', { population: MIXED, run: { days: 1 } }],
  [
    'one random replicate on a grid',
    { population: GRID, run: { engine: 'binomial', days: 1, replicates: 1 } },
  ],
  ['no contagion', { model: NO_CONTAGION, run: { days: 5, replicates: 3, record: ['tree'] } }],
  ['no contagion on a grid', { model: NO_CONTAGION, population: GRID, run: { days: 5 } }],
  ['nobody infected on a grid', { population: GRID, initial: {}, run: { days: 5 } }],
  ['an empty tree', { initial: {}, run: { days: 5, replicates: 3, record: ['tree'] } }],
  [
    'a grid of one cell',
    { population: { ...GRID, rows: 1, columns: 1 }, run: { days: 5, record: ['cells'] } },
  ],
  ['one group', { population: { type: 'groups', sizes: { all: 200 }, contacts: [[3]] } }],
  [
    '20 cases',
    { population: MIXED, run: { days: 5 }, sweep: { beta: Array.from({ length: 20 }, (_, i) => i / 10) } },
  ],
  [
    'variants with different models and populations',
    {
      run: { days: 5, replicates: 3 },
      variants: {
        network: {},
        mixed: { population: MIXED, model: 'sis' },
        grid: { population: GRID, model: 'seir', 'parameters.sigma': 0.5 },
        decay: { population: MIXED, model: NO_CONTAGION },
      },
    },
  ],
])('a report on %s shows no NaN or undefined', async ([, change]) => {
  const page = await report(await run({ ...TINY, ...change }));
  expect(page).toContain('<svg');
  const withoutImages = page.replaceAll(/base64,[^"]*/g, '');
  const at = withoutImages.search(/NaN|Infinity|undefined/);
  expect(at < 0 ? '' : withoutImages.slice(at - 80, at + 30)).toBe('');
});

test('differences between deterministic cases carry no count of replicates, and the peak is given once', async () => {
  const { cases } = await run({ ...TINY, population: MIXED, variants: { slow: {}, fast: { beta: 0.5 } } });
  const text = textTable(differencesTable(cases)!, 120);
  expect(text).not.toContain('n = 1');
  expect(text.match(/change in peak( number infected|_infected)/g)).toHaveLength(1);
});

test('a condition that changes between deterministic cases is put in words', async () => {
  const variants = { lasting: {}, brief: { gamma: 9 } };
  const { cases } = await run({ ...TINY, population: MIXED, run: { days: 5 }, variants });
  expect(textTable(differencesTable(cases)!, 120)).toMatch(/change in ended +no to yes/);
});

test('a page and its charts hold only characters that XML allows, whatever the names', async () => {
  const odd = 'N\v\u0001\uFFFE\uD800 aria-label="side';
  const result = await run({
    ...TINY,
    title: odd,
    population: { type: 'patches', sizes: { [odd]: 1000, South: 1000 } },
    interventions: { [odd]: { type: 'scale', transition: 'infection', factor: 0.5, start: 2 } },
    run: { days: 10, replicates: 4, engine: 'exact' },
    variants: { plain: {}, [odd]: { gamma: 0.3 } },
    metrics: { [odd]: 'peak(I)' },
  });
  const page = await report(result);
  // The production Char of XML 1.0.
  expect(page.match(/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu)).toBeNull();
  const texts = [...parseHTML(page).document.querySelectorAll('svg g[text-anchor] text')];
  expect(texts.map(({ textContent }) => textContent).join()).toMatch(/N {5}aria-l/);
});
