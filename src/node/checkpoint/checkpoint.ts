import {
  closeSync,
  copyFileSync,
  existsSync,
  fdatasyncSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { type SetAside, setAside } from '../results/replaced.ts';
import {
  bytesAt,
  CHECKPOINT_NAME,
  type Content,
  type Entry,
  entryOf,
  type Owner,
  recordOf,
} from './records.ts';

/** A record to be written. */
export interface NewRecord {
  readonly content: Content;
  readonly body: readonly Uint8Array[];
}

/** A checkpoint file that this process alone writes to. */
export class Checkpoint {
  readonly path: string;
  readonly entries: Entry[];
  /** The file that was here before this run's first record. */
  replaced: SetAside | undefined;
  private readonly owner: Owner;

  /** `entries` are all the records of the file, back to back. With none, the first record sets the file aside. */
  constructor(folder: string, owner: Owner, entries: readonly Entry[] = []) {
    this.path = join(folder, CHECKPOINT_NAME);
    this.owner = owner;
    this.entries = [...entries];
  }

  /** If this throws, the file is as it was. `durably` waits until the disk has it. */
  append(records: readonly NewRecord[], durably = true): void {
    const isFirst = this.entries.length === 0;
    const target = isFirst ? `${this.path}.new` : this.path;
    const before = this.entries.at(-1)?.end ?? 0;
    const added: Entry[] = [];
    const file = openSync(target, isFirst ? 'w' : 'r+');
    try {
      for (const { content, body } of records) {
        const [label, start] = [{ ...this.owner, ...content }, added.at(-1)?.end ?? before];
        const record = recordOf(label, body);
        writeAt(file, record, start);
        added.push(entryOf(this.path, label, start, record));
      }
      if (durably) fdatasyncSync(file);
    } catch (error) {
      if (isFirst) rmSync(target, { force: true });
      else ftruncateSync(file, before);
      throw error;
    } finally {
      closeSync(file);
    }
    if (isFirst && existsSync(this.path)) this.replaced = setAside(dirname(this.path), [CHECKPOINT_NAME]);
    if (isFirst) renameSync(target, this.path);
    for (const entry of added) this.entries.push(entry);
  }

  /** Leaves only `entries` in the file, which may have had more between them or after. */
  dropOthers(): void {
    const { entries, path } = this;
    if (entries.length === 0) return;
    // Damage at the end, which is the usual kind, needs no room on the disk to mend.
    const isFront = entries.every(({ start }, i) => start === (entries[i - 1]?.end ?? 0));
    const target = isFront ? path : `${path}.new`;
    const file = openSync(target, isFront ? 'r+' : 'w');
    try {
      let at = 0;
      entries.forEach((entry, i) => {
        const shift = at - entry.start;
        if (!isFront) writeAt(file, bytesAt(path, entry.start, entry.end), at);
        entries[i] = { ...entry, start: at, body: entry.body + shift, end: (at = entry.end + shift) };
      });
      ftruncateSync(file, at);
      fdatasyncSync(file);
    } finally {
      closeSync(file);
    }
    if (!isFront) renameSync(target, path);
  }

  copyTo(folder: string): Checkpoint {
    const copy = new Checkpoint(folder, this.owner, this.entries);
    copyFileSync(this.path, copy.path);
    return copy;
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}

function writeAt(file: number, bytes: Buffer, position: number): void {
  for (let done = 0; done < bytes.length;)
    done += writeSync(file, bytes, done, Math.min(bytes.length - done, 1 << 30), position + done);
}
