import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { ENGINES, expectRelative, failure, means, runOne } from '../engine/counts/support.ts';
import { expectMean } from '../support/statistics.ts';

const twoStrains = (strain, more = {}) => ({
  parameters: { beta: { per_group: { a: 0.5, b: 0.4 } }, gamma: { per_group: { a: 0.25, b: 0.125 } } },
  model: {
    compartments: ['S', 'I', 'R'],
    transitions: {
      infection: { from: ['S', 'R'], to: 'I', by: 'I', rate: 'beta' },
      recovery: { from: 'I', to: 'R', rate: 'gamma' },
    },
  },
  population: { type: 'crossed', size: 1e4, dimensions: { strain: { strains: ['a', 'b'], ...strain } } },
  initial: {
    I: [
      { in: 'a', count: 50 },
      { in: 'b', count: 5 },
    ],
  },
  run: { days: 120 },
  metrics: { a: 'total(infection["a"])', b: 'total(infection["b"])' },
  ...more,
});

/** With a compartment for each history. Having had a protects against b by 0.6, and b against a by 0.2. */
function writtenOut(remembersAll: boolean) {
  const [byA, byB] = [
    ['Ia', 'Iba'],
    ['Ib', 'Iab'],
  ];
  const [afterAb, afterBa] = remembersAll ? ['Rboth', 'Rboth'] : ['Rb', 'Ra'];
  return {
    model: {
      compartments: ['S', ...byA, ...byB, 'Ra', 'Rb', 'Rboth'],
      transitions: {
        a1: { from: 'S', to: 'Ia', by: byA, rate: 0.5 },
        b1: { from: 'S', to: 'Ib', by: byB, rate: 0.4 },
        a2: { from: 'Rb', to: 'Iba', by: byA, rate: 0.5 * 0.8 },
        b2: { from: 'Ra', to: 'Iab', by: byB, rate: 0.4 * 0.4 },
        ra: { from: 'Ia', to: 'Ra', rate: 0.25 },
        rb: { from: 'Ib', to: 'Rb', rate: 0.125 },
        rba: { from: 'Iba', to: afterBa, rate: 0.25 },
        rab: { from: 'Iab', to: afterAb, rate: 0.125 },
      },
    },
    population: { type: 'mixed', size: 1e4 },
    initial: { Ia: 50, Ib: 5 },
    run: { days: 120 },
    metrics: { a: 'total(a1) + total(a2)', b: 'total(b1) + total(b2)' },
  };
}

const cross_immunity = [
  [1, 0.6],
  [0.2, 1],
];

test.each(['all', 'latest'])(
  'two strains that remember %s equal the model with a compartment for each history',
  async (memory) => {
    const [ours, theirs] = [
      await means(twoStrains({ cross_immunity, memory })),
      await means(writtenOut(memory === 'all')),
    ];
    for (const name of ['a', 'b']) expectRelative(ours[name], theirs[name], 1e-7);
  },
);

test.each(ENGINES.slice(1))('so do they on %s', async (engine) => {
  const run = {
    engine,
    days: 60,
    ...(engine === 'exact' ? {} : { step: 0.25 }),
    ...(engine === 'euler' ? {} : { replicates: 300 }),
  };
  const [ours, theirs] = [
    await runOne(twoStrains({ cross_immunity: { a: { b: 0.6 }, b: { a: 0.2 } } }, { run })),
    await runOne({ ...writtenOut(true), run }),
  ];
  for (const name of ['a', 'b']) {
    if (engine === 'euler') expectRelative(ours.metrics[name].mean, theirs.metrics[name].mean, 1e-10);
    else
      expectMean(
        ours.values[name],
        theirs.metrics[name].mean,
        ours.metrics[name].sd ** 2 + theirs.metrics[name].sd ** 2,
      );
  }
});

test('each strain has its R0, and an r0 by strain gives each its own rate', async () => {
  const scenario = twoStrains({ cross_immunity: 0.5 });
  const [{ r0, theory }] = (await check(scenario)).cases;
  expect([r0, theory.strains]).toEqual([3.2, { a: 2, b: 3.2 }]);
  const given = structuredClone(scenario);
  given.parameters.beta.per_group = { a: 2, b: 3.2 };
  given.model.transitions.infection = { from: ['S', 'R'], to: 'I', by: 'I', r0: 'beta' };
  expectRelative((await means(given)).b, (await means(scenario)).b, 1e-7);
});

test('a scaling of one strain leaves the other alone, and protections multiply', async () => {
  const scenario = twoStrains(
    { strains: ['a', 'b', 'c'], cross_immunity: 0.5 },
    {
      parameters: { beta: 1, gamma: 0 },
      initial: {
        I: [
          { in: 'c', count: 1000 },
          { in: 'a', count: 1000 },
        ],
        R: { in: ['b', 'after a'], count: 1000 },
      },
      interventions: { stop: { type: 'scale', transition: 'infection', in: 'a', factor: 0 } },
      run: { engine: 'euler', days: 1 },
      metrics: {
        a: 'total(infection["a"])',
        third: 'total(infection["c", "after a and b"])',
        first: 'total(infection["primary"])',
      },
    },
  );
  const { a, third, first } = await means(scenario);
  expect([a, third, first].map((value) => Number(value.toFixed(9)))).toEqual([
    0,
    1000 * 0.1 * 0.25,
    7000 * 0.1,
  ]);
});

test.each([
  ['first cases with no strain', {}, { initial: { I: 5 } }, 'initial.I: these people have no strain'],
  [
    'an import with no strain',
    {},
    { interventions: { visit: { type: 'move', from: 'S', to: 'I', count: 1 } } },
    '"becomes: a"',
  ],
  ['no cross-immunity', { cross_immunity: undefined }, {}, '"cross_immunity" is missing'],
  [
    'a matrix of the wrong shape',
    { cross_immunity: [[1, 0], [1]] },
    {},
    'cross_immunity[1]: this row has 1 number',
  ],
  ['a missing pair', { cross_immunity: { a: { b: 1 } } }, {}, 'how far b protects against a'],
  ['a protection above 1', { cross_immunity: 60 }, {}, 'is 60'],
  ['too long a memory', { strains: Array.from({ length: 40 }, (_, i) => `s${i}`) }, {}, '"memory: latest"'],
])('%s is refused', async (_, strain, more, message) => {
  expect(await failure(JSON.stringify(twoStrains({ cross_immunity: 0.5, ...strain }, more)))).toContain(
    message,
  );
});
