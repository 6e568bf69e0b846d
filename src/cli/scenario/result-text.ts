import { join } from 'node:path';
import { countOf, formatDuration } from '../../base/format.ts';
import type { Result } from '../../ensemble/result.ts';
import { sum } from '../../math/statistics.ts';
import { summaryJson } from '../../report/run/files.ts';
import { resultTables } from '../../report/run/tables.ts';
import { printable, textTable } from '../../report/text-table.ts';

export function printResult(result: Result, json = false): void {
  process.stdout.write(json ? summaryJson(result) : resultText(result));
}

export function printReportPath(folder: string, json = false): void {
  (json ? process.stderr : process.stdout).write(`Report: ${join(folder, 'report.html')}\n`);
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
