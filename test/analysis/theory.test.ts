import { expect, test } from 'vitest';
import { check, type Scenario } from '../../src/index.ts';
import { expectRelative, means, SIR } from '../engine/counts/support.ts';
import { SMALL } from '../support/scenarios.ts';

const explain = async (changes: Partial<Scenario>) => (await check({ ...SIR, ...changes })).cases[0];
const modelOf = (compartments: string, transitions: object) =>
  ({
    compartments: compartments.split(' '),
    transitions: { infection: { from: 'S', to: 'I', by: 'I', rate: 'beta' }, ...transitions },
  }) as Scenario['model'];
const recovery = { from: 'I', to: 'R', rate: 'gamma' };

test.each([
  [0.5, 0.25, 0.01],
  [2, 0.2, 1 / 3650],
  [0.21, 0.2, 0.001],
])(
  'SIRS with beta %f, gamma %f and xi %f settles and swings as its formula says',
  async (beta, gamma, xi) => {
    const { equilibrium } = (await explain({ model: 'sirs', parameters: { beta, gamma, xi } })).theory!;
    const share = (xi * (beta - gamma)) / (beta * (xi + gamma));
    expectRelative(equilibrium?.counts.S, (1000 * gamma) / beta, 1e-7);
    expectRelative(equilibrium?.counts.I, 1000 * share, 1e-7);
    const [trace, determinant] = [beta * share + xi, beta * share * (gamma + xi)];
    expectRelative(equilibrium?.period, (2 * Math.PI) / Math.sqrt(determinant - trace ** 2 / 4), 1e-5);
    expect(equilibrium?.stable).toBe(true);
  },
);

test('SIS settles without waves, and dies out below the threshold', async () => {
  expect((await explain({ model: 'sis' })).theory?.equilibrium).toEqual({
    counts: { S: 500, I: 500 },
    stable: true,
    period: null,
  });
  expect(
    (await explain({ model: 'sis', parameters: { beta: 0.2, gamma: 0.25 } })).theory?.equilibrium,
  ).toBeNull();
});

test.each(['ode', 'binomial'] as const)(
  'immunity of nearly fixed length makes the equilibrium unstable on %s',
  async (engine) => {
    const model = modelOf('S I R', { recovery, waning: { from: 'R', to: 'S', after: 100, stages: 20 } });
    const { equilibrium } = (await explain({ model, run: { engine, days: 10 } })).theory!;
    expectRelative(equilibrium?.counts.I, 500 / 26, 1e-7);
    expect(equilibrium?.stable).toBe(false);
  },
);

test('births sustain infection at the textbook level', async () => {
  const deaths = Object.fromEntries(['S', 'I', 'R'].map((from) => [`death_${from}`, { from, rate: 1e-4 }]));
  const { r0, theory } = await explain({
    model: modelOf('S I R', { recovery, birth: { to: 'S', rate: 0.1 }, ...deaths }),
  });
  expectRelative(r0, 0.5 / 0.2501, 1e-9);
  expectRelative(theory?.equilibrium?.counts.I, (0.1 / 0.5) * (0.5 / 0.2501 - 1), 1e-6);
});

test('the final size at R0 = 2 is what a long run from a trace of infection gives', async () => {
  const { theory } = await explain({});
  expect(theory).toEqual({ herd_immunity: 0.5, final_size: 0.79681213 });
  const { share } = await means({
    ...SIR,
    initial: { I: 1e-6 },
    run: { days: 400 },
    metrics: { share: 'final(R) / N' },
  });
  expectRelative(share, 0.79681213, 1e-8);
});

test('no final size is given where susceptible people leave in another way', async () => {
  const { theory } = await explain({
    model: modelOf('S I R', { recovery, jab: { from: 'S', to: 'R', rate: 0.01 } }),
  });
  expect(theory).toEqual({ herd_immunity: 0.5 });
});

test('the final size comes with a caveat where people die', async () => {
  const { theory } = await explain({ model: 'sird', parameters: { beta: 0.5, gamma: 0.2, mu: 0.05 } });
  expect(theory?.caveat).toMatch(/takes the population as constant/);
});

test('R0 counts a stay that a rival hazard cuts short', async () => {
  const model = modelOf('S I R', { end: { from: 'I', to: 'R', after: 6, stages: 3 }, recovery });
  expectRelative((await explain({ model })).r0, 2 * (1 - (0.5 / 0.75) ** 3), 1e-9);
});

test('R0 reads the recovery of the infector and the rate of the infected', async () => {
  const { r0 } = await explain({
    parameters: { beta: { per_group: { a: 0.1, b: 0.3 } }, gamma: { per_group: { a: 0.5, b: 0.1 } } },
    population: {
      type: 'groups',
      sizes: { a: 100, b: 900 },
      contacts: [
        [5, 2],
        [1, 1],
      ],
    },
  });
  // The matrix is similar to [[1, 2], [0.6, 3]].
  expectRelative(r0, 2 + Math.sqrt(2.2), 1e-9);
});

test('R0 over many patches is that of the worst one, however small it is', async () => {
  const { r0 } = await explain({
    parameters: { beta: { per_group: { 1: 0.55 }, default: 0.5 }, gamma: 0.25 },
    population: { type: 'patches', sizes: [0.01, ...new Array<number>(150).fill(1e8)] },
  });
  expectRelative(r0, 2.2, 1e-6);
});

test.for(['binomial', 'euler'] as const)(
  'on %s, a certain recovery makes a stay of one step, as in Reed and Frost',
  async (engine) => {
    const { cases, warnings } = await check({
      model: {
        compartments: ['S', 'I', 'R'],
        transitions: {
          infection: { from: 'S', to: 'I', by: 'I', rate: 1.7 },
          recovery: { from: 'I', to: 'R', daily_probability: 1 },
        },
      },
      population: { type: 'mixed', size: 1000 },
      initial: { I: 1 },
      run: { engine, days: 30 },
    });
    expect(cases[0].r0).toBeCloseTo(1.7, 9);
    if (engine === 'euler') expect(warnings[0].fix).toContain('use the binomial engine');
  },
);

test('hosts and vectors settle where Ross and Macdonald say, each keeping its own number', async () => {
  const [bites, recovery, death, hosts, vectors] = [0.15, 0.01, 0.1, 1000, 5000];
  const rate = (bites * (hosts + vectors)) / hosts;
  const { theory } = await explain({
    parameters: {},
    model: {
      compartments: ['Sh', 'Ih', 'Sv', 'Iv'],
      transitions: {
        host: { from: 'Sh', to: 'Ih', by: 'Iv', rate },
        vector: { from: 'Sv', to: 'Iv', by: 'Ih', rate },
        recovery: { from: 'Ih', to: 'Sh', rate: recovery },
        turnover: { from: 'Iv', to: 'Sv', rate: death },
      },
    },
    population: { type: 'mixed', size: hosts + vectors },
    initial: { Ih: 1, Sv: vectors },
  });
  const ratio = ((vectors / hosts) * bites ** 2) / (recovery * death);
  const prevalence = (ratio - 1) / (ratio + bites / death);
  const { Sh, Ih, Sv, Iv } = theory!.equilibrium!.counts;
  expectRelative(Ih, hosts * prevalence, 1e-7);
  expectRelative(Iv, (vectors * bites * prevalence) / (bites * prevalence + death), 1e-7);
  expectRelative(Sh + Ih, hosts, 1e-7);
  expectRelative(Sv + Iv, vectors, 1e-7);
});

test('people who are immune for good lower the endemic level', async () => {
  const model = modelOf('S I V', { recovery: { from: 'I', to: 'S', rate: 'gamma' } });
  const { theory } = await explain({ model, initial: { I: 10, V: 300 } });
  expect(theory?.equilibrium?.counts).toEqual({ S: 500, I: 200, V: 300 });
});

test.for([
  ['binomial', 1, { rate: 0.25 }],
  ['binomial', 0.5, { after: 3, stages: 4 }],
  ['binomial', 1, { after: 2, stages: 5 }],
  ['euler', 1, { rate: 3 }],
  ['euler', 1, { after: 3, stages: 3 }],
] as const)(
  'on %s in steps of %f with %o, R0 is what cases go on to infect',
  async ([engine, step, timing]) => {
    const model = modelOf('S I J R', {
      infection: { from: 'S', to: 'I', by: { I: 1, J: 0.5 }, r0: 0.5 },
      onward: { from: 'I', to: 'J', ...timing },
      early: { from: 'I', to: 'R', rate: 0.2 },
      late: { from: 'J', to: 'R', rate: 0.5 },
    });
    const { infections } = await means({
      model,
      population: { type: 'mixed', size: 1e11 },
      initial: { I: 1e7 },
      run: { engine, step, days: 250, replicates: 1 },
    });
    // All generations together come to R0 / (1 - R0) for each first case. Chance gives an SD below 0.1%.
    expectRelative(infections, 1e7, 0.004);
  },
);

test.for([SIR, SMALL])('a second kind of susceptible brings a caveat, and no final size', async (base) => {
  const second = { from: 'V', to: 'I', by: 'I', rate: 2 };
  const model = modelOf('S V I R', { second, recovery });
  const { theory } = await explain({ ...base, model, initial: { I: 1, V: '50%' } });
  expect(theory?.final_size).toBeUndefined();
  expect(theory?.caveat).toContain('some start in V');
  expect((await explain({ ...base, model })).theory?.caveat).toBeUndefined();
});

test('infection is not said to die out when it is the population that does', async () => {
  const model = modelOf('S I D', {
    recovery: { from: 'I', to: { S: 0.9, D: 0.1 }, rate: 'gamma' },
  }) as object;
  const { theory } = await explain({ model: { ...model, dead: ['D'] } });
  expect(theory).toHaveProperty('equilibrium', undefined);
});
