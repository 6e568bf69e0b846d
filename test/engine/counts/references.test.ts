import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, type Scenario } from '../../../src/index.ts';
import { dataFile } from '../../support/data.ts';
import { expectMean, moments } from '../../support/statistics.ts';
import { expectRelative, means, runOne, SIR } from './support.ts';

describe('the ode engine against SciPy', () => {
  test('SIR with R0 = 3 leaves the known share susceptible', async () => {
    const { left } = await means({
      ...SIR,
      parameters: { beta: 0.3, gamma: 0.1 },
      initial: { I: '0.1%' },
      run: { days: 365 },
      metrics: { left: 'final(S) / N' },
    });
    expectRelative(left, 0.0594477683, 2e-9);
  });

  test('a peak between two days is found', async () => {
    const ours = await means({ ...SIR, metrics: { peak: 'peak(I)', day: 'peak_day(I)', left: 'final(S)' } });
    expectRelative(ours.peak, 158.45158, 5e-8);
    expectRelative(ours.day, 17.515074, 1e-7);
    expectRelative(ours.left, 209.834668, 5e-9);
  });

  test('a lockdown of 20 days is best begun on day 14.3755', async () => {
    const shareFrom = async (start: number): Promise<number> =>
      (
        await means({
          ...SIR,
          interventions: {
            lockdown: { type: 'scale', transition: 'infection', factor: 0.5, start, duration: 20 },
          },
          run: { days: 200 },
          metrics: { share: 'total(infection) / N' },
        })
      ).share;
    const [early, best, late] = await Promise.all([14.37, 14.3755, 14.381].map(shareFrom));
    expectRelative(best, 0.598468, 1e-6);
    expect(best).toBeLessThan(Math.min(early, late));
  });

  test("Prem's files for Mexico are read as they are published", async (context) => {
    const read = (name: string) => readFileSync(dataFile(context, `populations/prem2021-${name}.csv`));
    const { r0, metrics } = await runOne(
      {
        parameters: { beta: 0.03, gamma: 0.2 },
        model: 'sir',
        population: {
          type: 'groups',
          sizes: { file: 'sizes', row: 'Mexico', scale: 1000, merge_from: 'age75' },
          contacts: 'contacts',
        },
        initial: { I: '0.001%' },
        run: { days: 365 },
        metrics: { share: '1 - final(S) / N' },
      },
      { files: { sizes: read('age-populations-2020'), contacts: read('mexico-contacts-all') } },
    );
    expectRelative(r0, 2.447607, 3e-7);
    expectRelative(metrics.share.mean, 0.834824, 1e-6);
  });
});

test('rates drawn daily give the reference mean and SD of the share infected', async () => {
  const { values } = await runOne({
    parameters: {
      beta: { distribution: 'beta', a: 2.20588, b: 117.0915, every: 'day' },
      gamma: { distribution: 'beta', a: 4.70767, b: 293.1471, every: 'day' },
    },
    model: 'sir',
    population: { type: 'mixed', size: 128e6 },
    initial: { I: '1%', R: '1%' },
    run: { engine: 'euler', days: 364, replicates: 2000 },
    metrics: { share: 'total(infection) / N' },
  });
  expectMean(values.share, 0.0886);
  expectRelative(Math.sqrt(moments(values.share).variance), 0.015, 0.07);
});

describe('a city on a grid', () => {
  const pressure = { home: 1, away: 8, threshold: 1 };
  const city = (r0: number, spread: object, I: object, replicates: number) =>
    ({
      parameters: { r0, gamma: '1/9', beta: 'r0 * gamma' },
      model: 'sir',
      population: {
        type: 'grid',
        rows: 150,
        columns: 150,
        size: 1e6,
        density: { type: 'gaussian', sd: 60 },
        spread,
      },
      initial: { I },
      run: { engine: 'euler', days: 40, replicates },
      metrics: { S: 'final(S)', I: 'final(I)', R: 'final(R)' },
    }) as Scenario;
  const free = city(
    4,
    { type: 'gaussian', sd: 10, ...pressure },
    { cells: 2, share: { distribution: 'uniform', min: 0, max: 1 } },
    30,
  );

  test('staying at home gives the reference counts on day 40', async () => {
    const at = [
      [40, 50],
      [100, 110],
    ];
    const { S, I, R } = await means(city(2, { type: 'neighbours', ...pressure }, { at, share: 0.5 }, 1));
    expectRelative(S, 638253.681, 1e-8);
    expectRelative(I, 128125.577, 1e-8);
    expectRelative(R, 233620.742, 1e-8);
  });

  test('free movement removes the reference number', async () => {
    expectMean((await runOne(free)).values.R, 973_600, 3600 ** 2);
  });

  test('eight targets at the full rate make an R0 of 4 into 36', async () => {
    expect((await check(free)).cases[0].r0).toBe(36);
  });
});
