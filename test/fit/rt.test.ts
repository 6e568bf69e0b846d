import { expect, test } from 'vitest';
import { readSerialInterval } from '../../src/data/series/serial-interval.ts';
import { fitRt } from '../../src/fit/rt.ts';
import { discreteSerialInterval } from '../../src/fit/rt.ts';
import { total } from '../support/statistics.ts';
import { csvOf, plainRows, publicData, publicFile, refusalOf, seriesOf } from './series.ts';

const serialInterval = [0, 0.2, 0.5, 0.3];

test('a mean and SD give the chances that SciPy finds by integration', () => {
  const chances = discreteSerialInterval({ mean: 4.7, sd: 2.9 });
  const expected = {
    1: 0.05650078688820502,
    2: 0.17807427430420225,
    5: 0.12075136520064453,
    12: 0.010566184006149951,
  };
  for (const [lag, chance] of Object.entries(expected)) expect(chances[Number(lag)]).toBeCloseTo(chance, 8);
  expect(total(chances.map((chance, lag) => chance * lag))).toBeCloseTo(4.7, 6);
});

test('steady growth gives the R of the Euler-Lotka equation, from daily, weekly or patchy counts', async () => {
  const daily = Array.from({ length: 70 }, (_, day) => Math.round(1e4 * Math.exp(0.05 * day)));
  const weekly = Array.from({ length: 10 }, (_, week) => total(daily.slice(7 * week, 7 * week + 7)));
  const r = 1 / total(serialInterval.map((chance, lag) => chance * Math.exp(-0.05 * lag)));
  const last = async (text: string) => fitRt(await seriesOf(text), { serialInterval }).windows.at(-1)!;
  expect((await last(csvOf({ new: daily }))).mean).toBeCloseTo(r, 4);
  expect((await last(csvOf({ new: weekly }, 7))).mean).toBeCloseTo(r, 3);
  const patchy = await last(csvOf({ new: daily.map((count, day) => (day === 66 ? '' : count)) }));
  expect(patchy.mean).toBeCloseTo(r, 1);
  expect(patchy.flags).toEqual(['missing']);
});

test('the window and the prior enter the posterior as the formula says', async () => {
  const { windows } = fitRt(await seriesOf(csvOf({ new: Array(20).fill(3) })), {
    serialInterval,
    windowDays: 4,
    prior: { mean: 2, sd: 1 },
    from: '2021-01-10',
  });
  expect(windows[0]).toMatchObject({ start: '2021-01-10', end: '2021-01-13' });
  expect(windows[0].mean).toBeCloseTo((4 + 12) / (2 + 12), 12);
});

test('chances that add up to nearly 1 are scaled to 1', async () => {
  const series = await seriesOf(csvOf({ new: Array(20).fill(1e6) }));
  expect(fitRt(series, { serialInterval: [0, 0.33, 0.33, 0.33] }).windows.at(-1)!.mean).toBeCloseTo(1, 5);
});

test('a huge R after a run of zeros is flagged', async () => {
  const { windows, warnings } = fitRt(await seriesOf(csvOf({ new: [2, 1, ...Array(20).fill(0), 15] })), {
    serialInterval,
  });
  expect(windows.at(-1)).toMatchObject({ mean: 80, flags: ['few_infectors'] });
  expect(warnings.map(({ cause }) => cause).join()).toContain('few_infectors');
});

test('a serial interval is read from a row, a column or a table, and refused if it starts at lag 1', async () => {
  const read = (content: string) => readSerialInterval({ name: 'si.csv', content });
  for (const text of ['0,0.2,0.5,0.3', '0;0,2;0,5;0,3', 'p\n0\n0.2\n0.5\n0.3', 'lag,p\n1,0.2\n3,0.3\n2,0.5'])
    expect(await read(text)).toEqual(serialInterval);
  expect(await refusalOf(() => read('0.2,0.5,0.3'))).toContain('put a 0 before them');
  expect(await refusalOf(() => read('0,20,50,30'))).toContain('add up to 100');
});

test("Pennsylvania's influenza of 2009 gives EpiEstim's estimates", async (context) => {
  const series = (await publicData(context, ['cases/flu2009-pennsylvania-incidence.csv'])).series();
  const { windows } = fitRt(series, {
    serialInterval: await readSerialInterval(
      publicFile(context, 'cases/flu2009-pennsylvania-serial-interval.csv'),
    ),
  });
  const rows = plainRows(context, 'cases/flu2009-epiestim-reference-rt.csv');
  const columns = ['t_start', 't_end', 'Mean(R)', 'Std(R)', 'Quantile.0.025(R)', 'Quantile.0.975(R)'];
  expect(windows.map(({ start, end, mean, sd, ci95 }) => [start, end, mean, sd, ...ci95])).toEqual(
    rows.map((row) => columns.map((name) => expect.closeTo(Number(row[name]), 9))),
  );
});

test("Gostic's simulation is recovered with a mean absolute error of 0.022", async (context) => {
  const file = 'cases/gostic2020-simulated-true-rt.csv';
  const truth = new Map(plainRows(context, file).map((row) => [Number(row.time), Number(row.true_rt)]));
  const { windows } = fitRt((await publicData(context, [file])).series(), {
    serialInterval: await readSerialInterval(publicFile(context, 'cases/gostic2020-generation-interval.csv')),
  });
  const errors = windows
    .filter(({ end }) => Number(end) >= 34)
    .map(({ end, mean }) => Math.abs(mean - truth.get(Number(end) - 3)!));
  expect(total(errors) / errors.length).toBeCloseTo(0.022, 3);
});
