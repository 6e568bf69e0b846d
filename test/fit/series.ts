/** Series for tests: epidemics with known answers, solved without the product's engines, and public files. */
import { readFileSync } from 'node:fs';
import type { TestContext } from 'vitest';
import { formatDate } from '../../src/base/dates.ts';
import { formatProblem, InputError, reworded } from '../../src/base/problem.ts';
import { asFlag } from '../../src/cli/task-flags.ts';
import { type Dataset, readDataset, type Series } from '../../src/data/series/dataset.ts';
import type { DataFile, ReadOptions } from '../../src/data/series/options.ts';
import { Random } from '../../src/math/random.ts';
import { gamma, poisson } from '../../src/math/variates.ts';
import { dataFile } from '../support/data.ts';

/** 2021-01-01 */
export const FIRST_DAY = 18_628;

export const TRUTH = {
  r0s: [2.2, 0.7, 1.5, 0.85],
  breaks: [50, 100, 160],
  days: 220,
  population: 5e6,
  initial: 500,
};

/** SIR with 14 infectious days, by classical Runge-Kutta. `incidence[d]` is for the day that ends at d. */
export function epidemic({ r0s, breaks, days, population, initial } = TRUTH) {
  let [s, i] = [population - initial, initial];
  const [active, incidence] = [[i], [(r0s[0] * i) / 14 / Math.exp((r0s[0] - 1) / 28)]];
  for (let day = 0; day < days; day++) {
    const beta = r0s[breaks.filter((at) => at <= day).length] / 14;
    const slope = (x: number, y: number) => [
      (-beta * x * y) / population,
      (beta * x * y) / population - y / 14,
    ];
    const before = s;
    for (let step = 0, h = 0.25; step < 4; step++) {
      const a = slope(s, i);
      const b = slope(s + (h / 2) * a[0], i + (h / 2) * a[1]);
      const c = slope(s + (h / 2) * b[0], i + (h / 2) * b[1]);
      const d = slope(s + h * c[0], i + h * c[1]);
      [s, i] = [s, i].map((value, k) => value + (h / 6) * (a[k] + 2 * b[k] + 2 * c[k] + d[k]));
    }
    active.push(i);
    incidence.push(before - s);
  }
  return { active, incidence };
}

export function stream(replicate: number): Random {
  return new Random().restart(1, replicate, 'synthetic');
}

/** A stationary first-order autoregression with unit variance. */
export function autoregression(random: Random, length: number, correlation: number): number[] {
  let state = random.normal();
  return Array.from(
    { length },
    () => (state = correlation * state + Math.sqrt(1 - correlation ** 2) * random.normal()),
  );
}

export function withNoise(
  random: Random,
  values: readonly number[],
  sd: number,
  correlation: number,
): number[] {
  return autoregression(random, values.length, correlation).map((error, i) =>
    Math.round(values[i] * Math.exp(sd * error)),
  );
}

export function negativeBinomial(random: Random, mean: number, k: number): number {
  return poisson(random, (mean * gamma(random, k)) / k);
}

export function csvOf(columns: Record<string, readonly (number | string)[]>, stepDays = 1): string {
  const values = Object.values(columns);
  const rows = values[0].map((_, i) => [
    formatDate(FIRST_DAY + i * stepDays),
    ...values.map((column) => column[i]),
  ]);
  return `${[['date', ...Object.keys(columns)], ...rows].join('\n')}\n`;
}

export async function seriesOf(
  content: string | Uint8Array,
  options: ReadOptions = {},
  place?: string,
): Promise<Series> {
  return (await readDataset([{ name: 'cases.csv', content }], options)).series(place);
}

/** The message with which something is refused, as the command line words it. Throws if it is not. */
export async function refusalOf(work: () => unknown): Promise<string> {
  try {
    await work();
  } catch (error) {
    if (error instanceof InputError) return formatProblem(reworded(error.problem, asFlag));
    throw error;
  }
  throw new Error('The input was accepted.');
}

export function publicData(
  context: TestContext,
  names: readonly string[],
  options: ReadOptions = {},
): Promise<Dataset> {
  return readDataset(
    names.map((name) => publicFile(context, name)),
    options,
  );
}

export function publicFile(context: TestContext, name: string): DataFile {
  return { name, content: readFileSync(dataFile(context, name)) };
}

/** The rows of a public CSV file by column name, read without the product. */
export function plainRows(context: TestContext, name: string): Record<string, string>[] {
  const lines = readFileSync(dataFile(context, name), 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) =>
    Array.from(`${line},`.matchAll(/(?:"([^"]*)"|([^,]*)),/g), ([, quoted, plain]) => quoted ?? plain),
  );
  return rows.map((cells) => Object.fromEntries(header.map((column, i) => [column, cells[i]])));
}
