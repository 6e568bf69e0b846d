/** Which variable holds the cases, the deaths and the recovered, and whether each is cumulative. */
import { listOf } from '../../base/format.ts';
import { InputError } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type Kind, type Role, ROLES } from './options.ts';
import type { Points, Table, Variable } from './table.ts';
import { CUMULATIVE, DERIVED, fold, NEW, ROLE_WORDS, squeeze } from './words.ts';

const MOST_LISTED = 25;

export function variableNamed({ variables }: Table, name: string): Variable | undefined {
  return (
    variables.find((each) => each.name === name) ??
    variables.find((each) => squeeze(each.name) === squeeze(name))
  );
}

export function columnNames(tables: readonly Table[]): string[] {
  return [...new Set(tables.flatMap(({ variables }) => variables.map(({ name }) => name)))];
}

export function columnList(tables: readonly Table[]): string {
  const names = columnNames(tables);
  const more = names.length > MOST_LISTED ? [`${names.length - MOST_LISTED} more`] : [];
  return listOf([...names.slice(0, MOST_LISTED).map((name) => `"${name}"`), ...more], 'or');
}

export function refuseColumn(tables: readonly Table[], name: string): never {
  const place = { file: [...new Set(tables.map(({ file }) => file))].join(', ') };
  throw new InputError({
    cause: `there is no column of numbers called "${name}"`,
    fix: suggest(name, columnNames(tables)),
    place,
  });
}

/** "Confirmed deaths" are deaths. */
export function roleOfName(name: string): Role | undefined {
  return DERIVED.isIn(name) ? undefined : ROLES.findLast((role) => ROLE_WORDS[role].isIn(name));
}

/** The variable that the layout or the names point to. Of several, the one with the plainest name. */
export function variableFor(table: Table, role: Role): Variable | undefined {
  const { layout, variables } = table;
  if (table.role && variables.length === 1) return table.role === role ? variables[0] : undefined;
  if (layout?.roles) return variableNamed(table, layout.roles[role] ?? '\0');
  const qualifiers = ({ name }: Variable): number =>
    fold(name)
      .split(' ')
      .filter((word) => ![ROLE_WORDS[role], NEW, CUMULATIVE].some((words) => words.isIn(word))).length;
  const candidates = variables.filter(({ name }) => roleOfName(name) === role);
  const fewest = Math.min(...candidates.map(qualifiers));
  const plainest = candidates.filter((each) => qualifiers(each) === fewest);
  // New and cumulative counts of one thing agree. Anything else is the user's choice.
  const fresh = plainest.filter(({ name }) => NEW.isIn(name));
  const running = plainest.filter(({ name }) => CUMULATIVE.isIn(name) && !NEW.isIn(name));
  if (plainest.length < 2) return plainest.at(0);
  if (plainest.length === 2 && (fresh.length === 1 || running.length === 1))
    return fresh.length === 1 ? fresh[0] : plainest.find((each) => each !== running[0]);
  if (role !== 'cases') return undefined;
  const cause = `${listOf(plainest.map(({ name }) => `"${name}"`))} may each hold the cases`;
  throw new InputError({ cause, fix: 'Choose one with --column.', place: { file: table.file } });
}

/** The variable that needs no telling name: the only one, the only count, or the one that the layout is about. */
export function evidentVariable(table: Table): Variable | undefined {
  const { variables, layout } = table;
  if (variables.length === 1) return variables[0];
  if (layout?.covariates) return variableNamed(table, layout.covariates[0]);
  const counts = variables.filter(({ name }) => countsPeople(name));
  return counts.length === 1 ? counts[0] : undefined;
}

export function countsPeople(name: string): boolean {
  return !DERIVED.isIn(name);
}

/** `doubt` is set when only the shape of a short series speaks for the answer. */
export function kindOf(
  table: Table,
  variable: Variable,
  lastDay: number,
): { kind: Kind; reason: string; doubt?: boolean } {
  const { layout } = table;
  const { name } = variable;
  if (
    layout?.kind &&
    (ROLES.some((role) => variableFor(table, role) === variable) || table.variables.length === 1)
  )
    return { kind: layout.kind, reason: 'by the layout' };
  if (!countsPeople(name)) return { kind: 'level', reason: 'by its name' };
  if (NEW.isIn(name) && !CUMULATIVE.isIn(name)) return { kind: 'new', reason: 'by its name' };
  const { changes, falls, slides, negative, count } = shapeOf(table, variable, lastDay);
  if (negative > 0.2 * count) return { kind: 'level', reason: 'as it is often negative' };
  if (CUMULATIVE.isIn(name) && falls <= 0.25 * changes) return { kind: 'cumulative', reason: 'by its name' };
  if (changes === 0) return { kind: 'new', reason: 'as it never changes', doubt: true };
  if (falls <= 0.1 * changes && slides <= 0.01 * changes)
    return {
      kind: 'cumulative',
      reason: `as it ${falls > 0 ? 'hardly ever' : 'never'} falls`,
      doubt: changes < 30,
    };
  return { kind: 'new', reason: 'as it rises and falls', doubt: falls <= 0.2 * changes };
}

type Shape = Record<'changes' | 'falls' | 'slides' | 'negative' | 'count', number>;

const emptyShape = (): Shape => ({ changes: 0, falls: 0, slides: 0, negative: 0, count: 0 });

/** Kept by day, since a backtest asks for the shape of a column up to one day after another. */
const shapesByDay = new WeakMap<Variable, Map<number, Shape>>();

function shapeOf(table: Table, variable: Variable, lastDay: number): Shape {
  const byDay =
    shapesByDay.get(variable) ?? dailyShapes(table.groups.map((group) => variable.read(group, true)));
  shapesByDay.set(variable, byDay);
  const total = emptyShape();
  const keys = Object.keys(total) as (keyof Shape)[];
  for (const [day, shape] of byDay) if (day <= lastDay) for (const key of keys) total[key] += shape[key];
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
