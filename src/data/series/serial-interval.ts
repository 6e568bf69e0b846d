/** A serial interval from a file: one row or one column of chances from lag 0, or a table of lags and chances. */
import { formatNumber } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';
import { refuseFile } from '../text.ts';
import { Frame, frameOf } from './frame.ts';
import { readGrids } from './grid.ts';
import type { DataFile } from './options.ts';
import { isNumber } from './values.ts';

const LONGEST_LAG = 1000;

/** The chance of each lag in days, from 0. */
export async function readSerialInterval(file: DataFile, warn: Warn = () => undefined): Promise<number[]> {
  const [grid] = await readGrids(file, {}, warn);
  const numeric = grid.rows.filter(({ fields }) => fields.every(isNumber));
  const isRow = numeric.length === 1 && numeric[0].fields.length > 1;
  const frame = isRow
    ? new Frame(
        grid,
        undefined,
        numeric[0].fields.map((text) => ({ fields: [text], line: numeric[0].line })),
        [],
      )
    : frameOf(grid).frame;
  const shape =
    'Give one row or one column of chances from lag 0, or two columns: the lag in days and its chance.';
  if (frame.names.length > 2)
    refuseFile(file.name, `the serial interval has ${frame.names.length} columns`, shape);
  const columns = frame.names.map((name, i) => frame.numbers(name, frame.texts(i), false, {}));
  const values = columns[columns.length - 1];
  const lags = columns.length === 2 ? [...columns[0]] : [...values.keys()];
  const chances: number[] = [];
  lags.forEach((lag, i) => {
    if (!Number.isInteger(lag) || lag < 0 || lag > LONGEST_LAG || lag in chances)
      frame.refuse(i, `${lag} is not a new lag in whole days up to ${LONGEST_LAG}`, shape);
    if (!(values[i] >= 0))
      frame.refuse(i, `the chance of lag ${lag} is missing or negative`, 'Write a number from 0 to 1.');
    if (lag === 0 && values[i] > 0)
      frame.refuse(
        i,
        `lag 0 has the chance ${values[i]}, and nobody infects on the day of their own onset`,
        'If the values start at lag 1, put a 0 before them.',
      );
    chances[lag] = values[i];
  });
  const total = sum(values);
  if (Math.abs(total - 1) > 0.02)
    refuseFile(file.name, `the chances add up to ${formatNumber(total)}`, 'They must add up to 1.');
  return Array.from(chances, (chance = 0) => chance / total);
}
