/** Keeping two runs out of one folder, also across the machines of a cluster, with no lock outliving its owner. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join, resolve, toNamespacedPath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../base/problem.ts';
import { isFullDisk, quietly } from '../failure.ts';
import { checkDestination, refuseIfUnnamed, refuseUnwritable } from './folder.ts';

const LOCK_NAME = 'run.lock';
/** Whether a process on another machine lives can only be told from its touching the lock. */
const SECONDS_BETWEEN_TOUCHES = 5;
const SECONDS_UNTIL_STALE = 60;
/** A lock is empty for an instant when it is made, and for good if its maker died just then. */
const SECONDS_TO_FILL = 1;

interface Holder {
  readonly host: string;
  readonly pid: number;
  /** Tells the process from a later one with the same number, where the system says. */
  readonly started?: string;
}

export interface Lock {
  /** Throws if another run has taken the folder over. */
  readonly check: () => void;
  /** Also removes the folders made for the lock, if they are still empty. */
  readonly release: () => void;
}

export class FolderInUse extends InputError {}

/** Makes the folder if need be. */
export async function lockFolder(folder: string): Promise<Lock> {
  refuseIfUnnamed(folder);
  const path = join(folder, LOCK_NAME);
  const own = JSON.stringify({
    host: hostname(),
    pid: process.pid,
    started: startOf(process.pid),
    id: randomUUID(),
  });
  let made: string | undefined;
  const tidy = (): void => removeEmpty(folder, made);
  let firstSeen: { touched: number; at: number } | undefined;
  for (;;) {
    try {
      made = mkdirSync(folder, { recursive: true }) ?? made;
      writeFileSync(path, own, { flag: 'wx' });
      break;
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (code !== 'EEXIST' || syscall === 'mkdir') {
        if (syscall === 'write') rmSync(path, { force: true });
        tidy();
        // Node reports most reasons for not making a folder as ENOENT, and this finds the true one.
        if (!isFullDisk(error)) checkDestination({ folder, names: [], overwrite: true });
        refuseUnwritable(folder, error);
      }
    }
    const found = readLock(path);
    if (found && firstSeen === undefined) firstSeen = { touched: found.touched, at: performance.now() };
    const waited = (performance.now() - (firstSeen?.at ?? 0)) / 1000;
    let holder = holderOf(folder);
    // A holder elsewhere either touches its lock soon, or has died, as when a task is requeued on another node.
    if (holder && holder.host !== hostname() && found?.touched === firstSeen?.touched) {
      if (waited > SECONDS_UNTIL_STALE) holder = undefined;
      else {
        await sleep(200);
        continue;
      }
    }
    if (found && !found.holder && waited < SECONDS_TO_FILL) {
      await sleep(50);
      continue;
    }
    if (holder) {
      throw new FolderInUse({
        cause: `another run is using ${folder} (process ${holder.pid} on ${holder.host})`,
        fix: `Wait for it, or choose another folder. If that process is gone, delete ${path}.`,
      });
    }
    try {
      rmSync(path, { force: true });
    } catch (error) {
      refuseUnwritable(folder, error);
    }
  }
  const isOurs = (): boolean => readLock(path)?.text === own;
  const touch = setInterval(
    () => quietly(() => utimesSync(path, new Date(), new Date())),
    1000 * SECONDS_BETWEEN_TOUCHES,
  ).unref();
  return {
    check: () => {
      if ((readLock(path)?.text ?? own) !== own)
        throw new FolderInUse({
          cause: `another run has taken over ${folder}`,
          fix: 'It continues from the checkpoint, so this one has stopped.',
        });
    },
    release: () => {
      clearInterval(touch);
      if (isOurs()) quietly(() => rmSync(path));
      tidy();
    },
  };
}

/** The living process that is using a folder. */
export function holderOf(folder: string): Holder | undefined {
  const { holder, touched = 0 } = readLock(join(folder, LOCK_NAME)) ?? {};
  if (!holder) return undefined;
  if (holder.host !== hostname())
    return Date.now() - touched < 1000 * SECONDS_UNTIL_STALE ? holder : undefined;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? holder : undefined;
  }
  return startOf(holder.pid) === holder.started ? holder : undefined;
}

function readLock(path: string): { text: string; touched: number; holder?: Holder } | undefined {
  return quietly(() => {
    const text = readFileSync(path, 'utf8');
    const holder = quietly(() => JSON.parse(text) as Holder);
    return { text, touched: statSync(path).mtimeMs, holder: holder?.pid ? holder : undefined };
  });
}

/** On Linux, when a process started. One that has died and not been reaped has no start. */
function startOf(pid: number): string | undefined {
  const fields = quietly(() =>
    readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' '),
  );
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

function removeEmpty(folder: string, outermost: string | undefined): void {
  if (outermost === undefined) return;
  quietly(() => {
    // On Windows, mkdir names what it made with the prefix for long paths.
    const [inner, outer] = [folder, outermost].map((path) => toNamespacedPath(resolve(path)));
    for (let at = inner; at.length >= outer.length; at = dirname(at)) rmdirSync(at);
  });
}
