/** Forecasts and their track records as tables, for the terminal and the report alike. */
import { countOf, formatFixed, formatNumber } from '../../base/format.ts';
import type { TrackRecord } from '../../fit/forecast/backtest.ts';
import type { Forecast } from '../../fit/forecast/forecast.ts';
import type { Skill } from '../../fit/forecast/score.ts';
import type { Cell, Table } from '../estimates.ts';
import { countCell, titled } from './parts.ts';

export const SKILL_COLUMNS = [
  'Forecasts',
  'Score',
  'Baseline',
  'Relative score',
  'In 50% interval',
  'In 95% interval',
];

const valueText = (value: number): string => formatNumber(value, 3);
const rangeText = (ends: readonly number[]): string => ends.map(valueText).join(' to ');

export function skillCells(skill: Skill): Cell[] {
  const fixed = (value: number | null, decimals: number): Cell => ({
    text: value === null ? '' : formatFixed(value, decimals),
  });
  const percent = (share: number | null): Cell => ({
    text: share === null ? '' : `${formatFixed(100 * share, 0)}%`,
  });
  return [
    countCell(skill.forecasts),
    fixed(skill.score, 3),
    fixed(skill.baseline_score, 3),
    fixed(skill.relative_score, 2),
    percent(skill.coverage_50),
    percent(skill.coverage_95),
  ];
}

/** What the forecasts of a calibrated scenario rest on. */
export function scenarioBasis(draws: number, variant: string | undefined): string {
  return `Forecasts of what will be reported, from ${countOf(draws, 'run')} of the calibrated scenario${variant === undefined ? '' : ` as "${variant}"`}. Their intervals cover the parameters, chance and the errors of reporting, if the model is right. They have no track record.`;
}

export function forecastTable(
  { place, column, measure, reference_date, forecasts, weeks }: Forecast,
  population: number | null,
): Table {
  const last = weeks[weeks.length - 1].observed;
  const hasRate = population !== null && measure === 'sum';
  return {
    title: titled('Forecast', place),
    note: `${measure === 'sum' ? 'New counts in each week' : 'The mean of each week'}, from "${column}". The week to ${reference_date} ${last === null ? 'was incomplete' : `had ${valueText(last)}`}.`,
    columns: [
      'Week to',
      'Weeks ahead',
      'Median',
      '50% interval',
      '95% interval',
      ...(hasRate ? ['Median per 100,000'] : []),
    ],
    rows: forecasts.map(({ target_end_date, horizon, median, ci50, ci95 }) =>
      [
        target_end_date,
        String(horizon),
        valueText(median),
        rangeText(ci50),
        rangeText(ci95),
        ...(hasRate ? [valueText((1e5 * median) / population)] : []),
      ].map((text) => ({ text })),
    ),
  };
}

export function trackRecordTable(place: string, { from, to, overall, horizons }: TrackRecord): Table {
  return {
    title: titled('Track record', place),
    note:
      overall.forecasts === 0
        ? 'There is too little history to replay a forecast, so this one is untested.'
        : `Forecasts replayed from ${from} to ${to}, each from the data up to its date. The score is the weighted interval score on log counts. A relative score below 1 beats repeating the last week.`,
    columns: ['Ahead', ...SKILL_COLUMNS],
    rows: [
      ...horizons
        .filter(({ forecasts }) => forecasts > 0)
        .map((skill) => [{ text: countOf(skill.horizon, 'week') }, ...skillCells(skill)]),
      [{ text: 'All' }, ...skillCells(overall)],
    ],
  };
}

export function placeRecordsTable(fits: readonly Forecast[]): Table {
  return {
    title: 'All places',
    columns: ['', 'Week to', 'Median', ...SKILL_COLUMNS],
    rows: fits.map(({ place, forecasts: [next], track_record }) => [
      { text: place },
      { text: next.target_end_date },
      { text: valueText(next.median) },
      ...skillCells(track_record.overall),
    ]),
  };
}
