/** The cells of an xlsx workbook, as text. */
import { formatDate } from '../../base/dates.ts';
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { suggest } from '../../base/suggest.ts';
import { sum } from '../../math/statistics.ts';
import { refuseFile } from '../text.ts';

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;
}

/** `room` is the most that memory allows a workbook to unpack to. */
export function expectRoomFor(workbook: Uint8Array, name: string, room = Infinity): void {
  const most = Math.min(room, LIMITS.fileBytes);
  if (sum(entriesOf(workbook).map(({ size }) => size)) <= most) return;
  const why = most < LIMITS.fileBytes ? ', which is all that can be read with the memory available' : '';
  refuseFile(
    name,
    `the workbook unpacks to more than ${formatBytes(most)}${why}`,
    'Save the sheet you need as CSV.',
  );
}

export interface Workbook {
  /** A sheet that is a chart has no cells. */
  readonly sheets: { sheet: string; cells?: string[][] }[];
  /** How many days after 1900 its serial numbers start. */
  readonly epochDays: number;
}

const DAYS_FROM_1900_TO_1904 = 1462;

export async function readWorkbook(
  bytes: Uint8Array,
  name: string,
  only: string | undefined,
): Promise<Workbook> {
  expectRoomFor(bytes, name);
  const { default: readAll, readSheet } = await import('read-excel-file/universal');
  const damaged = (): never =>
    refuseFile(name, 'this is a zip archive or a damaged workbook', 'Unpack it, or save the sheet as CSV.');
  const blob = new Blob([bytes as Uint8Array<ArrayBuffer>]);
  const one =
    only === undefined
      ? undefined
      : await readSheet(blob, only).then(
          (data) => [{ sheet: only, data }],
          () => undefined,
        );
  const all: { sheet: string; data?: unknown[][] }[] = one ?? (await readAll(blob).catch(damaged));
  const names = all.map(({ sheet }) => sheet);
  const sheets = all.filter(({ sheet }) => sheet === (only ?? sheet));
  if (only !== undefined && sheets.length === 0)
    refuseFile(name, `there is no sheet "${only}"`, suggest(only, names));
  const declared = /\bdate1904\s*=\s*["'](1|true)["']/.exec(
    await textIn(bytes, 'xl/workbook.xml').catch(damaged),
  )?.[1];
  // The parser allows for date1904="1", and not for LibreOffice's date1904="true".
  const lateBy = declared === 'true' ? DAYS_FROM_1900_TO_1904 : 0;
  return {
    sheets: sheets.map(({ sheet, data }) => ({
      sheet,
      cells: data?.map((row) => row.map((cell) => textOf(cell, lateBy))),
    })),
    epochDays: declared ? DAYS_FROM_1900_TO_1904 : 0,
  };
}

function textOf(cell: unknown, lateByDays: number): string {
  if (cell instanceof Date)
    return Number.isNaN(cell.getTime()) ? '#VALUE!' : formatDate(cell.getTime() / 86_400_000 + lateByDays);
  if (typeof cell === 'string') return cell.trim().normalize();
  return typeof cell === 'number' || typeof cell === 'boolean' ? String(cell) : '';
}

interface ZipEntry {
  readonly name: string;
  readonly isDeflated: boolean;
  readonly packedSize: number;
  readonly size: number;
  readonly offset: number;
}

/** What a zip archive declares in its central directory. */
function entriesOf(bytes: Uint8Array): ZipEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length - 22;
  while (end >= 0 && view.getUint32(end, true) !== 0x06054b50) end--;
  const entries: ZipEntry[] = [];
  let at = end < 0 ? Infinity : view.getUint32(end + 16, true);
  while (at + 46 <= end && view.getUint32(at, true) === 0x02014b50) {
    const [packedSize, size, offset] = [20, 24, 42].map((field) => view.getUint32(at + field, true));
    const [method, name, extra, comment] = [10, 28, 30, 32].map((field) => view.getUint16(at + field, true));
    const path = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + name));
    entries.push({ name: path, isDeflated: method === 8, packedSize, size, offset });
    at += 46 + name + extra + comment;
  }
  return entries;
}

async function textIn(bytes: Uint8Array, path: string): Promise<string> {
  const entry = entriesOf(bytes).find(({ name }) => name === path);
  if (!entry) return '';
  const header = new DataView(bytes.buffer, bytes.byteOffset + entry.offset, 30);
  const start = entry.offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = new Blob([bytes.slice(start, start + entry.packedSize)]).stream();
  return new Response(
    entry.isDeflated ? packed.pipeThrough(new DecompressionStream('deflate-raw')) : packed,
  ).text();
}
