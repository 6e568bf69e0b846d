import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, run, type Scenario } from '../../src/index.ts';
import { means, SIR } from '../engine/counts/support.ts';
import { dataFile } from '../support/data.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

async function warningsWith(before: string, after: string, set = {}) {
  expect(SMALL_TEXT).toContain(before);
  const { warnings } = await check(SMALL_TEXT.replaceAll(before, after), { set });
  return warnings.map(({ cause }) => cause);
}

const acting = (settings: string) => `interventions: {act: {${settings}}}\ninitial: {}`;
const moving = (settings: string, next = 'run:') =>
  `interventions: {act: {type: move, ${settings}}}\n${next}`;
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
  [
    'thousands in a list',
    'run:',
    'sweep: {population.size: [21,500, 64,300]}\nrun:',
    '21,500 is read as two',
  ],
  ['decimal commas in a list', 'run:', 'sweep: {beta: [0,5, 1,25]}\nrun:', '0,5 is read as two'],
  ['a zero after a comma', 'run:', 'sweep: {run.days: [1,050]}\nrun:', '1,050 is read as two'],
  ['thousands after a point', 'size: 200', 'size: 200.000', '200.000 is read as 200'],
  ['first cases with thousands after a point', '{I: 5}', '{I: 5, R: 1.000}', '1.000 is read as 1'],
  ['a percentage moved from the infected', 'run:', moving('from: I, to: R, per_day: 10%'), 'not 10% of I'],
  ['a percentage moved from the immune', 'run:', moving('from: R, to: S, count: 100 * gamma%'), 'of R'],
  [
    'a percentage above the few susceptible',
    '{I: 5}',
    `{I: 5, R: 70%}\n${moving('from: S, to: R, count: 50%', '')}`,
    'not 50% of S',
  ],
  ['dead people who are not declared so', 'R', 'Dead', 'count as living'],
])('%s gets a warning', async ([, before, after, cause]) => {
  expect(await warningsWith(before, after)).toEqual([expect.stringContaining(cause)]);
});

test.for([
  ['a force of infection written out', 'by: I, rate: beta', 'rate: beta * I / N'],
  ['recovery that slows with the number ill', 'rate: gamma', 'rate: gamma / (1 + I / 50)'],
  ['caution that grows with the number ill', 'rate: beta', 'rate: beta * (1 - I / N)'],
  ['a list without spaces', 'run:', 'sweep: {population.size: [100,200,300]}\nrun:'],
  ['a parameter with three decimals', 'beta: 0.1', 'beta: 1.500'],
  ['the coverage of a vaccine', 'run:', moving('from: S, to: R, count: 100%')],
  ['a share of the infected', 'run:', moving('from: I, to: R, per_day: 0.1 * I')],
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

/** The one warning, as its cause and its fix. */
async function warningOf(scenario: Scenario, files = {}): Promise<string | undefined> {
  const { warnings } = await check(scenario, { files });
  expect(warnings.length).toBeLessThan(2);
  return warnings.map(({ cause, fix }) => `${cause}. ${fix}`).at(0);
}

test('a percentage of the living keeps its meaning, and the warning gives what moves that share', async () => {
  const moving = (amount: string, key = 'count'): Scenario => ({
    model: { compartments: ['S', 'E', 'V'], transitions: { wane: { from: 'V', to: 'S', rate: 0 } } },
    population: { type: 'mixed', size: 1000 },
    initial: { E: 100 },
    interventions: { pep: { type: 'move', from: 'E', to: 'V', [key]: amount } },
    run: { days: 2 },
  });
  expect(await warningOf(moving('83%'))).toContain('write "share: 83%"');
  expect(await warningOf(moving('83%', 'per_day'))).toContain('write 0.83 * E.');
  expect((await means(moving('83%', 'share'))).final_V).toBeCloseTo(83, 9);
  expect(await warningOf(moving('0.83 * E'))).toBeUndefined();
  expect([(await means(moving('83%'))).final_V, (await means(moving('0.83 * E'))).final_V]).toEqual([
    100, 83,
  ]);
});

test('births for one group keep their meaning, and the warning gives what brings them all in', async () => {
  const born = (child: string | number, rate = 'births', labels = {}): Scenario => ({
    parameters: { births: { per_group: { child }, default: 0 } },
    model: { compartments: ['S'], transitions: { birth: { to: 'S', rate, ...labels } } },
    population: {
      type: 'groups',
      sizes: { child: 2000, adult: 8000 },
      contacts: [
        [4, 4],
        [1, 4],
      ],
    },
    run: { days: 100 },
    metrics: { born: 'final(S["child"]) - 2000' },
  });
  expect(await warningOf(born(10))).toMatch(/"child" gets only 20%.*"in: \[child\]"/);
  expect(await warningOf(born(10, 'births', { in: ['child'] }))).toBeUndefined();
  expect((await means(born(10, 'births', { in: ['child'] }))).born).toBeCloseTo(1000);
  expect([await warningOf(born('10 / 0.2')), await warningOf(born(0.001, 'births * N'))]).toEqual([
    undefined,
    undefined,
  ]);
  expect((await means(born(10))).born).toBeCloseTo(200);
  expect((await means(born('10 / 0.2'))).born).toBeCloseTo(1000);
});

describe('a counter', () => {
  const counting = (name: string, dead: string[]): Scenario => ({
    ...SIR,
    model: {
      compartments: ['S', 'I', 'R', name],
      dead,
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', rate: 'beta' },
        recovery: { from: 'I', to: 'R', rate: 'gamma' },
        count: { to: name, rate: 'I' },
      },
    },
  });

  test('gets a warning whether it counts as dead or as living, unless it counts deaths', async () => {
    expect(await warningOf(counting('BedDays', ['BedDays']))).toMatch(
      /reported as deaths.*integral.*quantities/,
    );
    expect(await warningOf(counting('BedDays', []))).toContain('counts as living people');
    expect(await warningOf(counting('Deaths', ['Deaths']))).toBeUndefined();
  });

  test('equals the integral that its warning points to', async () => {
    const metrics = { counter: 'final(BedDays)', advised: 'integral(I)' };
    const { counter, advised } = await means({ ...counting('BedDays', ['BedDays']), metrics });
    expect(advised / counter).toBeCloseTo(1, 6);
  });
});

describe('a contact matrix', () => {
  const transposed = (matrix: number[][]) => matrix.map((row, i) => row.map((_, j) => matrix[j][i]));

  test('gets a warning if its transpose fits the sizes, and is still used as given', async () => {
    const wrong = [
      [10, 2, 0.6],
      [4, 7, 2.4],
      [0.4, 0.8, 1.5],
    ];
    const outcomes = [wrong, transposed(wrong)].map(async (contacts) => {
      const { cases, warnings } = await run({
        parameters: { beta: 0.04, gamma: 0.2 },
        model: 'sir',
        population: { type: 'groups', sizes: { young: 3000, adult: 6000, old: 2000 }, contacts },
        initial: { I: '0.01%' },
        run: { days: 1000 },
        metrics: { old: 'final(R["old"]) / 2000' },
      });
      return [cases[0].metrics.old.mean?.toFixed(3), warnings.map(({ cause }) => cause)];
    });
    expect(await Promise.all(outcomes)).toEqual([
      [
        '0.247',
        [expect.stringMatching(/transpose.*"young" has 6,000 contacts a day with "adult", who have 24,000/)],
      ],
      ['0.466', []],
    ]);
  });

  test('from a survey gets the warning only the wrong way round', async (context) => {
    const read = (name: string) => readFileSync(dataFile(context, `populations/${name}`), 'utf8');
    const files = { ages: read('prem2021-age-populations-2020.csv') };
    const published = read('prem2021-mexico-contacts-all.csv')
      .trim()
      .split('\n')
      .map((line) => line.split(',').map(Number));
    const sizes = { file: 'ages', row: 'Mexico', scale: 1000, merge_from: 'age75' };
    const warning = (contacts: number[][]) =>
      warningOf({ ...SIR, population: { type: 'groups', sizes, contacts } }, files);
    expect(await warning(published)).toBeUndefined();
    expect(await warning(transposed(published))).toContain('transpose');
  });
});

test.for([
  ['child', ['"one"']],
  [undefined, ['"adult"', '"one"']],
  [['child', 'none'], []],
] as const)(
  'births in %s get a warning for each label that a baby would hardly have',
  async ([within, labels]) => {
    const { warnings } = await check({
      model: {
        compartments: ['S', 'I'],
        transitions: {
          infection: { from: 'S', to: 'I', by: 'I', rate: 0.1 },
          birth: { to: 'S', in: within, rate: 1 },
        },
      },
      population: {
        type: 'crossed',
        size: 1000,
        dimensions: {
          town: { sizes: { north: 1, south: 1 } },
          age: { sizes: { child: 1, adult: 3 }, ageing: 6000 },
          dose: { sizes: { none: 2, one: 3 } },
        },
      },
      initial: { I: 1 },
      run: { days: 5 },
    });
    expect(warnings.map(({ cause }) => /"\w+"$/.exec(cause)?.[0])).toEqual(labels);
  },
);
