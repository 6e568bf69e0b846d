import * as Plot from '@observablehq/plot';
import { type Chart, chartOf, type LegendEntry, plotPanel, shortened, textWidth } from './chart.ts';
import { INK } from './palette.ts';

export interface BarSeries extends LegendEntry {
  readonly values: readonly number[];
  readonly halfWidths?: readonly number[];
  /** In place of `halfWidths`, the two ends of each interval. */
  readonly ranges?: readonly (readonly number[] | undefined)[];
}

/** A row for each label, with a bar for each series. */
export function labelledBars(
  document: Document,
  title: string,
  labels: readonly string[],
  series: readonly BarSeries[],
  { xLabel, note, rowHeight = 17 }: { xLabel: string; note?: string; rowHeight?: number },
): Chart {
  const shown = labels.map((label) => shortened(label, 180));
  const thickness = 0.8 / series.length;
  const marks = series.flatMap(({ values, halfWidths, colour, ...own }, k) => {
    const ranges = own.ranges ?? halfWidths?.map((half, row) => [values[row] - half, values[row] + half]);
    const rows = [...values.keys()];
    const top = (row: number): number => row - 0.4 + k * thickness;
    return [
      Plot.rect(rows, {
        x1: 0,
        x2: (row: number) => values[row],
        y1: top,
        y2: (row: number) => top(row) + thickness,
        fill: colour,
      }),
      ranges &&
        Plot.ruleY(rows, {
          x1: (row: number) => ranges[row]?.[0],
          x2: (row: number) => ranges[row]?.[1],
          y: (row: number) => top(row) + thickness / 2,
          stroke: INK,
        }),
    ];
  });
  const panel = plotPanel(document, {
    height: 56 + labels.length * Math.max(rowHeight, 8 * series.length),
    marginLeft: 24 + Math.max(...shown.map((label) => textWidth(label))),
    x: { label: xLabel, grid: true, zero: true, nice: true, ticks: 5 },
    y: {
      domain: [labels.length - 0.5, -0.5],
      ticks: [...labels.keys()],
      tickFormat: (row: number) => shown[row],
      grid: false,
    },
    marks: [...marks, Plot.ruleX([0], { strokeOpacity: 0.5 })],
  });
  return chartOf(title, panel, {
    note,
    legend: series.length > 1 ? series.map((each) => ({ ...each, shape: 'box' })) : [],
  });
}

/** How often each whole number occurs, as shares. The rare largest values share the last bar. */
export function frequencyBars(
  document: Document,
  title: string,
  counts: readonly (readonly [number, number])[],
  labels: { xLabel: string; colour: string; note?: string },
): Chart {
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  let running = 0;
  const last = counts.find(([, count]) => (running += count) >= 0.995 * total)?.[0] ?? 0;
  const shares = new Map<number, number>();
  for (const [value, count] of counts)
    shares.set(Math.min(value, last), (shares.get(Math.min(value, last)) ?? 0) + (100 * count) / total);
  type Bar = [value: number, share: number];
  const isCut = counts.some(([value]) => value > last);
  const panel = plotPanel(document, {
    height: 220,
    x: {
      label: isCut ? `${labels.xLabel}; the last bar is ${last} or more` : labels.xLabel,
      ...(last < 8 && { ticks: [...Array(last + 1).keys()] }),
    },
    y: { label: 'Cases, %', nice: true },
    marks: [
      Plot.rectY([...shares], {
        x1: ([x]: Bar) => x - 0.42,
        x2: ([x]: Bar) => x + 0.42,
        y: ([, y]: Bar) => y,
        fill: labels.colour,
      }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
    ],
  });
  return chartOf(title, panel, { note: labels.note });
}
