import { expect } from 'vitest';
import { type CaseResult, InputError, type Options, run, type Scenario } from '../../../src/index.ts';

export const ENGINES = ['ode', 'euler', 'exact', 'binomial'] as const;
export type Engine = (typeof ENGINES)[number];

export const SIR: Scenario = {
  parameters: { beta: 0.5, gamma: 0.25 },
  model: 'sir',
  population: { type: 'mixed', size: 1000 },
  initial: { I: 10 },
  run: { days: 40 },
};

/** People pass from A to B at `rate`. */
export function decay(rate: string | number): Scenario['model'] {
  return { compartments: ['A', 'B'], transitions: { leave: { from: 'A', to: 'B', rate } } };
}

export async function runOne(scenario: Scenario | string, options?: Options): Promise<CaseResult> {
  return (await run(scenario, options)).cases[0];
}

/** The mean of each metric; NaN where it has none. */
export async function means(scenario: Scenario | string, options?: Options): Promise<Record<string, number>> {
  const { metrics } = await runOne(scenario, options);
  return Object.fromEntries(Object.entries(metrics).map(([name, { mean }]) => [name, mean ?? NaN]));
}

/** The message with which a run stops. Throws if it finishes. */
export async function failure(scenario: Scenario | string, options?: Options): Promise<string> {
  try {
    await run(scenario, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('The run finished.');
}

export async function warningsOf(scenario: Scenario | string, options?: Options): Promise<string> {
  return (await run(scenario, options)).warnings.map(({ cause }) => cause).join('\n');
}

export function expectRelative(ours: number | null | undefined, reference: number, tolerance: number): void {
  expect(Math.abs((ours ?? NaN) / reference - 1), `${ours} against ${reference}`).toBeLessThan(tolerance);
}

/** The mean of a compartment in each group, patch or cell, at a snapshot. */
export function byStratum(
  { strata, description }: CaseResult,
  compartment: string,
  snapshot: number,
): number[] {
  const { compartments } = description;
  const { length } = strata!.sizes;
  const block = snapshot * compartments.length + compartments.findIndex(({ name }) => name === compartment);
  return [...strata!.mean.subarray(block * length, (block + 1) * length)];
}

/** An ESRI ASCII grid with cells of one degree, whose south-west corner is at 10 E, 20 N. */
export function asciiGrid(rows: readonly (readonly number[])[]): string {
  const header = `ncols ${rows[0].length}\nnrows ${rows.length}\nxllcorner 10\nyllcorner 20\ncellsize 1\nNODATA_value -9999`;
  return [header, ...rows.map((row) => row.join(' '))].join('\n');
}
