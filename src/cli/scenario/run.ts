import { refuse } from '../../base/problem.ts';
import { runOnThreads, threadsFor } from '../../node/threads/threads.ts';
import { isForProgram, printAndWrite } from '../delivery.ts';
import { threadsFrom } from '../flag-values.ts';
import { progressDisplay } from '../progress.ts';
import { expectTable, findingsIn } from './findings.ts';
import type { FolderFlags } from './run-into-folder.ts';
import { planFromFlags, printWarning, type ScenarioFlags } from './flags.ts';

export interface RunFlags extends ScenarioFlags, FolderFlags {
  threads?: string;
}

export async function runCommand(file: string, flags: RunFlags): Promise<void> {
  const asked = threadsFrom(flags);
  const writesFiles = flags.out !== undefined || !isForProgram(flags);
  const { resume, shard, daily, checkpointEvery, table } = flags;
  const [needy] = Object.entries({ resume, shard, daily, 'checkpoint-every': checkpointEvery }).filter(
    ([, value]) => value !== undefined,
  );
  if (needy && !writesFiles)
    refuse(
      `--${needy[0]} needs a folder, and --${table ? 'table' : 'json'} alone writes no files`,
      'Add --out.',
    );
  if (table && shard) refuse('a shard has no tables', 'Give --table to "epiloom merge".');
  const plan = await planFromFlags(file, flags);
  expectTable(plan, table);
  const threads = threadsFor(plan, asked);
  // Checkpoints and files are loaded only by a run that has them.
  if (writesFiles || table === 'daily') {
    const { runIntoFolder, runThroughFolder } = await import('./run-into-folder.ts');
    const own = table === 'daily' ? { ...flags, daily: daily ?? 'csv' } : flags;
    return (writesFiles ? runIntoFolder : runThroughFolder)(file, plan, threads, own);
  }
  const progress = progressDisplay();
  const result = await runOnThreads({ ...plan, summaryOnly: !table }, threads, {
    onProgress: progress.update,
  }).finally(progress.stop);
  result.warnings.slice(plan.explanation.warnings.length).forEach(printWarning);
  await printAndWrite(findingsIn(result), flags, () => Promise.resolve());
}
