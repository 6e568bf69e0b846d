/** What a row of a table stands for: a person, a count, or a count with the date of its report. */
import { listOf } from '../../base/format.ts';
import { InputError, mention } from '../../base/problem.ts';
import { RowAccount } from '../account.ts';
import { sampleOf } from '../header.ts';
import { refuseFile } from '../text.ts';
import { isFullDate, isReadableDate, looksLikeDate } from './date-text.ts';
import { type Frame, frameOf } from './frame.ts';
import type { Grid } from './grid.ts';
import type { ReadOptions } from './options.ts';
import { isMissing, isNumber } from './values.ts';
import {
  AGE_OR_SEX,
  CODE,
  CUMULATIVE,
  DATE,
  isPopulation,
  NEW,
  PLACE_LEVELS,
  ROLE_WORDS,
  squeeze,
  VALUE,
  Vocabulary,
  WEEK,
  YEAR,
} from './words.ts';

const MOST_ROWS_ABOVE = 40;
const PERSON_ID =
  /^(case|patient|person|participant|caso|paciente|cas|fall)(id|no|nr|num|number)$|^id(case|caso|patient)$/;
const ROW_ID = /^(id|no|nr|column1)$/;
const EVENT = new Vocabulary('onset dt');
const SNAPSHOT = new Vocabulary('asof asofdate snapshot snapshotdate vintage datenstand');
const REPORT =
  new Vocabulary(`report reported reporting notified notification notificación notificação notific
  meldedatum déclaration`);

export const namesSnapshots = (name: string): boolean => SNAPSHOT.is(name) || /^(issue|version)/i.test(name);

export const namesDelay = (name: string): boolean =>
  /^(report(ing)?)?(delay|lag)(in)?(d|w|days?|weeks?)?$/.test(squeeze(name));

/** A column of numbers that neither labels the rows nor gives their population. */
export function mayCount(frame: Frame, column: number): boolean {
  const name = frame.names[column];
  const isLabel =
    [CODE, AGE_OR_SEX, YEAR, WEEK, ...PLACE_LEVELS].some((words) => words.isIn(name)) &&
    !ROLE_WORDS.cases.isIn(name);
  return (
    !isLabel &&
    !isPopulation(name) &&
    frame.header?.fields[column] !== '' &&
    frame.typeOf(column) === 'number'
  );
}

/** The column that tells people apart, if there is one. */
export function idColumn(frame: Frame): number | undefined {
  return [PERSON_ID, /^id$/].flatMap((pattern) => frame.where((name) => pattern.test(squeeze(name)))).at(0);
}

/** The name suits a column of a spreadsheet's numbers for dates, and no column of counts. */
function namesDates(name: string): boolean {
  const isCounted = [...Object.values(ROLE_WORDS), NEW, CUMULATIVE, VALUE].some((words) => words.isIn(name));
  return !isCounted && [DATE, EVENT, SNAPSHOT].some((words) => words.isIn(name));
}

/** Those in which at least half of the filled cells are whole dates, or with `orWeeks` weeks or months. */
export function dateColumns(frame: Frame, orWeeks = false): number[] {
  return frame.where((name, i) => {
    const texts = sampleOf(frame.texts(i).filter((text) => !isMissing(text)));
    const dates = texts.filter(
      frame.typeOf(i) !== 'number' || namesDates(name) ? isReadableDate : isFullDate,
    );
    return texts.length > 0 && (2 * dates.length >= texts.length || (orWeeks && frame.typeOf(i) === 'date'));
  });
}

const namesAgeOrSex = (name: string): boolean => AGE_OR_SEX.is(name) || /^age[ _(]*(in )?y/i.test(name);

function hasRepeatedDate(frame: Frame): boolean {
  return dateColumns(frame).some((i) => new Set(frame.texts(i)).size < frame.rows.length);
}

/** Ages in years, of which each date has few. A table of counts by age has nearly all of them on every date. */
function hasOwnAges(frame: Frame): boolean {
  const sizeOf = (column: number): number => new Set(frame.texts(column)).size;
  return frame
    .where((name, i) => namesAgeOrSex(name) && frame.typeOf(i) === 'number' && sizeOf(i) >= 8)
    .some((age) => dateColumns(frame).some((i) => 2 * frame.rows.length < sizeOf(i) * sizeOf(age)));
}

/** "case_number" may also count cases, so its numbers must nearly run on. */
function numbersPeople(frame: Frame, column: number): boolean {
  const name = squeeze(frame.names[column]);
  if (!PERSON_ID.test(name) && !/^(id|name|case|patient)$/.test(name)) return false;
  const labels = [...new Set(frame.texts(column))];
  if (!PERSON_ID.test(name)) {
    const isNumbered = labels.length >= 10 && labels.every((label, i) => Number(label) === i + 1);
    const isOwn = labels.length === frame.rows.length;
    return (
      isOwn &&
      (name === 'case' || name === 'patient' ? isNumbered && hasRepeatedDate(frame) : hasOwnAges(frame))
    );
  }
  const numbers = labels.map(Number).sort((a, b) => a - b);
  const runsOn = numbers[numbers.length - 1] - numbers[0] < 1.2 * labels.length;
  return (
    labels.length > 0.8 * frame.rows.length &&
    (name.includes('id') || frame.typeOf(column) === 'text' || (runsOn && labels.length >= 10))
  );
}

/** A list has a column that numbers its people, or else no number that could be a count. */
function isLineList(frame: Frame): boolean {
  const isAttribute = (name: string): boolean =>
    ROW_ID.test(squeeze(name)) || CODE.isIn(name) || namesAgeOrSex(name) || namesDelay(name);
  const ids = frame.where((_, i) => numbersPeople(frame, i));
  const numeric = frame.where(
    (name, i) => frame.typeOf(i) === 'number' && !isAttribute(name) && !ids.includes(i),
  );
  if (!frame.header || (ids.length === 0 && !numeric.every((i) => namesDates(frame.names[i])))) return false;
  const dates = dateColumns(frame);
  // A column called "case" may hold "confirmed" and "probable".
  const counts = frame.where(
    (name, i) =>
      (ROLE_WORDS.cases.is(name) || VALUE.is(name) || NEW.isIn(name)) &&
      ![...dates, ...ids].includes(i) &&
      (frame.typeOf(i) !== 'text' || /\d/.test(frame.texts(i).join())),
  );
  if (dates.length === 0 || counts.length > 0) return false;
  const repeats = hasRepeatedDate(frame);
  if (numeric.some((i) => !dates.includes(i))) return ids.length > 0 && repeats;
  return (
    repeats || dates.length > 1 || ids.length > 0 || (idColumn(frame) !== undefined && frame.names.length > 2)
  );
}

/** Joins a header of two rows, in which a merged cell spans several columns or both rows. */
function withOneHeader(grid: Grid): { grid: Grid; upper?: number } {
  const { rows } = grid;
  const at = rows.slice(0, MOST_ROWS_ABOVE).findIndex(({ fields }) => fields.some(isReadableDate)) - 2;
  if (at < 0) return { grid };
  const [upper, lower] = [rows[at].fields, rows[at + 1].fields];
  const columns = [...Array(Math.max(upper.length, lower.length)).keys()];
  const isMerged =
    ![...upper, ...lower].some((text) => isNumber(text) || looksLikeDate(text)) &&
    upper.filter(Boolean).length > 1 &&
    columns.some((i) => !upper[i] && lower[i]);
  if (!isMerged) return { grid };
  const fields = columns.map((i) => {
    const above = upper.slice(0, i + 1).findLast(Boolean) ?? '';
    const isRepeated = lower.filter((text) => text === lower[i]).length > 1;
    return lower[i] ? (isRepeated ? `${above} ${lower[i]}`.trim() : lower[i]) : (upper[i] ?? '');
  });
  return {
    grid: { ...grid, rows: rows.toSpliced(at, 2, { ...rows[at + 1], fields }) },
    upper: rows[at].line,
  };
}

/** The table in a grid, and whether each of its rows is a person. */
export function framed(grid: Grid, options: ReadOptions): { frame: Frame; isWide: boolean; isList: boolean } {
  const mayBeList = options.rows === 'people' || (options.rows === undefined && options.column === undefined);
  const joined = mayBeList ? withOneHeader(grid) : { grid };
  const looksLikeList = (): boolean => {
    try {
      return isLineList(
        frameOf({ ...joined.grid, account: new RowAccount(grid.account.placeOf) }, {}, false).frame,
      );
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  if (options.rows === 'people' || (joined.upper !== undefined && looksLikeList())) {
    if (joined.upper !== undefined) grid.account.skip(joined.upper, 'title');
    return { ...frameOf(joined.grid, options.where, false), isList: true };
  }
  const { frame, isWide } = frameOf(grid, options.where);
  return { frame, isWide, isList: mayBeList && !isWide && isLineList(frame) };
}

/** The column of report dates: as given, or by its name in a list, or in a table where both dates vary freely. */
export function reportColumnOf(frame: Frame, options: ReadOptions, isList: boolean): number | undefined {
  if (options.reportColumn !== undefined) return frame.find(options.reportColumn);
  const isAsked = options.rows === 'reports' || options.rows === 'snapshots';
  const own = options.dateColumn === undefined ? -1 : frame.find(options.dateColumn);
  const named = frame.where((name, i) => i !== own && (REPORT.isIn(name) || namesSnapshots(name)));
  const dates = named.length > 0 && options.rows !== 'counts' ? dateColumns(frame) : [];
  // Weeks beside two dates only label them.
  if (named.length > 0 && options.rows !== 'counts' && !isList && dates.length === 0)
    dates.push(...dateColumns(frame, true));
  const found = named.filter((i) => dates.includes(i));
  const event = own >= 0 ? own : dates.find((i) => !found.includes(i));
  if (found.length === 1 && event !== undefined) {
    const [events, reports] = [event, found[0]].map((i) => frame.texts(i));
    const pairs = new Set(events.map((text, row) => `${text} ${reports[row]}`)).size;
    if (isList || isAsked || [events, reports].every((texts) => pairs >= 1.5 * new Set(texts).size))
      return found[0];
  }
  if (!isAsked) return undefined;
  return refuseFile(
    frame.grid.name,
    'no column is clearly the date of report',
    `Name it with ${mention('reportColumn')}.`,
  );
}

/** The column of the dates to count by. */
export function eventColumnOf(frame: Frame, options: ReadOptions, report: number | undefined): number {
  frame.grid.used.add('dateColumn');
  const others = (orWeeks: boolean): number[] => dateColumns(frame, orWeeks).filter((i) => i !== report);
  const dates =
    options.dateColumn === undefined ? others(others(false).length === 0) : [frame.find(options.dateColumn)];
  if (dates.length === 1 && dates[0] !== report) return dates[0];
  const names = listOf(
    dates.map((i) => `"${frame.names[i]}"`),
    'or',
  );
  return dates.length > 1
    ? refuseFile(
        frame.grid.name,
        'the rows have several dates',
        `Choose the one to count by with ${mention('dateColumn')}: ${names}.`,
      )
    : refuseFile(
        frame.grid.name,
        `no column holds dates to count by${report === undefined ? '' : `, beside "${frame.names[report]}" for the reports`}`,
        `Name one with ${mention('dateColumn')}. It needs a day, a month and a year.`,
      );
}
