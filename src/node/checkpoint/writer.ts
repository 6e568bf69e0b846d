import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { countOf } from '../../base/format.ts';
import { Collector, type FinishedCase, type Part } from '../../ensemble/merging/collector.ts';
import { snapshotValues } from '../../ensemble/simulation/strata-snapshots.ts';
import { dailyBytes } from '../../ensemble/merging/daily.ts';
import type { Delivery } from '../../ensemble/ensemble.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { sizeOf, type Span } from '../../ensemble/spans.ts';
import { Failure, troubleOf } from '../failure.ts';
import type { Checkpoint, NewRecord } from './checkpoint.ts';
import { byCase, partIn, replicateCount } from './contents.ts';
import { encode } from './encoding.ts';
import type { Target } from './open.ts';
import { type Entry, type Replicates, replicatesIn } from './records.ts';

/** Saving waits for a tenth of the time so far, within these bounds, and takes at most a fortieth of the time. */
const PAUSE = { least: 1, most: 300, shareOfElapsed: 0.1, timesCost: 40 };
const MOST_UNSAVED_BYTES = 32e6;
/** A case that makes its daily values faster than this is quicker to run again than to keep open for more. */
const BYTES_PER_SECOND_WORTH_KEEPING = 1e7;
const REPLICATES_AS_LARGE_AS_SERIES = 8;

/** Replicates of one case that are not in the checkpoint yet. */
interface Unsaved {
  readonly collector: Collector;
  readonly batches: [first: number, packed: Buffer][];
  count: number;
  seconds: number;
}

/**
 * Gathers replicates as they finish, and now and then moves them to the checkpoint. Each record has only what came
 * since the one before, and a case's records are read back when its last replicate is in.
 */
export class CheckpointWriter {
  /** Whether a save has failed, and said so. */
  hasFailed = false;
  private readonly finished: FinishedCase[] = [];
  private readonly checkLock: () => void;
  private readonly plan: Plan;
  private readonly target: Target;
  private readonly checkpoint: Checkpoint;
  private readonly everySeconds: number | undefined;
  private readonly missing: number[];
  private readonly unsaved = new Map<number, Unsaved>();
  private readonly saved: Entry<Replicates>[][];
  private readonly earlierSeconds: number;
  private readonly startedAt = performance.now();
  private ready: { index: number; part: Part; batches: Unsaved['batches'] }[] = [];
  private unsavedBytes = 0;
  private dueAt: number;

  constructor(
    plan: Plan,
    target: Target,
    checkpoint: Checkpoint,
    wanted: readonly Span[][],
    everySeconds: number | undefined,
    checkLock: () => void,
  ) {
    this.checkLock = checkLock;
    this.plan = plan;
    this.target = target;
    this.checkpoint = checkpoint;
    this.everySeconds = everySeconds;
    this.missing = wanted.map(sizeOf);
    this.saved = byCase(checkpoint.entries);
    this.earlierSeconds = replicatesIn(checkpoint.entries).at(-1)?.label.seconds ?? 0;
    this.dueAt = everySeconds ?? PAUSE.least;
  }

  /** Over all attempts. */
  get seconds(): number {
    return this.earlierSeconds + this.elapsed;
  }

  private get elapsed(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  add({ index, first, count, batch, warnings, seconds }: Delivery): void {
    const planned = this.plan.cases[index];
    const unsaved = this.unsaved.get(index) ?? {
      collector: new Collector(planned),
      batches: [],
      count: 0,
      seconds: 0,
    };
    this.unsaved.set(index, unsaved);
    unsaved.collector.add(first, batch, warnings);
    unsaved.count += count;
    unsaved.seconds += seconds;
    this.unsavedBytes += batch.rows.byteLength;
    const cells = batch.daily.length / count;
    if (this.target.daily) {
      const packed = encode(batch.daily.slice());
      unsaved.batches.push([first, packed]);
      this.unsavedBytes += packed.length;
    }
    if ((this.missing[index] -= count) > 0) return;
    const bytes = dailyBytes(cells, unsaved.count).working;
    const isClosed =
      !this.target.shard &&
      unsaved.collector.isComplete &&
      unsaved.count > REPLICATES_AS_LARGE_AS_SERIES &&
      bytes > BYTES_PER_SECOND_WORTH_KEEPING * unsaved.seconds;
    this.queue(index, unsaved, isClosed);
    this.unsavedBytes +=
      (isClosed ? 8 * REPLICATES_AS_LARGE_AS_SERIES * cells : bytes) +
      8 * snapshotValues(planned.strata, planned.description.compartments.length);
    if (!this.target.shard) this.finish(index, unsaved.collector);
  }

  saveIfDue(): void {
    if (this.elapsed >= this.dueAt || this.unsavedBytes > MOST_UNSAVED_BYTES) this.save();
  }

  /** If the checkpoint cannot take the replicates, a copy elsewhere does, and the Failure says where. */
  save(): void {
    const before = this.elapsed;
    for (const [index, unsaved] of this.unsaved) this.queue(index, unsaved, false);
    const records = this.ready.map(({ index, part, batches }): NewRecord => ({
      content: {
        kind: 'replicates',
        case: index,
        spans: part.spans,
        isClosed: 'series' in part.daily,
        batches: batches.map(([first, packed]) => [first, packed.length]),
        seconds: this.seconds,
      },
      body: [encode(part), ...batches.map(([, packed]) => packed)],
    }));
    this.ready = [];
    this.unsavedBytes = 0;
    if (records.length === 0) return;
    this.checkLock();
    try {
      this.checkpoint.append(records);
    } catch (error) {
      this.hasFailed = true;
      throw new Failure(`cannot write to ${this.target.folder}: ${troubleOf(error)}`, this.rescue(records));
    }
    for (const entry of replicatesIn(this.checkpoint.entries.slice(-records.length)))
      (this.saved[entry.label.case] ??= []).push(entry);
    const now = this.elapsed;
    const usual = Math.max(PAUSE.least, PAUSE.shareOfElapsed * now, PAUSE.timesCost * (now - before));
    this.dueAt = now + (this.everySeconds ?? Math.min(PAUSE.most, usual));
  }

  /** Adds the cases that earlier attempts completed. */
  finishAll(): FinishedCase[] {
    this.plan.cases.forEach(
      (planned, index) => this.finished[index] ?? this.finish(index, new Collector(planned)),
    );
    return this.finished;
  }

  private queue(index: number, { collector, batches }: Unsaved, isClosed: boolean): void {
    this.ready.push({ index, part: collector.save(isClosed), batches });
    this.unsaved.delete(index);
  }

  private finish(index: number, collector: Collector): void {
    for (const entry of this.saved[index] ?? []) collector.merge(partIn(entry));
    this.finished[index] = collector.finish();
  }

  private rescue(records: readonly NewRecord[]): string {
    const { folder } = this.target;
    let temporary: string | undefined;
    try {
      temporary = mkdtempSync(join(tmpdir(), 'epiloom-rescue-'));
      const copy = this.checkpoint.copyTo(temporary);
      copy.append(records);
      return `${countOf(replicateCount(copy.entries), 'finished replicate')} went to ${copy.path}. Move that file to ${folder} or any folder with room, and run again with that --out and --resume.`;
    } catch {
      if (temporary) rmSync(temporary, { recursive: true, force: true });
      return `Its checkpoint has ${countOf(replicateCount(this.checkpoint.entries), 'finished replicate')}. Make room or move the folder, and run again with --resume.`;
    }
  }
}
