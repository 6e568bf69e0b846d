import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { LIMITS } from '../src/base/limits.ts';
import { readBytes } from '../src/node/host.ts';
import { runFile } from '../src/node/index.ts';
import { loadDataFile } from '../src/node/series-input.ts';
import { epiloom, ROOT, temporaryFolder } from './support/cli.ts';
import { SMALL_TEXT } from './support/scenarios.ts';

/** What the refusal of each limit must say. */
const SAYS: Record<Exclude<keyof typeof LIMITS, 'threads' | 'shards'> | 'memory', RegExp> = {
  scenarioBytes: /limit of 1 MB/,
  yamlAliases: /alias/,
  nesting: /200 deep|not valid YAML|is never closed/,
  expressionCharacters: /10000 characters/,
  parameters: /50,000 parameters.*10,000/s,
  metrics: /2,000 metrics.*1,000/s,
  compartments: /between 1 and 250/,
  transitions: /too many transitions/,
  interventions: /too many interventions/,
  stages: /stages.*100/s,
  cases: /limit is 10,000/,
  replicates: /run\.replicates.*10,000,000/s,
  days: /run\.days.*100,000/s,
  people: /population\.size.*1,000,000,000,000/s,
  labelledStrata: /100,000/,
  cells: /limit is 50,000,000/,
  nodes: /population\.size.*50,000,000/s,
  edges: /500,000,000 edges/,
  labels: /15,000,000 nodes/,
  fileBytes: /limit of 500 MB|holds more than/,
  eventsPerReplicate: /would not finish/,
  memory: /memory/,
};

test('under a cap of 1 GB, input past each limit is refused with that limit', () => {
  const script = join(ROOT, 'test', 'support', 'beyond-limits.js');
  const capped = ['-c', 'ulimit -d 1000000; exec "$@"', 'sh', process.execPath, script];
  // The variable caps the estimates where the system does not tell of ulimit.
  const env = { ...process.env, SLURM_MEM_PER_NODE: '1000' };
  const { refusals, megabytes } = JSON.parse(
    execFileSync('sh', capped, { encoding: 'utf8', env, timeout: 170_000 }),
  );
  const tried = new Set();
  for (const { name, kind, message } of refusals) {
    const limit = name.split(':')[0] as keyof typeof SAYS;
    expect({ name, kind, message }).toEqual({
      name,
      kind: 'InputError',
      message: expect.stringMatching(SAYS[limit]),
    });
    tried.add(limit);
  }
  expect(tried).toEqual(new Set(Object.keys(SAYS)));
  expect(megabytes).toBeLessThan(1000);
});

test('threads and shards have limits too', async () => {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  await expect(runFile(join(folder, 'flu.yaml'), { threads: 1025 })).rejects.toThrow('from 1 to 1024');
  expect(epiloom(['run', 'flu.yaml', '--shard', '1/10001'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('at most 10,000'),
  });
});

test("a table of cases that would not fit in a Slurm job's memory is refused before it is parsed", async (context) => {
  const path = join(temporaryFolder({ 'cases.csv': '' }), 'cases.csv');
  truncateSync(path, 5e6);
  expect((await loadDataFile(path)).content).toHaveLength(5e6);
  vi.stubEnv('SLURM_MEM_PER_NODE', '100');
  context.onTestFinished(() => void vi.unstubAllEnvs());
  await expect(loadDataFile(path)).rejects.toThrow('all that can be read with the memory available');
  // This is what a cluster says if it does not track memory.
  vi.stubEnv('SLURM_MEM_PER_NODE', '1');
  expect((await loadDataFile(path)).content).toHaveLength(5e6);
});

test('a file with no end is refused', async () => {
  await expect(readBytes('/dev/zero', 1e6)).rejects.toThrow('larger than the limit of 1 MB');
});
