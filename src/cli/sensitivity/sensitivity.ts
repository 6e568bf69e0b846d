import { parseOptions, type Texts } from '../../base/options.ts';
import { sensitivityOnThreads } from '../../node/threads/sensitivity-pool.ts';
import {
  indicesTable,
  sensitivityCsv,
  sensitivityFindings,
  subjectsOf,
} from '../../report/sensitivity/tables.ts';
import { printable, textTable, wrappedText } from '../../report/text-table.ts';
import { SENSITIVITY_OPTIONS } from '../../sensitivity/options.ts';
import { deliver, destinationIn, folderFor, type Tables } from '../delivery.ts';
import { threadsFrom } from '../flag-values.ts';
import type { OutputFlags } from '../options.ts';
import { progressDisplay } from '../progress.ts';
import { planFromFlags, printWarning, type ScenarioFlags } from '../scenario/flags.ts';

export interface SensitivityFlags extends ScenarioFlags, OutputFlags, Texts {
  threads?: string;
}

const NAMES = ['sensitivity.json', 'sensitivity.csv', 'report.html'];

export async function sensitivityCommand(file: string, flags: SensitivityFlags): Promise<void> {
  const { replicates } = parseOptions(SENSITIVITY_OPTIONS, flags);
  const threads = threadsFrom(flags);
  const plan = await planFromFlags(file, { ...flags, replicates: undefined });
  const destination = destinationIn(folderFor(file, 'sensitivity', flags), NAMES, flags);

  const progress = progressDisplay();
  const result = await sensitivityOnThreads(plan, {
    replicates,
    threads,
    onProgress: progress.update,
  }).finally(progress.stop);
  result.warnings.slice(plan.explanation.warnings.length).forEach(printWarning);
  const subjects = subjectsOf(result, plan.explanation.cases);
  const json = (): string => `${JSON.stringify(result, null, 2)}\n`;
  const text = (): string => {
    const width = process.stdout.columns || 120;
    const findings = sensitivityFindings(result, subjects).map((each) =>
      wrappedText(each, Math.min(width, 120)),
    );
    const tables = subjects.map((subject) => textTable(indicesTable(subject, result), width));
    return `${printable(result.title)}\n\n${findings.join('\n')}\n\n${tables.join('\n')}\n`;
  };
  const tables = (): Tables => ({ 'sensitivity.csv': sensitivityCsv(subjects) });
  await deliver({ text, json, tables }, flags, destination, async () => {
    const { offscreenDocument } = await import('../../report/offscreen.ts');
    const { sensitivityPage } = await import('../../report/sensitivity/page.ts');
    return {
      'sensitivity.json': [json()],
      'report.html': [sensitivityPage(result, subjects, plan.provenance, offscreenDocument())],
    };
  });
}
