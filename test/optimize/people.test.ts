import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import type { BestPeople } from '../../src/optimize/result.ts';
import { optimize } from '../support/optimize.ts';

const names = ({ people }: BestPeople): string[] => people.map(({ person }) => person).sort();
const clique = (members: string[]): string[] =>
  members.flatMap((a, i) => members.slice(0, i).map((b) => `${a},${b}`));

const bitsIn = (word: number): number => (word === 0 ? 0 : 1 + bitsIn(word & (word - 1)));

/** Only "left" and "right" together cut off the town. The hub has the most contacts, and the leaves are nearest. */
const GATES = [
  ...['hall', 'leaf1', 'leaf2', 'lane'].map((each) => `first,${each}`),
  ...['hall', 'lane'].flatMap((each) => [`${each},left`, `${each},right`]),
  'first,yard',
  'yard,left',
  'left,t1',
  'right,t2',
  ...clique(['t1', 't2', 't3', 't4', 't5', 't6', 't7']),
];
const files = { 'gates.csv': `source,target\n${GATES.join('\n')}` };
const TOWN: Scenario = {
  parameters: { beta: 2, gamma: 1 },
  model: 'sir',
  population: { type: 'network', graph: { file: 'gates.csv' } },
  initial: { I: { nodes: ['first'] } },
  run: { days: 40, replicates: 100 },
  optimize: { vaccinate: 2, samples: 500 },
};

test('two people who block a route only together are found, and the written scenario gives the same figures', async () => {
  const { optimum, scenario } = await optimize<BestPeople>(TOWN, files);
  expect(names(optimum)).toEqual(['left', 'right']);
  expect(optimum.search).toEqual({ method: 'dominators', samples: 500 });
  expect(optimum.people[0].distance).toBe(2);
  expect(optimum.cases.map(({ name }) => name)).toEqual([
    'nobody',
    'best',
    'random',
    'highest_degree',
    'ring',
  ]);
  expect(scenario).toMatch(/highest_degree:\n.*\[t[12], t[12]\]\n {2}ring:\n.*\[(hall, lane|lane, hall)\]/);
  expect(optimum.budgets.best.map(({ budget }) => budget)).toEqual([0, 1, 2]);
  const { cases } = await run(scenario, { files });
  expect(cases.map(({ metrics }) => metrics)).toEqual(optimum.cases.map(({ metrics }) => metrics));
  expect(cases[1].differences?.infections_averted).toEqual(optimum.gain);
});

test('on a larger graph, the ring is closed where it leads somewhere', async () => {
  const edges = Array.from({ length: 200 }, (_, i) =>
    [1, 2, 17].map((by) => `t${i},t${(i + by) % 200}`),
  ).flat();
  for (const home of ['a', 'b', 'c'])
    edges.push(`first,${home}0`, ...clique([0, 1, 2, 3, 4].map((i) => home + i)));
  for (let i = 0; i < 4; i++) edges.push(`first,door${i}`, `door${i},t${50 * i}`, `door${i},t${50 * i + 25}`);
  const { optimum } = await optimize<BestPeople>(
    {
      ...TOWN,
      parameters: { beta: 20, gamma: 1 },
      run: { days: 40, replicates: 2 },
      optimize: { vaccinate: 4, samples: 30 },
    },
    { 'gates.csv': `source,target\n${edges.join('\n')}` },
  );
  expect(names(optimum)).toEqual(['door0', 'door1', 'door2', 'door3']);
});

test('"among" limits the choice, and "who" lets a first case be isolated', async () => {
  const among = await optimize<BestPeople>(
    { ...TOWN, optimize: { isolate: 1, among: ['leaf1', 't1', 'first'], samples: 500 } },
    files,
  );
  expect(names(among.optimum)).toEqual(['t1']);
  const { optimum } = await optimize<BestPeople>(
    { ...TOWN, optimize: { isolate: 1, who: ['S', 'I'], samples: 50 } },
    files,
  );
  expect(names(optimum)).toEqual(['first']);
  expect(optimum.cases[1].metrics.infections.mean).toBe(0);
});

test('with reinfection the choice is made by simulation', async () => {
  const endemic: Scenario = {
    ...TOWN,
    model: 'sis',
    run: { days: 8, replicates: 50 },
    optimize: { isolate: 2, samples: 150 },
  };
  const { optimum } = await optimize<BestPeople>(endemic, files);
  expect(optimum.search).toMatchObject({ method: 'simulation', reason: 'people can be infected again' });
  // Lists that cut off the town leave a few people to infect each other, where other lists leave the clique.
  expect(optimum.cases[1].metrics.infections.mean).toBeLessThan(
    optimum.cases[0].metrics.infections.mean! / 2,
  );
});

test('simulation finds what sampled outbreaks cannot see: another objective, and the last day', async () => {
  const most = await optimize<BestPeople>(
    {
      ...TOWN,
      optimize: {
        vaccinate: 2,
        maximize: 'infections',
        samples: 150,
        among: ['left', 'right', 'leaf1', 'leaf2'],
      },
    },
    files,
  );
  expect(names(most.optimum)).toEqual(['leaf1', 'leaf2']);
  const { optimum } = await optimize<BestPeople>(
    { ...TOWN, run: { days: 1, replicates: 20 }, optimize: { vaccinate: 1, samples: 50 } },
    files,
  );
  expect(optimum.search.reason).toBe('outbreaks are still spreading on the last day');
});

test('a leaky vaccine is given to the susceptible, whichever contagion is written first', async () => {
  const contagion = { to: 'I', by: 'I' };
  const { scenario } = await optimize<BestPeople>(
    {
      ...TOWN,
      model: {
        compartments: ['S', 'I', 'R', 'V'],
        transitions: {
          breakthrough: { ...contagion, from: 'V', rate: 'beta / 9' },
          infection: { ...contagion, from: 'S', rate: 'beta' },
          recovery: { from: 'I', to: 'R', rate: 'gamma' },
        },
      },
      run: { days: 5, replicates: 2 },
      optimize: { vaccinate: 1, to: 'V', samples: 10, among: ['hall', 'lane'] },
    },
    files,
  );
  expect(scenario).toMatch(/type: move\s+from: S\s+to: V/);
});

test('a list that changes nothing is pointed out', async () => {
  const quiet = {
    ...TOWN,
    initial: {},
    run: { days: 1, replicates: 2 },
    optimize: { vaccinate: 1, samples: 10 },
  };
  const { warnings } = (await optimize<BestPeople>(quiet, files)).optimum;
  expect(warnings.at(-1)?.cause).toContain('no list makes any difference');
});

test('a generated graph becomes one graph, which another seed leaves alone', async () => {
  const { optimum, scenario } = await optimize<BestPeople>({
    ...TOWN,
    population: { type: 'network', size: 60, graph: { type: 'erdos_renyi', mean_degree: 3 } },
    initial: { I: 2 },
    run: { days: 40, replicates: 10, seed: 7 },
    optimize: { vaccinate: 3, samples: 50 },
  });
  expect(optimum.warnings.map(({ cause }) => cause).join()).toMatch(
    /new in each replicate.*no first cases are named/,
  );
  expect(optimum.cases.map(({ name }) => name)).not.toContain('ring');
  const graphOf = async (seed: number, set = {}): Promise<unknown> =>
    (await run(scenario, { seed, set, cases: ['best'], replicates: 1 })).cases[0].specimen.graph;
  const original = await graphOf(7, { 'population.graph.seed': null });
  expect(await graphOf(8)).toEqual(original);
  expect(await graphOf(8, { 'population.graph.seed': null })).not.toEqual(original);
});

test('on small graphs the choice is on average within 2% of the exhaustive best', async () => {
  const [size, edgeCount, chance] = [10, 13, 0.6];
  const random = new Random().restart(1, 0, 'graphs');
  const pairs = clique(Array.from({ length: size }, (_, i) => String(i))).map((pair) =>
    pair.split(',').map(Number),
  );
  let excess = 0;
  for (let graph = 0; graph < 6; graph++) {
    const tree = Array.from({ length: size - 1 }, (_, i) => [i + 1, i < 4 ? 0 : 1 + random.below(i)]);
    const edges = [
      ...new Map(
        [...tree, ...pairs.toSorted(() => random.uniform() - 0.5)].map((edge) => [edge.join(), edge]),
      ).values(),
    ].slice(0, edgeCount);
    // With a fixed duration edges transmit independently, so a sum over all sets of edges is exact.
    const expected = (blocked: number[]): number => {
      const ends = edges
        .filter((edge) => !edge.some((end) => blocked.includes(end)))
        .map(([a, b]) => (1 << a) | (1 << b));
      let total = 0;
      for (let open = 0; open < 1 << ends.length; open++) {
        let reached = 1;
        for (let before = 0; before !== reached;) {
          before = reached;
          for (let i = 0; i < ends.length; i++) if ((open >> i) & 1 && reached & ends[i]) reached |= ends[i];
        }
        total +=
          chance ** bitsIn(open) * (1 - chance) ** (ends.length - bitsIn(open)) * (bitsIn(reached) - 1);
      }
      return total;
    };
    const { optimum } = await optimize<BestPeople>(
      {
        model: {
          compartments: ['S', 'I', 'R'],
          transitions: {
            infection: { from: 'S', to: 'I', by: 'I', daily_probability: chance },
            recovery: { from: 'I', to: 'R', after: 1 },
          },
        },
        population: { type: 'network', graph: { file: 'small.csv' } },
        initial: { I: { nodes: [0] } },
        run: { days: 15, replicates: 2 },
        optimize: { vaccinate: 2, samples: 2000 },
      },
      { 'small.csv': edges.join('\n') },
    );
    excess +=
      expected(names(optimum).map(Number)) / Math.min(...pairs.filter(([, b]) => b > 0).map(expected)) - 1;
  }
  expect(excess / 6).toBeLessThan(0.02);
});

test.for<[Partial<Scenario>, string]>([
  [{ population: { type: 'mixed', size: 100 }, initial: { I: 1 } }, 'only on a network'],
  [{ optimize: { vaccinate: 15 } }, 'only 14 people can be chosen'],
  [{ optimize: { vaccinate: 1.5 } }, 'whole number'],
  [{ optimize: { vaccinate: 1, among: ['lift'] } }, 'Did you mean "left"?'],
  [{ optimize: { vaccinate: 1, to: 'S' } }, 'the vaccinated come from S'],
  [{ optimize: { vaccinate: 1, days: 5 } }, '"days" does not go with "vaccinate"'],
  [
    {
      run: { days: 1, replicates: 2 },
      optimize: { vaccinate: 1, minimize: 'first_day(I > N)', samples: 10 },
    },
    'has no value with any list',
  ],
  [{ model: 'sis' }, 'no compartment for the vaccinated'],
])('a question that cannot be answered is refused: %$', async ([changes, message]) => {
  await expect(optimize({ ...TOWN, ...changes }, files)).rejects.toThrow(message);
});

const SIR = {
  compartments: ['S', 'I', 'R'],
  transitions: { recovery: { from: 'I', to: 'R', rate: 'gamma' } },
};
const spreading = (keys: object) => ({
  model: {
    ...SIR,
    transitions: { ...SIR.transitions, infection: { from: 'S', to: 'I', by: 'I', rate: 'beta', ...keys } },
  },
});
const labelled = (age: object) => ({ population: { ...TOWN.population, dimensions: { age } } });

test.for<[object, string]>([
  [
    { interventions: { x: { type: 'test', who: 'I', rate: 1 } } },
    'the intervention "x" depends on time or on other people',
  ],
  [
    { interventions: { x: { type: 'isolate', who: 'I', rate: 1, per_day: 1 } } },
    'the intervention "x" has "per_day"',
  ],
  [
    { interventions: { x: { type: 'isolate', following: 'infection' } } },
    'the intervention "x" has "following"',
  ],
  [
    {
      ...spreading({ by: { I: 'x' } }),
      parameters: { ...TOWN.parameters, x: { distribution: 'exponential', mean: 1, every: 'person' } },
    },
    '"x" differs from person to person',
  ],
  [labelled({ sizes: { young: 1, old: 1 } }), 'labels are drawn for each replicate'],
  [
    { ...labelled({ labels: ['young', 'old'] }), ...spreading({ becomes: 'old' }) },
    'infection has "becomes"',
  ],
  [
    {
      ...labelled({ labels: ['young', 'old'] }),
      initial: { I: { nodes: ['first'] }, S: { in: 'old', count: 3 } },
    },
    'labels are drawn for each replicate',
  ],
  [
    {
      population: {
        type: 'network',
        graph: {
          type: 'layers',
          layers: {
            a: { file: 'gates.csv' },
            b: { type: 'partnerships', mean_degree: 0.2, max_degree: 1, duration: 9 },
          },
        },
      },
    },
    'the graph has partnerships',
  ],
])('with %j, the choice is made by simulation', async ([changes, reason]) => {
  const few = {
    run: { days: 40, replicates: 2 },
    optimize: { vaccinate: 1, samples: 10, among: ['left', 'leaf1'] },
  };
  const { optimum } = await optimize<BestPeople>({ ...TOWN, ...few, ...changes }, files);
  expect(optimum.search).toMatchObject({ method: 'simulation', reason });
});

test('sampled outbreaks follow labels from a node table, across layers from files', async () => {
  // The larger branch is behind someone who is hardly susceptible, so the gate of the smaller one matters more.
  const branch = (gate: string, size: number) => [
    `first,${gate}`,
    ...clique([gate, ...Array.from({ length: size }, (_, i) => gate + i)]),
  ];
  const { optimum } = await optimize<BestPeople>(
    {
      ...TOWN,
      parameters: { beta: { per_group: { yes: 0.02 }, default: 3 }, gamma: 1 },
      population: {
        type: 'network',
        dimensions: { immune: {} },
        graph: {
          type: 'layers',
          layers: { a: { file: 'a.csv', attributes: 'people.csv' }, b: { file: 'b.csv' } },
        },
      },
      run: { days: 40, replicates: 200 },
      optimize: { vaccinate: 1, samples: 200 },
    },
    {
      'a.csv': branch('large', 8).join('\n'),
      'b.csv': branch('small', 3).join('\n'),
      'people.csv': 'id,immune\nlarge,yes',
    },
  );
  expect([names(optimum), optimum.search.method]).toEqual([['small'], 'dominators']);
  const infections = (name: string) =>
    optimum.cases.find((each) => each.name === name)!.metrics.infections.mean!;
  expect(infections('best')).toBeLessThan(infections('highest_degree') / 3);
});
