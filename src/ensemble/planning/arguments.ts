/** The rules for the arguments that several entries of the library take. */
import {
  aFunction,
  anObject,
  aNumber,
  aSignal,
  aString,
  isPlainObject,
  ruleOf,
  type Rules,
  someOf,
} from '../../base/arguments.ts';
import { InputError } from '../../base/problem.ts';
import type { RunOptions } from '../ensemble.ts';
import type { ScenarioOptions } from './order.ts';
import type { Result } from '../result.ts';

export const RUN_RULES: Rules<ScenarioOptions & RunOptions> = {
  set: anObject,
  replicates: aNumber,
  seed: aNumber,
  cases: someOf(aString),
  onProgress: aFunction,
  signal: aSignal,
};

const objectOrText = ruleOf(
  'an object, or YAML or JSON text',
  (value) => typeof value === 'string' || isPlainObject(value),
);

export function expectScenario(scenario: unknown): void {
  objectOrText(scenario, 'the scenario');
  if (typeof scenario === 'string' && /^[^\n]*\.(ya?ml|json)$/i.test(scenario))
    throw new InputError({
      cause: `the scenario is "${scenario}", which is the name of a file`,
      fix: 'Give its text, or use runFile from epiloom/node.',
    });
}

const wholeResult = ruleOf('the result of a run itself, not a copy made through JSON', (value) => {
  const { cases } = (value ?? {}) as Partial<Result>;
  return (
    Array.isArray(cases) && cases.length > 0 && cases.every((each) => ArrayBuffer.isView(each?.outbreakSizes))
  );
});

export function expectResult(result: unknown): void {
  wholeResult(result, 'the result');
}
