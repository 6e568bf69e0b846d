/** Infections and nowcasts as tables, for the terminal and the report alike. */
import { formatFixed, formatNumber, listOf } from '../../base/format.ts';
import type { InfectionsFit } from '../../fit/infections/infections.ts';
import type { EventualCount, Nowcast } from '../../fit/nowcast/nowcast.ts';
import type { MeanAndSd } from '../../fit/options.ts';
import type { Cell, Table } from '../estimates.ts';
import { SKILL_COLUMNS, skillCells } from './forecast-tables.ts';
import { countCell, intervalCell, titled, whenText } from './parts.ts';

export const MOSTLY_OBSERVED = 0.5;

const daysText = ({ mean, sd }: MeanAndSd): string =>
  `${formatNumber(mean, 3)} days (SD ${formatNumber(sd, 3)})`;
const percentCell = (share: number): Cell => ({ text: `${formatFixed(100 * share, 0)}%` });

function peopleCell({ median, ci95 }: { median: number; ci95: readonly number[] }): Cell {
  return { text: formatNumber(median, 2), detail: ci95.map((end) => formatNumber(end, 2)).join(' to ') };
}

export function infectionsTable(
  { place, days, serial_interval, delays, truncation }: InfectionsFit,
  most: number,
): Table {
  const notes = [
    days.length > most && `The last ${most} of ${formatNumber(days.length)} days.`,
    `Generation time ${daysText(serial_interval)}.`,
    delays.length > 0
      ? `Delay ${listOf(delays.map(daysText))}.`
      : 'No delay was given, so infections have the dates of the file.',
    truncation && `Reported after ${daysText(truncation)}.`,
    'Intervals are 95% credible. Where under half of the infections are observed, the estimates mostly continue the trend.',
  ];
  return {
    title: titled('R by date of infection', place),
    note: notes.filter(Boolean).join(' '),
    columns: ['Date', 'R', 'Infections', 'Observed'],
    rows: days
      .slice(-most)
      .map(({ date, r, infections, observed_share }) => [
        { text: whenText(date) },
        r ? intervalCell(r.median, r.ci95) : { text: 'no cases' },
        infections ? peopleCell(infections) : { text: '' },
        percentCell(observed_share),
      ]),
  };
}

export function nowcastTable({ place, as_of, max_delay, days, last_week }: Nowcast, most: number): Table {
  const row = (label: string, { reported, median, ci50, ci95 }: EventualCount): Cell[] => [
    { text: label },
    countCell(reported),
    countCell(median),
    ...[ci50, ci95].map((ends) => ({ text: ends.map((end) => formatFixed(end, 0)).join(' to ') })),
  ];
  return {
    title: titled('Nowcast', place),
    note: `As known on ${as_of}. The intervals predict each count once reports with delays of up to ${max_delay} days are in.`,
    columns: ['Date', 'Reported', 'Median', '50% interval', '95% interval'],
    rows: [
      ...days.slice(-most).map((day) => row(day.date, day)),
      ...(days.at(-2) && days[days.length - 2].date < last_week.from
        ? []
        : [row(`Week to ${last_week.to}`, last_week)]),
    ],
  };
}

export function nowcastRecordTable(fits: readonly Nowcast[]): Table {
  return {
    title: 'Track record',
    note: 'Past nowcasts of the latest counts, each from the reports up to its day. The score is the weighted interval score on log counts. A relative score below 1 beats taking the counts as they stood.',
    columns: ['', 'Nowcasts', ...SKILL_COLUMNS.slice(1)],
    rows: fits.flatMap(({ place, track_record }) =>
      track_record ? [[{ text: place || 'All' }, ...skillCells(track_record)]] : [],
    ),
  };
}
