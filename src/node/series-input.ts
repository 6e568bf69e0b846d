/** Data files from a path, standard input or a URL. */
import { existsSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import { LIMITS } from '../base/limits.ts';
import { type DataFile, ROLES } from '../data/series/options.ts';
import { expectRoomFor, isZip } from '../data/series/workbook.ts';
import { BYTES_TO_READ_A_BYTE, refuseFile, unpack } from '../data/text.ts';
import { memoryBytes, readBytes } from './host.ts';
import { gather, PIPED, readPiped } from './standard-input.ts';

const TIMEOUT_SECONDS = 300;
const SHARE_ON_HEAP = 0.7;

interface Fetched {
  readonly name: string;
  readonly content: Uint8Array;
}

/** `source` is a path, "-" or an http(s) URL, perhaps after a role: deaths=file.csv. */
export async function loadDataFile(source: string): Promise<DataFile> {
  const role = existsSync(source) ? undefined : ROLES.find((each) => source.startsWith(`${each}=`));
  const where = role ? source.slice(role.length + 1) : source;
  const { name, content } = await fetchFrom(where);
  // Most of a table is on the JavaScript heap, which has a limit of its own.
  const memory = Math.min(memoryBytes(), getHeapStatistics().heap_size_limit / SHARE_ON_HEAP);
  const bytes = await unpack(content, name, memory / BYTES_TO_READ_A_BYTE.table);
  if (isZip(bytes)) expectRoomFor(bytes, name, memory / BYTES_TO_READ_A_BYTE.workbook);
  return { name, content: bytes, role };
}

async function fetchFrom(where: string): Promise<Fetched> {
  if (/^https?:\/\//i.test(where)) return download(where);
  if (where !== PIPED) return { name: where, content: await readBytes(where, LIMITS.fileBytes) };
  const name = 'standard input';
  return { name, content: await readPiped(name, LIMITS.fileBytes) };
}

async function download(address: string): Promise<Fetched> {
  const url = URL.canParse(address)
    ? new URL(address)
    : refuseFile(address, 'this is not a valid URL', 'Check its spelling.');
  // A query or a password may be a secret, and the name goes into reports.
  const name = url.origin + url.pathname;
  const fix = 'Check the address, or download the file and give its path.';
  if (url.username || url.password)
    refuseFile(name, 'a URL with a password is not supported', 'Download the file and give its path.');
  const { bodyOf } = await import('./download.ts');
  const signal = AbortSignal.timeout(1000 * TIMEOUT_SECONDS);
  const content = await gather(bodyOf(url, signal), name, LIMITS.fileBytes).catch(
    (error: NodeJS.ErrnoException) => {
      if (error.name === 'InputError') throw error;
      const reason = signal.aborted ? `it took over ${TIMEOUT_SECONDS} s` : error.message || error.code;
      refuseFile(name, `the download failed: ${reason}`, fix);
    },
  );
  return { name, content };
}
