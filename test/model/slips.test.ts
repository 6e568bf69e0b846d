import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

async function warningsWith(before: string, after: string, set = {}) {
  expect(SMALL_TEXT).toContain(before);
  const { warnings } = await check(SMALL_TEXT.replaceAll(before, after), { set });
  return warnings.map(({ cause }) => cause);
}

const acting = (settings: string) => `interventions: {act: {${settings}}}\ninitial: {}`;
const MASKS = 'interventions: {masks: {type: scale, transition: infection, factor: 0.5, start: DAY}}\nrun:';

test.for([
  ['a flow as a rate', 'rate: gamma', 'rate: gamma * I', 'is per person in I'],
  ['mass action as a rate', 'by: I, rate: beta', 'rate: beta * S * I / N', 'is per person in S'],
  ['prevalence beside "by"', 'rate: beta', 'rate: beta * I / N', 'is per infectious contact'],
  ['no first case', 'initial: {I: 5}', '', 'nobody is infected'],
  ['only immune people', '{I: 5}', '{R: 5}', 'nobody is infected'],
  ['a start after the last day', 'run:', MASKS.replace('DAY', '30'), 'does not act before the run ends'],
  ['a window before day 0', 'run:', MASKS.replace('DAY', '-9, end: -2'), 'does not act before it ends'],
  [
    'a window between two batches',
    'initial: {I: 5}',
    acting('type: move, from: S, to: I, per_day: 1, start: 2.2, end: 2.8'),
    'on day 3',
  ],
  [
    'one batch over a window',
    'initial: {I: 5}',
    acting('type: move, from: S, to: I, count: 9, end: 9'),
    'at once',
  ],
  ['removing what is not there', 'run:', 'variants: {a: {initial.J: null}}\nrun:', 'no initial.J to remove'],
  ['dead people who are not declared so', 'R', 'Dead', 'count as living'],
])('%s gets a warning', async ([, before, after, cause]) => {
  expect(await warningsWith(before, after)).toEqual([expect.stringContaining(cause)]);
});

test.for([
  ['a force of infection written out', 'by: I, rate: beta', 'rate: beta * I / N'],
  ['recovery that slows with the number ill', 'rate: gamma', 'rate: gamma / (1 + I / 50)'],
  ['caution that grows with the number ill', 'rate: beta', 'rate: beta * (1 - I / N)'],
  ['two divisions', 'gamma: 0.2', 'gamma: 1/7/24'],
  ['removing what is there', 'run:', 'variants: {a: {run.replicates: null}}\nrun:'],
  ['an imported case', 'initial: {I: 5}', acting('type: move, from: S, to: I, count: 1')],
  ['a start on the last day but one', 'run:', MASKS.replace('DAY', '29')],
  ['a start that a parameter puts out of reach', 'run:', MASKS.replace('DAY', '1000 * gamma')],
])('%s gets none', async ([, before, after]) => {
  expect(await warningsWith(before, after)).toEqual([]);
});

test('"dead", even if empty, settles whether people count as living', async () => {
  for (const dead of [[], ['D']]) expect(await warningsWith('R', 'D', { 'model.dead': dead })).toEqual([]);
});

test('an override that a variant undoes gets a warning that names the variant', async () => {
  const variants = 'variants: {a: {}, b: {beta: 1}, c: {initial: {I: 1}}}\nrun:';
  expect(await warningsWith('run:', variants, { beta: 2, gamma: 1, 'initial.I': 2 })).toEqual([
    expect.stringContaining('variant "b"'),
    expect.stringContaining('variant "c"'),
  ]);
});
