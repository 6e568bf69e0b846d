// How time and memory grow, how soon input past a limit is refused, and what a job of a million replicates needs.
// Usage: npm run build && npm run bench -- scaling [growth | limits | sizing]
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const root = (...parts) => join(import.meta.dirname, '..', ...parts);
const folder = mkdtempSync(join(tmpdir(), 'epiloom-scaling-'));
const at = (...parts) => join(folder, ...parts);
const show = (value) => value.toLocaleString('en', { maximumSignificantDigits: value < 10 ? 2 : 3 });
const row = (...cells) =>
  console.log(`| ${cells.map((cell) => (typeof cell === 'number' ? show(cell) : cell)).join(' | ')} |`);
const heading = (...names) => [names, names.map(() => '---')].forEach((cells) => row(...cells));

writeFileSync(
  at('usage.cjs'),
  `if (require('node:worker_threads').isMainThread)
    process.on('exit', () => require('node:fs').writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));`,
);

/** The CPU seconds and the peak megabytes of the whole command. */
function measure(...args) {
  const { status, stderr } = spawnSync(
    process.execPath,
    ['-r', './usage.cjs', root('dist', 'cli.js'), ...args],
    { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] },
  );
  if (status !== 0) throw new Error(`epiloom ${args.join(' ')}\n${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(at('usage.json'), 'utf8'));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1000 };
}

function write(name, count, line, head = '') {
  writeFileSync(at(name), head + Array.from({ length: count }, (_, i) => `${line(i)}\n`).join(''));
  return name;
}

function scenario(population, more = '') {
  const text = `parameters: {beta: 0.3, gamma: 0.2, xi: 0.05}\nmodel: sirs\npopulation: ${population}\ninitial: {I: 10}\nrun: {engine: exact, days: 10}\n${more}`;
  writeFileSync(at('scenario.yaml'), text);
  return 'scenario.yaml';
}

const intoFolder = (file, replicates, ...flags) => [
  'run',
  file,
  '--replicates',
  `${replicates}`,
  '--threads',
  '1',
  '--out',
  'out',
  '--force',
  ...flags,
];
const town = () => scenario('{type: mixed, size: 40}');
const dayOf = (i) => new Date(Date.UTC(2020, 0, 1 + i)).toISOString().slice(0, 10);

/** What grows, its smaller amount, and the command for an amount. */
const GROWTH = [
  ['Replicates, with checkpoints and a report', 100_000, (n) => intoFolder(town(), n)],
  ['Replicates, with `--daily csv`', 20_000, (n) => intoFolder(town(), n, '--daily', 'csv')],
  ['Replicates, with `--daily parquet`', 20_000, (n) => intoFolder(town(), n, '--daily', 'parquet')],
  [
    'Days',
    2000,
    (n) => intoFolder(town(), 100, '--set', `run.days=${n}`, '--set', 'beta=2', '--set', 'xi=0.5'),
  ],
  [
    'Rows of an edge list',
    200_000,
    (n) => {
      write('edges.txt', n, (i) => `${i % (n / 5)} ${(Math.imul(i, 0x9e3779b1) >>> 0) % (n / 5)}`);
      return ['check', scenario('{type: network, graph: {file: edges.txt}}')];
    },
  ],
  [
    'Rows of a table of cases',
    100_000,
    (n) => [
      'data',
      write(
        'cases.csv',
        n,
        (i) => `${dayOf(i % 1000)},c${Math.floor(i / 1000)},${i % 97}`,
        'date,county,new_cases\n',
      ),
      '--place',
      'c5',
      '--json',
    ],
  ],
];

function growth() {
  heading('What grows', 'From', 'Seconds', 'Ten times as many', 'Peak MB', 'Ten times as many');
  for (const [name, amount, command] of GROWTH) {
    const [few, many] = [amount, 10 * amount].map((n) => measure(...command(n)));
    row(name, amount, few.seconds, many.seconds, few.megabytes, many.megabytes);
  }
}

function limits() {
  const capped = [
    '-c',
    'ulimit -d 1000000; exec "$@"',
    'sh',
    process.execPath,
    root('test', 'support', 'beyond-limits.js'),
  ];
  const { refusals, megabytes } = JSON.parse(execFileSync('sh', capped, { encoding: 'utf8' }));
  heading('Input, under a cap of 1 GB', 'Outcome', 'Seconds');
  for (const { name, kind, seconds } of refusals)
    row(name, kind === 'InputError' ? 'refused' : 'NOT REFUSED', seconds);
  console.log(`\nPeak memory: ${show(megabytes)} MB`);
}

/** One shard of a real job is run whole. The merge is of a million replicates with the same days and metrics. */
function sizing() {
  const [file, million] = [
    root('examples', 'three-towns.yaml'),
    ['--replicates', '1000000', '--threads', '1'],
  ];
  const megabytesIn = (name) =>
    readdirSync(at(name), { recursive: true }).reduce(
      (total, each) => total + statSync(at(name, each)).size,
      0,
    ) / 1e6;
  heading('Step', 'Seconds', 'Peak MB', 'MB on disk');
  const step = (name, out, ...args) => {
    const { seconds, megabytes } = measure(...args, '--out', out);
    row(name, seconds, megabytes, megabytesIn(out));
  };
  step('Shard 1/1000, the trial', 'trial', 'run', file, ...million, '--shard', '1/1000');
  step('Shard 1/100', 'shard', 'run', file, ...million, '--shard', '1/100');
  const standIn = scenario(
    '{type: mixed, size: 30}',
    'metrics: {a: peak(I), b: final(R), c: total(infection)}',
  );
  for (let shard = 1; shard <= 20; shard++)
    measure(
      'run',
      standIn,
      ...million,
      '--set',
      'run.days=250',
      '--set',
      'xi=0',
      '--shard',
      `${shard}/20`,
      '--out',
      join('shards', `${shard}`),
    );
  step('Merging a million replicates from 20 shards', 'merged', 'merge', 'shards');
}

console.log(`${cpus()[0].model}, Node ${process.versions.node}; CPU seconds of one run, start-up included`);
try {
  for (const section of [growth, limits, sizing]) {
    if (process.argv[2] && process.argv[2] !== section.name) continue;
    console.log();
    section();
  }
} finally {
  rmSync(folder, { recursive: true });
}
