import type { ComponentChildren, JSX } from 'preact';
import { useCallback } from 'preact/hooks';
import { formatNumber } from '../../base/format.ts';
import { type Curve, curvesChart } from '../../report/charts/curves.ts';
import { GREY } from '../../report/charts/palette.ts';
import type { CurveSet } from '../../report/run/sections/curves.ts';
import { Figure, type Readout } from '../parts/figure.tsx';
import type { PinnedChart } from '../state/saved.ts';
import { dayText } from '../parts/days.ts';

interface Props {
  readonly set: CurveSet;
  /** Its title is its entry in the legend. */
  readonly pinned?: PinnedChart;
  readonly start: string | undefined;
  readonly isLog?: boolean;
  /** The day on which the data of a fit end. */
  readonly dataEnd?: number;
  readonly children?: ComponentChildren;
}

const PINNED = { dash: '2 3', bands: undefined };

function valueText(value: number): string {
  return formatNumber(Number(value.toFixed(2)), 3);
}

function lastDayOf({ values, days }: Curve): number {
  return days?.at(-1) ?? values.length - 1;
}

/** Between two snapshots, the value on the line that is drawn. */
function valueOn({ values, days }: Curve, day: number): number {
  if (!days) return values[day];
  const next = days.findIndex((each) => each >= day);
  if (next === 0) return values[0];
  const share = (days[next] - day) / (days[next] - days[next - 1]);
  return share * values[next - 1] + (1 - share) * values[next];
}

export function CurveFigure({ set, pinned, start, isLog, dataEnd, children }: Props): JSX.Element {
  const isProjected = dataEnd !== undefined && set.curves.some((curve) => lastDayOf(curve) > dataEnd);
  const past = isProjected
    ? `The data end on ${dayText(dataEnd, start).replace('Day', 'day')}. The rest is a projection.`
    : '';
  const draw = useCallback(
    (width: number) => {
      // The legend takes the last curve of each label, so the empty one gives all pinned curves one grey entry.
      const behind: Curve[] = pinned
        ? [...pinned.curves, { colour: GREY, values: [] }].map((curve) => ({
            ...curve,
            ...PINNED,
            label: pinned.title,
          }))
        : [];
      const height = Math.round(Math.max(200, Math.min(0.62 * width, 340)));
      return curvesChart(document, set.title, [...set.curves, ...behind], {
        yLabel: set.yLabel ?? 'People',
        start,
        note: `${set.note ?? ''} ${past}`,
        width,
        height,
        scale: isLog ? 'log' : undefined,
      });
    },
    [set, pinned, start, isLog, past],
  );
  const all: Curve[] = [
    ...set.curves,
    ...(pinned?.curves ?? []).map((curve) => ({ ...curve, label: `${curve.label}, pinned` })),
  ];
  const readout: Readout = {
    last: Math.max(...all.map(lastDayOf)),
    at: (day) => ({
      heading: dayText(day, start),
      rows: all
        .filter((curve) => day <= lastDayOf(curve) && !curve.faint)
        .map((curve) => ({
          label: curve.label,
          colour: curve.colour,
          text: valueText(valueOn(curve, day)),
          detail: curve.bands?.[0].map((edge) => valueText(edge[day])).join(' to '),
        })),
    }),
  };
  return (
    <Figure draw={draw} readout={readout}>
      {isProjected && (
        <div class="projected" style={{ left: `${(100 * dataEnd) / readout.last}%` }}>
          Projected
        </div>
      )}
      {children}
    </Figure>
  );
}
