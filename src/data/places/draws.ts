/** A table of parameters with a row for each draw, as `epiloom calibrate` and R's `posterior` write it. */
import { countOf, formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Warn } from '../../base/problem.ts';
import type { TextFile } from '../text.ts';
import { Table } from './table.ts';

/** The column with which a calibration marks draws that did not converge. */
export const UNCONVERGED_COLUMN = 'unconverged__';

/** Columns such as ".chain" and "lp__" describe the sampling, and are passed over. */
export function readDraws(file: TextFile, warn: Warn): { rows: number; columns: Map<string, Float64Array> } {
  const table: Table = new Table(file);
  const { names, body } = table;
  if (!names) table.refuse('the columns have no names', 'Head each with the name of its parameter.');
  if (body.length === 0) table.refuse('there are no draws', 'Add a row for each.');
  if (body.length * names.length > LIMITS.drawnValues || body.length > LIMITS.replicates)
    table.refuse(
      `there are ${formatNumber(body.length)} draws in ${countOf(names.length, 'column')}, which is beyond the limit`,
      `Keep at most ${formatNumber(Math.floor(Math.min(LIMITS.replicates, LIMITS.drawnValues / names.length)))} rows.`,
    );
  if (names.includes(UNCONVERGED_COLUMN))
    warn({
      cause: 'these draws come from a calibration that did not converge, so no interval here can be trusted',
      fix: 'Follow the advice in its report, and calibrate again.',
      place: { file: file.name },
    });
  const columns = new Map<string, Float64Array>();
  names.forEach((name, i) => {
    if (/^\.|__$|^$/.test(name)) return;
    if (columns.has(name)) table.refuse(`there are two columns called "${name}"`, 'Remove one.');
    columns.set(name, table.signedNumbers(i, `the value of ${name}`));
  });
  return { rows: body.length, columns };
}
