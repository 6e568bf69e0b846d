import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plan } from '../../src/ensemble/planning/plan.ts';
import type { Problem } from '../../src/index.ts';
import { replicateCount } from '../../src/node/checkpoint/contents.ts';
import type { Target } from '../../src/node/checkpoint/open.ts';
import { scan } from '../../src/node/checkpoint/records.ts';
import { writeFolder } from '../../src/node/results/folder.ts';
import { dataFiles } from '../../src/node/results/run-results.ts';
import { lockFolder } from '../../src/node/results/lock.ts';
import { runInto } from '../../src/node/checkpoint/saved-run.ts';

/** Between them, its cases have all that a checkpoint must hold: trees, strata, drawn values, costs and dates. */
export const VARIED = {
  'edges.csv': Array.from(
    { length: 90 },
    (_, i) => `p${i % 30},p${(i * 7 + 1 + Math.floor(i / 30)) % 30}`,
  ).join('\n'),
  'flu.yaml': `parameters: {beta: 0.2, gamma: 0.2}
model: sir
population: {type: network, graph: {file: edges.csv}}
initial: {I: 2}
run: {days: 12, replicates: 600, engine: exact, start: 2030-01-01}
variants:
  trees: {run.record: [tree]}
  groups:
    population: {type: groups, sizes: {young: 60, old: 40}, contacts: [[3, 1], [1.5, 2]]}
    interventions: {jab: {type: move, from: S, to: R, per_day: 2, start: 3}}
  lanes:
    population: {type: mixed, size: 1000}
    beta: {distribution: gamma, mean: 0.5, sd: 0.1, every: day}
    run.engine: euler
    run.step: 0.5
`,
};

/** By name, the SHA-256 of each result that must not depend on how the work was split. */
export function bytesIn(folder: string): Record<string, string> {
  const names = readdirSync(folder).filter((name) => /\.(csv|parquet|gif)$|^summary\.json$/.test(name));
  if (!names.includes('summary.json')) throw new Error(`${folder} has no results.`);
  return Object.fromEntries(
    names.map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    ]),
  );
}

/** The replicates in the sound records of a folder's checkpoint. */
export function savedIn(folder: string, verify = true): number {
  const path = join(folder, 'checkpoint.bin');
  return existsSync(path) ? replicateCount(scan(path, verify).entries) : 0;
}

/** What `epiloom run` does with a folder, in this process. It saves after every task, and may stop at `stopAt`. */
export async function runHere(
  plan: Plan,
  target: Pick<Target, 'folder'> & Partial<Target>,
  { stopAt = Infinity, checkpointSeconds = 0 } = {},
): Promise<{ kept: number; warnings: readonly Problem[] }> {
  const lock = await lockFolder(target.folder);
  const stop = new AbortController();
  let start = { kept: 0, warnings: [] as readonly Problem[] };
  try {
    await runInto(plan, { earlier: 'resume', ...target }, lock, {
      threads: 1,
      offMain: false,
      checkpointSeconds,
      signal: stop.signal,
      onStart: ({ kept, warnings }) => (start = { kept, warnings }),
      onProgress: ({ done }) => done >= stopAt && stop.abort(new Error('stopped')),
      // Drawing the report would take most of the time.
      save: async (result, destination, everyDay) =>
        writeFolder(destination, await dataFiles(result, everyDay)),
    });
  } catch (error) {
    if (error !== stop.signal.reason) throw error;
  } finally {
    lock.release();
  }
  return start;
}
