import * as Plot from '@observablehq/plot';
import { formatNumber } from '../../base/format.ts';
import { type Chart, chartOf, plotPanel, shortened, textWidth } from './chart.ts';
import { INK } from './palette.ts';

/** A number for each pair of labels, row by row, written on a shade that deepens up to `greatest`. */
export function heatMap(
  document: Document,
  title: string,
  {
    rows,
    columns,
    values,
  }: { rows: readonly string[]; columns: readonly string[]; values: readonly number[] },
  { greatest, note }: { greatest: number; note?: string },
): Chart {
  const cells = [...values.keys()].filter((i) => Number.isFinite(values[i]));
  const place = { x: (i: number) => i % columns.length, y: (i: number) => Math.floor(i / columns.length) };
  const shown = rows.map((label) => shortened(label, 150));
  const marginLeft = 24 + Math.max(...shown.map((label) => textWidth(label)));
  const panel = plotPanel(document, {
    height: 50 + 26 * rows.length,
    marginLeft,
    x: {
      type: 'band',
      domain: [...columns.keys()],
      tickFormat: (column: number) => shortened(columns[column], (500 - marginLeft) / columns.length),
      label: null,
    },
    y: {
      type: 'band',
      domain: [...rows.keys()],
      tickFormat: (row: number) => shown[row],
      label: null,
      grid: false,
    },
    color: { type: 'linear', scheme: 'oranges', domain: [0, greatest || 1] },
    marks: [
      Plot.cell(cells, { ...place, fill: (i: number) => values[i] }),
      Plot.text(cells, {
        ...place,
        text: (i: number) => formatNumber(values[i], 2),
        fill: (i: number) => (values[i] > 0.65 * greatest ? 'white' : INK),
      }),
    ],
  });
  return chartOf(title, panel, { note });
}
