/** The cells of an xlsx workbook, as text. */
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { suggest } from '../../base/suggest.ts';
import { refuseFile } from '../text.ts';

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;
}

/** `room` is the most that memory allows a workbook to unpack to. */
export function expectRoomFor(workbook: Uint8Array, name: string, room = Infinity): void {
  const most = Math.min(room, LIMITS.fileBytes);
  if (unpackedSize(workbook) <= most) return;
  const why = most < LIMITS.fileBytes ? ', which is all that can be read with the memory available' : '';
  refuseFile(
    name,
    `the workbook unpacks to more than ${formatBytes(most)}${why}`,
    'Save the sheet you need as CSV.',
  );
}

export async function readSheets(
  bytes: Uint8Array,
  name: string,
  only: string | undefined,
): Promise<{ sheet: string; cells: string[][] }[]> {
  expectRoomFor(bytes, name);
  const { default: readAll, readSheet } = await import('read-excel-file/universal');
  const blob = new Blob([bytes as Uint8Array<ArrayBuffer>]);
  const one =
    only === undefined
      ? undefined
      : await readSheet(blob, only).then(
          (data) => [{ sheet: only, data }],
          () => undefined,
        );
  const sheets =
    one ??
    (await readAll(blob).catch(() =>
      refuseFile(name, 'this is a zip archive or a damaged workbook', 'Unpack it, or save the sheet as CSV.'),
    ));
  if (only !== undefined && !one)
    refuseFile(
      name,
      `there is no sheet "${only}"`,
      suggest(
        only,
        sheets.map(({ sheet }) => sheet),
      ),
    );
  return sheets.map(({ sheet, data }) => ({ sheet, cells: data.map((row) => row.map(textOf)) }));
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
