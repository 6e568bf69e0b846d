import { readdirSync, readFileSync, renameSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { quietly } from '../../src/node/failure.ts';
import { planFile } from '../../src/node/plan-file.ts';
import { epiloom, startEpiloom, temporaryFolder, until } from '../support/cli.ts';
import { bytesIn, runHere, savedIn, VARIED } from '../support/runs.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

/** A run that no test waits for. */
const ENDLESS = ['run', 'flu.yaml', '--out', 'out', '--replicates', '500000', '--threads', '1'];

function small(files: Record<string, string> = {}) {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT, ...files });
  return { folder, out: join(folder, 'out') };
}

function numberIn(text: string, pattern: RegExp): number {
  expect(text).toMatch(pattern);
  return Number(pattern.exec(text)?.[1].replaceAll(',', ''));
}

/** Stands in for a disk that fills: once the checkpoint has replicates, each write to it stops half way. */
const FULL_DISK = `
const fs = require('node:fs');
const { openSync, writeSync, fdatasyncSync } = fs;
let [path, isFull] = ['', false];
fs.openSync = (...args) => ((path = String(args[0])), openSync(...args));
fs.fdatasyncSync = (file) => ((isFull = true), fdatasyncSync(file));
fs.writeSync = (file, ...rest) => {
  if (!isFull || file < 3 || !path.startsWith('out')) return writeSync(file, ...rest);
  writeSync(file, rest[0], rest[1], rest[2] >> 1, rest[3]);
  throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
};
require('node:module').syncBuiltinESMExports();`;

/** Makes a worker thread end in its fifth task, each of which reads the clock twice. */
const CRASHING_WORKER = `
const now = performance.now.bind(performance);
let calls = 0;
if (!require('node:worker_threads').isMainThread) performance.now = () => (++calls === 9 ? process.exit(9) : now());`;

test('one thread, many threads, merged shards, and a run killed at 20 random moments give the same bytes', async () => {
  const folder = temporaryFolder(VARIED);
  const run = ['run', 'flu.yaml', '--daily', 'parquet'];
  const succeed = (...args: string[]) => expect(epiloom(args, folder)).toMatchObject({ status: 0 });
  succeed(...run, '--threads', '1', '--out', 'one');
  succeed(...run, '--threads', '2', '--out', 'many');
  for (const shard of [1, 2])
    succeed(...run, '--threads', '1', '--shard', `${shard}/2`, '--out', `shard ${shard}`);
  succeed('merge', 'shard 2', 'shard 1', '--out', 'merged');

  const out = join(folder, 'killed');
  const resume = [...run, '--threads', '1', '--out', 'killed', '--resume', '--checkpoint-every', '0'];
  const random = new Random().restart(1, 0, 'kills');
  const saved = [0];
  const lock = join(out, 'run.lock');
  while (saved.length <= 20) {
    const { child, ended } = startEpiloom(resume, folder);
    // Moments are drawn in replicates, so that they spread over the run on any machine. The last fall in the writing.
    const moment = Math.min(1800, (saved.length - random.uniform()) * 100);
    const isOwner = () => quietly(() => readFileSync(lock, 'utf8'))?.includes(`"pid":${child.pid},`);
    await until(() => child.exitCode !== null || (isOwner() && savedIn(out, false) >= moment));
    await setTimeout(5 * random.uniform());
    child.kill('SIGKILL');
    const { signal, status } = await ended;
    expect(savedIn(out)).toBeGreaterThanOrEqual(Math.max(moment, ...saved));
    if (signal === 'SIGKILL') saved.push(savedIn(out));
    else expect(status).toBe(0);
  }
  expect(new Set(saved).size).toBeGreaterThan(2);
  succeed(...resume);

  const one = bytesIn(join(folder, 'one'));
  expect(Object.keys(one)).toEqual(expect.arrayContaining(['daily.parquet', 'strata.csv', 'tree.csv']));
  expect(['many', 'merged', 'killed'].map((name) => bytesIn(join(folder, name)))).toEqual([one, one, one]);
  expect(readdirSync(out).filter((name) => /^\.|lock|new$/.test(name))).toEqual([]);
});

test('a second run into a folder is refused, and Ctrl-C then saves all that the first has done', async () => {
  const { folder, out } = small();
  const { child, ended } = startEpiloom(ENDLESS, folder);
  await until(() => savedIn(out) > 0);
  expect(await startEpiloom([...ENDLESS, '--force'], folder).ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`another run is using out (process ${child.pid} on`),
  });
  child.kill('SIGINT');
  const { status, stderr } = await ended;
  expect(status).toBe(130);
  expect(numberIn(stderr, /interrupted\n {2}([\d,]+) of 500,000 replicates are saved in out.*--resume/)).toBe(
    savedIn(out),
  );
  expect(readdirSync(out)).toEqual(['checkpoint.bin']);
  expect(epiloom(['status', 'out'], folder).stdout).toMatch(/^out: stopped, with [\d,]+ of 500,000/);
});

test('when the disk fills, the finished replicates go to the temporary folder, and can be resumed from there', async () => {
  const { folder, out } = small({ 'full.cjs': FULL_DISK });
  const env = { NODE_OPTIONS: '--require ./full.cjs', TMPDIR: folder };
  const { status, stderr } = await startEpiloom([...ENDLESS, '--checkpoint-every', '0'], folder, { env })
    .ended;
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: cannot write to out: the disk is full\n/),
  ]);
  const rescued = numberIn(stderr, /(\d+) finished replicates went to/);
  expect(savedIn(out)).toBeGreaterThan(0);
  expect(savedIn(out)).toBeLessThan(rescued);
  renameSync(/went to (.*)\. Move/.exec(stderr)?.[1] ?? '', join(out, 'checkpoint.bin'));
  expect(await runHere(await planFile(join(folder, 'flu.yaml'), {}), { folder: out })).toEqual({
    kept: rescued,
    warnings: [],
  });
});

test('results that do not fit leave every replicate in the checkpoint, however short the run', async () => {
  const { folder, out } = small();
  // Room for the checkpoint, but not for the report.
  const wrapper = ['sh', '-c', 'ulimit -f 100; exec "$@"', 'sh'];
  expect(await startEpiloom(['run', 'flu.yaml', '--out', 'out'], folder, { wrapper }).ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /^error: cannot write to out: .*largest size.*\n {2}20 of 20 replicates are saved/,
    ),
  });
  expect([readdirSync(out), savedIn(out)]).toEqual([['checkpoint.bin'], 20]);
});

test('a folder that cannot be written to is refused before anything runs', () => {
  const { folder } = small();
  expect(epiloom([...ENDLESS, '--out', join('flu.yaml', 'out')], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: cannot write to flu\.yaml.out .*\n {2}Choose a folder/),
  });
});

test('a crashed worker leaves the finished replicates saved, and a checkpoint that is then cut short keeps its sound part', async () => {
  const { folder, out } = small({ 'crash.cjs': CRASHING_WORKER });
  const env = { NODE_OPTIONS: '--require ./crash.cjs' };
  const { status, stderr } = await startEpiloom(
    [...ENDLESS, '--threads', '2', '--checkpoint-every', '0'],
    folder,
    { env },
  ).ended;
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: a worker thread crashed: it exited with code 9\n/),
  ]);
  const saved = numberIn(stderr, /([\d,]+) of 500,000 replicates are saved/);
  expect(savedIn(out)).toBe(saved);

  const path = join(out, 'checkpoint.bin');
  truncateSync(path, statSync(path).size - 10);
  const resumed = epiloom([...ENDLESS, '--replicates', '1000', '--resume'], folder);
  expect(resumed.status).toBe(0);
  const kept = numberIn(
    resumed.stderr,
    /checkpoint\.bin: the checkpoint is damaged or cut short.*\n.*hold ([\d,]+) replicates/,
  );
  expect(kept).toBeGreaterThan(0);
  expect(kept).toBeLessThan(saved);
  expect(readFileSync(join(out, 'summary.json'), 'utf8')).toBe(
    epiloom(['run', 'flu.yaml', '--replicates', '1000', '--json'], folder).stdout,
  );
});

test.for([
  [['run', 'flu.yaml', '--json'], 'standard output'],
  [['check', 'flu.yaml', '--json'], 'standard output'],
  [['graph', 'flu.yaml', '--export', 'graph.gexf'], 'graph.gexf'],
  [['data', 'cases.csv', '--out', 'out'], 'out'],
  [['init', '--out', 'new.yaml'], 'new.yaml'],
] as const)('without room, %j names what it could not write, and leaves nothing', async ([args, path]) => {
  const { folder } = small({ 'cases.csv': 'date,cases\n2021-01-01,4\n2021-01-02,9', 'printed.txt': '' });
  const before = readdirSync(folder);
  // The first 512 bytes of each file go in, as on a disk that is nearly full.
  const wrapper = [
    'sh',
    '-c',
    `ulimit -f 1; exec "$@"${path === 'standard output' ? ' > printed.txt' : ''}`,
    'sh',
  ];
  const { status, stderr } = await startEpiloom(args, folder, { wrapper }).ended;
  expect([status, readdirSync(folder)]).toEqual([1, before]);
  expect(stderr).toMatch(
    new RegExp(`^error: cannot write to ${path}: .*largest size.*\\n {2}.*Make room.*\\n$`, 'm'),
  );
});
