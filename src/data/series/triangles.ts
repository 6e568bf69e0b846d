/** Triangles that are written by delay, or with a column for each report, as rows with two dates. */
import { formatDate } from '../../base/dates.ts';
import { countOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { axisOfTexts } from './axis.ts';
import { datedColumns, Frame } from './frame.ts';
import type { ReadOptions } from './options.ts';
import { dateColumns, eventColumnOf, mayCount, namesDelay } from './row-kinds.ts';
import { distinctDays } from './spacing.ts';
import { keysOf } from './strata.ts';
import { isMissing } from './values.ts';
import { CODE, CUMULATIVE, ROLE_WORDS, TOTAL } from './words.ts';

/** Such as "3", "d3", "delay_3", "value_3d" and ">80". */
const HEADING =
  /^(x|d|w|value|(?:delay|lag|day|week)s?)?[ _.]?(>?)(\d{1,3})\+?[ _]?(d|w|days?|weeks?)?_?(plus)?$/i;

export interface Unfolded {
  readonly frame: Frame;
  readonly event: number;
  readonly report: number;
}

/** Undefined for any other table. */
export function unfolded(
  frame: Frame,
  isWide: boolean,
  options: ReadOptions,
  warn: Warn,
): Unfolded | undefined {
  const { grid, header, names, rows } = frame;
  if (!header || options.rows === 'counts' || options.reportColumn !== undefined) return undefined;
  const headed = frame.where((name) => HEADING.test(name));
  const own = isWide ? undefined : frame.where(namesDelay).find((i) => !headed.includes(i));
  const spread = isWide ? datedColumns(header) : own === undefined ? headed : [];
  if (own === undefined && (spread.length < 3 || options.column !== undefined)) return undefined;
  if ((dateColumns(frame).length || dateColumns(frame, true).length) !== 1) return undefined;
  const side = eventColumnOf(frame, options, undefined);
  const texts = frame.texts(side);
  const isSum = (name: string): boolean =>
    spread.length > 0 && [TOTAL, CUMULATIVE, ROLE_WORDS.cases].some((words) => words.isIn(name));
  const kept = frame.where((name, i) => i === side || !(spread.includes(i) || i === own || isSum(name)));
  // Other counts, such as those of unknown delay, have no place in a triangle.
  const isCount = (i: number): boolean => i !== side && mayCount(frame, i);
  if (own === undefined && kept.some(isCount)) return undefined;
  const isKey = (i: number): boolean =>
    own === undefined ? i !== side : i === side || frame.typeOf(i) === 'text' || CODE.isIn(names[i]);
  const keys = kept.filter(isKey);
  // A date beside each place, or a delay beside each count, only describes it.
  if (1.5 * new Set(keysOf(frame, keys)).size > rows.length || new Set(texts).size < 3) return undefined;
  const dated = [...rows.keys()].filter((row) => /\d/.test(texts[row]));
  const daysOf = (some: readonly string[], name: string): readonly number[] =>
    axisOfTexts(some, name, grid, options, (i, cause, fix) => frame.refuse(dated[i] ?? 0, cause, fix)).days;
  const days = daysOf(
    dated.map((row) => texts[row]),
    names[side],
  );
  const cellsOf = (column: number): string[] => dated.map((row) => rows[row].fields[column] ?? '');
  /** The other date of a cell, by the positions of its row and its column. */
  let otherDay: (row: number, column: number) => number;
  let isTurned = false;
  if (isWide) {
    const top = daysOf(
      spread.map((i) => names[i]),
      'the header',
    );
    const hasCases = (sign: number): boolean =>
      spread.some((i, at) =>
        cellsOf(i).some((text, row) => Math.sign(top[at] - days[row]) === sign && /[1-9]/.test(text)),
      );
    isTurned = hasCases(-1);
    if (isTurned === hasCases(1)) return undefined;
    otherDay = (_, column) => top[column];
  } else {
    const delays = (own === undefined ? spread.map((i) => names[i]) : cellsOf(own)).map((text) => {
      const match = HEADING.exec(text);
      return match ? Number(match[3]) + match[2].length : NaN;
    });
    const name = names[own ?? spread[0]];
    const isRun = own !== undefined || delays.every((delay, i) => delay === delays[0] + i);
    // Bare numbers may be ages or districts, whose last row is as full as any.
    const isCut = (): boolean =>
      !names.some(isSum) && isMissing(cellsOf(spread[spread.length - 1])[days.indexOf(Math.max(...days))]);
    const isMeant = options.rows !== undefined || /delay|lag|^(d|w)_?0$|0[dw]$/i.test(name) || isCut();
    if (!isRun || !isMeant || !delays.some((delay) => delay <= 1) || delays.some(Number.isNaN))
      return undefined;
    const isWeekly = distinctDays(days).every((day) => (day - days[0]) % 7 === 0);
    const unit = /(?<![a-z])(w|weeks?|d|days?)(?![a-z])/i.exec(name)?.[1];
    const step = (unit ? /^w/i.test(unit) : isWeekly) ? 7 : 1;
    if (isWeekly && !unit)
      warn({
        cause: 'the dates are weekly, so the delays are read as weeks',
        fix: 'If they are days, put "days" in their heading.',
        place: { file: grid.name },
      });
    otherDay = (row, column) => days[row] + step * delays[own === undefined ? column : row];
  }
  grid.account.keep(rows, 'note', (_, row) => /\d/.test(texts[row]));
  const long = dated.flatMap((at, row) => {
    const { fields, line } = rows[at];
    const start = kept.map((i) => fields[i] ?? '');
    if (own !== undefined) return { line, fields: [...start, formatDate(otherDay(row, 0))] };
    return spread.flatMap((i, column) => {
      const [other, count = ''] = [otherDay(row, column), fields[i]];
      const isPossible = isTurned ? other <= days[row] : other >= days[row];
      return isPossible && !isMissing(count) ? { line, fields: [...start, formatDate(other), count] } : [];
    });
  });
  if (long.length === 0) return undefined;
  if (own === undefined)
    frame.notes.push(`a triangle of ${countOf(rows.length, 'row')}, with each cell taken as a row`);
  const added = own === undefined ? ['the header', 'cases'] : [names[own]];
  const fields = [...kept.map((i) => header.fields[i]), ...added];
  const [event, report] = isTurned ? [kept.length, kept.indexOf(side)] : [kept.indexOf(side), kept.length];
  const chosen = frame.chosen.map((i) => kept.indexOf(i)).filter((i) => i >= 0);
  return { frame: new Frame(grid, { ...header, fields }, long, frame.notes).with({ chosen }), event, report };
}
