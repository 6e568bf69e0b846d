import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../base/problem.ts';
import { CHECKPOINT_NAME } from '../../node/checkpoint/records.ts';
import { Failure } from '../../node/failure.ts';
import { refuseIfTaken } from '../../node/results/folder.ts';
import { lockFolder } from '../../node/results/lock.ts';
import { mergeShards } from '../../node/checkpoint/merge.ts';
import { resultDestination, saveResult } from '../../node/results/run-results.ts';
import { printReportPath, printResult } from '../scenario/result-text.ts';
import { printWarning } from '../scenario/flags.ts';

export interface MergeFlags {
  out?: string;
  force?: boolean;
  json?: boolean;
}

export async function mergeCommand(
  folders: string[],
  { out, force = false, json }: MergeFlags,
): Promise<void> {
  const merge = (): ReturnType<typeof mergeShards> => {
    const merged = mergeShards(folders);
    merged.result.warnings.forEach(printWarning);
    printResult(merged.result, json);
    return merged;
  };
  if (out === undefined) {
    if (json) return void merge();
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
    const { result, everyDay } = merge();
    await saveResult(result, destination, everyDay).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      throw new Failure(error.trouble, `The shards are untouched. ${error.advice}`);
    });
    printReportPath(out, json);
  } finally {
    lock.release();
  }
}
