/** Joining shards. It needs neither the scenario nor its data files, and holds one record at a time. */
import { join } from 'node:path';
import { countOf, formatNumber, formatRuns } from '../../base/format.ts';
import { InputError } from '../../base/problem.ts';
import { Collector, type FinishedCase } from '../../ensemble/merging/collector.ts';
import { type Outline, resultOf } from '../../ensemble/ensemble.ts';
import type { Result } from '../../ensemble/result.ts';
import type { Shard } from '../../ensemble/shards.ts';
import { joined, sizeOf } from '../../ensemble/spans.ts';
import { sum } from '../../math/statistics.ts';
import { byCase, dailyBatchesIn, partIn, replicateCount } from './contents.ts';
import { checkpointFoldersIn } from './folders.ts';
import { differenceOf, fingerprintOf, type Identity, shardName } from './identity.ts';
import { identityIn, nodeVersionsIn, runtimeWarning, versionsIn, versionWarning } from './open.ts';
import { CHECKPOINT_NAME, dataAt, type Entry, replicatesIn, scan } from './records.ts';
import type { EveryDay } from '../results/run-results.ts';

interface Found {
  readonly folder: string;
  readonly shard: Shard;
  readonly run: string;
  readonly entries: readonly Entry[];
}

const MOST_LISTED = 20;
const RESUME = 'Run it again with --resume, which keeps the replicates that it has.';

/** Each of `folders` is a shard, or has shards directly inside it. */
export function mergeShards(folders: readonly string[]): { result: Result; everyDay: EveryDay | undefined } {
  const found = checked(folders.flatMap(shardFoldersIn));
  const [outline, identity] = [outlineOf(found[0]), identityOf(found[0])];
  const entries = found.flatMap((each) => each.entries);
  const records = byCase(entries);
  const finished = outline.cases.map((planned, index): FinishedCase => {
    const { name, replicates } = planned.description;
    const spans = (records[index] ?? []).flatMap(({ label }) => label.spans);
    if (sizeOf(spans) !== replicates || joined(spans).join() !== `0,${replicates}`) {
      throw new InputError({
        cause: `the shards do not hold each replicate of "${name}" once`,
        fix: 'Run each shard again with --resume, which fills any gap.',
      });
    }
    const collector = new Collector(planned);
    for (const entry of records[index]) collector.merge(partIn(entry));
    return collector.finish();
  });
  const threads = sum(
    entries.map(({ label }, i) =>
      label.kind === 'end' && entries[i + 1]?.path !== entries[i].path ? label.threads : 0,
    ),
  );
  const seconds = replicatesIn(entries).reduce((most, { label }) => Math.max(most, label.seconds), 0);
  const result = resultOf(outline, finished, threads, seconds);
  result.warnings.push(...runtimeWarning(nodeVersionsIn(entries)));
  result.warnings.push(...versionWarning(found.flatMap((each) => versionsIn(each.entries))));
  return {
    result,
    everyDay: identity.daily && { format: identity.daily, batches: () => dailyBatchesIn(entries) },
  };
}

function shardFoldersIn(folder: string): string[] {
  const inside = checkpointFoldersIn(folder);
  if (inside.length > 0) return inside;
  throw new InputError({
    cause: `${folder} holds no shard: it has no ${CHECKPOINT_NAME}`,
    fix: 'Name the --out folder of each "epiloom run --shard".',
  });
}

/** The shards in order, or an error that lists all that is wrong with them. */
function checked(folders: readonly string[]): Found[] {
  const faults: [fault: string, fix: string][] = [];
  const all = folders.flatMap((folder): Found[] => {
    const { entries, damagedAt } = scan(join(folder, CHECKPOINT_NAME));
    const { shard, run } = entries.at(0)?.label ?? {};
    const name = shard ? `${shardName(shard)} in ${folder}` : folder;
    const start = entries.findLast(({ label }) => label.kind === 'start')?.label;
    const isMixed = entries.some(
      ({ label }) => label.run !== run || shardName(label.shard) !== shardName(shard),
    );
    if (damagedAt !== undefined)
      faults.push([
        `${name} is damaged or cut short at byte ${formatNumber(damagedAt)} of its ${CHECKPOINT_NAME}`,
        RESUME,
      ]);
    else if (!shard) faults.push([`${folder} holds a whole run, not a shard`, 'Leave it out.']);
    else if (isMixed) faults.push([`${name} has records of another run in it`, 'Run it again with --force.']);
    else if (start?.kind !== 'start') faults.push([`${name} has lost its beginning`, RESUME]);
    else if (entries.at(-1)?.label.kind !== 'end' || replicateCount(entries) !== start.replicates) {
      const done = `${formatNumber(replicateCount(entries))} of ${countOf(start.replicates, 'replicate')}`;
      faults.push([`${name} is unfinished, with ${done}`, RESUME]);
    }
    return shard && run ? [{ folder, shard, run, entries }] : [];
  });

  // The odd ones out are those that differ from most.
  const kinds = new Map<string, Found[]>();
  for (const each of all) {
    const identity = anyVersionOf(each);
    const kind = `${identity ? fingerprintOf(identity) : each.run} ${each.shard.count}`;
    if (!kinds.get(kind)?.push(each)) kinds.set(kind, [each]);
  }
  const [found = [], ...others] = [...kinds.values()].sort((a, b) => b.length - a.length);
  for (const odd of others.flat()) {
    const [theirs, ours] = [odd, found[0]].map(anyVersionOf);
    const difference =
      (theirs && ours && differenceOf(theirs, ours, ['there', `in ${found[0].folder}`])) ??
      `${found[0].folder} is ${shardName(found[0].shard)}`;
    faults.push([
      `${shardName(odd.shard)} in ${odd.folder} is of another run: ${difference}`,
      'Leave it out, or run it again like the others.',
    ]);
  }
  found.sort((a, b) => a.shard.number - b.shard.number);
  found.forEach(({ shard, folder }, i) => {
    if (shard.number === found[i - 1]?.shard.number)
      faults.push([
        `${shardName(shard)} is given twice, as ${found[i - 1].folder} and ${folder}`,
        'Name each shard once.',
      ]);
  });
  const count = found.at(0)?.shard.count ?? 0;
  const present = new Set(found.map(({ shard }) => shard.number));
  const absent = Array.from({ length: count }, (_, i) => i + 1).filter((number) => !present.has(number));
  if (absent.length === 1)
    faults.push([`shard ${absent[0]}/${count} is missing`, 'Run it, and name its folder too.']);
  if (absent.length > 1)
    faults.push([
      `shards ${formatRuns(absent)} of ${count} are missing`,
      'Run them, and name their folders too.',
    ]);
  if (faults.length === 0) faults.push(...disagreements(found));
  if (faults.length === 0) return found;
  const more = faults.length > MOST_LISTED ? [`and ${faults.length - MOST_LISTED} more`] : [];
  throw new InputError({
    cause: `cannot merge: ${[...faults.slice(0, MOST_LISTED).map(([fault]) => fault), ...more].join('; ')}`,
    fix: faults[0][1],
  });
}

/** What can be wrong with a full set of sound shards. */
function disagreements(found: readonly Found[]): [string, string][] {
  const counts = found.map((each) => outlineOf(each).cases.map(({ description }) => description.replicates));
  const most = counts.reduce((best, own, i) => (sum(own) > sum(counts[best]) ? i : best), 0);
  return found.flatMap(({ shard, folder }, i): [string, string][] => {
    const at = counts[i].findIndex((count, index) => count !== counts[most][index]);
    if (at < 0) return [];
    const [own, other] = [counts[i][at], counts[most][at]].map((count) => formatNumber(count));
    return [
      [
        `${shardName(shard)} in ${folder} is of a run of ${own} replicates, and ${found[most].folder} of ${other}`,
        'Run it again with --resume and the higher number.',
      ],
    ];
  });
}

function outlineOf({ entries }: Found): Outline {
  const { path, body, end } = entries[entries.length - 1];
  return dataAt(path, body, end);
}

/** Shards are of one run whichever versions began them. */
function anyVersionOf({ entries }: Found): Identity | undefined {
  const identity = identityIn(entries);
  return identity && { ...identity, epiloom: '' };
}

function identityOf({ entries }: Found): Identity {
  return identityIn(entries) as Identity;
}
