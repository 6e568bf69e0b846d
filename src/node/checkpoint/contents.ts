/** Reading replicates back from the records of one checkpoint or of many. */
import type { Part } from '../../ensemble/merging/collector.ts';
import { sizeOf } from '../../ensemble/spans.ts';
import { sum } from '../../math/statistics.ts';
import type { DailyBatch } from '../../report/run/daily-table.ts';
import { dataAt, type Entry, type Replicates, replicatesIn } from './records.ts';

export function replicateCount(entries: readonly Entry[]): number {
  return sum(replicatesIn(entries).map(({ label }) => sizeOf(label.spans)));
}

/** By the position of a case, its records. */
export function byCase(entries: readonly Entry[]): Entry<Replicates>[][] {
  const cases: Entry<Replicates>[][] = [];
  for (const entry of replicatesIn(entries)) (cases[entry.label.case] ??= []).push(entry);
  return cases;
}

export function partIn(entry: Entry<Replicates>): Part {
  return dataAt(entry.path, entry.body, batchesStart(entry));
}

/** The daily values of every replicate, in order, with one batch in memory at a time. */
export function* dailyBatchesIn(entries: readonly Entry[]): Generator<DailyBatch> {
  for (const [index, records] of byCase(entries).entries()) {
    const places = records.flatMap((entry) => {
      let end = batchesStart(entry);
      return entry.label.batches.map(([first, bytes]) => ({
        path: entry.path,
        first,
        start: end,
        end: (end += bytes),
      }));
    });
    for (const { path, first, start, end } of places.sort((a, b) => a.first - b.first))
      yield { index, first, values: dataAt(path, start, end) };
  }
}

function batchesStart({ label, end }: Entry<Replicates>): number {
  return end - sum(label.batches.map(([, bytes]) => bytes));
}
