/** Real files, against totals that are worked out here without the reader. */
import { expect, test } from 'vitest';
import { covariatesOf } from '../../../src/data/series/covariates.ts';
import { readPopulations } from '../../../src/data/series/population.ts';
import { describeSeries } from '../../../src/fit/describe.ts';
import { plainRows, publicData, publicFile } from '../../fit/series.ts';
import { total } from '../../support/statistics.ts';

type Row = Record<string, string>;

const added = (column: string) => (rows: Row[]) => total(rows.map((row) => Number(row[column])));
const last = (column: string) => (rows: Row[]) =>
  Number(rows.findLast((row) => row[column] !== '')?.[column]);
const first = (column: string) => (rows: Row[]) => Number(rows[0][column]);

test.for<[file: string, placeColumn: string, expected: (rows: Row[]) => number, column?: string]>([
  ['cases/nyt-us-states.csv', 'state', last('cases')],
  ['cases/nyt-us.csv', '', last('cases')],
  ['cases/owid-covid-data-2020.csv', 'location', added('new_cases')],
  ['cases/who-global-weekly.csv', 'Country', last('Cumulative_cases')],
  ['cases/ecdc-worldwide-2020-04-24.csv', 'countriesAndTerritories', added('cases')],
  ['cases/rki-germany-incidence-by-age.csv', 'Altersgruppe', last('Faelle_gesamt')],
  ['cases/dpc-italy-national.csv', '', last('totale_casi')],
  ['cases/gostic2020-simulated-true-rt.csv', '', added('incidence')],
  ['cases/boarding-school-flu-1978.csv', '', added('in_bed'), 'in_bed'],
  ['covariates/covid-tracking-states-history.csv', 'state', first('positive')],
  ['covariates/ihme-reference-2020-2022-indonesia.csv', 'location_name', last('cumulative_cases')],
  ['covariates/ihme-reference-2021-illinois.csv', 'location_name', last('cumulative_cases')],
  ['covariates/owid-us-state-vaccinations.csv', 'location', last('people_vaccinated'), 'people_vaccinated'],
])('every place in %s adds up to its total', async ([file, placeColumn, expected, column], context) => {
  const dataset = await publicData(context, [file], { column });
  const places = new Map<string | undefined, Row[]>();
  for (const row of plainRows(context, file))
    (places.get(row[placeColumn]) ?? places.set(row[placeColumn], []).get(row[placeColumn]))?.push(row);
  for (const [place, rows] of places) {
    const [{ total: sum, before }] = describeSeries(dataset.series(place)).counts;
    expect(sum! + before!, place).toBeCloseTo(expected(rows), 4);
  }
});

test("Johns Hopkins' three files are joined by place, and provinces make up a country without a row", async (context) => {
  const files = ['confirmed', 'deaths', 'recovered'].map((name) => `cases/jhu-${name}-global.csv`);
  const dataset = await publicData(context, files);
  const [confirmed, deaths] = files.map((file) => plainRows(context, file));
  const totals = (place?: string) =>
    describeSeries(dataset.series(place)).counts.map((counts) => counts.total! + counts.before!);
  const expected = (keep: (row: Row) => boolean) =>
    [confirmed, deaths].map((rows) => added('6/5/22')(rows.filter(keep)));
  expect(totals('Canada').slice(0, 2)).toEqual(expected((row) => row['Country/Region'] === 'Canada'));
  expect(totals('South Korea').slice(0, 2)).toEqual(
    expected((row) => row['Country/Region'] === 'Korea, South'),
  );
  expect(totals('France').slice(0, 2)).toEqual(
    expected((row) => row['Country/Region'] === 'France' && !row['Province/State']),
  );
  expect(totals().slice(0, 2)).toEqual(expected(() => true));
  expect(totals('Mexico')[2]).toBe(2_270_427);
  const long = await publicData(context, ['cases/datahub-covid-combined-to-2021-03.csv']);
  const rows = plainRows(context, 'cases/datahub-covid-combined-to-2021-03.csv').filter(
    (row) => row.Date === '2021-03-16',
  );
  expect(describeSeries(long.series()).counts[0].total).toBe(added('Confirmed')(rows));
});

// These totals were added up in Python, that of the workbook from its raw XML.
test.for<[string, string | undefined, string | undefined, number, string | number]>([
  ['cases/ecdc-worldwide-2020-06-11.xlsx', undefined, undefined, 7_343_562, '2020-06-11'],
  ['cases/spf-france-hospital-incidence-2020-04-24.csv', 'incid_hosp', undefined, 89_464, '2020-04-24'],
  ['cases/spf-france-hospital-incidence-2020-04-24.csv', 'incid_hosp', '2A', 239, '2020-04-24'],
  ['cases/cdc-fluview-ilinet.csv', undefined, undefined, 13_804_328, '2025-04-19'],
  ['cases/flu2009-pennsylvania-incidence.csv', undefined, undefined, 129, 32],
])('%s has the right total and last date', async ([file, column, place, sum, end], context) => {
  const { counts, series } = describeSeries((await publicData(context, [file], { column })).series(place));
  expect([counts[0].total, series.at(-1)?.date]).toEqual([sum, end]);
});

test("Oxford's workbook, which declares the wrong size, has the total of its raw XML", async (context) => {
  const file = 'covariates/oxcgrt-us-states-timeseries.xlsx';
  const { counts, series } = describeSeries(
    (await publicData(context, [file], { sheet: 'confirmed_cases' })).series(),
  );
  expect([counts[0].total, series.at(-1)?.date]).toEqual([31_535_771, '2021-04-28']);
});

test("IHME's yearly files join, and its projections are not taken for observations", async (context) => {
  const dataset = await publicData(
    context,
    [2020, 2021, 2022].map((year) => `covariates/ihme-reference-${year}-illinois.csv`),
  );
  const series = dataset.series();
  expect(describeSeries(series).counts[0]).toMatchObject({ total: 3_915_471, before: 0 });
  const [masks] = covariatesOf([{ dataset }]);
  const observed = [2020, 2021, 2022]
    .flatMap((year) => plainRows(context, `covariates/ihme-reference-${year}-illinois.csv`))
    .filter((row) => row.mask_use_obs === '1');
  expect([masks.name, masks.pointsAt(series.place)?.size]).toEqual(['mask_use_mean', observed.length]);
});

test.for([
  ['google-mobility-us-states.csv', 'statefips', '23', 'gps_away_from_home'],
  ['owid-us-state-vaccinations.csv', 'location', 'Maine', 'people_vaccinated_per_hundred'],
  ['covid-tracking-states-history.csv', 'state', 'ME', 'totalTestResultsIncrease'],
  ['delphi-mask-7d-us-states.csv', 'geo_value', 'me', 'value'],
  ['delphi-mask-5d-us-states.csv', 'geo_value', 'me', 'value'],
])('the covariate in %s is matched to Maine', async ([name, placeColumn, label, column], context) => {
  const file = `covariates/${name}`;
  const [covariate] = covariatesOf([{ dataset: await publicData(context, [file]) }]);
  const cells = plainRows(context, file).filter(
    (row) => row[placeColumn] === label && /\d/.test(row[column]),
  );
  const points = covariate.pointsAt({ name: 'Maine', codes: [] })!;
  expect(points.size).toBe(cells.length);
  expect(total(points.values())).toBeCloseTo(added(column)(cells), 6);
});

test('a table of populations tells Georgia from Georgia, and a state from its county', async (context) => {
  const populationOf = await readPopulations(
    publicFile(context, 'populations/jhu-places-coordinates-populations.csv'),
  );
  expect(populationOf({ name: 'Georgia', codes: ['fips:13', 'postal:ga'] })).toBe(10_617_423);
  expect(populationOf({ name: 'Georgia', codes: [] })).toBe(3_989_175);
  expect(populationOf({ name: 'Mexico', codes: [] })).toBe(127_792_286);
  expect(populationOf({ name: 'New York', codes: ['fips:36'] })).toBe(19_453_561);
});
