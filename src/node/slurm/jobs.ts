import { type Queued, queued } from './client.ts';
import type { Submission } from './submission.ts';

/** What Slurm still has of a submission: the ids of its jobs, the task of each shard, and the merge. */
export function jobsOf({ cluster, arrays, merge }: Submission): {
  ids: string[];
  shards: Map<number, Queued>;
  merge: Queued | undefined;
} {
  const offsets = new Map(arrays.map(({ job, offset }) => [job, offset]));
  const own = queued(cluster).filter(({ job }) => offsets.has(job) || job === merge);
  return {
    ids: [...new Set(own.map(({ job }) => job))],
    shards: new Map(
      own.flatMap((each) =>
        each.task === undefined ? [] : [[(offsets.get(each.job) ?? 0) + each.task, each]],
      ),
    ),
    merge: own.find(({ job }) => job === merge),
  };
}
