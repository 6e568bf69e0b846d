/** Whether a variable holds running totals, new counts or a level. */
import { variableFor } from './columns.ts';
import { type CountKind, ROLES } from './options.ts';
import type { Table } from './table.ts';
import type { Points, Variable } from './variables.ts';
import { countsPeople, CUMULATIVE, LEVEL, NEW } from './words.ts';

export interface Inferred {
  readonly kind: CountKind;
  readonly reason: string;
  /** Only the shape of a short series speaks for the answer. */
  readonly doubt?: boolean;
  /** And that series has hardly changed. */
  readonly isGuess?: boolean;
}

const TELLING_CHANGES = 10;

/** A handful of deaths cannot show whether they are totals, so they are taken as plainly named cases are. */
export function besideCases(own: Inferred, cases: { column: string; kind: CountKind } | undefined): Inferred {
  if (!own.isGuess || !cases || cases.kind === 'level') return own;
  const isPlain = !NEW.isIn(cases.column) && !CUMULATIVE.isIn(cases.column);
  return isPlain ? { kind: cases.kind, reason: 'like the cases' } : own;
}

export function kindOf(table: Table, variable: Variable, lastDay: number): Inferred {
  const { layout } = table;
  const { name } = variable;
  if (
    layout?.kind &&
    (ROLES.some((role) => variableFor(table, role) === variable) || table.variables.length === 1)
  )
    return { kind: layout.kind, reason: 'by the layout' };
  if (!countsPeople(name)) return { kind: 'level', reason: 'by its name' };
  if (LEVEL.isIn(name) && !NEW.isIn(name)) return { kind: 'level', reason: 'by its name' };
  if (NEW.isIn(name) && !CUMULATIVE.isIn(name)) return { kind: 'new', reason: 'by its name' };
  const { changes, falls, slides, negative, count } = shapeOf(table, variable, lastDay);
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
