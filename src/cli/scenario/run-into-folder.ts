/** `epiloom run` into a results folder: choosing the folder, resuming, and stopping on a signal. */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { countOf, formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import type { Shard } from '../../ensemble/shards.ts';
import type { Target } from '../../node/checkpoint/open.ts';
import type { DailyFormat } from '../../node/results/daily-format.ts';
import { Failure } from '../../node/failure.ts';
import { unusedFolder } from '../../node/results/folder.ts';
import { FolderInUse, type Lock, lockFolder } from '../../node/results/lock.ts';
import { runInto } from '../../node/checkpoint/saved-run.ts';
import { saveResult } from '../../node/results/run-results.ts';
import { hasSubmission } from '../../node/slurm/submission.ts';
import { folderAfter, printAndWrite, printReportPath } from '../delivery.ts';
import type { OutputFlags } from '../options.ts';
import { progressDisplay } from '../progress.ts';
import { findingsIn } from './findings.ts';
import { printWarning } from './flags.ts';

export interface FolderFlags extends OutputFlags {
  resume?: boolean;
  shard?: string;
  daily?: DailyFormat;
  checkpointEvery?: string;
}

/** A replicate with more effort than this would keep the main thread from hearing Ctrl-C. */
const EFFORT_OF_A_LONG_REPLICATE = 3e6;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Prints every replicate's days, which pass through a temporary checkpoint as they may not fit in memory. */
export async function runThroughFolder(
  file: string,
  plan: Plan,
  threads: number,
  flags: FolderFlags,
): Promise<void> {
  const out = mkdtempSync(join(tmpdir(), 'epiloom-'));
  try {
    await runIntoFolder(file, plan, threads, { ...flags, out }, false);
  } catch (error) {
    // The usual advice is to resume from the folder, which is about to go.
    if (error instanceof Failure)
      throw new Failure(error.trouble, 'With --out, a run can be resumed.', error.exitCode);
    throw error;
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

export async function runIntoFolder(
  file: string,
  plan: Plan,
  threads: number,
  flags: FolderFlags,
  isKept = true,
): Promise<void> {
  const shard = flags.shard === undefined ? undefined : shardOf(flags.shard);
  const checkpointSeconds =
    flags.checkpointEvery === undefined ? undefined : secondsOf(flags.checkpointEvery);
  const { folder, lock } = await claim(file, flags, shard);
  const target: Target = { folder, earlier: earlierOf(flags), shard, daily: flags.daily };
  const offMain = threads > 1 || plan.cases.some(({ effort }) => effort > EFFORT_OF_A_LONG_REPLICATE);
  const progress = progressDisplay();
  const stop = stopOnSignals();
  // A busy main thread cannot run a signal's handler. So it gets one only after it has first reported progress.
  if (offMain) stop.listen();
  try {
    const replicates = await runInto(plan, target, lock, {
      threads,
      offMain,
      checkpointSeconds,
      signal: stop.signal,
      onStart: ({ kept, total, warnings }) => {
        warnings.forEach(printWarning);
        if (!flags.resume) return;
        console.error(
          kept > 0
            ? `Resuming ${folder}, which has ${formatNumber(kept)} of ${countOf(total, 'replicate')}.`
            : `${folder} has no replicates to resume from, so all ${formatNumber(total)} are run.`,
        );
      },
      onProgress: (state) => {
        stop.listen();
        progress.update(state);
      },
      save: (result, destination, everyDay) => {
        progress.stop();
        result.warnings.slice(plan.explanation.warnings.length).forEach(printWarning);
        return printAndWrite(
          findingsIn(result, everyDay),
          flags,
          async () => isKept && saveResult(result, destination, everyDay),
        );
      },
    });
    progress.stop();
    if (!shard) return isKept ? printReportPath(folder, flags) : undefined;
    const record = { version: 1, shard: shard.number, shards: shard.count, replicates, folder };
    console.log(
      flags.json
        ? JSON.stringify(record, null, 2)
        : `Shard ${shard.number}/${shard.count} is finished, with ${countOf(replicates, 'replicate')} in ${folder}. Join the shards with "epiloom merge".`,
    );
  } finally {
    progress.stop();
    lock.release();
    stop.release();
  }
}

export function earlierOf({ resume, force }: FolderFlags): Target['earlier'] {
  return resume ? 'resume' : force ? 'replace' : 'refuse';
}

/** Without --out: a new folder under results/, or for --resume the last of those. */
export function defaultFolder(file: string, resume = false): string {
  const first = folderAfter(file);
  if (!resume) return unusedFolder(first);
  let last = first;
  for (let number = 2; existsSync(`${first}-${number}`); number++) last = `${first}-${number}`;
  return last;
}

async function claim(
  file: string,
  { out, resume }: FolderFlags,
  shard: Shard | undefined,
): Promise<{ folder: string; lock: Lock }> {
  const named = out ?? (shard && join(folderAfter(file, '-shards'), String(shard.number)));
  for (;;) {
    const folder = named ?? defaultFolder(file, resume);
    // Its merge would replace this run's results, and its replicates are in shards that a run does not look at.
    if (hasSubmission(folder))
      refuse(
        `${folder} holds a submission to Slurm`,
        'Choose another folder, or continue that one with "epiloom submit --resume".',
      );
    try {
      return { folder, lock: await lockFolder(folder) };
    } catch (error) {
      // Two runs that start together pick the same new folder, and one then takes the next.
      if (!(error instanceof FolderInUse) || named !== undefined || resume) throw error;
    }
  }
}

/** The first signal asks the run to stop. A second one finds no listener, and ends the process. */
function stopOnSignals(): { signal: AbortSignal; listen: () => void; release: () => void } {
  const controller = new AbortController();
  let isListening = false;
  const onSignal = (name: (typeof SIGNALS)[number]): void => {
    // A scheduler may send SIGTERM more than once, and means the same each time.
    if (name === 'SIGINT') process.off(name, onSignal);
    const cause = name === 'SIGINT' ? 'the run was interrupted' : `the run was stopped by ${name}`;
    controller.abort(new Failure(cause, '', 128 + constants.signals[name]));
  };
  return {
    signal: controller.signal,
    listen: () => {
      if (!isListening) for (const name of SIGNALS) process.on(name, onSignal);
      isListening = true;
    },
    release: () => SIGNALS.forEach((name) => process.off(name, onSignal)),
  };
}

function shardOf(text: string): Shard {
  const [number, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= count && count <= LIMITS.shards) return { number, count };
  refuse(
    `--shard ${text} is not a shard`,
    `Give i/n, such as 3/8, with i from 1 to n and n at most ${formatNumber(LIMITS.shards)}.`,
  );
}

function secondsOf(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  refuse(`--checkpoint-every ${text} is not a number of seconds`, 'Give one, such as 30.');
}
