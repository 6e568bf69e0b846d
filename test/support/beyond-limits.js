// Gives the built library input past each limit, and prints as JSON what it said, how soon, and the peak memory.
// Run it under a cap: sh -c 'ulimit -d 1000000; node test/support/beyond-limits.js'
import { Buffer } from 'node:buffer';
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { runFile } from '../../dist/node.js';

const folder = mkdtempSync(join(tmpdir(), 'epiloom-limits-'));
const range = (count, item) => Array.from({ length: count }, (_, i) => item(i));
const named = (count, value) => Object.fromEntries(range(count, (i) => [`x${i}`, value(i)]));
const network = (size, graph) => ({ population: { type: 'network', size, graph } });
const run = (settings) => ({ run: { days: 5, ...settings } });
const model = (transitions, compartments = ['S', 'I']) => ({ model: { compartments, transitions } });
const sparse = (degree) => ({ type: 'erdos_renyi', mean_degree: degree });

function file(content, size) {
  writeFileSync(join(folder, 'data'), content);
  if (size) truncateSync(join(folder, 'data'), size);
  return { file: 'data' };
}

/** By the limit and what goes past it: changes to a small scenario, or its whole text. */
const INPUTS = {
  'scenarioBytes: a scenario of 2 MB': () => '#'.repeat(2e6),
  'yamlAliases: aliases that expand to a billion': () =>
    ['a0: &a0 [x]', ...range(9, (i) => `a${i + 1}: &a${i + 1} [${range(10, () => `*a${i}`)}]`)].join('\n'),
  'yamlAliases: 20,000 aliases': () => `a: [${range(20_000, (i) => `&a${i} 1, *a${i}`)}]`,
  'nesting: brackets in YAML': () => `a: ${'['.repeat(1e5)}`,
  'nesting: brackets in an expression': () => run({ days: `${'('.repeat(4000)}1${')'.repeat(4000)}` }),
  'nesting: a chain of parameters': () => ({
    parameters: { beta: 'x0', gamma: 1, ...named(1000, (i) => `x${i + 1}`), x1000: 1 },
  }),
  'expressionCharacters: a long sum': () => run({ days: `${'0+'.repeat(1e5)}1` }),
  'parameters: 50,000': () => ({ parameters: named(5e4, () => 1) }),
  'metrics: 2,000': () => ({ metrics: named(2000, () => 'peak(I)') }),
  'compartments: 10,000': () => model({}, ['S', 'I', ...range(1e4, (i) => `x${i}`)]),
  'transitions: 2,000': () => model(named(2000, () => ({ from: 'S', to: 'I', rate: 1 }))),
  'interventions: 2,000': () => ({
    interventions: named(2000, () => ({ type: 'scale', transition: 'infection', factor: 1 })),
  }),
  'stages: a billion': () => model({ end: { from: 'I', to: 'S', after: 5, stages: 1e9 } }),
  'cases: a sweep of a billion': () => ({ sweep: named(3, () => range(1000, (i) => i)) }),
  'replicates: a billion': () => run({ replicates: 1e9 }),
  'days: a billion': () => run({ days: 1e9 }),
  'people: 10^13': () => ({ population: { type: 'mixed', size: 1e13 } }),
  'labelledStrata: 200,000 patches': () => ({
    population: { type: 'patches', sizes: file(range(2e5, (i) => `p${i},10\n`).join('')) },
  }),
  'cells: a grid of ten billion': () => ({
    population: { type: 'grid', rows: 1e5, columns: 1e5, size: 1e6 },
  }),
  'cells: a raster of ten billion': () => ({
    population: { type: 'grid', density: file('ncols 100000\nnrows 100000\n1') },
  }),
  'nodes: a billion': () => network(1e9, sparse(1)),
  'edges: five billion': () => network(1e7, sparse(1000)),
  'labels: a file that declares 20 million nodes': () =>
    network(undefined, file('*Vertices 20000000\n*Edges\n1 2\n')),
  'fileBytes: a file of 600 MB': () => network(undefined, file('', 6e8)),
  'fileBytes: a file that unpacks to 600 MB': () =>
    network(undefined, file(Buffer.concat(Array(600).fill(gzipSync('1 2\n'.repeat(25e4)))))),
  'eventsPerReplicate: rates of a billion a day': () => ({
    ...model({ there: { from: 'S', to: 'I', rate: 1e9 }, back: { from: 'I', to: 'S', rate: 1e9 } }),
    ...run({ engine: 'exact', replicates: 1 }),
  }),
  'memory: an edge list of 200 MB': () => network(undefined, file('', 2e8)),
  'memory: a network of 20 million people': () => network(2e7, sparse(10)),
  'memory: a grid of 40 million cells': () => ({
    population: { type: 'grid', rows: 5000, columns: 8000, size: 1e9 },
  }),
  'memory: 100,000 days of 1,000 replicates': () => run({ days: 1e5, replicates: 1000 }),
  'memory: 10,000 cases of 10 million replicates': () => ({
    ...run({ replicates: 1e7 }),
    sweep: { beta: range(1e4, (i) => i) },
  }),
};

const SMALL = {
  parameters: { beta: 0.3, gamma: 0.2 },
  model: 'sir',
  population: { type: 'mixed', size: 100 },
  initial: { I: 1 },
  ...run(),
};
const refusals = [];
for (const [name, make] of Object.entries(INPUTS)) {
  const input = make();
  const path = join(folder, 'scenario.yaml');
  writeFileSync(path, typeof input === 'string' ? input : JSON.stringify({ ...SMALL, ...input }, null, 1));
  const before = process.cpuUsage();
  const { name: kind, message } = await runFile(path, { threads: 1 }).catch((error) => error);
  const { user, system } = process.cpuUsage(before);
  refusals.push({ name, kind, message, seconds: (user + system) / 1e6 });
}
rmSync(folder, { recursive: true });
console.log(JSON.stringify({ refusals, megabytes: process.resourceUsage().maxRSS / 1000 }));
