/** Nothing is added up unless it is known to be additive. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDate } from '../../../src/base/dates.ts';
import { InputError } from '../../../src/base/problem.ts';
import { readDataset } from '../../../src/data/series/dataset.ts';
import { fitRt } from '../../../src/fit/index.ts';
import { Random } from '../../../src/math/random.ts';
import { csvOf, refusalOf } from '../../fit/series.ts';
import { total } from '../../support/statistics.ts';
import { long, sample, shown } from './support.ts';

const [A, B, C, D] = [
  [12, 40, 31, 77, 25, 18],
  [7, 3, 22, 19, 41, 9],
  [30, 11, 52, 8, 14, 27],
  [5, 16, 2, 33, 6, 21],
];
const plus = (...series: number[][]) => series[0].map((_, i) => total(series.map((counts) => counts[i])));
const running = (counts: number[]) => counts.map((_, i) => total(counts.slice(0, i + 1)));
const all = (...series: number[][]) => total(series.flat());

test('subtypes beside their totals are refused with the columns to choose by, and chosen by any of them', async () => {
  const file = sample('subtypes-beside-totals.csv');
  expect(await refusalOf(() => shown(file, {}, 'Northland'))).toMatch(
    /may overlap[^]*--where .*"pathogen" \(Flu, RSV\), "pathogentype" .* or "pathogensubtype"/,
  );
  const totalOf = async (where, place = 'Northland') => (await shown(file, { where }, place)).total;
  expect(await totalOf({ pathogen: ['Flu', 'RSV'] })).toBe(104);
  expect(await totalOf({ pathogentype: 'flu,rsv' })).toBe(104);
  expect(await totalOf({ pathogen: 'Flu' })).toBe(80);
  expect(await totalOf({ Pathogen: 'Flu', pathogensubtype: 'H1' })).toBe(49);
  expect(await totalOf({ pathogen: ['Flu', 'RSV'] }, 'total')).toBe(416);
  expect((await shown(file, { where: { pathogen: 'Flu' } })).notes).toContain('24 rows that were not chosen');
});

test.for<[string, string, Record<string, number[]>, number]>([
  ['A, B and their sum', 'virus', { A, B, 'A or B': plus(A, B) }, all(A, B)],
  [
    'the same in two places',
    'region,virus',
    { 'N,A': A, 'N,B': B, 'N,AB': plus(A, B), 'S,A': C, 'S,B': D, 'S,AB': plus(C, D) },
    all(A, B, C, D),
  ],
  ['age bands', 'band', { '<5': A, '5-14': B, '15+': C, unknown: D }, all(A, B, C, D)],
  ['ages in months and years', 'age', { '0-11 months': A, '1-4 years': B, '5 and over': C }, all(A, B, C)],
  ['sexes by age', 'sex,age', { 'f,0-49': A, 'm,0-49': B, 'f,50+': C, 'm,50+': D }, all(A, B, C, D)],
  ['hospitals', 'hospital_name', { North: A, South: B }, all(A, B)],
  [
    'districts among their regions',
    'area',
    { Ash: A, Elm: B, Upland: plus(A, B), Fir: C, Oak: D, Lowland: plus(C, D) },
    all(A, B, C, D),
  ],
])('%s are counted once', async ([, header, series, expected]) => {
  expect(await shown(long(`${header},new_cases`, series))).toMatchObject({ total: expected, warnings: '' });
});

test.for<[string, string, Record<string, number[]>, RegExp]>([
  [
    'labels that could be anything',
    'kind',
    { probable: A, confirmed: B },
    /"kind" \(probable, confirmed\).*--place-column/,
  ],
  [
    'a total of some beside others',
    'region,type',
    { 'N,A': A, 'N,B': B, 'N,A+B': plus(A, B), 'N,C': C },
    /"type" may overlap/,
  ],
  [
    'age bands that overlap',
    'age',
    { '0-17': A, '18+': plus(B, C), '65+': C },
    /"18\+" and "65\+" may overlap/,
  ],
  [
    'the margins of a table of ages by sex',
    'sex,age',
    { 'f,all': plus(A, B), 'm,all': plus(C, D), 'all,0-49': plus(A, C), 'all,50+': plus(B, D) },
    /may overlap/,
  ],
  [
    'a total that covers one pathogen',
    'country,pathogen,subtype',
    { 'N,flu,total': plus(A, B), 'N,flu,H1': A, 'N,flu,H3': B, 'N,rsv,rsv': D },
    /"pathogen" \(flu, rsv\)/,
  ],
  [
    'places of two ranks',
    'areaType,areaName',
    { 'nation,Upland': plus(A, B, C), 'region,Ash': A },
    /one may hold the other/,
  ],
  ['a subtotal by name', 'region', { Ash: A, 'Upland total': plus(A, B) }, /named like a subtotal/],
  [
    'a blank that is no total',
    'region,age',
    { 'N,0-49': plus(A, B), 'N,50+': C, 'N,': D },
    /smaller than "N, 0-49"/,
  ],
])('%s are not added up', async ([, header, series, message]) => {
  expect(await refusalOf(() => shown(long(`${header},new_cases`, series)))).toMatch(message);
});

test('labels are added up once they are chosen, or declared to be places', async () => {
  const text = long('kind,new_cases', { probable: A, confirmed: B, discarded: C });
  expect((await shown(text, { where: { kind: ['probable', 'confirmed'] } })).total).toBe(all(A, B));
  expect((await shown(text, { placeColumn: 'kind' })).total).toBe(all(A, B, C));
  expect(await refusalOf(() => shown(text, { where: { kinds: 'probable' } }))).toContain(
    'Did you mean "kind"?',
  );
  expect(await refusalOf(() => shown(text, { where: { kind: 'probabel' } }))).toContain(
    'Did you mean "probable"?',
  );
});

test('running totals are not added to the rows that they add up', async () => {
  const text = (fresh: string, sums: string) =>
    long('region,basis,value', { [`N,${fresh}`]: A, [`N,${sums}`]: running(A) });
  expect(await refusalOf(() => shown(text('weekly', 'cumulative')))).toContain('"weekly" or "cumulative"');
  expect(await refusalOf(() => shown(text('this week', 'so far')))).toContain('"basis" (this week, so far)');
  for (const basis of ['this week', 'so far'])
    expect((await shown(text('this week', 'so far'), { where: { basis } })).total).toBe(all(A));
  expect(await shown(text('this week', 'total'))).toMatchObject({ kind: 'cumulative', total: all(A) });
});

test.for<[string, string | Buffer]>([
  ['words that are run together', sample('rate-added-up.csv')],
  ['fractions', csvOf({ value: [50.5, 90.2, 40, 12.7] })],
  ['fractions of incidence', csvOf({ weekly_incidence: [50.5, 90.2, 40, 12.7] })],
  ['per cent signs', csvOf({ flu: ['5%', '9%', '4%'] })],
  ['a row of units', csvOf({ flu: [5, 9, 4] }).replace('\n', '\n,per 100000\n')],
  ['a column of units', csvOf({ unit: Array(3).fill('N/100000'), value: [5, 9, 4] })],
])('a rate is known by %s, and has no total', async ([, content]) => {
  expect(await shown(content)).toMatchObject({ kind: 'level', total: null });
});

test('the rates of places are not added up, and three decimals are not taken for thousands', async () => {
  const text = long('region,value', { N: [1.5, 2.25, 0.5], S: [3.5, 1.25, 2] });
  expect(await refusalOf(() => shown(text, {}, 'total'))).toContain('cannot be added up');
  expect(await refusalOf(() => shown(csvOf({ ili: ['12.345', '9.120', '7.004'] })))).toContain('--decimal');
});

test('fractions are read as counts, with a warning, if the name or the method says that they are', async () => {
  const values = Array.from({ length: 20 }, (_, day) => 10.5 + (day % 3));
  expect(await shown(csvOf({ new_cases: values }))).toMatchObject({
    total: total(values),
    warnings: expect.stringContaining('holds fractions'),
  });
  const dataset = await readDataset([{ name: 'a', content: csvOf({ y: values }) }]);
  const { windows } = fitRt(dataset, { serialInterval: { mean: 3, sd: 1 } });
  expect(windows.at(-1)!.cases).toBe(total(values.slice(-7)));
  expect(dataset.warnings[0].cause).toContain('holds fractions');
});

const ODD_LABELS = [
  'Alder',
  '#2 East',
  '#north',
  '% urban',
  '//annex',
  'St. Mary, Upper',
  'O"Neil',
  'NA',
  'Côte',
  '=1+1',
  '東区',
  'All Saints',
  '7th',
  'a;b',
  'May',
];

/** Each way to split the cases of a place gives its labelled series. */
const SPLITS: Record<
  string,
  [column: string, split: (a: number[], b: number[], c: number[]) => Record<string, number[]>]
> = {
  none: ['status', (...parts) => ({ final: plus(...parts) })],
  ages: ['age', (a, b, c) => ({ '0-4': a, '5-64': b, '65+': c })],
  'ages and all': ['age', (a, b, c) => ({ '0-4': a, '5-64': b, '65+': c, all: plus(a, b, c) })],
  'nested ages': ['age', (a, b, c) => ({ '0-4': a, '5+': plus(b, c), '65+': c })],
  'types and their sum': ['virus', (a, b, c) => ({ A: a, B: b, C: c, any: plus(a, b, c) })],
  'types and a part sum': ['virus', (a, b, c) => ({ A: a, B: b, 'A+B': plus(a, b), C: c })],
  'a subtype': ['strain', (a, b, c) => ({ flu: plus(a, b, c), H1: a })],
  'running totals': ['basis', (...parts) => ({ period: plus(...parts), 'to date': running(plus(...parts)) })],
};

test('tables that are built from known counts give those counts or a refusal', async () => {
  const tables = fc.record({
    places: fc.shuffledSubarray(ODD_LABELS, { minLength: 1, maxLength: 5 }),
    placeColumn: fc.constantFrom('place', 'ward', 'countryname', 'District', 'mkoa'),
    split: fc.constantFrom(...Object.keys(SPLITS)),
    whole: fc.constantFrom(undefined, undefined, 'Total', 'Ruritania'),
    step: fc.constantFrom(1, 1, 7, 14),
    length: fc.integer({ min: 8, max: 20 }),
    isSparse: fc.boolean(),
    isPlaceFirst: fc.boolean(),
    separator: fc.constantFrom(',', ';', '\t'),
    seed: fc.nat(),
  });
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(tables, async (table) => {
    const { places, split, length, separator } = table;
    const random = new Random().restart(table.seed, 0, 'synthetic');
    const draw = (most: number) => Math.floor(most * random.uniform());
    // The first place reports on every date, and a sparse one on few.
    const parts = places.map((_, p) => {
      const isOpen = Array.from(
        { length },
        (__, i) => p === 0 || !table.isSparse || i === p || draw(4) === 0,
      );
      return [0, 1, 2].map(() => isOpen.map((open) => (open ? 1 + draw(60) : 0)));
    });
    const truth = Object.fromEntries(places.map((place, p) => [place, all(...parts[p])]));
    const listed = places.map((place, p): [string, number[][]] => [place, parts[p]]);
    if (table.whole && places.length > 1)
      listed.push([table.whole, [0, 1, 2].map((k) => plus(...parts.map((each) => each[k])))]);
    const quoted = (cell: string | number) =>
      /[",;]/.test(String(cell)) ? `"${String(cell).replaceAll('"', '""')}"` : cell;
    const line = (date: string, place: string, ...rest: (string | number)[]) =>
      [...(table.isPlaceFirst ? [place, date] : [date, place]), ...rest].map(quoted).join(separator);
    const rows = listed.flatMap(([place, [a, b, c]]) =>
      Object.entries(SPLITS[split][1](a, b, c)).flatMap(([label, counts]) =>
        counts.flatMap((count, i) =>
          a[i] > 0 ? line(formatDate(18_692 + i * table.step), place, label, count) : [],
        ),
      ),
    );
    const text = [line('date', table.placeColumn, SPLITS[split][0], 'new_cases'), ...rows].join('\n');
    for (const place of [undefined, ...(places.length > 1 ? places : [])]) {
      const found = await shown(text, {}, place).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
      });
      outcomes[found ? 'read' : 'refused']++;
      // What is plainly additive must be read.
      if (/^(none|ages)/.test(split) && table.placeColumn !== 'mkoa') expect(found, text).toBeDefined();
      if (!found) continue;
      expect(found.total, text).toBe(place ? truth[place] : total(Object.values(truth)));
      if (!place && places.length > 1 && table.placeColumn !== 'mkoa')
        expect(found.places, text).toMatchObject(truth);
    }
  });
  await fc.assert(property, {
    seed: 1,
    numRuns: 300 * Number(process.env.EPILOOM_FUZZ ?? 1),
  });
  expect(outcomes.read).toBeGreaterThan(outcomes.refused);
  expect(outcomes.refused).toBeGreaterThan(100);
});
