/** The fit over the data, with breaks that can be dragged, and R0 with covariates laid over it. */
import type { JSX } from 'preact';
import { useCallback, useMemo } from 'preact/hooks';
import { formatFixed, formatNumber } from '../../base/format.ts';
import type { Association, EpochsWithCovariates } from '../../fit/epochs/association.ts';
import { BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION } from '../../report/charts/palette.ts';
import { epochLayers } from '../../report/fit/epochs-page.ts';
import { titled, whenText } from '../../report/fit/parts.ts';
import { epochsTable } from '../../report/fit/tables.ts';
import { type Layer, timelineChart } from '../../report/charts/timeline.ts';
import { htmlTable } from '../../report/html.ts';
import { markup } from '../../report/markup.ts';
import { Figure, type Readout, stepUnder, strideOf } from '../parts/figure.tsx';
import { Printed } from '../parts/printed.tsx';
import type { Schedule } from '../editing/schedule.ts';
import { dayOf, moveStart, scheduleOf } from './by-hand.ts';

const COVARIATE_COLOURS = [ORANGE, PURPLE, SKY, GREY];

function colourOf(covariate: number): string {
  return COVARIATE_COLOURS[covariate % COVARIATE_COLOURS.length];
}

/** A covariate stretched over the height of the chart. The legend gives its own range. */
function overlayOf({ name, weekly }: Association, index: number, top: number): Layer {
  const values = weekly.flatMap(({ value }) => value ?? []);
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  return {
    label: `${name}, from ${formatNumber(least, 3)} to ${formatNumber(greatest, 3)}`,
    colour: colourOf(index),
    points: weekly.map(({ date, value }) => [
      date,
      value === null ? null : (top * (value - least)) / (greatest - least || 1),
    ]),
  };
}

export function EpochCharts({
  fit,
  byHand,
  isLog,
}: {
  fit: EpochsWithCovariates;
  byHand: Schedule | undefined;
  isLog: boolean;
}): JSX.Element {
  const { curve, covariates, place, epochs } = fit;
  const last = curve.length - 1;
  const domain = [curve[0].date, curve[last].date] as const;
  const { cases, numbers, ceiling } = useMemo(() => {
    const layers = epochLayers(fit);
    const [reported, fitted] = layers.cases;
    // Shaded, the data still show where the fit lies right on them.
    const shade = reported.points.map(([when, value]) => [when, 1, value] as const);
    return { ...layers, cases: [{ ...reported, colour: GREY, bands: [shade] }, fitted] };
  }, [fit]);
  const drawCases = useCallback(
    (width: number) =>
      timelineChart(document, titled('Active cases', place), cases, {
        yLabel: 'People',
        domain,
        width,
        height: 220,
        scale: isLog ? 'log' : undefined,
      }),
    [fit, isLog],
  );
  const drawNumbers = useCallback(
    (width: number) => {
      const top = Math.max(1, ...epochs.map(({ r0 }) => r0));
      const layers = [...numbers, ...covariates.map((each, i) => overlayOf(each, i, top))];
      const note =
        covariates.length > 0
          ? 'Covariates are weekly means, each stretched to the height of R0.'
          : undefined;
      return timelineChart(document, titled('Reproduction number', place), layers, {
        yLabel: 'R',
        level: 1,
        ceiling,
        note,
        domain,
        width,
        height: 170,
      });
    },
    [fit],
  );
  const readout: Readout = {
    last,
    at: (day) => {
      const { date, observed, fitted, r0, effective_r } = curve[day];
      const beside = covariates.map(({ name, weekly }, i) => {
        const value = weekly.find((week) => Math.abs(dayOf(fit, week.date) - day) <= 3)?.value ?? null;
        return {
          label: name,
          colour: colourOf(i),
          text: value === null ? 'missing' : formatNumber(value, 3),
        };
      });
      const rows = [
        { label: 'Reported', colour: GREY, text: observed === null ? 'missing' : formatFixed(observed, 0) },
        { label: 'Fitted', colour: VERMILION, text: formatFixed(fitted, 0) },
        { label: 'R0', colour: BLUE, text: formatFixed(r0, 2) },
        { label: 'Effective R', colour: GREEN, text: formatFixed(effective_r, 2) },
      ];
      return { heading: whenText(date), rows: [...rows, ...beside] };
    },
  };
  const table = useMemo(
    () => markup`<section><h2>Epochs</h2>${htmlTable(epochsTable(fit))}</section>`,
    [fit],
  );
  return (
    <>
      <div class="charts stacked">
        <Figure draw={drawCases} readout={readout}>
          {scheduleOf(fit, byHand).breaks.map((when, i) => (
            <div
              key={i}
              class="break"
              role="slider"
              tabIndex={0}
              aria-label={`Break ${i + 1}`}
              aria-valuemin={0}
              aria-valuemax={last}
              aria-valuenow={dayOf(fit, when)}
              aria-valuetext={whenText(when)}
              style={{ left: `${(100 * dayOf(fit, when)) / last}%` }}
              onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
              onPointerMove={(event) => {
                if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
                const day = stepUnder(event, event.currentTarget.parentElement as Element, last);
                if (day !== dayOf(fit, when)) moveStart(fit, i + 1, day);
              }}
              onKeyDown={(event) => {
                const stride = strideOf(event);
                if (stride) moveStart(fit, i + 1, dayOf(fit, scheduleOf(fit).breaks[i]) + stride);
              }}
            />
          ))}
        </Figure>
        <Figure draw={drawNumbers} readout={readout} />
      </div>
      <div class="sections">
        <Printed markup={table} />
      </div>
    </>
  );
}
