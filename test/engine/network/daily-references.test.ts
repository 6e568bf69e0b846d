/** Figures from other programs for daily steps. docs/validation.md names the sources. */
import { expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { expectAgreement, expectMean, MOST_ERRORS } from '../../support/statistics.ts';
import { modelOf } from './on-edges.ts';

test('daily SEIR on a random graph agrees with graph-tool', async () => {
  const { cases } = await run({
    model: modelOf('SEIR', {
      infection: { from: 'S', to: 'E', by: 'I', daily_probability: 0.05 },
      onset: { from: 'E', to: 'I', daily_probability: '1/5' },
      recovery: { from: 'I', to: 'R', daily_probability: '1/14' },
    }),
    population: { type: 'network', size: 100_000, graph: { type: 'erdos_renyi', mean_degree: 10 } },
    initial: { I: 50 },
    metrics: { escaped: 'final(S)', peak: 'peak(I)' },
    run: { engine: 'binomial', days: 150, replicates: 6 },
  });
  const { escaped, peak } = cases[0].metrics;
  expectAgreement('never infected', escaped.mean!, 1550, [escaped.sd! / Math.sqrt(escaped.n), 12]);
  expectAgreement('the peak', peak.mean!, 36_383, [peak.sd! / Math.sqrt(peak.n), 34]);
});

const SUPER_SPREADERS = `
parameters: {infect: 0.2, isolate: 0.1, growth: 0, trace: 0, early: 0, cap: 100}
model:
  compartments: [S, E, I, R]
  transitions:
    infection: {from: S, to: E, by: {E: early, I: 1}, daily_probability: infect}
    onset: {from: E, to: I, after: 5}
    recovery: {from: I, to: R, after: 14}
population:
  type: network
  size: 10000
  graph:
    type: configuration
    degree: {distribution: zeta, exponent: 1.5, transform: ceil(sqrt(x)) + 1, max: cap}
initial: {E: 1}
interventions:
  isolation: {type: isolate, who: I, daily_probability: isolate + growth * t}
  tracing: {type: trace, probability: trace, start: 40}
run: {engine: binomial, days: 365}
variants:
  baseline: {}
  less_infectious: {infect: 0.15}
  less_infectious_more_isolation: {infect: 0.15, isolate: 0.15}
  double_isolation: {isolate: 0.2}
  more_isolation: {isolate: 0.15}
  growing_isolation: {isolate: 0.05, growth: 0.001889}
  tracing: {isolate: 0.05, growth: 0.001889, trace: 0.8}
metrics:
  contained: final(S) >= 9900
  spared: {value: 100 * final(S) / N, when: final(S) < 9900}
`;

// For each variant, from 5,000 runs: contained per 1,000, and the mean and SD of the percentage spared in the rest.
test.for([
  {
    reading: 'only the ill transmit',
    set: {},
    replicates: 24,
    references: [
      [115, 5.94, 0.38],
      [181, 10.55, 0.53],
      [249, 17.33, 0.71],
      [224, 15.62, 0.67],
      [182, 10.63, 0.54],
      [68, 8.85, 1.22],
      [79, 27.9, 15.9],
    ],
  },
  {
    reading: 'incubating people transmit and degrees have no cap',
    set: { early: 1, cap: 9999 },
    replicates: 10,
    references: [
      [7, 0.5, 0.13],
      [23, 1.56, 0.28],
      [33, 2.42, 0.35],
      [12, 1.17, 0.19],
      [11, 0.83, 0.17],
      [5, 0.35, 0.11],
      [6, 0.35, 0.11],
    ],
  },
])(
  'isolation and tracing among super-spreaders meet the reference when $reading',
  async ({ set, replicates, references }) => {
    const { cases } = await run(SUPER_SPREADERS, { set, replicates });
    references.forEach(([contained, mean, sd], i) => {
      const { name, metrics, values } = cases[i];
      const error = sd * Math.sqrt(1 / metrics.spared.n + 1 / 5000);
      expect(Math.abs(metrics.spared.mean! - mean), name).toBeLessThan(MOST_ERRORS * error);
      // Too few are expected in the rarest cases for the normal approximation.
      if (contained > 50)
        expectMean(values.contained, contained / 1000, (contained / 1000) * (1 - contained / 1000), name);
    });
  },
);
