import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/index.ts';
import { ROOT } from '../support/cli.ts';
import { expectAgreement } from '../support/statistics.ts';

const scenario = readFileSync(join(ROOT, 'examples', 'network-distancing.yaml'), 'utf8');

const CASES = [
  [5, 0.5],
  [10, 0.1],
  [10, 0.5],
  [20, 0.1],
  [20, 0.5],
];

/** Berlind (2020): for each case, the mean of 1,000 replicates and the half-width of its 95% interval. */
// prettier-ignore
const PUBLISHED = {
  extinct: [[0, 0], [0, 0], [0, 0], [0, 0], [0, 0]],
  peak_infected: [[29723.33, 8.05], [8034.99, 10.7], [38222.77, 6.67], [20397.22, 10], [43347.78, 5.19]],
  peak_infected_day: [[26.66, 0.04], [151.54, 0.4], [13.57, 0.02], [61.46, 0.1], [6.99, 0.01]],
  peak_immune: [[38170.88, 5.7], [26507.92, 11.65], [40047.19, 5.28], [37038.44, 6.05], [40876.32, 4.95]],
  peak_immune_day: [[96.69, 0.15], [246.64, 0.45], [91.35, 0.2], [132.95, 0.18], [98.39, 0.32]],
  final_infected: [[2655.29, 6.83], [806.65, 6.58], [3016.92, 5.27], [2335.29, 6.51], [3194.65, 4.26]],
  final_immune: [[30120.95, 10.18], [16026.99, 21.11], [34908.82, 7.24], [29018.81, 12.72], [36926.73, 6.02]],
  final_at_risk: [[2434.82, 5.93], [7535.98, 49.23], [2231.91, 3.8], [10202.69, 12.4], [1542.72, 2.79]],
  deaths: [[6540.32, 4.7], [3456.32, 4.03], [7543.71, 4.84], [5942.01, 4.54], [7979.25, 5.13]],
  crossing_day: [[38.34, 0.04], [103.9, 0.97], [27.28, 0.02], [67.19, 0.09], [22.2, 0.01]],
};

test.for(CASES.map((point, column) => [...point, column]))(
  'with %d contacts and transmissibility %d, ten metrics agree with the published table',
  async ([contacts, p_transmit, column]) => {
    const replicates = 8;
    const [{ metrics }] = (await run(scenario, { set: { contacts, p_transmit }, replicates })).cases;
    for (const [name, row] of Object.entries(PUBLISHED)) {
      const [mean, halfWidth] = row[column];
      // The published spread is better known than that of a few replicates.
      const error = halfWidth / 1.96;
      expectAgreement(name, metrics[name].mean!, mean, [error, error * Math.sqrt(1000 / replicates)]);
    }
  },
);

test('the case near the threshold agrees with an independent simulation, and peaks above its first cases', async () => {
  const [{ metrics, values }] = (
    await run(scenario, { set: { contacts: 5, p_transmit: 0.1 }, replicates: 100 })
  ).cases;
  const reference = { peak_infected: [117.5, 1], final_infected: [79.5, 1.1], deaths: [99.3, 1] };
  for (const [name, [mean, error]] of Object.entries(reference))
    expectAgreement(name, metrics[name].mean!, mean, [error, metrics[name].sd! / 10]);
  expect(Math.min(...values.peak_infected)).toBeGreaterThanOrEqual(50);
});
