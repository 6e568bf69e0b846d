/** The replicates of a run that are done. It gives a result at any point, and can go on afterwards. */
import { countOf, formatNumber } from '../../base/format.ts';
import { type Delivery, resultOf } from '../../ensemble/ensemble.ts';
import { Collector, type FinishedCase } from '../../ensemble/merging/collector.ts';
import { Preview } from '../../ensemble/merging/preview.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import type { CaseResult, Result } from '../../ensemble/result.ts';
import { type Span, without } from '../../ensemble/spans.ts';
import { sum } from '../../math/statistics.ts';

const MOST_CASES_WATCHED = 16;

interface CaseSoFar {
  /** Replicates are collected in order, so that those of two variants still pair up in a partial result. */
  count: number;
  /** Those that came before their turn, by their first replicate. */
  readonly early: Map<number, Delivery>;
  readonly preview?: Preview;
  collector?: Collector;
  finished?: FinishedCase;
}

export class RunSoFar {
  readonly plan: Plan;
  readonly total: number;
  done = 0;
  private readonly cases: CaseSoFar[];
  private threads = 1;
  private seconds = 0;

  constructor(plan: Plan) {
    this.plan = plan;
    this.total = sum(plan.cases.map(({ description }) => description.replicates));
    this.cases = plan.cases.map((each, i) => ({
      count: 0,
      early: new Map(),
      preview: i < MOST_CASES_WATCHED ? new Preview(each) : undefined,
    }));
  }

  /** For each case, the replicates that are still to run. */
  missing(): Span[][] {
    return this.cases.map(({ count, early }, i) => {
      const { replicates } = this.plan.cases[i].description;
      const held = [...early.values()].map(({ first, count: size }): Span => [first, first + size]);
      return count === replicates
        ? []
        : without(
            [[count, replicates]],
            held.toSorted(([a], [b]) => a - b),
          );
    });
  }

  add(delivery: Delivery): void {
    const own = this.cases[delivery.index];
    own.early.set(delivery.first, delivery);
    for (let next = own.early.get(own.count); next; next = own.early.get(own.count)) {
      own.early.delete(own.count);
      own.collector ??= new Collector(this.plan.cases[delivery.index]);
      own.collector.add(next.first, next.batch, next.warnings);
      own.preview?.add(next.batch);
      own.count += next.count;
      this.done += next.count;
    }
    if (own.collector?.isComplete) [own.finished, own.collector] = [own.collector.finish(), undefined];
  }

  /** Counts the time that `work` takes as this run's. */
  async timing(threads: number, work: () => Promise<void>): Promise<void> {
    const startedAt = performance.now();
    this.threads = threads;
    await work().finally(() => (this.seconds += (performance.now() - startedAt) / 1000));
  }

  /** Quick to work out, for the live charts. */
  previews(): CaseResult[] {
    return this.cases.flatMap(({ preview }) => preview?.resultSoFar() ?? []);
  }

  /** What a run of only the collected replicates gives, with a warning if there are more to come. */
  result(): Result | undefined {
    const { plan, done, total } = this;
    if (done === 0) return undefined;
    const finished = this.cases.flatMap(({ count, collector, finished: whole }, i) => {
      if (!collector) return whole ?? [];
      const planned = plan.cases[i];
      const shorter = new Collector({
        ...planned,
        description: { ...planned.description, replicates: count },
      });
      shorter.merge(collector.save());
      return shorter.finish();
    });
    const result = resultOf(plan, finished, this.threads, this.seconds);
    if (done === total) return result;
    const cause = `the run was cancelled after ${formatNumber(done)} of ${countOf(total, 'replicate')}, and these results cover only those`;
    return { ...result, warnings: [{ cause, fix: 'Continue it for the rest.' }, ...result.warnings] };
  }
}
