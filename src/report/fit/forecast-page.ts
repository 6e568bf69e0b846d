import { countOf } from '../../base/format.ts';
import type { TrackRecord } from '../../fit/forecast/backtest.ts';
import type { Forecast } from '../../fit/forecast/forecast.ts';
import type { Study } from '../../fit/study.ts';
import { type Chart, FULL_WIDTH } from '../charts/chart.ts';
import { BLUE, INK, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable } from '../html.ts';
import { forecastTable, placeRecordsTable, trackRecordTable } from './forecast-tables.ts';
import { studyPage, tableWithTitle, titled } from './parts.ts';
import { type Layer, type Point, type Span, timelineChart } from '../charts/timeline.ts';

const WEEKS_BEFORE_FAN = 20;
const FAN_LEVELS = [0.025, 0.1, 0.25];
const HORIZONS_CHARTED = [1, 4];
/** The axis ends at this multiple of the largest report or quartile, since a long tail would flatten all else. */
const MOST_HEADROOM = 2.5;

function labelOf({ measure }: Forecast): string {
  return measure === 'sum' ? 'New in the week' : 'Mean of the week';
}

function reportedLayer(weeks: Forecast['weeks']): Layer {
  return {
    label: 'Reported',
    colour: INK,
    as: 'dots',
    points: weeks.map(({ date, observed }) => [date, observed]),
  };
}

function fanChart(document: Document, fit: Forecast): Chart {
  const { forecasts, levels, reference_date } = fit;
  const recent = fit.weeks.slice(-WEEKS_BEFORE_FAN);
  const last = recent[recent.length - 1].observed;
  const bands = FAN_LEVELS.map((level): Span[] => {
    const i = levels.indexOf(level);
    return [
      [reference_date, last, last],
      ...forecasts.map(({ target_end_date, quantiles }): Span => [
        target_end_date,
        quantiles[i],
        quantiles[levels.length - 1 - i],
      ]),
    ];
  });
  const points: Point[] = [
    [reference_date, last],
    ...forecasts.map(({ target_end_date, median }): Point => [target_end_date, median]),
  ];
  const ceiling =
    MOST_HEADROOM *
    Math.max(...recent.map(({ observed }) => observed ?? 0), ...forecasts.map(({ ci50 }) => ci50[1]));
  const isCut = ceiling > 0 && forecasts.some(({ ci95 }) => ci95[1] > ceiling);
  return timelineChart(
    document,
    titled('The next four weeks', fit.place),
    [
      { label: 'Median, with 50%, 80% and 95% intervals', colour: BLUE, points, bands },
      reportedLayer(recent),
    ],
    {
      yLabel: labelOf(fit),
      width: FULL_WIDTH,
      height: 340,
      rules: [reference_date],
      ceiling: isCut ? ceiling : undefined,
      note: `Each week is drawn at its last day.${isCut ? ' The top of the fan is cut off, and the table gives it.' : ''}`,
    },
  );
}

function replayCharts(document: Document, fit: Forecast): Chart[] {
  const weeks = fit.weeks.filter(({ date }) => date > (fit.track_record.from ?? date));
  const ceiling = Math.max(1, ...weeks.map(({ observed }) => observed ?? 0)) * 1.5;
  return HORIZONS_CHARTED.flatMap((horizon) => {
    const made = fit.replayed.filter((each) => each.horizon === horizon);
    if (made.length < 2) return [];
    const byDate = new Map(made.map((each) => [each.target_end_date, each]));
    const missed = made.filter(({ observed, ci95 }) => observed < ci95[0] || observed > ci95[1]);
    const layers: Layer[] = [
      {
        label: 'Median and 95% interval',
        colour: BLUE,
        points: weeks.map(({ date }) => [date, byDate.get(date)?.median ?? null]),
        bands: [
          weeks.map(({ date }): Span => {
            const [low, high] = byDate.get(date)?.ci95 ?? [null, null];
            return [date, low, high];
          }),
        ],
      },
      reportedLayer(weeks),
      {
        label: 'Outside it',
        colour: VERMILION,
        as: 'dots',
        points: missed.map((each) => [each.target_end_date, each.observed]),
      },
    ];
    return timelineChart(
      document,
      titled(`Past forecasts, ${countOf(horizon, 'week')} ahead`, fit.place),
      layers,
      {
        yLabel: labelOf(fit),
        ceiling,
        note: 'Intervals that run far beyond the reports are cut off.',
      },
    );
  });
}

/** `pooled` is the record of all places together, where there are several. */
export function forecastPage(
  study: Study<Forecast>,
  pooled: TrackRecord | undefined,
  document: Document,
): string {
  const summary = `Forecasts of what will be reported, from each series' own trend and past${pooled ? ', and those of the other places' : ''}. They know nothing of new variants, policies or changes in testing, and are late at turning points: read them beside their track record.`;
  return studyPage('Forecast', summary, study, [
    pooled && {
      title: 'All places',
      content: [
        htmlTable(placeRecordsTable(study.places.map(({ fit }) => fit))),
        tableWithTitle(trackRecordTable('all places', pooled)),
      ],
    },
    ...study.places.map(({ fit, data }) => ({
      title: fit.place || 'Forecast and track record',
      content: [
        figures([fanChart(document, fit)]),
        htmlTable(forecastTable(fit, data.population)),
        tableWithTitle(trackRecordTable(fit.place, fit.track_record)),
        figures(replayCharts(document, fit)),
      ],
    })),
  ]);
}

export function scenarioForecastPage(study: Study<Forecast>, basis: string, document: Document): string {
  return studyPage(
    'Forecast',
    basis,
    study,
    study.places.map(({ fit, data }) => ({
      title: fit.place || fit.column,
      content: [figures([fanChart(document, fit)]), htmlTable(forecastTable(fit, data.population))],
    })),
  );
}
