/** Gives an error or a warning for each reading option that had no effect on a file. */
import { listOf } from '../../base/format.ts';
import { InputError, mention, type Warn } from '../../base/problem.ts';
import { variableFor } from './columns.ts';
import type { ReadOptions } from './options.ts';
import type { Table } from './table.ts';

/**
 * The options that only some files have a use for, with why the others have none. An option with a `fix` would
 * have changed the reading, and is refused. The rest agree with any reading, and get a warning.
 */
const CONDITIONAL: Partial<Record<keyof ReadOptions, { why: string; fix?: string }>> = {
  start: { why: 'it has dates of its own', fix: `To leave out earlier days, use ${mention('from')}.` },
  asOf: {
    why: 'it has no dates of report',
    fix: `Name their column with ${mention('reportColumn')}, or cut the dates with ${mention('to')}.`,
  },
  dateMarks: { why: 'its rows are not weeks, fortnights or months under plain dates', fix: 'Leave it out.' },
  weeks: { why: 'it has no week numbers, and its dates do not begin or end such weeks' },
  dateOrder: { why: 'its dates can be read in one way only' },
  dateColumn: { why: 'its dates are in the header' },
  sheet: { why: 'it is not a workbook' },
  encoding: { why: 'it is a workbook, or text already' },
};

export function expectOptionsUsed(tables: readonly Table[], options: ReadOptions, warn: Warn): void {
  const files = listOf([...new Set(tables.map(({ file }) => file))]);
  for (const [key, { why, fix }] of Object.entries(CONDITIONAL)) {
    if (options[key as keyof ReadOptions] === undefined || tables.some(({ used }) => used.has(key))) continue;
    const cause = `${mention(key)} has no effect on ${files}, as ${why}`;
    if (fix) throw new InputError({ cause, fix });
    warn({ cause, fix: 'Leave it out.' });
  }
  for (const { file, role } of tables) {
    const isNamed = role === 'cases' || (role && options[`${role}Column`] !== undefined);
    if (role && !isNamed && !tables.some((table) => table.file === file && variableFor(table, role)))
      warn({
        cause: `the file is said to hold the ${role}, and none of its columns is clearly those`,
        fix: `Name the column with ${mention(`${role}Column`)}.`,
        place: { file },
      });
  }
}
