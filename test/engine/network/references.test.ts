/** Figures from other simulators and from bond percolation. docs/validation.md names the sources. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { type MetricSummary, run, type Scenario } from '../../../src/index.ts';
import { dataFile } from '../../support/data.ts';
import { expectAgreement, MOST_ERRORS } from '../../support/statistics.ts';

const metrics = { ever: 'N - final(S)', escaped: 'final(S)', peak: 'peak(I)', day: 'peak_day(I)' };

function errorOf({ sd, n }: MetricSummary): number {
  return sd! / Math.sqrt(n);
}

async function onRandomGraph(degree: number, rest: Omit<Scenario, 'population'>) {
  const graph = { type: 'erdos_renyi', mean_degree: degree } as const;
  const { cases } = await run({
    population: { type: 'network', size: 50_000, graph },
    initial: { I: 50 },
    ...rest,
  });
  return (name: string, reference: number, error: number) => {
    const metric = cases[0].metrics[name];
    expectAgreement(name, metric.mean!, reference, [errorOf(metric), error]);
  };
}

const SIR = { model: 'sir', parameters: { beta: 0.04, gamma: 0.04 }, metrics } as const;

test('SIR on a random graph of degree 10 agrees with three other simulators', async () => {
  const expectMetric = await onRandomGraph(10, { ...SIR, run: { days: 400, replicates: 24 } });
  // The reference is for one graph. Someone of degree k escapes with probability about 2^-k, and k is Poisson.
  const betweenGraphs = Math.sqrt(50_000 * (Math.exp(-7.5) - Math.exp(-10)));
  expectMetric('escaped', 360, Math.hypot(2, betweenGraphs));
  expectMetric('peak', 31_199, 10);
  expectMetric('day', 28.6, 0.05);
});

test("SIR on a random graph of degree 40 agrees with Holme's simulator", async () => {
  const expectMetric = await onRandomGraph(40, { ...SIR, run: { days: 20, replicates: 16 } });
  expectMetric('peak', 43_875, 8);
  expectMetric('day', 7.04, 0.005);
});

test.for([
  [10, 6671, 35],
  [40, 7949, 20],
])('deaths under waning immunity at degree %i agree with GEMF', async ([degree, deaths, error]) => {
  const expectMetric = await onRandomGraph(degree, {
    model: {
      compartments: ['S', 'I', 'R', 'D'],
      dead: ['D'],
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', rate: 0.04 },
        recovery: { from: 'I', to: 'R', rate: 0.04 },
        death: { from: 'I', to: 'D', rate: 0.003 },
        waning: { from: 'R', to: 'S', rate: '1/270' },
      },
    },
    run: { days: 500, replicates: 12 },
  });
  expectMetric('deaths', deaths, error);
});

test.for([
  {
    name: 'snap-ca-grqc.txt',
    size: 5242,
    edges: 14_484,
    beta: 0.05,
    first: 20,
    replicates: 200,
    ever: 2157.6,
    error: 1.1,
  },
  {
    name: 'sociopatterns-workplace-2015-tij.dat.gz',
    size: 217,
    edges: 4274,
    beta: 0.005,
    first: 1,
    replicates: 5000,
    ever: 76.5,
    error: 0.4,
  },
])('the final size on $name agrees with percolation', async (row, context) => {
  const files = { network: readFileSync(dataFile(context, `networks/${row.name}`)) };
  const scenario: Scenario = {
    model: 'sir',
    parameters: { beta: row.beta, gamma: 0.1 },
    population: { type: 'network', graph: { file: 'network' } },
    initial: { I: row.first },
    run: { days: 250, replicates: row.replicates },
    metrics,
  };
  const [result] = (await run(scenario, { files })).cases;
  expect(result.description.population.size).toBe(row.size);
  expect(result.specimen.graph?.edges).toBe(row.edges);
  const { ever } = result.metrics;
  expect(Math.abs(ever.mean! - row.ever)).toBeLessThan(MOST_ERRORS * Math.hypot(errorOf(ever), row.error));
});
