/** One variable of one place, from the rows of one table. */
import { countOf, formatNumber } from '../../base/format.ts';
import { InputError, mention, type Warn } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';
import { additiveGroups } from './additive.ts';
import { labelOfDay } from './calendar.ts';
import type { Group } from './groups.ts';
import { addUp, type Piece } from './join.ts';
import type { Inferred } from './kinds.ts';
import type { CountRole } from './options.ts';
import type { Selection } from './places.ts';
import type { Table } from './table.ts';
import type { Points, Variable } from './variables.ts';
import { countsPeople, fold, LEVEL } from './words.ts';

export interface PieceRequest {
  readonly table: Table;
  readonly variable: Variable;
  readonly role: CountRole;
  readonly selection: Selection;
  /** The groups that were added up for the cases, which the deaths and the recovered follow. */
  readonly groups?: readonly Group[];
  readonly inferred: Inferred;
  /** Later rows take no part. */
  readonly lastDay: number;
}

/** Parts that held this share of the date before are missed on the last. */
const NOTABLE_SHARE = 0.1;
/** A part with so many cases is unlikely to have none on the next date. */
const STEADY_COUNT = 10;

/** A sum that lacks a late place on its last date seems to fall, and Rt and forecasts follow it. */
function warnOfLateParts(
  groups: readonly Group[],
  pointsOf: (group: Group) => Points,
  whole: Points,
  { file, dated }: Table,
  warn: Warn,
): void {
  const days = [...whole.keys()].filter((day) => !Number.isNaN(whole.get(day)));
  const at = (group: Group, day: number): number => pointsOf(group).get(day) ?? NaN;
  const last = days[days.length - 1];
  const lateAfter = (day: number): Group[] =>
    groups.filter((group) => Number.isNaN(at(group, last)) && at(group, day) >= STEADY_COUNT);
  const before = days
    .slice(-4, -1)
    .findLast(
      (day) => sum(lateAfter(day).map((group) => at(group, day))) > NOTABLE_SHARE * (whole.get(day) ?? NaN),
    );
  if (before === undefined) return;
  const late = lateAfter(before);
  warn({
    cause: `the sum on ${labelOfDay(last, dated)} lacks "${late[0].name}"${late.length > 1 ? ` and ${formatNumber(late.length - 1)} more` : ''}, so it may be too low`,
    fix: `If reports are late, stop earlier with ${mention('to', labelOfDay(before, dated))}.`,
    place: { file },
  });
}

/** Such as "cases (thousands)", "deaths ('000)" and "cases x1000". */
const IN_MULTIPLES =
  /\b(thousands?|millions?|tausend|tsd|milliers|(x ?1 ?|1 ?(?=000s))000s?)\b|(?<!\d ?)\b000s?\b/;

export function pieceOf(request: PieceRequest, notes: string[], warn: Warn): Piece | undefined {
  const { table, variable, role, selection, inferred, lastDay } = request;
  const { kind, reason, doubt, isDerived, caveat } = inferred;
  const { name } = variable;
  const known = new Map<Group, Points>();
  const pointsOf = (group: Group): Points => {
    const cached = known.get(group);
    if (cached) return cached;
    const points = variable.read(group, countsPeople(name) && (kind !== 'level' || LEVEL.isIn(name)));
    if (lastDay < Infinity) for (const day of points.keys()) if (day > lastDay) points.delete(day);
    known.set(group, points);
    return points;
  };
  // A file that starts after the last day shows nothing of its kind, and would seem to contradict the others.
  if (lastDay < Infinity && selection.groups.every((group) => pointsOf(group).size === 0)) return undefined;
  const place = { file: table.file };
  if (role === 'cases') {
    const fix = `If that is wrong, use ${mention('counts', kind === 'new' ? 'cumulative' : 'new')}.`;
    if (doubt) warn({ cause: `"${name}" was read as ${kind} counts, ${reason}`, fix, place });
    if (caveat) warn({ ...caveat, place });
    if (table.guess?.kinds.includes(kind)) warn({ ...table.guess.problem, place });
  }
  if (!isDerived && IN_MULTIPLES.test(fold(name)))
    warn({
      cause: `"${name}" seems to count thousands or millions, and is read as single people`,
      fix: 'If it does, multiply the column in the file.',
      place,
    });
  if (isDerived && selection.groups.length > 1) {
    if (role !== 'cases') return undefined;
    throw new InputError({
      cause: `"${name}" is not a count, ${reason}, so its ${selection.groups.length} series cannot be added up`,
      fix: `Choose one with ${mention('place')} or ${mention('where')}, or say what it holds with ${mention('counts')}.`,
      place,
    });
  }
  notes.push(`${role} from "${name}": ${kind === 'level' ? 'a level' : `${kind} counts`}, ${reason}`);
  const groups = request.groups ?? additiveGroups(selection, { table, pointsOf, kind, notes, warn });
  const { points, partial } = addUp(groups.map(pointsOf), kind);
  if (groups.length > 1) notes.push(`the sum of ${groups.length} series`);
  if (selection.within.length > 0) {
    const used =
      selection.groups.length === 1 ? `the rows of "${selection.groups[0].name}" are used, and ` : '';
    notes.push(`${used}${countOf(selection.within.length, 'series', 'series')} that may overlap not added`);
  }
  if (partial > 0)
    notes.push(
      `on ${formatNumber(partial)} dates some series report no ${role}, and the sum covers the rest`,
    );
  if (role === 'cases' && partial > 0 && kind !== 'cumulative')
    warnOfLateParts(groups, pointsOf, points, table, warn);
  return {
    table,
    groups,
    column: name,
    kind,
    points,
    isDerived: isDerived ?? false,
    isInDoubt: doubt ?? false,
  };
}
