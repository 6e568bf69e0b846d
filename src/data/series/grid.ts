/** Bytes to cells of text, from delimited text or from a workbook. */
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { InputError, type Place, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type Row, Rows } from '../rows.ts';
import { decode, refuseFile, unpack } from '../text.ts';
import type { DataFile, ReadOptions } from './options.ts';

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
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
    return readWorkbook(bytes, name, options.sheet);
  const file = decode(
    options.encoding && !isText ? recoded(bytes, name, options.encoding) : bytes,
    name,
    (problem) =>
      warn({ ...problem, fix: 'If letters look wrong, name the encoding, such as --encoding windows-1251.' }),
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

async function readWorkbook(bytes: Uint8Array, name: string, only: string | undefined): Promise<Grid[]> {
  if (unpackedSize(bytes) > LIMITS.fileBytes)
    refuseFile(
      name,
      `the workbook unpacks to more than ${formatBytes(LIMITS.fileBytes)}`,
      'Save the sheet you need as CSV.',
    );
  const { default: readSheets } = await import('read-excel-file/universal');
  const sheets = await readSheets(new Blob([bytes as Uint8Array<ArrayBuffer>])).catch(() =>
    refuseFile(name, 'this is a zip archive or a damaged workbook', 'Unpack it, or save the sheet as CSV.'),
  );
  const names = sheets.map(({ sheet }) => sheet);
  if (only !== undefined && !names.includes(only))
    refuseFile(name, `there is no sheet "${only}"`, suggest(only, names));
  const grids = sheets
    .filter(({ sheet }) => only === undefined || sheet === only)
    .map(({ sheet, data }): Grid => {
      const rows = data.map((cells, i) => ({ fields: cells.map(textOf), line: i + 1 }));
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

function textOf(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '#VALUE!' : cell.toISOString().slice(0, 10);
  if (typeof cell === 'string') return cell.trim().normalize();
  return typeof cell === 'number' || typeof cell === 'boolean' ? String(cell) : '';
}

/** The sizes that a zip archive declares in its central directory, added up. */
function unpackedSize(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length - 22;
  while (end >= 0 && view.getUint32(end, true) !== 0x06054b50) end--;
  let total = 0;
  let at = end < 0 ? Infinity : view.getUint32(end + 16, true);
  while (at + 46 <= end && view.getUint32(at, true) === 0x02014b50) {
    total += view.getUint32(at + 24, true);
    at += 46 + view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
  }
  return total;
}
