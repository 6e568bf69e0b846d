/** Every feature and task on every population and engine, and the table of them in docs/what-runs-where.md. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { readPage, tablesUnder } from './markdown.ts';

const POPULATIONS = {
  mixed: { size: 60 },
  groups: {
    sizes: { a: 20, b: 40 },
    contacts: [
      [1, 2],
      [1, 2],
    ],
  },
  patches: { sizes: { a: 20, b: 40 }, travel: [['a', 'b', 5]] },
  crossed: { size: 60, dimensions: { age: { sizes: { a: 1, b: 2 } }, dose: { labels: ['none', 'one'] } } },
  grid: { rows: 1, columns: 2, size: 60 },
  network: { size: 60, graph: { type: 'regular', degree: 4 } },
};
const ENGINES = ['ode', 'euler', 'exact', 'binomial'];

const scenarioOf = (type: string, engine: string) => ({
  parameters: { beta: { distribution: 'uniform', min: 0.1, max: 0.9 }, gamma: 0.2 },
  model: 'sir',
  population: { type, ...POPULATIONS[type] },
  initial: { I: 6 },
  run: { days: 3, engine, replicates: 4 },
  metrics: { cost: 'discounted(integral(I), 0.03)', infections: 'total(infection)' },
  calibrate: { data: 'ill.csv', observe: { ill: { value: 'I', distribution: 'poisson' } } },
});

const run = (...changes: string[]): string[] => [
  'run',
  '--threads=1',
  ...changes.map((each) => `--set=${each}`),
];
const calibrate = (...flags: string[]): string[] => ['calibrate', '--threads=1', ...flags];
const dimension = (spec: string): string => `population.dimensions={age: ${spec}}`;

/** For each, the command, and what its refusal must point to. */
const TASKS: Record<string, [command: (type: string) => string[], pointer?: RegExp]> = {
  dimensions: [
    () => run(dimension('{labels: [a, b]}'), 'model.transitions.jab={from: S, becomes: b, rate: 0.1}'),
    /type: crossed/,
  ],
  ageing: [
    (type) =>
      run(
        /groups|patches/.test(type) ? 'population.ageing=50' : dimension('{sizes: {a: 1, b: 2}, ageing: 50}'),
      ),
    /crossed/,
  ],
  strains: [
    () => run(dimension('{strains: [a, b], cross_immunity: 0.5}'), 'initial.I={in: a, count: 6}'),
    /crossed/,
  ],
  quantities: [() => run('model.quantities={W: {initial: 0, change: I - W}}'), /such as mixed/],
  'every: person': [() => run('gamma={distribution: gamma, mean: 0.2, sd: 0.1, every: person}'), /per_group/],
  'calibrate --method nuts': [
    () => calibrate('--method=nuts', '--draws=20', '--chains=1'),
    /--method (particle|abc)/,
  ],
  'calibrate --method particle': [
    // The filter is the only part that depends on the population and the engine.
    (type) => calibrate('--method=particle', '--particles=50', ...(type === 'network' ? [] : ['--evaluate'])),
    /--method abc/,
  ],
  'calibrate --method abc': [() => calibrate('--method=abc', '--draws=20')],
  'fit model': [() => ['fit model', 'ill.csv', '--observe=I=ill', '--free=gamma'], /Calibrate it/],
  'optimize --vaccinate': [
    () => ['optimize', '--vaccinate=2', '--samples=10', '--threads=1', '--set=beta=0.3'],
    /network|--vary/,
  ],
  'a random walk': [() => run('gamma={random_walk: 0.2, sd: 0.1, every: 1}')],
  economics: [() => run('economics={cost: cost, loss: infections}', 'variants={a: {}, b: {gamma: 0.3}}')],
  sensitivity: [() => ['sensitivity', '--replicates=16', '--threads=1']],
  optimize: [() => ['optimize', '--vary=gamma=0.1..0.3', '--minimize=infections', '--threads=1']],
};

const [TABLE] = tablesUnder('Features and tasks', readPage('docs/what-runs-where.md'));
const rows = new Map(TABLE.map(([name, ...cells]) => [name.replaceAll('`', ''), cells]));
const covers = (cell: string, name: string): boolean =>
  cell === 'any' || (cell === 'counted' ? name !== 'network' : cell.includes(`\`${name}\``));

test('each row of the table is tried', () => {
  expect(Object.keys(TASKS)).toEqual(expect.arrayContaining([...rows.keys()]));
});

test.for(Object.keys(TASKS))(
  '%s works where the table says, and is refused elsewhere with a pointer',
  async (name) => {
    const [commandFor, pointer] = TASKS[name];
    const [populations, engines] = rows.get(name) ?? ['any', 'any'];
    for (const type of Object.keys(POPULATIONS)) {
      for (const engine of ENGINES.slice(type === 'network' ? 2 : 0)) {
        const folder = temporaryFolder({
          'flu.json': JSON.stringify(scenarioOf(type, engine)),
          'ill.csv': 'day,ill\n1,8\n2,10\n3,13\n',
        });
        const [command, ...flags] = commandFor(type);
        const args = [...command.split(' '), join(folder, 'flu.json'), ...flags, '--json'];
        const { status, stdout, stderr } = await epiloomHere(args, folder);
        const where = `${type} on ${engine}: ${stderr}`;
        if (covers(populations, type) && covers(engines, engine))
          expect(JSON.parse(stdout || '{}'), where).toHaveProperty('version', 1);
        else expect([status, stderr], where).toEqual([2, expect.stringMatching(pointer)]);
      }
    }
  },
);

test.for(['calibrate', 'sensitivity', 'optimize'])(
  '%s has no shards, and says what does',
  async (command) => {
    const { status, stderr } = await epiloomHere([command, 'flu.yaml', '--shard', '1/2']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('give them --threads')]);
  },
);

test.for([[[]], [['--free=beta']]])('fit model %s on priors alone points to calibration', async ([flags]) => {
  const scenario = scenarioOf('mixed', 'ode');
  const folder = temporaryFolder({
    'flu.json': JSON.stringify({ ...scenario, parameters: { ...scenario.parameters, gamma: 'beta / 3' } }),
    'ill.csv': 'day,ill\n1,8\n2,10\n3,13\n',
  });
  const { stderr } = await epiloomHere(
    ['fit', 'model', 'flu.json', 'ill.csv', '--observe=I=ill', ...flags],
    folder,
  );
  expect(stderr).toContain('calibrate the scenario');
});
