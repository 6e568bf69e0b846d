/**
 * A checkpoint file is a series of records, and only ever grows at its end. A record is a marker, the lengths of its
 * label and body, a SHA-256 of these lengths and of both, a label in JSON, and the body. This frame is the same in
 * every version of the format. Each record stands alone, so damage costs only the records that it touches.
 */
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../base/problem.ts';
import type { Shard } from '../../ensemble/shards.ts';
import type { Span } from '../../ensemble/spans.ts';
import { decode } from './encoding.ts';

export const CHECKPOINT_NAME = 'checkpoint.bin';
const FORMAT_VERSION = 1;

const MARKER = Buffer.from('EPILOOM\n');
const LABEL_LENGTH_AT = MARKER.length;
const BODY_LENGTH_AT = LABEL_LENGTH_AT + 4;
const CHECKSUM_AT = BODY_LENGTH_AT + 6;
const HEAD = CHECKSUM_AT + 32;
const CHUNK = 1 << 20;
const LONGEST_LABEL = 1 << 26;

/** Each attempt at a run starts with this. The body is the run's `Identity`. */
interface Start {
  readonly kind: 'start';
  /** How many the shard has to run, over all cases. */
  readonly replicates: number;
  readonly node: string;
  /** The version that made this attempt. Where it is absent, that is the one in the identity. */
  readonly epiloom?: string;
}

/** The body is a `Part`, and then the daily values of each of `batches`. */
export interface Replicates {
  readonly kind: 'replicates';
  readonly case: number;
  readonly spans: readonly Span[];
  /** Whether the case's daily series are finished, so that it cannot be extended. */
  readonly isClosed: boolean;
  readonly batches: readonly [first: number, bytes: number][];
  /** How long the run had taken by then, over all attempts. */
  readonly seconds: number;
}

/** The work is done. The body of a shard's is the `Outline`. */
interface End {
  readonly kind: 'end';
  readonly threads: number;
}

export type Content = Start | Replicates | End;

/** Whose record it is. `run` is the fingerprint of an `Identity`. */
export interface Owner {
  readonly run: string;
  readonly shard: Shard | undefined;
}

/** A sound record, and where it is. */
export interface Entry<Label extends Content = Content> {
  readonly path: string;
  readonly label: Label & Owner;
  readonly start: number;
  readonly body: number;
  readonly end: number;
}

export interface Scan {
  readonly entries: readonly Entry[];
  /** The first byte that belongs to no sound record, if there is one. */
  readonly damagedAt: number | undefined;
}

export function recordOf(label: Content & Owner, body: readonly Uint8Array[]): Buffer {
  const text = Buffer.from(JSON.stringify({ version: FORMAT_VERSION, ...label }));
  const record = Buffer.concat([MARKER, Buffer.alloc(HEAD - MARKER.length), text, ...body]);
  record.writeUInt32LE(text.length, LABEL_LENGTH_AT);
  record.writeUIntLE(record.length - HEAD - text.length, BODY_LENGTH_AT, 6);
  const hash = createHash('sha256').update(record.subarray(LABEL_LENGTH_AT, CHECKSUM_AT));
  hash.update(record.subarray(HEAD)).digest().copy(record, CHECKSUM_AT);
  return record;
}

export function entryOf(path: string, label: Content & Owner, start: number, record: Buffer): Entry {
  const body = start + HEAD + record.readUInt32LE(LABEL_LENGTH_AT);
  return { path, label, start, body, end: start + record.length };
}

export function replicatesIn(entries: readonly Entry[]): Entry<Replicates>[] {
  return entries.filter((entry): entry is Entry<Replicates> => entry.label.kind === 'replicates');
}

/** Finds the sound records. Without `verify` it reads only their labels, which is enough to show progress. */
export function scan(path: string, verify = true): Scan {
  return reading(path, (read, size) => {
    const entries: Entry[] = [];
    let damagedAt: number | undefined = size === 0 ? 0 : undefined;
    for (let at = 0; at < size;) {
      const entry = entryAt(path, read, at, size, verify);
      if (entry) entries.push(entry);
      else damagedAt ??= at;
      at = entry?.end ?? nextMarker(read, at + 1, size);
    }
    return { entries, damagedAt };
  });
}

export function bytesAt(path: string, start: number, end: number): Buffer {
  return reading(path, (read) => read(start, end));
}

export function dataAt<T>(path: string, start: number, end: number): T {
  const bytes = bytesAt(path, start, end);
  try {
    return decode(bytes) as T;
  } catch {
    throw new InputError({
      cause: `the record at byte ${start} changed while it was in use`,
      fix: 'Make sure that nothing else writes to the file, and try again.',
      place: { file: path },
    });
  }
}

type Read = (start: number, end: number) => Buffer;

function reading<T>(path: string, work: (read: Read, size: number) => T): T {
  const file = openSync(path, 'r');
  const read: Read = (start, end) => {
    const bytes = Buffer.allocUnsafe(end - start);
    let filled = 0;
    for (let got = 1; got > 0 && filled < bytes.length; filled += got)
      got = readSync(file, bytes, filled, Math.min(bytes.length - filled, 1 << 30), start + filled);
    return bytes.subarray(0, filled);
  };
  try {
    return work(read, fstatSync(file).size);
  } finally {
    closeSync(file);
  }
}

function entryAt(path: string, read: Read, start: number, size: number, verify: boolean): Entry | undefined {
  const head = read(start, start + HEAD);
  if (head.length < HEAD || !head.subarray(0, MARKER.length).equals(MARKER)) return undefined;
  const body = start + HEAD + head.readUInt32LE(LABEL_LENGTH_AT);
  const end = body + head.readUIntLE(BODY_LENGTH_AT, 6);
  if (end > size || body - start > LONGEST_LABEL) return undefined;
  const isSound = (): boolean => {
    const hash = createHash('sha256').update(head.subarray(LABEL_LENGTH_AT, CHECKSUM_AT));
    for (let at = start + HEAD; at < end; at += CHUNK) hash.update(read(at, Math.min(end, at + CHUNK)));
    return hash.digest().equals(head.subarray(CHECKSUM_AT));
  };
  if (verify && !isSound()) return undefined;
  let label: Entry['label'] & { version: number };
  try {
    label = JSON.parse(read(start + HEAD, body).toString()) as typeof label;
  } catch {
    return undefined;
  }
  if (label.version === FORMAT_VERSION) return { path, label, start, body, end };
  if (!isSound()) return undefined;
  throw new InputError({
    cause: `this checkpoint is in format ${label.version}, and this Epiloom reads format ${FORMAT_VERSION}`,
    fix: 'Use the version of Epiloom that wrote it.',
    place: { file: path },
  });
}

function nextMarker(read: Read, from: number, size: number): number {
  for (let at = from; at < size; at += CHUNK) {
    const found = read(at, Math.min(size, at + CHUNK + MARKER.length)).indexOf(MARKER);
    if (found >= 0) return at + found;
  }
  return size;
}
