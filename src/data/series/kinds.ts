/** Whether a variable holds running totals, new counts or a level. */
import { mention, type Problem } from '../../base/problem.ts';
import { roleOfName, variableFor } from './columns.ts';
import type { Group } from './groups.ts';
import { type CountKind, ROLES } from './options.ts';
import type { Table } from './table.ts';
import type { Points, Variable } from './variables.ts';
import { countsPeople, CUMULATIVE, fold, LEVEL, NEW } from './words.ts';

export interface Inferred {
  readonly kind: CountKind;
  readonly reason: string;
  /** The kind is inferred from nothing but the shape of a short series. */
  readonly doubt?: boolean;
  /** And that series has hardly changed. */
  readonly isGuess?: boolean;
  /** A level that is a rate or an average, and no number of people. */
  readonly isDerived?: boolean;
  readonly caveat?: Problem;
}

const TELLING_CHANGES = 10;
const MOST_MEASURES = 3;
/** Deaths within 28 days of a test are not among these. */
const SEVERAL_DAYS =
  /rolling|moving|weekly|(last|past) ?week|(?<!\d|within )(7|14|seven) ?(d|days?|tagen?|jours|dias)(?![a-z])/;

/** A handful of deaths cannot show whether they are totals, so they are taken as plainly named cases are. */
export function besideCases(own: Inferred, cases: { column: string; kind: CountKind } | undefined): Inferred {
  if (!own.isGuess || !cases || cases.kind === 'level') return own;
  const isPlain = !NEW.isIn(cases.column) && !CUMULATIVE.isIn(cases.column);
  return isPlain ? { kind: cases.kind, reason: 'like the cases' } : own;
}

/** What is known when a variable is looked at. */
export interface Outlook {
  /** The last day that helps to tell cumulative counts from new ones. */
  readonly lastDaySeen: number;
  /** The user has asked for a method that needs counts, which says that fractions are estimates of them. */
  readonly expectsCounts: boolean;
}

/** `groups` are the series in question. */
export function kindOf(
  table: Table,
  variable: Variable,
  groups: readonly Group[],
  outlook: Outlook,
): Inferred {
  const { layout } = table;
  const { name } = variable;
  if (table.rowKind === 'people') return { kind: 'new', reason: 'one for each row' };
  if (table.rowKind === 'reports') return { kind: 'new', reason: 'the sum of the reports of each date' };
  if (
    layout?.kind &&
    (ROLES.some((role) => variableFor(table, role) === variable) || table.variables.length === 1)
  )
    return { kind: layout.kind, reason: 'by the layout' };
  if (!countsPeople(name)) return { kind: 'level', reason: 'by its name', isDerived: true };
  if (variable.unit()) return { kind: 'level', reason: `by its unit "${variable.unit()}"`, isDerived: true };
  if (LEVEL.isIn(name) && !NEW.isIn(name)) return { kind: 'level', reason: 'by its name' };
  if (isRolling(variable, groups)) return { kind: 'level', reason: 'as it sums several days on every day' };
  const counted =
    NEW.isIn(name) && !CUMULATIVE.isIn(name)
      ? ({ kind: 'new', reason: 'by its name' } as const)
      : kindAmongAlike(table, variable, groups, outlook.lastDaySeen);
  if (counted.kind === 'level' || !variable.hasFractions()) return counted;
  // "Incidence" is as often a rate as a count.
  const namesPeople = CUMULATIVE.isIn(name) || roleOfName(name.replace(/incidence/i, '')) !== undefined;
  if (!namesPeople && !outlook.expectsCounts)
    return { kind: 'level', reason: 'as it holds fractions and counts of people are whole', isDerived: true };
  const cause = `"${name}" holds fractions, and is read as ${counted.kind} counts of people`;
  const fix = `If it is a rate or an average, use ${mention('counts', 'level')}. If not, use ${mention('counts', counted.kind)}.`;
  return { ...counted, doubt: false, caveat: { cause, fix } };
}

/** Such as "cases_last_7_days" or "weekly_cases", with a value on one day after another. */
function isRolling({ name, read }: Variable, groups: readonly Group[]): boolean {
  if (!SEVERAL_DAYS.test(fold(name))) return false;
  const days = groups.flatMap((group) => {
    const points = read(group, true);
    return [...points].filter(([, value]) => value > 0).map(([day]) => (points.get(day - 1) ?? 0) > 0);
  });
  return 2 * days.filter(Boolean).length > days.length;
}

/** All series of a column hold one kind, unless a few labels of another column set weekly rows beside running totals. */
function kindAmongAlike(
  table: Table,
  variable: Variable,
  groups: readonly Group[],
  lastDay: number,
): Inferred {
  const labelOf = ({ labels }: Group): string =>
    labels.filter((_, key) => table.keys[key].nature === 'other').join();
  const pooled = kindByShape(variable.name, shapeOf(table.groups, variable, '', lastDay));
  if (!table.keys.some(({ nature }) => nature === 'other')) return pooled;
  const label = labelOf(groups[0]);
  if (
    new Set(table.groups.map(labelOf)).size > MOST_MEASURES ||
    groups.some((group) => labelOf(group) !== label)
  )
    return pooled;
  const alike = table.groups.filter((group) => labelOf(group) === label);
  const own = kindByShape(variable.name, shapeOf(alike, variable, `=${label}`, lastDay));
  return own.kind === pooled.kind ? pooled : { ...own, doubt: true };
}

function kindByShape(name: string, { changes, falls, slides, negative, count }: Shape): Inferred {
  if (negative > 0.2 * count) return { kind: 'level', reason: 'as it is often negative' };
  if (CUMULATIVE.isIn(name) && falls <= 0.25 * changes) return { kind: 'cumulative', reason: 'by its name' };
  if (changes === 0) return { kind: 'new', reason: 'as it never changes', doubt: true, isGuess: true };
  if (falls <= 0.1 * changes && slides <= 0.01 * changes)
    return {
      kind: 'cumulative',
      reason: `as it ${falls > 0 ? 'hardly ever' : 'never'} falls`,
      doubt: changes < 30,
      isGuess: changes < TELLING_CHANGES,
    };
  return { kind: 'new', reason: 'as it rises and falls', doubt: falls <= 0.2 * changes };
}

type Shape = Record<'changes' | 'falls' | 'slides' | 'negative' | 'count', number>;

const emptyShape = (): Shape => ({ changes: 0, falls: 0, slides: 0, negative: 0, count: 0 });

/** Kept by day, since a backtest asks for the shape of a column up to one day after another. */
const shapesByDay = new WeakMap<Variable, Map<string, Map<number, Shape>>>();

/** `key` stands for the groups. */
function shapeOf(groups: readonly Group[], variable: Variable, key: string, lastDay: number): Shape {
  const known = shapesByDay.get(variable) ?? new Map<string, Map<number, Shape>>();
  const byDay = known.get(key) ?? dailyShapes(groups.map((group) => variable.read(group, true)));
  shapesByDay.set(variable, known.set(key, byDay));
  const total = emptyShape();
  const counts = Object.keys(total) as (keyof Shape)[];
  for (const [day, shape] of byDay) if (day <= lastDay) for (const each of counts) total[each] += shape[each];
  return total;
}

/** A slide is the third fall in a row, which corrections seldom make and a waning epidemic does. */
function dailyShapes(all: readonly Points[]): Map<number, Shape> {
  const byDay = new Map<number, Shape>();
  for (const points of all) {
    const known = [...points].filter(([, value]) => !Number.isNaN(value)).sort(([a], [b]) => a - b);
    let run = 0;
    known.forEach(([day, value], i) => {
      const shape = byDay.get(day) ?? emptyShape();
      byDay.set(day, shape);
      shape.count++;
      if (value < 0) shape.negative++;
      if (i === 0 || value === known[i - 1][1]) return;
      shape.changes++;
      run = value < known[i - 1][1] ? run + 1 : 0;
      if (run > 0) shape.falls++;
      if (run > 2) shape.slides++;
    });
  }
  return byDay;
}
