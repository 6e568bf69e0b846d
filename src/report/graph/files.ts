import type { GraphContent, GraphResult, GraphSummary } from '../../ensemble/graph/result.ts';
import { csvLine } from '../csv.ts';

export function graphJson({ title, graphs }: GraphResult): string {
  const summaries = graphs.map(({ summary: { erased, ...summary } }) => ({
    ...summary,
    erased: { self_loops: erased.selfLoops, repeats: erased.repeats },
  }));
  const text = JSON.stringify({ version: 1, title, graphs: summaries }, null, 2);
  // A pair on one line keeps a distribution readable.
  return `${text.replace(/\[\n\s+([\d.e+-]+),\n\s+([\d.e+-]+)\n\s+\]/g, '[$1, $2]')}\n`;
}

/** One tidy table over all graphs. */
export function* distributionCsv(
  { graphs }: GraphResult,
  columns: readonly string[],
  rowsOf: (summary: GraphSummary) => readonly (readonly (string | number)[])[],
): Generator<string> {
  yield csvLine(['graph', ...columns]);
  for (const { summary } of graphs) for (const row of rowsOf(summary)) yield csvLine([summary.name, ...row]);
}

/** Can be read back as a table of `attributes`. */
export function* nodesCsv({ labels, ends, directed, attributes }: GraphContent): Generator<string> {
  const degrees = new Int32Array(labels.length);
  for (let at = 0; at < ends.length; at += directed ? 2 : 1) degrees[ends[at]]++;
  const others = [...attributes].filter(([name]) => name !== 'degree');
  yield csvLine(['node', 'degree', ...others.map(([name]) => name)]);
  for (const [node, label] of labels.entries())
    yield csvLine([label, degrees[node], ...others.map(([, values]) => values[node])]);
}
