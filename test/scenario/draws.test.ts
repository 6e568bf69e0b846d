import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { refusal, SMALL } from '../support/scenarios.ts';
import { expectMean, expectVariance } from '../support/statistics.ts';

const files = {
  'draws.csv': '.chain,.draw,beta,gamma,lp__\n1,1,0.5,0.1,-3\n1,2,0.6,0.2,-4\n1,3,0.7,0.3,-5\n',
};
const drawn: Scenario = {
  parameters: { beta: { distribution: 'gamma', mean: 1, sd: 1 }, gamma: 0.25 },
  draws: 'draws.csv',
  model: 'sir',
  population: { type: 'mixed', size: 1000 },
  initial: { I: 5 },
  run: { days: 30 },
  metrics: { ratio: 'beta / gamma', recovered: 'final(R)' },
};

test('replicate i takes row i in every variant, but for what the variant sets', async () => {
  const variants = { plain: null, larger: { 'population.size': 2000 }, fixed: { gamma: 0.5 } };
  const { cases, warnings } = await run({ ...drawn, variants }, { files });
  expect(warnings).toEqual([]);
  expect(cases.map(({ values }) => [...values.ratio])).toEqual([
    [5, 0.6 / 0.2, 0.7 / 0.3],
    [5, 0.6 / 0.2, 0.7 / 0.3],
    [1, 1.2, 1.4],
  ]);
  const alone = await run({ ...drawn, draws: undefined, parameters: { beta: 0.6, gamma: 0.2 } });
  expect(cases[0].values.recovered[1]).toBe(alone.cases[0].values.recovered[0]);
});

test('a network takes the rows too', async () => {
  const population = { type: 'network', size: 50, graph: { type: 'regular', degree: 4 } } as const;
  const { cases } = await run({ ...drawn, population }, { files });
  expect([...cases[0].values['parameters.beta']]).toEqual([0.5, 0.6, 0.7]);
});

test('rows that are used again, a stray column and unconverged draws each get a warning', async () => {
  const odd = { 'draws.csv': 'beta,gama,unconverged__\n0.5,0.1,1\n0.6,0.2,1\n' };
  const { warnings } = await run(drawn, { files: odd, replicates: 5 });
  expect(warnings.map(({ cause }) => cause).join('\n')).toMatch(
    /did not converge.*"gama" is not a parameter.*used again/s,
  );
});

test('bounds that leave nothing of a distribution are refused', async () => {
  const parameters = { beta: { distribution: 'normal', mean: 0, sd: 1, min: 20 }, gamma: 0.1 } as const;
  expect((await refusal({ ...SMALL, parameters })).message).toMatch(
    /parameters.beta.min: this leaves next to nothing/,
  );
});

const walking: Scenario = {
  ...drawn,
  draws: undefined,
  parameters: { beta: { random_walk: 0.3, sd: 0.2, every: 7, end: 21 }, gamma: 0.2 },
  metrics: Object.fromEntries([6, 7, 14, 21, 30].map((day) => [`on${day}`, `log(at(beta, ${day}) / 0.3)`])),
};

test('the logarithm of a random walk gains the variance of a step every so many days, up to its end', async () => {
  const [{ values }] = (await run(walking, { replicates: 4000 })).cases;
  expect(values.on6.every((value) => value === 0)).toBe(true);
  expectVariance(values.on7, 0, 0.04);
  expectVariance(values.on21, 0, 0.12);
  expectMean(values.on21, 0);
  expect(values.on30).toEqual(values.on21);
});

test('a random walk follows the draws as far as they go, and then goes on from there', async () => {
  const options = { files: { 'walk.csv': 'beta[1],beta[2]\n0.6,0.15\n' }, replicates: 2000 };
  const [{ values }] = (await run({ ...walking, draws: 'walk.csv' }, options)).cases;
  expect([values.on7[5], values.on14[9]]).toEqual([Math.log(2), Math.log(0.5)]);
  expectVariance(values.on21, Math.log(0.5), 0.04);
});
