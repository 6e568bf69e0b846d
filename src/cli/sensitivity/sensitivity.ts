import { join, parse } from 'node:path';
import { parseOptions, type Texts } from '../../base/options.ts';
import { checkDestination, unusedFolder, writeFolder } from '../../node/results/folder.ts';
import { sensitivityOnThreads } from '../../node/threads/sensitivity-pool.ts';
import {
  indicesTable,
  sensitivityCsv,
  sensitivityFindings,
  subjectsOf,
} from '../../report/sensitivity/tables.ts';
import { printable, textTable, wrappedText } from '../../report/text-table.ts';
import { SENSITIVITY_OPTIONS } from '../../sensitivity/options.ts';
import { wholeNumber } from '../flag-values.ts';
import { progressDisplay } from '../progress.ts';
import { planFromFlags, printWarning, type ScenarioFlags } from '../scenario/flags.ts';

export interface SensitivityFlags extends ScenarioFlags, Texts {
  out?: string;
  force?: boolean;
  threads?: string;
}

const NAMES = ['sensitivity.json', 'sensitivity.csv', 'report.html'];

export async function sensitivityCommand(file: string, flags: SensitivityFlags): Promise<void> {
  const { out, json, force = false } = flags;
  const { replicates } = parseOptions(SENSITIVITY_OPTIONS, flags);
  const threads =
    flags.threads === undefined ? undefined : wholeNumber('--threads', flags.threads, 'a number of threads');
  const plan = await planFromFlags(file, { ...flags, replicates: undefined });
  const folder = out ?? (json ? undefined : unusedFolder(join('results', `${parse(file).name}-sensitivity`)));
  const destination = folder === undefined ? undefined : { folder, names: NAMES, overwrite: force };
  if (destination) checkDestination(destination);

  const progress = progressDisplay();
  const result = await sensitivityOnThreads(plan, {
    replicates,
    threads,
    onProgress: progress.update,
  }).finally(progress.stop);
  result.warnings.slice(plan.explanation.warnings.length).forEach(printWarning);
  const text = `${JSON.stringify(result, null, 2)}\n`;
  const subjects = subjectsOf(result, plan.explanation.cases);
  if (json) process.stdout.write(text);
  else {
    const width = process.stdout.columns || 120;
    const findings = sensitivityFindings(result, subjects).map((each) =>
      wrappedText(each, Math.min(width, 120)),
    );
    const tables = subjects.map((subject) => textTable(indicesTable(subject, result), width));
    process.stdout.write(`${printable(result.title)}\n\n${findings.join('\n')}\n\n${tables.join('\n')}\n`);
  }
  if (!destination) return;

  const { offscreenDocument } = await import('../../report/offscreen.ts');
  const { sensitivityPage } = await import('../../report/sensitivity/page.ts');
  const files = {
    'sensitivity.json': [text],
    'sensitivity.csv': [...sensitivityCsv(subjects)],
    'report.html': [sensitivityPage(result, subjects, plan.provenance, offscreenDocument())],
  };
  const written = await writeFolder(destination, new Map(Object.entries(files)));
  if (written !== folder && out)
    printWarning({ cause: `another run wrote to ${out} meanwhile, so this one went to ${written}` });
  (json ? process.stderr : process.stdout).write(`Report: ${join(written, 'report.html')}\n`);
}
