import { formatNumber, formatPercent } from '../../base/format.ts';
import type { GraphResult, GraphSummary } from '../../ensemble/graph/result.ts';
import { printable, textTable } from '../text-table.ts';
import { caveatLines, descriptionLines, graphTables } from './tables.ts';

const MOST_BARS = 16;
const BAR_WIDTH = 40;

export function graphText({ graphs }: GraphResult, width: number): string {
  const summaries = graphs.map(({ summary }) => summary);
  const blocks = [
    descriptionLines(summaries).map(printable).join('\n'),
    ...graphTables(summaries).map((table) => textTable(table, width).replace('\n\n\n', '\n\n').trimEnd()),
    ...(summaries.length === 1 ? [degreeBars(summaries[0])] : []),
    ...caveatLines(summaries).map(printable),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** A long tail gets bins that double in width. */
function degreeBars({ degrees, nodes, directed, measures }: GraphSummary): string {
  const [least, greatest] = [degrees[0][0], measures.max_degree];
  const doubling = greatest >= MOST_BARS && greatest > 8 * measures.mean_degree;
  const step = Math.ceil((greatest - least + 1) / MOST_BARS);
  const bins: { range: string; people: number }[] = [];
  for (let from = least, to; from <= greatest; from = to + 1) {
    const last = (to = Math.min(greatest, doubling ? Math.max(0, 2 * from - 1) : from + step - 1));
    const inside = degrees.filter(([degree]) => degree >= from && degree <= last);
    bins.push({
      range: from === last ? formatNumber(from) : `${formatNumber(from)}-${formatNumber(last)}`,
      people: inside.reduce((total, [, people]) => total + people, 0),
    });
  }
  const most = Math.max(...bins.map(({ people }) => people));
  const widest = Math.max(...bins.map(({ range }) => range.length));
  const lines = bins.map(({ range, people }) =>
    [
      range.padStart(widest),
      formatNumber(people).padStart(formatNumber(most).length),
      formatPercent(people / nodes).padStart(9),
      '█'.repeat(Math.round((BAR_WIDTH * people) / most)),
    ]
      .join('   ')
      .trimEnd(),
  );
  return [`People by ${directed ? 'out-degree' : 'degree'}`, '', ...lines].join('\n');
}
