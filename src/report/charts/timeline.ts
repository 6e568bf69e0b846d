/** Charts over dates or day numbers, in which a missing value leaves a gap. */
import * as Plot from '@observablehq/plot';
import type { When } from '../../fit/options.ts';
import { type Chart, chartOf, type LegendEntry, logAxis, type Panel, plotPanel } from './chart.ts';
import { GREY } from './palette.ts';

export type Point = readonly [when: When, value: number | null];
export type Span = readonly [when: When, low: number | null, high: number | null];

export interface Layer extends LegendEntry {
  readonly points: readonly Point[];
  /** Default: a line. */
  readonly as?: 'dots' | 'steps' | 'faint';
  readonly bands?: readonly (readonly Span[])[];
}

export interface TimelineOptions {
  readonly yLabel: string;
  readonly note?: string;
  readonly width?: number;
  readonly height?: number;
  readonly scale?: 'log';
  /** The top of the axis. Anything above is cut off. */
  readonly ceiling?: number;
  /** Leaves zero off the axis. */
  readonly floats?: boolean;
  /** A value to draw a line at, such as R = 1. */
  readonly level?: number;
  /** Days to draw a line at, such as the starts of epochs. */
  readonly rules?: readonly When[];
  readonly domain?: readonly [When, When];
}

function xOf([when]: readonly [When, ...unknown[]]): number | Date {
  return typeof when === 'number' ? when : new Date(`${when}T00:00:00Z`);
}

export function timelinePanel(document: Document, layers: readonly Layer[], options: TimelineOptions): Panel {
  const { yLabel, width, height, scale, ceiling = Infinity, floats, level, rules = [], domain } = options;
  const y = (value: number | null): number =>
    value === null || (scale === 'log' && value < 1) ? NaN : Math.min(ceiling, value);
  const bands = layers.flatMap(({ bands: own = [], colour, as }) =>
    own.map((spans) =>
      Plot.areaY(spans, {
        x: xOf,
        y1: ([, low]: Span) => y(low),
        y2: ([, , high]: Span) => y(high),
        fill: colour,
        fillOpacity: 0.2,
        curve: as === 'steps' ? 'step-after' : 'linear',
      }),
    ),
  );
  const marks = layers.map(({ points, as, colour, dash }) => {
    const position = { x: xOf, y: ([, value]: Point) => y(value) };
    if (as === 'dots' && points.length <= 200)
      return Plot.dot(points, { ...position, fill: colour, r: points.length > 50 ? 2 : 3.2 });
    // Hundreds of dots would swell the page, and read no better than a thin line through those that are known.
    const drawn = as === 'dots' ? points.filter(([, value]) => value !== null) : points;
    const strokeWidth = as === 'faint' ? 0.7 : as === 'dots' ? 1.3 : 1.9;
    return Plot.line(drawn, {
      ...position,
      stroke: colour,
      strokeDasharray: dash,
      strokeWidth,
      strokeOpacity: as === 'faint' ? 0.45 : 1,
      curve: as === 'steps' ? 'step-after' : 'linear',
    });
  });
  const isDated = typeof layers[0].points[0][0] === 'string';
  const ticks = Math.floor((width ?? 540) / 90);
  const values = layers.flatMap(({ points }) => points.map(([, value]) => y(value))).filter((value) => value);
  const isFlat = values.length === 0;
  return plotPanel(document, {
    width,
    height,
    x: {
      ...(isDated ? { label: null, type: 'utc' } : { label: 'Day' }),
      ticks,
      domain: domain?.map((when) => xOf([when])),
    },
    y: {
      label: yLabel,
      ticks: (height ?? 290) < 200 ? 3 : 5,
      nice: true,
      zero: !floats,
      ...(scale && logAxis(values)),
      ...(isFlat && { domain: [scale === 'log' ? 1 : 0, 10] }),
    },
    marks: [
      Plot.ruleX(
        rules.map((when) => xOf([when])),
        { stroke: GREY, strokeOpacity: 0.3 },
      ),
      ...bands,
      level === undefined ? null : Plot.ruleY([level], { strokeOpacity: 0.6, strokeDasharray: '4 3' }),
      scale === 'log' || floats ? null : Plot.ruleY([0], { strokeOpacity: 0.5 }),
      ...marks,
    ],
  });
}

/** All that `timelineChart` needs to draw a chart again. It is plain data. */
export interface Timeline {
  readonly title: string;
  readonly layers: readonly Layer[];
  readonly options: TimelineOptions;
}

const drawn = new WeakMap<Document, Map<string, Timeline | undefined>>();

/** The charts that were drawn with a document, for the app to draw to fit. Those that share a title are left out. */
export function timelinesIn(document: Document): Timeline[] {
  return [...(drawn.get(document)?.values() ?? [])].filter((each) => each !== undefined);
}

export function timelineChart(
  document: Document,
  title: string,
  layers: readonly Layer[],
  options: TimelineOptions,
): Chart {
  const earlier = drawn.get(document) ?? new Map<string, Timeline | undefined>();
  drawn.set(document, earlier.set(title, earlier.has(title) ? undefined : { title, layers, options }));
  const legend = layers.map((layer) =>
    layer.as === 'dots' && layer.points.length <= 200 ? { ...layer, shape: 'box' as const } : layer,
  );
  return chartOf(title, timelinePanel(document, layers, options), {
    note: options.note,
    legend,
    width: options.width,
  });
}
