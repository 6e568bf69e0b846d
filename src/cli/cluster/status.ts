import { createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { countOf, formatNumber, formatRuns } from '../../base/format.ts';
import { refuse } from '../../base/problem.ts';
import { Failure } from '../../node/failure.ts';
import { shellWords } from '../../node/slurm/scripts.ts';
import { readSubmission } from '../../node/slurm/submission.ts';
import { type Status, statusOf } from '../../node/status.ts';
import { isForProgram, printReportPath } from '../delivery.ts';
import type { OutputFlags } from '../options.ts';
import { progressDisplay } from '../progress.ts';

/** Seconds between polls, which grow as the wait goes on, to spare the cluster's controller. */
const PAUSE = { least: 0.5, most: 30, shareOfElapsed: 0.05 };
const MOST_FAILED_POLLS = 10;

export async function statusCommand(
  folder: string,
  { json, wait }: { json?: boolean; wait?: boolean },
): Promise<void> {
  const status = wait ? await ended(folder) : statusOf(folder);
  console.log(json ? JSON.stringify(status, null, 2) : statusText(folder, status));
  if (wait && status.state !== 'finished') process.exitCode = 1;
}

/** Returns once a submission's results are there, and throws if its jobs end without them. */
export async function waitFor(folder: string, flags: OutputFlags): Promise<void> {
  const status = await ended(folder);
  if (status.state !== 'finished')
    throw new Failure(`the jobs have ended without results: ${troubleIn(status)}`, nextStep(folder, status));
  printReportPath(folder, flags);
  if (!isForProgram(flags)) return;
  const path = join(folder, flags.json ? 'summary.json' : `${flags.table}.csv`);
  if (!existsSync(path)) refuse(`this result has no table "${flags.table}"`, `Its tables are in ${folder}.`);
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>)
    process.stdout.write(chunk);
}

async function ended(folder: string): Promise<Status> {
  const progress = progressDisplay();
  const startedAt = performance.now();
  try {
    for (let failedPolls = 0; ;) {
      try {
        const status = statusOf(folder);
        if (status.state === 'finished' || status.state === 'stopped') return status;
        progress.update({ done: status.saved, total: status.total, secondsLeft: undefined });
        failedPolls = 0;
      } catch (error) {
        // A busy controller fails to answer now and then.
        if (!(error instanceof Failure) || ++failedPolls > MOST_FAILED_POLLS) throw error;
      }
      const usual = (PAUSE.shareOfElapsed * (performance.now() - startedAt)) / 1000;
      await setTimeout(1000 * Math.min(PAUSE.most, Math.max(PAUSE.least, usual)));
    }
  } finally {
    progress.stop();
  }
}

function statusText(folder: string, status: Status): string {
  const { state, saved, total, shards, merge } = status;
  const stateOf = ({ state: own, reason }: Pick<Status, 'state' | 'reason'>): string =>
    reason && reason !== 'None' ? `${own} (${reason})` : own;
  const lines = [`${folder}: ${state}, with ${formatNumber(saved)} of ${countOf(total, 'replicate')} saved`];
  for (const kind of new Set(shards.map(stateOf)))
    lines.push(`  ${shardsText(shards.filter((shard) => stateOf(shard) === kind))}: ${kind}`);
  if (merge) lines.push(`  merge: ${stateOf(merge)}`);
  if ([status, ...shards].some((each) => each.state === 'stopped')) lines.push(nextStep(folder, status));
  return lines.join('\n');
}

function shardsText(shards: Status['shards']): string {
  return `${shards.length > 1 ? 'shards' : 'shard'} ${formatRuns(shards.map(({ shard }) => shard))}`;
}

function troubleIn({ shards }: Status): string {
  const stopped = shards.filter(({ state }) => state === 'stopped');
  return `${stopped.length > 0 ? shardsText(stopped) : 'the merge'} did not finish`;
}

function nextStep(folder: string, { shards, merge }: Status): string {
  const submission = readSubmission(folder);
  if (!submission) return 'To continue, run again with --resume.';
  const log = shards.find(({ state }) => state === 'stopped')?.log ?? merge?.log;
  const command = shellWords(['epiloom', 'submit', submission.file, '--out', folder, '--resume']);
  return `See ${log}, if the job started. To submit only what is left: ${command}`;
}
