import { expect, test } from 'vitest';
import { fitRates } from '../../src/fit/rates/rates.ts';
import { estimateRates } from '../../src/fit/rates/laws.ts';
import { run } from '../../src/index.ts';
import { beta } from '../../src/math/variates.ts';
import { csvOf, publicData, refusalOf, seriesOf, stream } from './series.ts';

const population = 1e9;

/** Euler steps of a day, with beta from Beta(3, 27) and gamma from Beta(6, 54). */
function reports(days: number) {
  const random = stream(0);
  const [cases, recovered, deaths] = [[2e6], [1e6], [1e4]];
  for (let day = 0; day < days; day++) {
    const active = cases[day] - recovered[day] - deaths[day];
    const removed = beta(random, 6, 54) * active;
    cases.push(cases[day] + Math.round(beta(random, 3, 27) * active * (1 - cases[day] / population)));
    recovered.push(recovered[day] + Math.round(0.9 * removed));
    deaths.push(deaths[day] + Math.round(0.1 * removed));
  }
  return { cases, recovered, deaths };
}

test('the laws behind simulated rates are recovered within three standard errors', async () => {
  const fit = estimateRates(await seriesOf(csvOf(reports(400))), { population });
  for (const [law, a, b] of [
    [fit.beta, 3, 27],
    [fit.gamma, 6, 54],
  ] as const) {
    expect(Math.abs(law.a - a)).toBeLessThan(3 * law.se.a);
    expect(Math.abs(law.b - b)).toBeLessThan(3 * law.se.b);
    expect(law.used).toBe(400);
  }
  expect(fit.warnings).toEqual([]);
});

test('the scenario that the fit writes repeats its Monte Carlo, and runs on a stochastic engine', async () => {
  const { scenario, simulation } = fitRates(await seriesOf(csvOf(reports(40))), {
    population,
    replicates: 400,
    seed: 7,
  });
  const [{ metrics }] = (await run(scenario)).cases;
  expect(metrics.new_cases.mean! / simulation.new_cases.mean).toBeCloseTo(1, 9);
  expect(metrics.new_cases.quantiles['0.975']! / simulation.new_cases.range95[1]).toBeCloseTo(1, 9);
  const [stochastic] = (await run(scenario, { set: { 'run.engine': 'binomial' } })).cases;
  // A step of a day turns a rate of 0.1 into a chance of 0.095, which moves the total by some percent.
  expect(Math.abs(stochastic.metrics.new_cases.mean! / simulation.new_cases.mean - 1)).toBeLessThan(0.15);
});

test('a window across a reset is cut at its date, and one after it is refused', async () => {
  const { cases, recovered, deaths } = reports(60);
  const series = await seriesOf(csvOf({ cases, deaths, recovered: recovered.fill(0, 40) }));
  const fit = estimateRates(series, { population });
  expect([fit.to, fit.warnings[0].cause]).toEqual(['2021-02-09', expect.stringContaining('on 2021-02-10')]);
  expect(await refusalOf(() => estimateRates(series, { population, from: '2021-02-12' }))).toContain(
    'on 2021-02-10',
  );
});

test('a missing day is null in the reported state, and gets a warning among new counts', async () => {
  const totals = reports(30);
  const [cases, recovered, deaths] = Object.values(totals).map((values) =>
    values.map((total, day): number | string => total - (values[day - 1] ?? 0)),
  );
  const content = csvOf({ new_cases: cases.with(9, ''), new_recovered: recovered, new_deaths: deaths });
  const { reported, warnings } = estimateRates(await seriesOf(content), { population });
  expect([reported[9].active, warnings[0].cause]).toEqual([
    null,
    expect.stringContaining('no count on 1 day'),
  ]);
});

test('a series without the recovered, or with too small a population, is refused', async () => {
  expect(
    await refusalOf(async () =>
      estimateRates(await seriesOf(csvOf({ cases: reports(30).cases })), { population }),
    ),
  ).toContain('--recovered-column');
  expect(
    await refusalOf(async () => estimateRates(await seriesOf(csvOf(reports(30))), { population: 1000 })),
  ).toContain('cannot hold');
});

test("Mexico in 2021 gives SciPy's laws by both estimators, and a range that holds what was reported", async (context) => {
  const series = (
    await publicData(
      context,
      ['confirmed', 'deaths', 'recovered'].map((name) => `cases/jhu-${name}-global.csv`),
    )
  ).series('Mexico');
  const options = { population: 128e6, from: '2021-02-19', to: '2021-08-04' };
  const shapes = ({ beta: b, gamma: g }: ReturnType<typeof estimateRates>) =>
    [b.a, b.b, g.a, g.b].map((value) => Number(value.toPrecision(6)));
  const fit = fitRates(series, options);
  expect(shapes(fit)).toEqual([2.20588, 117.092, 4.70767, 293.147]);
  expect(shapes(estimateRates(series, { ...options, estimator: 'per-capita' }))).toEqual([
    1.84529, 44_491.7, 3.20875, 98_225.8,
  ]);
  expect(fit.simulation.new_cases).toMatchObject({ reported: 870_603 });
  // The reference is a Monte Carlo too, given to the nearest 10,000.
  [730_000, 1_290_000].forEach((end, i) =>
    expect(Math.abs(fit.simulation.new_cases.range95[i] / end - 1)).toBeLessThan(0.02),
  );
  expect(fit.warnings[0].cause).toContain('63 days of illness');
});
