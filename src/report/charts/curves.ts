import * as Plot from '@observablehq/plot';
import { parseDate } from '../../base/dates.ts';
import type { DailySeries } from '../../ensemble/result.ts';
import { type Chart, chartOf, type LegendEntry, logAxis, type Panel, plotPanel } from './chart.ts';

/** A line by day, perhaps with a band around it. */
export interface Curve extends LegendEntry {
  readonly values: ArrayLike<number>;
  /** The day of each value, unless there is one for every day from 0. */
  readonly days?: readonly number[];
  readonly bands?: readonly (readonly [low: ArrayLike<number>, high: ArrayLike<number>])[];
  /** Drawn thinly, as one of many. */
  readonly faint?: boolean;
}

export interface CurveOptions {
  readonly yLabel: string;
  /** The date of day 0. */
  readonly start?: string;
  readonly note?: string;
  readonly width?: number;
  readonly height?: number;
  /** On a log scale, values below 1 are left out. */
  readonly scale?: 'log';
}

const MOST_POINTS = 1100;
const LEAST_DAYS_IN_YEARS = 1825;

/** The middle 95% of replicates, and if asked the middle half too. */
export function bandsOf({ quantiles }: DailySeries, withQuartiles = false): Curve['bands'] {
  const outer = [quantiles['0.025'], quantiles['0.975']] as const;
  return withQuartiles ? [outer, [quantiles['0.25'], quantiles['0.75']]] : [outer];
}

function curvesPanel(
  document: Document,
  curves: readonly Curve[],
  { yLabel, start, width, height, scale }: CurveOptions,
): Panel {
  const origin = start === undefined ? undefined : parseDate(start);
  const isLong = curves.some(({ values, days }) => (days?.at(-1) ?? values.length) > LEAST_DAYS_IN_YEARS);
  const x = (day: number): number | Date =>
    origin === undefined ? day / (isLong ? 365 : 1) : new Date((origin + day) * 86_400_000);
  const floor = scale ? 1 : -Infinity;
  const bands = curves.flatMap(({ values, colour, bands: own = [] }) =>
    own.map(([low, high]) =>
      Plot.areaY(daysToDraw(values), {
        x,
        y1: (day: number) => Math.max(floor, low[day]),
        y2: (day: number) => Math.max(floor, high[day]),
        fill: colour,
        fillOpacity: 0.17,
      }),
    ),
  );
  const lines = curves.map(({ values, days, colour, dash, faint }) =>
    Plot.line(daysToDraw(values), {
      x: (i: number) => x(days?.[i] ?? i),
      y: (i: number) => (values[i] < floor ? NaN : values[i]),
      stroke: colour,
      strokeDasharray: dash,
      strokeWidth: faint ? 0.8 : 1.9,
      strokeOpacity: faint ? 0.5 : 1,
      strokeLinecap: 'butt',
    }),
  );
  const isFlat = curves.every(({ values }) => Array.from(values).every((value) => value === 0));
  return plotPanel(document, {
    width,
    height,
    x: origin === undefined ? { label: isLong ? 'Year' : 'Day' } : { label: null, type: 'utc' },
    y: {
      label: yLabel,
      zero: true,
      nice: true,
      ...(isFlat && { domain: [0, 1] }),
      ...(scale && logAxis(linesOf(curves).flatMap((line) => line.map((value) => Math.max(floor, value))))),
    },
    marks: [...bands, Plot.ruleY([scale ? floor : 0], { strokeOpacity: 0.5 }), ...lines],
  });
}

export function curvesChart(
  document: Document,
  title: string,
  curves: readonly Curve[],
  options: CurveOptions,
): Chart {
  const legend = [...new Map(curves.map((curve) => [curve.label, curve])).values()];
  return chartOf(title, curvesPanel(document, curves, options), {
    note: options.note,
    legend,
    width: options.width,
  });
}

/** As `curvesChart`, without the end of a run if that is long and nothing happens in it. */
export function activeCurvesChart(
  document: Document,
  title: string,
  curves: readonly Curve[],
  options: CurveOptions,
): Chart {
  const lines = linesOf(curves);
  const visible = lines.flat().reduce((greatest, value) => Math.max(greatest, value), 0) / 400;
  const lastChange = Math.max(
    ...lines.map((line) => line.findLastIndex((value) => Math.abs(value - line[line.length - 1]) > visible)),
  );
  const end = 10 * Math.ceil((1.1 * lastChange + 5) / 10);
  if (lastChange < 0 || end > 0.6 * Math.max(...lines.map(({ length }) => length)))
    return curvesChart(document, title, curves, options);
  const cropped = curves.map((curve) => ({ ...curve, values: Array.from(curve.values).slice(0, end + 1) }));
  return curvesChart(document, title, cropped, {
    ...options,
    note: `${options.note ?? ''} Flat after day ${end}.`,
  });
}

function linesOf(curves: readonly Curve[]): number[][] {
  return curves
    .flatMap(({ values, bands = [] }) => [values, ...bands.flat()])
    .map((line) => Array.from(line));
}

/** Every day of a short run. Of a long one, the lowest and highest day in each stretch, so that no spike is lost. */
function daysToDraw(values: ArrayLike<number>): number[] {
  const stretch = Math.ceil((2 * values.length) / MOST_POINTS);
  if (stretch <= 2) return Array.from(values, (_, day) => day);
  const days = new Set([0]);
  for (let start = 0; start < values.length; start += stretch) {
    let [low, high] = [start, start];
    for (let day = start; day < Math.min(values.length, start + stretch); day++) {
      if (values[day] < values[low]) low = day;
      if (values[day] > values[high]) high = day;
    }
    days.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...days.add(values.length - 1)];
}
