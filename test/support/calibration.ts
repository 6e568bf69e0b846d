import { expect } from 'vitest';
import type { CalibrateOptions, logLikelihood, Scenario } from '../../src/index.ts';
import { MOST_ERRORS } from './statistics.ts';

/** Boys in bed on each day at the boarding school of examples/boarding-school.csv. */
export const IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];

/** A table with a column "day" from 1, or from `first`. */
export function tableOf(columns: Record<string, ArrayLike<number>>, first = 1): string {
  const all = Object.values(columns);
  const rows = Array.from(all[0], (_, i) => [first + i, ...all.map((column) => column[i])].join());
  return `day,${Object.keys(columns).join()}\n${rows.join('\n')}\n`;
}

export const SCHOOL_FILES = {
  files: { 'school.csv': tableOf({ in_bed: IN_BED }) },
} satisfies CalibrateOptions;

/** The model and the priors of Grinsztajn et al. 2021. */
export const SCHOOL = {
  parameters: {
    beta: { distribution: 'normal', mean: 2, sd: 1, min: 0 },
    gamma: { distribution: 'normal', mean: 0.4, sd: 0.5, min: 0 },
    spread: { distribution: 'exponential', mean: 0.2 },
  },
  model: 'sir',
  population: { type: 'mixed', size: 763 },
  initial: { I: 1 },
  run: { days: 20 },
  calibrate: {
    data: 'school.csv',
    observe: { in_bed: { value: 'I', distribution: 'negative_binomial', k: '1 / spread' } },
  },
} satisfies Scenario;

/** With EPILOOM_FUZZ=20, checks of calibration take twenty times as many data sets. */
export const REPEATS = Number(process.env.EPILOOM_FUZZ ?? 1);

/** The logarithm of an unbiased estimate is low by about half its variance. */
export function expectLogLikelihood(
  { log_likelihood: { n, mean, sd } }: Awaited<ReturnType<typeof logLikelihood>>,
  reference: number,
  error = 0,
): void {
  expect(Math.abs(mean! + sd! ** 2 / 2 - reference), `${mean} with an SD of ${sd}`).toBeLessThan(
    MOST_ERRORS * Math.hypot(sd! / Math.sqrt(n), error),
  );
}

/** A small outbreak, with every replicate drawn from the prior and reported with errors. */
export const OUTBREAK = {
  parameters: {
    beta: { distribution: 'gamma', mean: 1, sd: 0.3 },
    share: { distribution: 'beta', a: 4, b: 3 },
    gamma: 0.4,
  },
  model: 'sir',
  population: { type: 'mixed', size: 60 },
  initial: { I: 4 },
  run: { days: 6 },
  calibrate: { data: 'data.csv', observe: { seen: { value: '0.2 + share * I', distribution: 'poisson' } } },
} satisfies Scenario;

export const NETWORK = {
  ...OUTBREAK,
  parameters: { beta: { distribution: 'uniform', min: 0.02, max: 0.4 }, gamma: 0.25 },
  population: { type: 'network', size: 150, graph: { type: 'erdos_renyi', mean_degree: 6 } },
  initial: { I: 8 },
  run: { days: 10 },
  calibrate: { data: 'data.csv', observe: { seen: { value: 'I', distribution: 'poisson' } } },
} satisfies Scenario;

/** Cases that are reported late, and fewer at weekends. Day 0 is a Saturday. */
export const REPORTED = {
  parameters: { beta: { distribution: 'gamma', mean: 0.35, sd: 0.06 }, gamma: 0.2 },
  model: 'sir',
  population: { type: 'mixed', size: 3000 },
  initial: { I: 20 },
  run: { start: '2021-01-02', days: 42 },
  calibrate: {
    data: 'data.csv',
    observe: {
      cases: {
        value: '0.5 + infection / 2',
        counts: 'new',
        delay: [1, 2, 1],
        weekdays: [3, 2, 2, 2, 2, 1, 1],
        distribution: 'negative_binomial',
        k: 10,
      },
    },
  },
} satisfies Scenario;
