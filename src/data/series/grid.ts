/** Bytes to cells of text, from delimited text or from a workbook. */
import { listOf } from '../../base/format.ts';
import { InputError, mention, type Place, type Warn } from '../../base/problem.ts';
import { RowAccount } from '../account.ts';
import { type Row, Rows } from '../rows.ts';
import { decode, refuseFile, unpack } from '../text.ts';
import { SERIAL_OF_1970 } from './date-text.ts';
import type { DataFile, ReadOptions } from './options.ts';
import { isZip, readWorkbook } from './workbook.ts';

export interface Grid {
  readonly name: string;
  readonly sheet?: string;
  /** Undefined in a workbook, whose numbers have no locale. */
  readonly separator?: string;
  readonly format: string;
  readonly rows: readonly Row[];
  readonly account: RowAccount;
  /** The options that have had a part in reading it. */
  readonly used: Set<string>;
  /** A workbook's serial number for 1970-01-01. */
  readonly serialOf1970?: number;
}

export function refuseLine(grid: Grid, line: number, cause: string, fix: string): never {
  throw new InputError({ cause, fix, place: grid.account.placeOf(line) });
}

/** One grid for a text file, and one for each sheet of a workbook. */
export async function readGrids(
  { name, content }: DataFile,
  options: ReadOptions,
  warn: Warn,
): Promise<Grid[]> {
  const isText = typeof content === 'string';
  const bytes = await unpack(isText ? new TextEncoder().encode(content) : content, name);
  if (bytes[0] === 0xd0 && bytes[1] === 0xcf)
    refuseFile(name, 'this is an old .xls workbook, or one with a password', 'Save it as .xlsx or CSV.');
  if (isZip(bytes)) return workbookGrids(bytes, name, options.sheet, warn);
  const file = decode(
    options.encoding && !isText ? recoded(bytes, name, options.encoding) : bytes,
    name,
    (problem) =>
      warn({
        ...problem,
        fix: `If letters look wrong, name the encoding with ${mention('encoding')}, such as windows-1251.`,
      }),
  );
  if (/^\s*(<(!doctype|html|\?xml)|\{\s*"|\[\s*\{)/i.test(file.text))
    refuseFile(name, 'this is a web page, XML or JSON, not a table', 'Use the raw CSV, TSV or xlsx file.');
  const rows = new Rows({ ...file, warn });
  const all = [...rows];
  if (all.length === 0) refuseFile(name, 'the file is empty', 'Download or export it again.');
  const format = all.some(({ fields }) => fields.length > 1)
    ? `text separated by ${rows.separatorName}`
    : 'one column of text';
  const used = new Set(isText ? [] : ['encoding']);
  return [{ name, separator: rows.separator, format, rows: all, account: rows.account, used }];
}

function recoded(bytes: Uint8Array, name: string, encoding: string): Uint8Array {
  try {
    return new TextEncoder().encode(
      new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true }),
    );
  } catch {
    const fix = 'Name its encoding, such as windows-1251, gbk, shift_jis or euc-kr.';
    refuseFile(name, `the file cannot be read as "${encoding}"`, fix);
  }
}

async function workbookGrids(
  bytes: Uint8Array,
  name: string,
  only: string | undefined,
  warn: Warn,
): Promise<Grid[]> {
  const { sheets, epochDays } = await readWorkbook(bytes, name, only);
  const blank = sheets.filter(({ cells }) => !cells?.some((row) => row.some(Boolean)));
  const skipped =
    blank.length > 0 ? ` (${listOf(blank.map(({ sheet }) => `"${sheet}"`))} skipped, as without cells)` : '';
  const grids = sheets
    .filter((each) => !blank.includes(each))
    .map(({ sheet, cells = [] }): Grid => {
      const rows = cells.map((fields, i) => ({ fields, line: i + 1 }));
      for (const { fields } of rows) while (fields.at(-1) === '') fields.pop();
      const placeOf = (line: number): Place => ({
        file: `${name} (${sheet})`,
        line,
        excerpt: rows[line - 1].fields.join(' | '),
      });
      return {
        name,
        sheet,
        format: `a workbook${skipped}`,
        rows: rows.filter(({ fields }) => fields.length > 0),
        account: new RowAccount(placeOf, warn),
        used: new Set(['sheet']),
        serialOf1970: SERIAL_OF_1970 - epochDays,
      };
    });
  if (grids.length > 0) return grids;
  return only === undefined
    ? refuseFile(name, 'the workbook is empty', 'Download or export it again.')
    : refuseFile(
        name,
        `the sheet "${only}" is a chart, or is empty`,
        `Choose another with ${mention('sheet')}.`,
      );
}
