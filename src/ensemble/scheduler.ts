import { sum } from '../math/statistics.ts';
import { MOST_CASES_TOGETHER, type PlannedCase } from './planning/plan.ts';
import { snapshotValues } from './simulation/strata-snapshots.ts';
import type { Task } from './task.ts';
import { sizeOf, type Span } from './spans.ts';

/** Long enough to hide the cost of a message, short enough for a lively progress bar. */
const TASK_SECONDS = 0.1;
const MOST_TASK_VALUES = 3.7e5;
/** Sums take the room of nine replicates. A thread makes them for tasks of more, if each has at most so many values. */
const LEAST_SUMMED = 10;
const MOST_SUMMED_VALUES = 1e5;

interface Group {
  readonly cases: number[];
  /** The replicates that are in no task yet, with the next span last. */
  readonly spans: Span[];
  left: number;
  batch: number;
}

/** Splits replicates into tasks. Cases that share a population go together, so that each graph is built once. */
export class TaskScheduler {
  private readonly cases: readonly PlannedCase[];
  private readonly threads: number;
  private readonly groups: Group[] = [];
  private readonly inTurn: boolean;

  /** `wanted` has the replicates to run of each case. */
  constructor(
    cases: readonly PlannedCase[],
    wanted: readonly (readonly Span[])[],
    threads: number,
    inTurn = false,
  ) {
    this.inTurn = inTurn;
    this.cases = cases;
    this.threads = threads;
    const open = new Map<string, Group>();
    wanted.forEach((spans, index) => {
      if (spans.length === 0) return;
      const key = `${spans.join()} ${cases[index].populationKey}`;
      let group = open.get(key);
      if (!group || group.cases.length === MOST_CASES_TOGETHER) {
        group = { cases: [], spans: spans.toReversed(), left: sizeOf(spans), batch: 1 };
        open.set(key, group);
        this.groups.push(group);
      }
      group.cases.push(index);
    });
  }

  next(): Task | undefined {
    const group = this.groups.at(0);
    const span = group?.spans.pop();
    if (!group || !span) return undefined;
    const [first, end] = span;
    const count = Math.min(group.batch, end - first, Math.ceil(group.left / this.threads));
    if (first + count < end) group.spans.push([first + count, end]);
    group.left -= count;
    if (group.left === 0) this.groups.shift();
    // A turn lasts until the replicates have doubled, as each change of group compiles its cases again.
    else if (this.inTurn && Math.clz32(first) !== Math.clz32(first + count))
      this.groups.push(...this.groups.splice(0, 1));
    const sumsStrata = count >= LEAST_SUMMED && this.valuesIn(group.cases).strata <= MOST_SUMMED_VALUES;
    return { cases: group.cases, first, count, sumsStrata };
  }

  /** Sizes later tasks by how long this one took. */
  learn({ cases, count }: Task, seconds: number): void {
    const group = this.groups.find((each) => each.cases === cases);
    if (!group) return;
    const { daily, strata } = this.valuesIn(cases);
    const values = strata <= MOST_SUMMED_VALUES ? daily : daily + strata;
    group.batch = Math.max(
      1,
      Math.floor(Math.min((TASK_SECONDS * count) / seconds, 16 * count, MOST_TASK_VALUES / values)),
    );
  }

  /** How many numbers a replicate of each of these cases gives together. */
  private valuesIn(cases: readonly number[]): { daily: number; strata: number } {
    const own = cases.map((index) => this.cases[index]);
    return {
      daily: sum(own.map(({ variables, description }) => variables.length * description.days)),
      strata: sum(
        own.map(({ strata, description }) => snapshotValues(strata, description.compartments.length)),
      ),
    };
  }
}
