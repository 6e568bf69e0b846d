import { formatDate, parseDate } from '../../base/dates.ts';
import type { CaseResult } from '../../ensemble/result.ts';
import { csvLine } from '../csv.ts';

const EVENTS = ['infection', 'onset', 'test', 'report'] as const;

/** Each case has a file of its own, as a reader of line lists would add up the rows of several. */
export const LINE_LIST_FILES = Array.from({ length: 20 }, (_, i) =>
  i === 0 ? 'line-list.csv' : `line-list-${i + 1}.csv`,
);

/** An event has the date whose record first shows it, so that counts by date are those of trajectories.csv. */
export function* lineListCsv({ name, description, specimen }: CaseResult): Generator<string> {
  const start = parseDate(description.start ?? '') ?? 0;
  const rows = specimen.lineList ?? [];
  yield csvLine([
    'case_id',
    'person',
    ...Object.keys(rows[0]?.labels ?? {}),
    'infector',
    ...EVENTS.map((event) => `${event}_date`),
    'simulated_in',
  ]);
  for (const [i, row] of rows.entries()) {
    const dates = EVENTS.map((event) => row[event]).map((day) =>
      day === undefined ? '' : formatDate(start + Math.ceil(day - 1e-9)),
    );
    yield csvLine([i + 1, row.person, ...Object.values(row.labels), row.infector, ...dates, name]);
  }
}
