/** The schemas of the arguments that several entries of the library take. */
import * as z from 'zod';
import { anObject, aSignal, expectArgument, type Shape, SOME } from '../../base/arguments.ts';
import { refuse } from '../../base/problem.ts';
import type { RunOptions } from '../ensemble.ts';
import type { ScenarioOptions } from './request.ts';
import type { Result } from '../result.ts';

export const RUN_OPTIONS: Shape<ScenarioOptions & RunOptions> = {
  set: anObject.optional(),
  replicates: z.number().optional(),
  seed: z.number().optional(),
  cases: z.array(z.string()).min(1, SOME).optional(),
  onProgress: z.custom<() => void>((value) => typeof value === 'function', 'a function').optional(),
  signal: aSignal.optional(),
};

export function expectScenario(scenario: unknown): void {
  expectArgument(
    z.union([z.string(), anObject], 'an object, or YAML or JSON text'),
    scenario,
    'the scenario',
  );
  if (typeof scenario === 'string' && /^[^\n]*\.(ya?ml|json)$/i.test(scenario))
    refuse(
      `the scenario is "${scenario}", which is the name of a file`,
      'Give its text, or use runFile from epiloom/node.',
    );
}

const wholeResult = z.custom((value) => {
  const { cases } = (value ?? {}) as Partial<Result>;
  return (
    Array.isArray(cases) && cases.length > 0 && cases.every((each) => ArrayBuffer.isView(each?.outbreakSizes))
  );
}, 'the result of a run itself, not a copy made through JSON');

export function expectResult(result: unknown): void {
  expectArgument(wholeResult, result, 'the result');
}
