/** Chooses the rows of a table by the labels in any of its columns. */
import { listOf } from '../base/format.ts';
import { InputError } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import type { RowAccount } from './account.ts';
import { plainName } from './columns.ts';
import type { Row } from './rows.ts';

/** By the name of a column, the label or labels of the rows to keep. */
type Choice = Readonly<Record<string, string | number | readonly (string | number)[]>>;

const MOST_LISTED = 6;

/** A column or a label that the table lacks is refused. `columns` are the positions of those that were named. */
export function chooseRows(
  header: Row | undefined,
  body: readonly Row[],
  choice: Choice,
  account: RowAccount,
): { rows: readonly Row[]; columns: number[] } {
  const names = header?.fields ?? [];
  const refuse = (cause: string, fix: string): never => {
    throw new InputError({ cause, fix, place: account.placeOf((header ?? body[0]).line) });
  };
  let rows = body;
  const columns = Object.entries(choice).map(([name, labels]) => {
    const column = names.includes(name) ? names.indexOf(name) : names.map(plainName).indexOf(plainName(name));
    if (column < 0)
      refuse(
        `there is no column "${name}" to choose rows by`,
        header ? suggest(name, names) : 'Give the table a header.',
      );
    const present = [...new Set(rows.map(({ fields }) => fields[column] ?? ''))];
    const among = rows.length < body.length ? ' among those chosen so far' : '';
    const wanted = new Set(
      [labels].flat().flatMap((label) => {
        const found = matching(label, present);
        if (found.length > 0) return found;
        const listed = String(label)
          .split(',')
          .map((part) => matching(part.trim(), present));
        if (listed.every(({ length }) => length > 0)) return listed.flat();
        return refuse(
          `no row${among} has "${label}" in the column "${names[column]}"`,
          suggest(String(label), present),
        );
      }),
    );
    rows = account.keep(rows, 'unchosen', ({ fields }) => wanted.has(fields[column] ?? ''));
    return column;
  });
  return { rows, columns };
}

/** The label as written, or else in another case, or else as a number: YAML reads the code 06 as 6. */
function matching(label: string | number, present: readonly string[]): string[] {
  const text = String(label).normalize();
  if (present.includes(text)) return [text];
  const isSameNumber = (other: string): boolean =>
    /\d/.test(text) && /\d/.test(other) && Number(other) === Number(text);
  return present.filter((other) => other.toLowerCase() === text.toLowerCase() || isSameNumber(other));
}

/** Those of some columns that tell these rows apart, with their labels: "pathogen" (Flu or RSV). */
export function columnsToChooseBy(
  names: readonly string[],
  columns: readonly number[],
  rows: readonly Row[],
): string {
  const described = columns.flatMap((column) => {
    const labels = [...new Set(rows.map(({ fields }) => fields[column] || 'empty'))];
    const more = labels.length > MOST_LISTED ? [`${labels.length - MOST_LISTED} more`] : [];
    return labels.length > 1
      ? [`"${names[column]}" (${[...labels.slice(0, MOST_LISTED), ...more].join(', ')})`]
      : [];
  });
  return listOf(described.slice(0, MOST_LISTED), 'or');
}
