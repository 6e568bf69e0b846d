/** A report's chart over time, drawn to fit and with a readout. */
import type { JSX } from 'preact';
import { useCallback, useMemo } from 'preact/hooks';
import { formatDate } from '../../base/dates.ts';
import { formatNumber } from '../../base/format.ts';
import { type Timeline, timelineChart } from '../../report/charts/timeline.ts';
import { numberOf } from '../editing/schedule.ts';
import { Figure, type Readout } from './figure.tsx';

function readoutOf({ layers, options: { domain } }: Timeline): Readout {
  const days =
    domain?.map(numberOf) ?? layers.flatMap(({ points }) => points.map(([when]) => numberOf(when)));
  const [first, last] = [days.reduce((a, b) => Math.min(a, b)), days.reduce((a, b) => Math.max(a, b))];
  const isDated = typeof layers[0].points[0][0] === 'string';
  const text = (value: number | null): string => (value === null ? 'missing' : formatNumber(value, 3));
  return {
    last: Math.max(1, Math.round(last - first)),
    at: (step) => {
      // Weekly values have no point on most days, so the nearest day that has one is read.
      const away = (day: number): number => Math.abs(day - first - step);
      const known = layers.flatMap(({ points }) => points.map(([when]) => numberOf(when)));
      const day = known.reduce((best, each) => (away(each) < away(best) ? each : best));
      const rows = layers.flatMap(({ label, colour, points, bands, as }) => {
        const [point, span] = [points, bands?.[0] ?? []].map((list) =>
          list.findIndex(([when]) => numberOf(when) === day),
        );
        if (point < 0 || as === 'faint' || points[point][1] === null) return [];
        const [, low = null, high = null] = bands?.[0][span] ?? [];
        const detail = low === null ? undefined : `band ${text(low)} to ${text(high)}`;
        return [{ label, colour, text: text(points[point][1]), detail }];
      });
      return { heading: isDated ? formatDate(day) : `Day ${formatNumber(day)}`, rows };
    },
  };
}

export function TimelineFigure({ timeline }: { timeline: Timeline }): JSX.Element {
  const { title, layers, options } = timeline;
  const draw = useCallback(
    (width: number) =>
      timelineChart(document, title, layers, {
        ...options,
        width,
        height: Math.min(options.height ?? 290, 0.7 * width),
      }),
    [timeline],
  );
  return <Figure draw={draw} readout={useMemo(() => readoutOf(timeline), [timeline])} />;
}
