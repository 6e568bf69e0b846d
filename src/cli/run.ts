import { join, parse } from 'node:path';
import { countOf, formatDuration } from '../base/format.ts';
import { InputError } from '../base/problem.ts';
import type { Result } from '../ensemble/result.ts';
import { sum } from '../math/statistics.ts';
import { checkDestination, unusedFolder } from '../node/folder.ts';
import { resultDestination, saveResult } from '../node/results.ts';
import { runOnThreads, threadsFor } from '../node/threads.ts';
import { summaryJson } from '../report/files.ts';
import { resultTables } from '../report/tables.ts';
import { printable, textTable } from '../report/text-table.ts';
import { progressDisplay } from './progress.ts';
import { planFromFlags, printWarning, type ScenarioFlags } from './scenario-flags.ts';

export interface RunFlags extends ScenarioFlags {
  out?: string;
  force?: boolean;
  threads?: string;
}

export async function runCommand(file: string, flags: RunFlags): Promise<void> {
  if (flags.threads !== undefined && !/^\d+$/.test(flags.threads)) {
    throw new InputError({
      cause: `--threads ${flags.threads} is not a number of threads`,
      fix: 'Give a whole number, such as 4.',
    });
  }
  const plan = await planFromFlags(file, flags);
  const threads = threadsFor(plan, flags.threads === undefined ? undefined : Number(flags.threads));
  const folder = flags.out ?? (flags.json ? undefined : unusedFolder(join('results', parse(file).name)));
  const destination = folder === undefined ? undefined : resultDestination(folder, flags.force ?? false);
  if (destination) checkDestination(destination);

  const progress = progressDisplay();
  const result = await runOnThreads(plan, threads, { onProgress: progress.update }).finally(progress.stop);
  result.warnings.slice(plan.explanation.warnings.length).forEach(printWarning);
  process.stdout.write(flags.json ? summaryJson(result) : resultText(result));
  if (!destination) return;
  const written = await saveResult(result, destination);
  if (written !== folder && flags.out)
    console.error(`warning: another run wrote to ${folder} meanwhile, so this one went to ${written}`);
  (flags.json ? process.stderr : process.stdout).write(`Report: ${join(written, 'report.html')}\n`);
}

function resultText({ title, cases, provenance: { seconds, threads } }: Result): string {
  const populations = new Set(
    cases.map(
      ({ description: { population } }) =>
        `${countOf(Math.round(population.size), 'person', 'people')}; ${population.description}`,
    ),
  );
  const heading = [title, ...(populations.size === 1 ? populations : [])].map(printable).join('\n');
  const tables = resultTables(cases).map((table) => textTable(table, process.stdout.columns || 120));
  const replicates = countOf(sum(cases.map((each) => each.replicates)), 'replicate');
  return `${heading}\n\n${tables.join('\n')}\n${replicates} in ${formatDuration(seconds.simulating)} on ${countOf(threads, 'thread')}.\n`;
}
