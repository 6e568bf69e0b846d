import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../base/problem.ts';
import { CHECKPOINT_NAME } from '../../node/checkpoint/records.ts';
import { Failure } from '../../node/failure.ts';
import { refuseIfTaken } from '../../node/results/folder.ts';
import { lockFolder } from '../../node/results/lock.ts';
import { mergeShards } from '../../node/checkpoint/merge.ts';
import { resultDestination, saveResult } from '../../node/results/run-results.ts';
import { isForProgram, printAndWrite, printReportPath } from '../delivery.ts';
import type { OutputFlags } from '../options.ts';
import { findingsIn } from '../scenario/findings.ts';
import { printWarning } from '../scenario/flags.ts';

export async function mergeCommand(folders: string[], flags: OutputFlags): Promise<void> {
  const { out, force = false } = flags;
  const merge = (write: (merged: ReturnType<typeof mergeShards>) => Promise<unknown>): Promise<unknown> => {
    const merged = mergeShards(folders);
    merged.result.warnings.forEach(printWarning);
    return printAndWrite(findingsIn(merged.result, merged.everyDay), flags, () => write(merged));
  };
  if (out === undefined) {
    if (isForProgram(flags)) return void (await merge(() => Promise.resolve()));
    refuse('the merged results need a folder', 'Add --out, or --json to print the summary alone.');
  }
  const lock = await lockFolder(out);
  try {
    if (existsSync(join(out, CHECKPOINT_NAME)))
      refuse(
        `${out} holds a shard or the checkpoint of a run`,
        'Choose another folder for the merged results.',
      );
    const destination = { ...resultDestination(out, force), isLocked: true };
    refuseIfTaken(destination);
    await merge(({ result, everyDay }) => saveResult(result, destination, everyDay)).catch(
      (error: unknown) => {
        if (!(error instanceof Failure)) throw error;
        throw new Failure(error.trouble, `The shards are untouched. ${error.advice}`);
      },
    );
    printReportPath(out, flags);
  } finally {
    lock.release();
  }
}
