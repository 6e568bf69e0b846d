import { countOf, formatDuration } from '../../base/format.ts';
import type { Result } from '../../ensemble/result.ts';
import { sum } from '../../math/statistics.ts';
import { findingsOf } from '../../report/run/findings/findings.ts';
import { meansTable, resultTables } from '../../report/run/tables.ts';
import { printable, textTable, wrappedText } from '../../report/text-table.ts';

export function resultText(result: Result): string {
  const {
    title,
    cases,
    provenance: { seconds, threads },
  } = result;
  const width = process.stdout.columns || 120;
  const populations = new Set(
    cases.map(
      ({ description: { population } }) =>
        `${countOf(Math.round(population.size), 'person', 'people')}; ${population.description}`,
    ),
  );
  const heading = [title, ...(populations.size === 1 ? populations : [])].map(printable).join('\n');
  const tables = resultTables(cases, result.economics).map((table) => textTable(table, width));
  const findings = findingsOf(result).map((paragraph) => wrappedText(paragraph, Math.min(width, 120)));
  const replicates = countOf(sum(cases.map((each) => each.replicates)), 'replicate');
  const means = meansTable(cases) ? 'Means and their precision are in the report and in summary.json.\n' : '';
  return `${heading}\n\n${findings.join('\n')}\n\n${tables.join('\n')}\n${means}${replicates} in ${formatDuration(seconds.simulating)} on ${countOf(threads, 'thread')}.\n`;
}
