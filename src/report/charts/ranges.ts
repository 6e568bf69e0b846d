import * as Plot from '@observablehq/plot';
import { type Panel, plotPanel, shortened, textWidth } from './chart.ts';
import { INK } from './palette.ts';

export interface RangeRow {
  readonly label: string;
  readonly colour: string;
  /** Undefined leaves the row empty. */
  readonly centre?: number;
  readonly outer?: readonly [low: number, high: number];
  readonly inner?: readonly [low: number, high: number];
}

/** A row for each label: a dot within a thick and a thin range, or a bar from 0 if no row has a range. */
export function rangesPanel(document: Document, rows: readonly RangeRow[], xLabel: string): Panel {
  const shown = rows.map(({ label }) => shortened(label, 210));
  const hasRanges = rows.some(({ outer }) => outer);
  const marks = rows.flatMap(({ colour, centre, outer, inner }, y) => {
    const line = (ends: RangeRow['outer'], strokeWidth: number): Plot.Markish =>
      ends && Plot.ruleY([y], { x1: ends[0], x2: ends[1], stroke: colour, strokeWidth });
    if (centre === undefined) return [];
    if (!hasRanges) return [line([0, centre], 15)];
    return [
      line(outer, 2),
      line(inner, 8),
      Plot.dot([y], { x: centre, y, r: 4.5, fill: '#fff', stroke: INK }),
    ];
  });
  const isFlat = rows.every(({ centre, outer }) => !centre && !outer?.some(Boolean));
  return plotPanel(document, {
    height: 58 + rows.length * (rows.length > 6 ? 22 : 30),
    marginLeft: 24 + Math.max(...shown.map((label) => textWidth(label))),
    marginRight: 36,
    x: { label: xLabel, grid: true, zero: true, nice: true, ticks: 4, ...(isFlat && { domain: [0, 1] }) },
    y: {
      domain: [rows.length - 0.5, -0.5],
      ticks: [...rows.keys()],
      tickFormat: (row: number) => shown[row],
      tickSize: 0,
      tickPadding: 10,
      grid: false,
    },
    marks: [Plot.ruleX([0], { strokeOpacity: 0.5 }), ...marks],
  });
}
