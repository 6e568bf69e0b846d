import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COURSES, DELAYS, GENERATION, judged, outbreak, tableOf } from '../../bench/outbreaks.js';
import { fitInfections, fitRt, readDataset, type ReadOptions } from '../../src/fit/index.ts';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { total } from '../support/statistics.ts';
import { csvOf, negativeBinomial, plainRows, publicData, refusalOf, stream } from './series.ts';

const read = (content: string, options?: ReadOptions) =>
  readDataset([{ name: 'cases.csv', content }], options);
const simulated = (name: string) => readFileSync(join(import.meta.dirname, 'files', name), 'utf8');
const serialInterval = GENERATION;
const WEEK = [1.3, 1.2, 1.1, 1, 1, 0.8, 0.6];
const looksIncomplete = ({ warnings }: { warnings: { cause: string }[] }) =>
  warnings.some(({ cause }) => cause.includes('looks incomplete'));

test("onsets that are not all reported yet get a warning from Cori's method, and the true R with their truncation", async () => {
  const dataset = await read(simulated('truncated-onsets.csv'));
  const options = { serialInterval: { mean: 4.7, sd: 2.9 } };
  expect(looksIncomplete(fitRt(dataset, options))).toBe(true);
  expect(looksIncomplete(fitRt(dataset, { ...options, to: '2024-03-01' }))).toBe(false);
  // The truncation counts from the end of the file, wherever the window ends.
  for (const to of [undefined, '2024-03-01']) {
    const { days } = fitInfections(dataset, { ...options, to, truncation: { mean: 4, sd: 3 } });
    for (const { r } of days) expect(Math.abs(r!.median - 1.2)).toBeLessThan(0.05);
  }
});

test('complete series hardly ever look incomplete, whichever weekday they end on', async () => {
  let alarms = 0;
  for (let trial = 0; trial < 140; trial++) {
    const [random, growth] = [stream(trial), 0.03 * ((trial % 5) - 2)];
    const counts = Array.from({ length: 35 + (trial % 7) }, (_, day) =>
      negativeBinomial(random, 200 * Math.exp(growth * day) * WEEK[day % 7] ** 2, 20),
    );
    alarms += Number(looksIncomplete(fitRt(await read(csvOf({ new: counts })), { serialInterval })));
  }
  expect(alarms).toBeLessThanOrEqual(3);
});

test('imported cases infect, and are not counted as infected here', async () => {
  const dataset = await read(simulated('imported-cases.csv'), { column: 'local' });
  const options = { serialInterval: { mean: 4, sd: 2 }, imported: 'imported' };
  expect(fitRt(dataset, options).windows.at(-1)!.mean).toBeCloseTo((1 + 70) / (0.2 + 140), 4);
  const { days } = fitInfections(dataset, { ...options, delays: [{ mean: 5, sd: 2 }] });
  for (const { r } of days) expect(r!.median).toBeCloseTo(0.5, 1);
  expect(await refusalOf(() => fitRt(dataset, { ...options, imported: 'local' }))).toMatch(
    /both the local and the imported/,
  );
});

test("steady growth gives Euler and Lotka's R and the infections behind it, from daily, weekly, cumulative or patchy counts", async () => {
  const daily = Array.from({ length: 70 }, (_, day) =>
    Math.round(1e4 * Math.exp(0.05 * day) * WEEK[day % 7]),
  );
  const even = daily.map((count, day) => Math.round(count / WEEK[day % 7]));
  const r = 1 / total(GENERATION.map((chance: number, lag: number) => chance * Math.exp(-0.05 * lag)));
  // A gamma delay of shape 4 and scale 1.5 scales exponential growth by its Laplace transform.
  const infections = 1e4 * Math.exp(0.05 * 40) * (1 + 0.05 * 1.5) ** 4;
  const tables = [
    csvOf({ new: daily }),
    csvOf({ new: daily.map((count, day) => (day % 11 === 5 ? '' : count)) }),
    csvOf({ cumulative: daily.map((_, day) => (day % 11 === 5 ? '' : total(daily.slice(0, day + 1)))) }),
    csvOf({ new: even.map((_, day) => total(even.slice(day - 6, day + 1))) })
      .split('\n')
      .filter((_, line) => line % 7 === 0)
      .join('\n'),
  ];
  for (const [i, table] of tables.entries()) {
    const fit = fitInfections(await read(table), { serialInterval, delays: DELAYS.delays });
    const day = fit.days.find(({ date }) => date === '2021-02-10')!;
    expect(day.r!.median).toBeCloseTo(r, 2);
    expect(day.infections!.median / infections).toBeCloseTo(1, 2);
    if (i < 3) expect(fit.weekday_effects!.friday).toBeCloseTo(WEEK[0], 2);
    else expect(fit.weekday_effects).toBeNull();
  }
});

test('on simulated outbreaks, R crosses 1 within 3 days and 90% intervals cover 85 to 96%', async () => {
  const results = [];
  for (let seed = 0; seed < 20; seed++) {
    const course = seed % 2 ? COURSES.step : COURSES.steps;
    const dataset = await read(tableOf(outbreak(seed, course, { seeds: 20 })), { column: 'new_local' });
    results.push(judged(fitInfections(dataset, { serialInterval, ...DELAYS }), course));
  }
  expect(Math.max(...results.map(({ miss }) => miss))).toBeLessThanOrEqual(3);
  const coverage = total(results.map(({ ci90 }) => ci90)) / results.length;
  expect(coverage).toBeGreaterThan(0.85);
  expect(coverage).toBeLessThan(0.96);
});

test("on EpiNow2's example, the median is within its 90% interval on every day", async (context) => {
  const reference = plainRows(context, 'cases/epinow2-example-reference-rt.csv');
  const { days } = fitInfections(await publicData(context, ['cases/epinow2-example-confirmed.csv']), {
    to: '2020-04-21',
    serialInterval: { mean: 3.68, sd: 3.11 },
    delays: [
      { mean: 5.4, sd: 2.4 },
      { mean: 2, sd: 1 },
    ],
  });
  expect(days.map(({ date }) => date)).toEqual(reference.map(({ date }) => date));
  expect(
    days.filter(({ r }, i) => r!.median < +reference[i]['q0.05'] || r!.median > +reference[i]['q0.95']),
  ).toEqual([]);
});

test('no R is shown long after the last case, and too few cases are refused', async () => {
  const counts = [0, 0, 1, 0, 2, 3, 5, 9, 12, 9, 6, 4, 2, 1, 1, ...Array(40).fill(0)];
  const options = { serialInterval, delays: DELAYS.delays };
  const { days } = fitInfections(await read(csvOf({ new: counts })), options);
  expect([days[0].r === null, days.at(-1)!.r === null]).toEqual([false, true]);
  const few = await read(csvOf({ new: counts.slice(0, 7) }));
  expect(await refusalOf(() => fitInfections(few, options))).toMatch(/needs 12 cases/);
});

test("the command takes several delays, and refuses the flags of Cori's method beside them", async () => {
  const folder = temporaryFolder({ 'cases.csv': simulated('truncated-onsets.csv') });
  const run = (flags: string) =>
    epiloomHere(`fit rt cases.csv --serial-interval 4.7,2.9 ${flags}`.split(' '), folder);
  const { delays, warnings } = JSON.parse((await run('--delay 5,2 --delay 2,1 --json')).stdout);
  expect(delays).toEqual([
    { mean: 5, sd: 2 },
    { mean: 2, sd: 1 },
  ]);
  expect(warnings[0].fix).toContain('--truncation');
  expect((await run('--delay 5,2 --window 14')).stderr).toContain("--window is for Cori's method");
  expect((await run('--delay 5')).stderr).toContain('--delay: "5" is not a mean and an SD');
  expect((await run('--truncation 400,2')).stderr).toContain('up to 100 days');
});

test('a truncation of counts that are complete gets a warning', async () => {
  const random = stream(7);
  const dataset = await read(
    csvOf({ new_cases: Array.from({ length: 70 }, () => negativeBinomial(random, 200, 50)) }),
  );
  const doubts = (options) =>
    fitInfections(dataset, { serialInterval, delays: [{ mean: 4, sd: 2 }], ...options }).warnings.filter(
      ({ cause }) => cause.includes('in doubt'),
    );
  expect([doubts({}).length, doubts({ truncation: { mean: 5, sd: 3 } }).length]).toEqual([0, 1]);
});
