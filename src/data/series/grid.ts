/** Bytes to cells of text, from delimited text or from a workbook. */
import { InputError, mention, type Place, type Warn } from '../../base/problem.ts';
import { type Row, Rows } from '../rows.ts';
import { decode, refuseFile, unpack } from '../text.ts';
import type { DataFile, ReadOptions } from './options.ts';
import { isZip, readSheets } from './workbook.ts';

export interface Grid {
  readonly name: string;
  readonly sheet?: string;
  /** Undefined in a workbook, whose numbers have no locale. */
  readonly separator?: string;
  readonly format: string;
  readonly rows: readonly Row[];
  readonly placeOf: (line: number) => Place;
}

export function refuseLine(grid: Grid, line: number, cause: string, fix: string): never {
  throw new InputError({ cause, fix, place: grid.placeOf(line) });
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
  if (isZip(bytes)) return workbookGrids(bytes, name, options.sheet);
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
  const rows = new Rows(file);
  const all = [...rows];
  if (all.length === 0) refuseFile(name, 'the file is empty', 'Download or export it again.');
  const format = all.some(({ fields }) => fields.length > 1)
    ? `text separated by ${rows.separatorName}`
    : 'one column of text';
  return [{ name, separator: rows.separator, format, rows: all, placeOf: (line) => rows.placeOf(line) }];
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

async function workbookGrids(bytes: Uint8Array, name: string, only: string | undefined): Promise<Grid[]> {
  const grids = (await readSheets(bytes, name, only))
    .map(({ sheet, cells }): Grid => {
      const rows = cells.map((fields, i) => ({ fields, line: i + 1 }));
      for (const { fields } of rows) while (fields.at(-1) === '') fields.pop();
      return {
        name,
        sheet,
        format: 'a workbook',
        rows: rows.filter(({ fields }) => fields.length > 0),
        placeOf: (line) => ({ file: `${name} (${sheet})`, line, excerpt: rows[line - 1].fields.join(' | ') }),
      };
    })
    .filter(({ rows }) => rows.length > 0);
  return grids.length > 0 ? grids : refuseFile(name, 'the workbook is empty', 'Download or export it again.');
}
