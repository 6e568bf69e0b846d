import * as Plot from '@observablehq/plot';
import type { MetricSummary } from '../../ensemble/result.ts';
import { type Chart, chartOf, type LegendEntry, plotPanel } from './chart.ts';

export interface EstimateLine extends LegendEntry {
  readonly points: readonly {
    readonly x: number;
    readonly summary: Pick<MetricSummary, 'mean' | 'ci95'> | undefined;
  }[];
}

/** Estimates with their intervals against a number, such as a swept parameter. */
export function estimatesChart(
  document: Document,
  title: string,
  lines: readonly EstimateLine[],
  labels: { x: string; y: string; note?: string; fromZero?: boolean; ticks?: number[] },
): Chart {
  // The first is drawn last, and so on top.
  const marks = lines.toReversed().flatMap(({ points, colour, dash }, i) => {
    // Intervals at one value stand side by side.
    const dx = Math.min(3, 12 / lines.length) * ((lines.length - 1) / 2 - i);
    const rows = points
      .map(({ x, summary }) => ({ x, y: summary?.mean, y1: summary?.ci95?.[0], y2: summary?.ci95?.[1] }))
      .sort((a, b) => a.x - b.x);
    return [
      Plot.line(rows, { x: 'x', y: 'y', stroke: colour, strokeDasharray: dash, dx }),
      Plot.ruleX(rows, { x: 'x', y1: 'y1', y2: 'y2', stroke: colour, strokeWidth: 1.5, dx }),
      Plot.dot(rows, { x: 'x', y: 'y', fill: colour, r: 3, dx }),
    ];
  });
  const panel = plotPanel(document, {
    height: 230,
    x: { label: labels.x, inset: 8, ticks: labels.ticks },
    y: { label: labels.y, nice: true, zero: labels.fromZero ?? true },
    marks,
  });
  return chartOf(title, panel, { note: labels.note, legend: lines.length > 1 ? lines : [] });
}
