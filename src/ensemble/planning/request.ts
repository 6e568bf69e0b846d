import { stringify } from 'yaml';
import { plainData } from '../../base/arguments.ts';
import type { Override } from '../../scenario/overrides.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { readSource } from '../../scenario/source.ts';
import type { PlanRequest } from './plan.ts';

/** Changes to a scenario for one run. */
export interface ScenarioOptions {
  /** Values to replace, by path, such as `{ gamma: 0.2, 'run.days': 50 }`. A bare name is a parameter. */
  set?: Record<string, unknown>;
  /** Replaces `run.replicates` in every case. */
  replicates?: number;
  /** Replaces `run.seed` in every case. */
  seed?: number;
  /** Run only the cases or variants with these names. */
  cases?: readonly string[];
}

export function planRequest(
  scenario: Scenario | string,
  options: ScenarioOptions,
  file?: string,
): PlanRequest {
  const isText = typeof scenario === 'string';
  const data = isText ? undefined : plainData(scenario, 'scenario');
  const overridesOf = (values: Record<string, unknown>): Override[] =>
    Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, data: plainData(value, key), placeOf: () => ({}) }));
  return {
    source: isText ? readSource(scenario, file) : { data, placeOf: () => ({}) },
    text: isText ? scenario : stringify(data),
    fallbackTitle: file?.split(/[\\/]/).at(-1) ?? 'Untitled scenario',
    overrides: overridesOf(options.set ?? {}),
    finalOverrides: overridesOf({ 'run.replicates': options.replicates, 'run.seed': options.seed }),
    only: options.cases ?? [],
  };
}
