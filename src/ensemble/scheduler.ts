import { MOST_CASES_TOGETHER, type PlannedCase } from './plan.ts';
import type { Task } from './runner.ts';

/** Long enough to hide the cost of a message, short enough for a lively progress bar. */
const TASK_SECONDS = 0.1;
const MOST_TASK_VALUES = 3.7e5;

interface Group {
  readonly cases: number[];
  readonly replicates: number;
  next: number;
  batch: number;
}

/** Deals out replicates. Cases that share a population go together, so that each graph is built once. */
export class Scheduler {
  private readonly cases: readonly PlannedCase[];
  private readonly threads: number;
  private readonly groups: Group[] = [];
  private readonly inTurn: boolean;

  constructor(cases: readonly PlannedCase[], threads: number, inTurn = false) {
    this.inTurn = inTurn;
    this.cases = cases;
    this.threads = threads;
    const open = new Map<string, Group>();
    cases.forEach(({ populationKey, description: { replicates } }, index) => {
      const key = `${replicates} ${populationKey}`;
      let group = open.get(key);
      if (!group || group.cases.length === MOST_CASES_TOGETHER) {
        group = { cases: [], replicates, next: 0, batch: 1 };
        open.set(key, group);
        this.groups.push(group);
      }
      group.cases.push(index);
    });
  }

  next(): Task | undefined {
    const group = this.groups.at(0);
    if (!group) return undefined;
    const first = group.next;
    const count = Math.min(group.batch, Math.ceil((group.replicates - first) / this.threads));
    group.next += count;
    if (group.next === group.replicates) this.groups.shift();
    // A turn lasts until the replicates have doubled, as each change of group compiles its cases again.
    else if (this.inTurn && Math.clz32(first) !== Math.clz32(group.next))
      this.groups.push(...this.groups.splice(0, 1));
    return { cases: group.cases, first, count };
  }

  /** Sizes later tasks by how long this one took. */
  learn({ cases, count }: Task, seconds: number): void {
    const group = this.groups.find((each) => each.cases === cases);
    if (!group) return;
    const values = cases.reduce((total, i) => total + valuesIn(this.cases[i]), 0);
    group.batch = Math.max(
      1,
      Math.floor(Math.min((TASK_SECONDS * count) / seconds, 4 * count, MOST_TASK_VALUES / values)),
    );
  }
}

function valuesIn({ variables, description: { days, compartments }, strata }: PlannedCase): number {
  return (
    variables.length * days + (strata ? strata.days.length * compartments.length * strata.sizes.length : 0)
  );
}
