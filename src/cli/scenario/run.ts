import { refuse } from '../../base/problem.ts';
import { runOnThreads, threadsFor } from '../../node/threads/threads.ts';
import { wholeNumber } from '../flag-values.ts';
import { progressDisplay } from '../progress.ts';
import { printResult } from './result-text.ts';
import type { FolderFlags } from './run-into-folder.ts';
import { planFromFlags, printWarning, type ScenarioFlags } from './flags.ts';

export interface RunFlags extends ScenarioFlags, FolderFlags {
  threads?: string;
}

export async function runCommand(file: string, flags: RunFlags): Promise<void> {
  const asked =
    flags.threads === undefined ? undefined : wholeNumber('--threads', flags.threads, 'a number of threads');
  const writesFiles = flags.out !== undefined || !flags.json;
  const { resume, shard, daily, checkpointEvery } = flags;
  const [needy] = Object.entries({ resume, shard, daily, 'checkpoint-every': checkpointEvery }).filter(
    ([, value]) => value !== undefined,
  );
  if (needy && !writesFiles)
    refuse(`--${needy[0]} needs a folder, and --json alone writes no files`, 'Add --out.');
  const plan = await planFromFlags(file, flags);
  const threads = threadsFor(plan, asked);
  // Checkpoints and files are loaded only by a run that has them.
  if (writesFiles) return (await import('./run-into-folder.ts')).runIntoFolder(file, plan, threads, flags);
  const progress = progressDisplay();
  const result = await runOnThreads({ ...plan, summaryOnly: true }, threads, {
    onProgress: progress.update,
  }).finally(progress.stop);
  result.warnings.slice(plan.explanation.warnings.length).forEach(printWarning);
  printResult(result, true);
}
