import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { refusal, SMALL, SMALL_TEXT } from '../support/scenarios.ts';

// In each replacement, » marks where the message must point.
// prettier-ignore
test.for([
  ['a misspelt section', 'population:', '»populaton:', 'Did you mean "population"?'],
  ['a misspelt key', 'rate: gamma', '»rat: gamma', 'Did you mean "rate"?'],
  ['a misspelt key of a graph', 'mean_degree', '»meandegree', 'Did you mean "mean_degree"?'],
  ['a misspelt choice', 'erdos_renyi', '»erdos-renyi', 'Did you mean "erdos_renyi"?'],
  ['a missing key', 'run: {days: 30, ', '»run: {', '"days" is missing'],
  ['an unknown compartment', 'to: R', 'to: »Recovered', 'Recovered'],
  ['an unknown name within an expression', 'rate: gamma', 'rate: 2 * »gama', 'Did you mean "gamma"?'],
  ['an unknown name within quotes', 'rate: gamma', 'rate: "min(1, »gama)"', 'Did you mean "gamma"?'],
  ['a cycle of parameters', 'beta: 0.1\n  gamma: 0.2', 'beta: gamma\n  gamma: 2 * »beta', 'beta -> gamma -> beta'],
  ['a negative rate', 'rate: gamma', 'rate: »-0.2', '-0.2'],
  ['a rate that is not a number', 'gamma: 0.2', 'gamma: »0/0', 'NaN'],
  ['a probability above 1', 'rate: gamma', 'daily_probability: »1.2', '1.2'],
  ['a decimal comma', 'gamma: 0.2', 'gamma: 0»,2', 'decimal point'],
  ['a thousands separator in a map', '{I: 5}', '{I: 1,»000}', '000'],
  ['two thousands separators in a map', '{I: 5}', '{I: 1,000,»000}', 'no thousands separator'],
  ['a compartment to leave twice', 'from: I', 'from: [I, »I]', 'listed twice'],
  ['a day as a trigger', 'run:', 'interventions: {a: {type: scale, transition: infection, factor: 0, until: »9}}\nrun:', 'use "end"'],
  ['an everyday word for an intervention', 'run:', 'interventions: {a: {type: »vaccination}}\nrun:', 'Did you mean "move"?'],
  ['a label on a total', 'run:', 'metrics:\n  m: total(»infection["a"])\nrun:', 'has no groups or patches'],
  ['a date with the day first', 'rate: gamma', 'rate: gamma * (t > »15/03/2020)', 'year-month-day'],
  ['a date with slashes', 'gamma: 0.2', 'gamma: {steps: {0: 1, 2020/03/15: »2}}', 'year-month-day'],
  ['a date with a short year', 'run:', 'interventions: {a: {type: scale, transition: infection, factor: 0, end: »15-3-20}}\nrun:', 'year-month-day'],
  ['a sweep in a variant', 'run:', 'variants: {a: {»sweep: {beta: [1]}}}\nrun:', 'cannot change "sweep"'],
  ['a section in the singular', 'run:', 'variants: {a: {»intervention: {}}}\nrun:', 'Did you mean "interventions"?'],
  ['part of a section in a variant', 'initial:', 'variants: {a: {»run: {seed: 2}}}\ninitial:', 'use run.NAME'],
  ['shares that do not add up', 'to: R,', '»to: {R: 0.5, S: 0.4},', 'add up to 0.9'],
  ['two timings', 'recovery: {', '»recovery: {daily_probability: 0.1, ', 'exactly one'],
  ['more cases than people', '{I: 5}', '{I: »201}', 'in a population of 200'],
  ['a fraction of a day', 'days: 30', 'days: »30.5', 'whole'],
  ['a repeated key', 'gamma: 0.2', 'gamma: 0.2\n  »gamma: 0.3', 'Remove or rename'],
  ['a tab for indentation', '  gamma', '»\tgamma', 'Indent with spaces'],
  ['a version from the future', 'parameters:', 'version: »2\nparameters:', 'Upgrade'],
  ['a version in quotes', 'parameters:', 'version: »"1"\nparameters:', 'Remove the quotes'],
  ['a bad value in a sweep', 'initial:', 'sweep: {population.size: [100, »0]}\ninitial:', 'population.size'],
  ['a bad value in a variant', 'initial:', 'variants: {a: {}, b: {run.days: »-1}}\ninitial:', 'run.days'],
  ['a count outside a reducer', 'initial:', 'metrics: {m: 1 + »I}\ninitial:', 'final(I)'],
])('%s is refused at its line and column', async ([, before, after, hint]) => {
  const marked = SMALL_TEXT.replace(before, after);
  const lines = marked.slice(0, marked.indexOf('»')).split('\n');
  const text = marked.replace('»', '');
  const { problem, message } = await refusal(text);
  expect(message).toContain(hint);
  expect(problem.place).toMatchObject({
    line: lines.length,
    column: lines[lines.length - 1].length + 1,
    excerpt: text.split('\n')[lines.length - 1],
  });
});

test('a scenario given as an object is refused with the path of the value', async () => {
  expect((await refusal({ ...SMALL, run: { days: -1 } })).problem.place?.path).toBe('run.days');
});

test('an unused parameter is a warning, but one brought in by an override is an error', async () => {
  const { warnings } = await check(SMALL_TEXT.replace('  beta', '  spare: 1\n  beta'));
  expect(warnings).toMatchObject([{ cause: expect.stringContaining('"spare"'), place: { line: 2 } }]);
  expect((await refusal(SMALL_TEXT, { set: { gama: 1 } })).message).toContain('Did you mean "gamma"?');
  expect((await refusal(SMALL_TEXT, { set: { days: 1 } })).message).toContain('run.days');
});

test('YAML aliases that multiply without bound are refused', async () => {
  const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
  expect((await refusal(['a0: &a0 [1]', ...levels].join('\n'))).message).toContain('aliases');
});

test.for([
  ['an empty file', ''],
  ['a list', '- 1'],
  ['brackets without end', '['.repeat(20_000)],
  ['an alias inside itself', `${SMALL_TEXT}sweep: {beta: &a [*a]}`],
  ['a parameter inside itself', SMALL_TEXT.replace('beta: 0.1', 'beta: &a {steps: *a}')],
  ['a variant that reaches for a prototype', `${SMALL_TEXT}variants: {a: {run.__proto__.days: 1}}`],
  ['a variant with an empty path', `${SMALL_TEXT}variants: {a: {"": 1}}`],
])('%s is refused as bad input', async ([, text]) => {
  expect((await refusal(text)).problem.cause).not.toBe('');
});

test('a message never passes control characters on to the terminal', async () => {
  expect((await refusal(`${SMALL_TEXT}"\\e[2J": 1`)).message).not.toContain('\u001b');
});
