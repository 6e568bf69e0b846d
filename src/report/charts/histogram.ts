import * as Plot from '@observablehq/plot';
import { type Panel, plotPanel } from './chart.ts';
import { INK } from './palette.ts';

export interface HistogramOptions {
  readonly xLabel: string;
  readonly colour: string;
  readonly width: number;
  readonly height: number;
  /** A value to mark with a dashed line. */
  readonly mark?: number;
}

/** The distribution of a value over replicates, leaving out those in which it is undefined. */
export function histogramPanel(
  document: Document,
  all: Float64Array,
  { xLabel, colour, width, height, mark }: HistogramOptions,
): Panel {
  const values = all.filter((value) => !Number.isNaN(value)).sort();
  const bins = binsOf(values, Math.min(width / 9, Math.max(8, 2 * Math.sqrt(values.length))));
  const tallest = Math.max(1, ...bins.map(({ count }) => count));
  const span = bins.length > 0 ? bins[bins.length - 1].to - bins[0].from : 0;
  return plotPanel(document, {
    width,
    height,
    marginLeft: tallest >= 1000 ? 68 : 56,
    marginRight: 22,
    x: {
      label: xLabel,
      ...(bins.length === 1 && { domain: [bins[0].from - 4 * span, bins[0].to + 4 * span] }),
      ticks: Math.floor(width / 100),
      ...(span > 0 && span <= 4 && values.every(Number.isInteger) && { ticks: [...new Set(values)] }),
    },
    y: { label: 'Replicates', domain: [0, tallest], ticks: Math.min(4, tallest), nice: true },
    marks: [
      Plot.rectY(bins, { x1: 'from', x2: 'to', y: 'count', fill: colour, insetLeft: 0.5, insetRight: 0.5 }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
      mark === undefined ? null : Plot.ruleX([mark], { stroke: INK, strokeDasharray: '4 3' }),
    ],
  });
}

/** Whole numbers get bins of whole width, or some bins would hold more possible values than others. */
function binsOf(sorted: Float64Array, wanted: number): { from: number; to: number; count: number }[] {
  if (sorted.length === 0) return [];
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  const whole = sorted.every(Number.isInteger);
  const rough = Math.max((greatest - least) / wanted, 1e-6 * Math.abs(least)) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
  const shift = whole && step === 1 ? 0.5 : 0;
  const first = Math.floor(least / step);
  const bins = Array.from({ length: Math.floor(greatest / step) - first + 1 }, (_, i) => ({
    from: (first + i) * step - shift,
    to: (first + i + 1) * step - shift,
    count: 0,
  }));
  for (const value of sorted) bins[Math.floor(value / step) - first].count++;
  return bins;
}
