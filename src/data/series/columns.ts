/** Which variable holds the cases, the deaths and the recovered. */
import { listOf } from '../../base/format.ts';
import { InputError, mention } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type CountRole, ROLES } from './options.ts';
import type { Table } from './table.ts';
import type { Variable } from './variables.ts';
import { countsPeople, CUMULATIVE, fold, NEW, ROLE_WORDS, squeeze } from './words.ts';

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
export function roleOfName(name: string): CountRole | undefined {
  return countsPeople(name) ? ROLES.findLast((role) => ROLE_WORDS[role].isIn(name)) : undefined;
}

/** The variable that the layout or the names point to. Of several, the one with the plainest name. */
export function variableFor(table: Table, role: CountRole): Variable | undefined {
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
  throw new InputError({ cause, fix: `Choose one with ${mention('column')}.`, place: { file: table.file } });
}

/** The variable that needs no telling name: the only one, the only count, or the one that the layout is about. */
export function evidentVariable(table: Table): Variable | undefined {
  const { variables, layout } = table;
  if (variables.length === 1) return variables[0];
  if (layout?.covariates) return variableNamed(table, layout.covariates[0]);
  const counts = variables.filter(({ name }) => countsPeople(name));
  return counts.length === 1 ? counts[0] : undefined;
}
