import type { ComponentChildren, JSX } from 'preact';
import { useCallback } from 'preact/hooks';
import { formatNumber } from '../../base/format.ts';
import { type Curve, curvesChart } from '../../report/charts/curves.ts';
import { GREY } from '../../report/charts/palette.ts';
import type { CurveSet } from '../../report/run/sections/curves.ts';
import { Figure, type Readout } from '../parts/figure.tsx';
import { dayText } from './days.ts';

interface Props {
  readonly set: CurveSet;
  readonly pinned?: CurveSet;
  readonly start: string | undefined;
  readonly isLog?: boolean;
  readonly children?: ComponentChildren;
}

const PINNED = { label: 'Pinned run', dash: '2 3', bands: undefined };

function peopleText(count: number): string {
  return formatNumber(Number(count.toFixed(2)), 3);
}

export function CurveFigure({ set, pinned, start, isLog, children }: Props): JSX.Element {
  const draw = useCallback(
    (width: number) => {
      // The legend takes the last curve of each label, so the empty one gives all pinned curves one grey entry.
      const behind: Curve[] = pinned
        ? [...pinned.curves, { colour: GREY, values: [] }].map((curve) => ({ ...curve, ...PINNED }))
        : [];
      const height = Math.round(Math.max(200, Math.min(0.62 * width, 340)));
      return curvesChart(document, set.title, [...set.curves, ...behind], {
        yLabel: 'People',
        start,
        note: set.note,
        width,
        height,
        scale: isLog ? 'log' : undefined,
      });
    },
    [set, pinned, start, isLog],
  );
  const all = [
    ...set.curves,
    ...(pinned?.curves ?? []).map((curve) => ({ ...curve, label: `${curve.label}, pinned` })),
  ];
  const readout: Readout = {
    last: Math.max(...all.map(({ values }) => values.length)) - 1,
    at: (day) => ({
      heading: dayText(day, start),
      rows: all
        .filter(({ values }) => day < values.length)
        .map(({ label, colour, values, bands }) => ({
          label,
          colour,
          text: peopleText(values[day]),
          detail: bands?.[0].map((edge) => peopleText(edge[day])).join(' to '),
        })),
    }),
  };
  return (
    <Figure draw={draw} readout={readout}>
      {children}
    </Figure>
  );
}
