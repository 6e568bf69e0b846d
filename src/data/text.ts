/** Bytes to text, however the file was saved. */
import { formatBytes } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { InputError, type Path, type Warn } from '../base/problem.ts';

/** A file's content, and the name to use for it in messages. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
  /** Takes the warnings that arise when it is split into rows. */
  readonly warn?: Warn;
}

export function refuseFile(name: string, cause: string, fix: string): never {
  throw new InputError({ cause, fix, place: { file: name } });
}

/** Roughly the memory that each byte of a file takes while it is read. A table is held as text, cell by cell. */
export const BYTES_TO_READ_A_BYTE = { network: 10, map: 10, table: 25, workbook: 15 } as const;

/** Unpacks gzip, which is known by its first bytes and not by the file's name. `room` is the most that memory allows. */
export async function unpack(bytes: Uint8Array, name: string, room = Infinity): Promise<Uint8Array> {
  const most = Math.min(room, LIMITS.fileBytes);
  if (bytes.length > most) tooLarge(name, most);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const stream = new Blob([bytes as Uint8Array<ArrayBuffer>])
    .stream()
    .pipeThrough(new DecompressionStream('gzip'));
  const reader = stream.getReader();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  for (let length = 0; length <= most;) {
    const { value } = await reader
      .read()
      .catch(() =>
        refuseFile(name, 'the gzip data is damaged or cut short', 'Download or pack the file again.'),
      );
    if (!value) return new Uint8Array(await new Blob(parts).arrayBuffer());
    parts.push(value);
    length += value.length;
  }
  await reader.cancel();
  return tooLarge(name, most);
}

function tooLarge(name: string, most: number): never {
  const cause = `the file holds more than ${formatBytes(most)}`;
  if (most === LIMITS.fileBytes) refuseFile(name, cause, 'Keep only the rows and columns you need.');
  refuseFile(
    name,
    `${cause}, which is all that can be read with the memory available`,
    'Keep only the rows and columns you need, or use a machine with more memory.',
  );
}

export function decode(bytes: Uint8Array, name: string, warn: Warn): TextFile {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    refuseFile(name, 'this is a zip archive or a workbook, not text', 'Unpack it, or save the sheet as CSV.');
  }
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Without streaming, Node 20 decodes this as Latin-1.
    text = new TextDecoder('windows-1252').decode(bytes, { stream: true });
    const cause = 'the file is not UTF-8, so it was read as Windows-1252';
    warn({ cause, fix: 'If accented letters look wrong, save it as UTF-8.', place: { file: name } });
  }
  if (text.includes('\0')) refuseFile(name, 'this is not a text file', 'Save it as UTF-8 text.');
  // A file may be split twice, first to find its format.
  const told = new Set<string>();
  return {
    name,
    warn: (problem) => {
      if (!told.has(problem.cause)) warn(problem);
      told.add(problem.cause);
    },
    text: text
      .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
      .replace(/\cZ$/, '')
      .normalize(),
  };
}

/** UTF-16 shows by its byte-order mark, or by the zero half of a Latin letter. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** An unpacked file, and the memory that there is for what it holds. */
export interface OpenedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly memoryBytes: number;
}

/** Fetches and unpacks a file that a scenario names at `path`. */
export type Open = (file: string, path: Path) => Promise<OpenedFile>;

/** For a header that declares more than the file's own size would suggest. */
export function checkMemory(
  { name, memoryBytes }: Omit<OpenedFile, 'bytes'>,
  needed: number,
  what: string,
  fix: string,
): void {
  if (needed <= memoryBytes) return;
  const cause = `${what} need about ${formatBytes(needed)} of memory, and ${formatBytes(memoryBytes)} is available`;
  refuseFile(name, cause, fix);
}
