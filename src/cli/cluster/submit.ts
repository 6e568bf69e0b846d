import { realpathSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { countOf, formatBytes, formatNumber, formatRuns } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { sum } from '../../math/statistics.ts';
import { scenarioName } from '../../node/host.ts';
import { PIPED } from '../../node/standard-input.ts';
import { refuseIfUnnamed } from '../../node/results/folder.ts';
import { updatedSettings } from '../../node/slurm/options.ts';
import { shellWords } from '../../node/slurm/scripts.ts';
import { readSubmission, settingsSchema, type SubmitSettings } from '../../node/slurm/submission.ts';
import { submit, planSubmission } from '../../node/slurm/submit.ts';
import { allocationFor } from '../../node/threads/threads.ts';
import { wholeNumber } from '../flag-values.ts';
import type { OutputFlags } from '../options.ts';
import { defaultFolder, earlierOf } from '../scenario/run-into-folder.ts';
import { planFromFlags } from '../scenario/flags.ts';
import { expectTable } from '../scenario/findings.ts';
import { waitFor } from './status.ts';

export interface SubmitFlags extends SubmitSettings, OutputFlags {
  resume?: boolean;
  shards?: string;
  mem?: string;
  dryRun?: boolean;
  wait?: boolean;
}

const USUAL_SHARDS = 10;

export async function submitCommand(file: string, flags: SubmitFlags): Promise<void> {
  if (flags.table && !flags.wait) refuse('--table needs the results', 'Add --wait.');
  const folder = flags.out ?? defaultFolder(file, flags.resume);
  refuseIfUnnamed(folder);
  const before = flags.resume ? readSubmission(folder) : undefined;
  const settings = updatedSettings(before?.settings ?? {}, {
    ...settingsSchema.parse(flags),
    ...(flags.table === 'daily' && { daily: 'csv' }),
    ...(flags.mem && { memory: flags.mem }),
  });
  const threads = countFrom('--threads', settings.threads ?? '1', LIMITS.threads);
  if (settings.maxRunning !== undefined) countFrom('--max-running', settings.maxRunning, LIMITS.shards);
  const asked =
    flags.shards === undefined ? before?.shards : countFrom('--shards', flags.shards, LIMITS.shards);
  if (before && asked !== before.shards)
    refuse(
      `${folder} was submitted as ${countOf(before.shards, 'shard')}, not ${asked}`,
      'Leave out --shards.',
    );
  // The nodes that will run it may have far more memory than this one.
  const plan = await planFromFlags(file, settings, Infinity);
  expectTable(plan, flags.table);
  const replicates = sum(plan.cases.map(({ description }) => description.replicates));
  const batch = {
    name:
      before?.name ??
      `epiloom-${parse(scenarioName(file))
        .name.replace(/[^\w.-]+/g, '_')
        .slice(0, 40)}`,
    ...(file === PIPED
      ? { file, piped: { text: plan.provenance.text, folder: resolve() } }
      : { file: resolve(file) }),
    folder: resolve(folder),
    command: [process.execPath, realpathSync(process.argv[1])],
    shards: asked ?? Math.min(USUAL_SHARDS, replicates),
    settings,
  };
  checkMemory(plan, threads, settings.memory);
  if (flags.dryRun) {
    const { arrays, merge } = planSubmission(plan, batch, earlierOf(flags));
    const scripts = [...arrays, ...(merge ? [merge] : [])].map(({ script }) => script);
    if (flags.json) console.log(JSON.stringify({ version: 1, scripts }, null, 2));
    else process.stdout.write(scripts.join('\n'));
    return console.error(
      `Nothing was submitted. A task needs about ${formatBytes(allocationFor(plan, threads))} of memory.`,
    );
  }
  const { shards, jobs } = await submit(plan, batch, earlierOf(flags));
  const what =
    shards.length > 0
      ? `${shards.length > 1 ? 'shards' : 'shard'} ${formatRuns(shards)} of ${batch.shards}, and `
      : '';
  const news =
    jobs.length > 0
      ? `Submitted ${what}the merge, as ${jobs.length > 1 ? 'jobs' : 'job'} ${jobs.join(', ')}.`
      : `Nothing in ${folder} needs submitting.`;
  if (flags.wait) {
    console.error(news);
    return waitFor(folder, flags);
  }
  console.log(
    flags.json
      ? JSON.stringify({ version: 1, folder, shards, jobs }, null, 2)
      : `${news}\nTo see progress: ${shellWords(['epiloom', 'status', folder])}`,
  );
}

function countFrom(flag: string, text: string, most: number): number {
  const count = wholeNumber(flag, text, 'a count');
  if (count >= 1 && count <= most) return count;
  refuse(`${flag} ${text} is out of range`, `Give a number from 1 to ${formatNumber(most)}.`);
}

/** Warns before submitting if --memory is less than a task needs. */
function checkMemory(plan: Plan, threads: number, memory = ''): void {
  const [, amount, unit = 'M'] = /^(\d+)([KMGT])?B?$/.exec(memory.toUpperCase()) ?? [];
  const bytes = Number(amount) * 1024 ** (1 + 'KMGT'.indexOf(unit));
  const needed = allocationFor(plan, threads);
  // To Slurm, --mem=0 means all the memory of the node.
  if (bytes > 0 && bytes < needed)
    console.error(
      `warning: --memory ${memory} may be too little, as a task needs about ${formatBytes(needed)}`,
    );
}
