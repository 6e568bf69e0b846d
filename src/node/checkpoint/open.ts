/** Deciding what a run may take over from the folder that it is pointed at. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { countOf, formatNumber, listOf } from '../../base/format.ts';
import { InputError, type Problem } from '../../base/problem.ts';
import { VERSION } from '../../base/version.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { type Shard, sharesOf, WHOLE } from '../../ensemble/shards.ts';
import { joined, sizeOf, type Span, without } from '../../ensemble/spans.ts';
import { sum } from '../../math/statistics.ts';
import type { DailyFormat } from '../results/daily-format.ts';
import { refuseIfTaken } from '../results/folder.ts';
import { resultDestination } from '../results/run-results.ts';
import { Checkpoint } from './checkpoint.ts';
import { byCase, replicateCount } from './contents.ts';
import { encode } from './encoding.ts';
import { differenceOf, fingerprintOf, type Identity, identityOf, shardName } from './identity.ts';
import { CHECKPOINT_NAME, dataAt, type Entry, scan } from './records.ts';
import { readRunRecord } from './run-record.ts';

/** Where a run goes, and what to do about one that is there. */
export interface Target {
  readonly folder: string;
  readonly earlier: 'refuse' | 'replace' | 'resume';
  readonly shard?: Shard;
  readonly daily?: DailyFormat;
}

/** What a folder has of a run, found without changing it. */
export interface SavedWork {
  /** The records that can be used. */
  readonly entries: readonly Entry[];
  /** Whether the file also has damaged or repeated records, which must be dropped. */
  readonly hasUnusableBytes: boolean;
  /** By case, the replicates that are still to be run. */
  readonly wanted: readonly Span[][];
  readonly warnings: readonly Problem[];
}

const START_OVER = 'Undo the change, or start again with another --out or with --force in place of --resume.';

/** Throws if the folder holds something that the run must not take over or replace. */
export function savedWorkIn(plan: Plan, { folder, earlier, shard, daily }: Target): SavedWork {
  const path = join(folder, CHECKPOINT_NAME);
  const wanted = sharesOf(plan.cases, shard ?? WHOLE);
  const nothing = { entries: [], hasUnusableBytes: false, wanted, warnings: [] };
  if (earlier === 'replace') return nothing;
  if (earlier === 'refuse') {
    refuseIfTaken(resultDestination(folder, false));
    if (!existsSync(path)) return nothing;
    throw new InputError({
      cause: `${folder} holds the checkpoint of an earlier run`,
      fix: 'Pass --resume to continue it or --force to start again, or choose another folder.',
    });
  }
  const found = existsSync(path) ? scan(path) : undefined;
  const identity = identityOf(plan.provenance, daily, found && identityIn(found.entries)?.epiloom);
  if (!found?.entries.length) checkResults(plan, identity, folder, found !== undefined);
  if (!found) return nothing;
  checkOwner(found.entries, identity, shard, folder);

  byCase(found.entries).forEach((records, index) => {
    const { replicates, name } = plan.cases[index].description;
    const spans = joined(records.flatMap(({ label }) => label.spans));
    const highest = spans[spans.length - 1][1];
    if (highest > replicates) refuseFewer(folder, name, sizeOf(spans), highest, replicates);
  });
  const entries = found.entries.filter(({ label }) => {
    if (label.kind !== 'replicates') return true;
    const { replicates } = plan.cases[label.case].description;
    const end = label.spans[label.spans.length - 1][1];
    const left = without(wanted[label.case], label.spans);
    const isNew = sizeOf(wanted[label.case]) - sizeOf(left) === sizeOf(label.spans);
    if (!isNew || (label.isClosed && end < replicates)) return false;
    wanted[label.case] = left;
    return true;
  });
  const warnings: Problem[] = [];
  if (found.damagedAt !== undefined) {
    warnings.push({
      cause: `the checkpoint is damaged or cut short at byte ${formatNumber(found.damagedAt)}`,
      fix: `Its sound records hold ${countOf(replicateCount(entries), 'replicate')}. Those are kept, and the rest are run.`,
      place: { file: path },
    });
  }
  const runtime = runtimeWarning([...nodeVersionsIn(entries), process.versions.node]);
  const hasUnusableBytes = found.damagedAt !== undefined || entries.length < found.entries.length;
  return { entries, hasUnusableBytes, wanted, warnings: [...warnings, ...runtime] };
}

/** Opens the checkpoint, and writes the record that starts an attempt. The caller holds the folder's lock. */
export function openCheckpoint(
  plan: Plan,
  { folder, shard, daily }: Target,
  savedWork: SavedWork,
): Checkpoint {
  const identity = identityOf(plan.provenance, daily, identityIn(savedWork.entries)?.epiloom);
  const checkpoint = new Checkpoint(folder, { run: fingerprintOf(identity), shard }, savedWork.entries);
  if (savedWork.hasUnusableBytes) checkpoint.dropOthers();
  const replicates = replicateCount(savedWork.entries) + sum(savedWork.wanted.map(sizeOf));
  const content = { kind: 'start', replicates, node: process.versions.node, epiloom: VERSION } as const;
  checkpoint.append([{ content, body: [encode(identity)] }], false);
  return checkpoint;
}

export function identityIn(entries: readonly Entry[]): Identity | undefined {
  const start = entries.find(({ label }) => label.kind === 'start');
  return start && dataAt<Identity>(start.path, start.body, start.end);
}

export function nodeVersionsIn(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ label }) => (label.kind === 'start' ? label.node : []));
}

/** The versions of Epiloom that ran the replicates in the records of one checkpoint. */
export function versionsIn(entries: readonly Entry[]): string[] {
  const first = identityIn(entries)?.epiloom ?? VERSION;
  let version = first;
  const versions = entries.flatMap(({ label }) => {
    if (label.kind === 'start') version = label.epiloom ?? first;
    return label.kind === 'replicates' ? [version] : [];
  });
  return [...new Set(versions)];
}

/** What a result must say if this version did not run all of its replicates. */
export function versionWarning(versions: readonly string[]): Problem[] {
  const all = [...new Set(versions)].sort();
  if (all.every((version) => version === VERSION)) return [];
  const cause = `these replicates were run by Epiloom ${listOf(all)}`;
  return all.length === 1
    ? [
        {
          cause: `${cause}, and merged by ${VERSION}`,
          fix: `The results are valid. To repeat them from the seed, use ${all[0]}.`,
        },
      ]
    : [
        {
          cause,
          fix: 'The results are valid, but no one version gives them again from the seed. For that, run afresh.',
        },
      ];
}

export function runtimeWarning(versions: readonly string[]): Problem[] {
  const majors = [...new Set(versions.map((version) => parseInt(version)))];
  if (majors.length < 2) return [];
  return [
    {
      cause: `these replicates come from Node ${majors.join(' and ')}`,
      fix: 'The results are valid, but may not be the same bytes as those of a single version.',
    },
  ];
}

function checkOwner(
  entries: readonly Entry[],
  identity: Identity,
  shard: Shard | undefined,
  folder: string,
): void {
  const run = fingerprintOf(identity);
  const foreign = entries.filter(({ label }) => label.run !== run);
  if (foreign.length > 0) {
    const theirs = identityIn(foreign);
    const difference = theirs && differenceOf(theirs, identity, ['in the checkpoint', 'now']);
    refuseChange(folder, difference ?? 'its checkpoint is of another scenario or input file');
  }
  const other = entries.find(({ label }) => shardName(label.shard) !== shardName(shard));
  if (other)
    refuseChange(folder, `it holds ${shardName(other.label.shard)}, and this is ${shardName(shard)}`);
}

/** A run that was over within moments left no checkpoint, but its run.json says what it was. */
function checkResults({ cases }: Plan, identity: Identity, folder: string, hasCheckpoint: boolean): void {
  const path = join(folder, 'run.json');
  if (!existsSync(path)) return hasCheckpoint ? undefined : refuseIfTaken(resultDestination(folder, false));
  const { identity: theirs, replicates } =
    readRunRecord(folder) ??
    refuseChange(folder, 'it has no checkpoint, and its run.json is not that of a run');
  const difference = differenceOf(theirs, identity, ['in its run.json', 'now']);
  if (difference) refuseChange(folder, difference);
  cases.forEach(({ description }, i) => {
    if (replicates[i] > description.replicates)
      refuseFewer(folder, description.name, replicates[i], replicates[i], description.replicates);
  });
}

function refuseChange(folder: string, difference: string): never {
  throw new InputError({ cause: `cannot resume ${folder}: ${difference}`, fix: START_OVER });
}

/** A shard, or a run that was stopped, may hold fewer replicates than the `highest` number among them. */
function refuseFewer(folder: string, name: string, held: number, highest: number, asked: number): never {
  const reach = held < highest ? `, up to number ${formatNumber(highest)}` : '';
  throw new InputError({
    cause: `cannot resume ${folder}: it holds ${countOf(held, 'replicate')} of "${name}"${reach}, and this run has only ${formatNumber(asked)}`,
    fix: `The number of replicates can be raised but not lowered. Pass --replicates ${highest} or more.`,
  });
}
