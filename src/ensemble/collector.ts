import { DailyAccumulator } from './daily.ts';
import { type Burden, outbreaksOf } from './outbreaks.ts';
import type { PlannedCase } from './plan.ts';
import type { CaseResult, Specimen } from './result.ts';
import type { Batch } from './runner.ts';
import { summariseMetrics } from './summarise.ts';

export interface FinishedCase {
  readonly result: CaseResult;
  readonly burden: Burden;
}

const BURDEN_COLUMNS = 3;

/** Gathers the replicates of one case, in whatever order they come. */
export class Collector {
  private readonly planned: PlannedCase;
  private readonly daily: DailyAccumulator;
  private readonly columns: Float64Array[];
  private specimen: Specimen = {};
  private missing: number;

  constructor(planned: PlannedCase) {
    const { days, replicates, metrics } = planned.description;
    this.planned = planned;
    this.missing = replicates;
    this.daily = new DailyAccumulator(planned.variables.length * (days + 1), replicates);
    this.columns = Array.from(
      { length: metrics.length + BURDEN_COLUMNS + planned.drawn.length },
      () => new Float64Array(replicates),
    );
  }

  get isComplete(): boolean {
    return this.missing === 0;
  }

  add(first: number, { daily, rows, specimen }: Batch): void {
    const { columns } = this;
    this.daily.add(daily);
    rows.forEach((value, i) => (columns[i % columns.length][first + Math.floor(i / columns.length)] = value));
    this.missing -= rows.length / columns.length;
    if (specimen) this.specimen = specimen;
  }

  finish(): FinishedCase {
    const { description, variables, drawn } = this.planned;
    const { name, parameters, replicates, r0, metrics, isRandom } = description;
    const [infections, deaths, peak, ...draws] = this.columns.slice(metrics.length);
    const burden = { infections, deaths, peak };
    const values = Object.fromEntries([
      ...metrics.map((metric, i) => [metric.name, this.columns[i]] as const),
      ...drawn.map((parameter, i) => [`parameters.${parameter}`, draws[i]] as const),
    ]);
    const series = this.daily.finish(variables.length, isRandom);
    const spreads = description.transitions.some(({ by }) => by.length > 0);
    const result: CaseResult = {
      name,
      parameters,
      replicates,
      r0,
      metrics: summariseMetrics(description, (metric) => values[metric]),
      outbreaks: spreads && isRandom && replicates > 1 ? outbreaksOf(description, values, burden) : undefined,
      description,
      daily: Object.fromEntries(variables.map((variable, i) => [variable, series[i]])),
      values,
      outbreakSizes: infections,
      specimen: this.specimen,
    };
    return { result, burden };
  }
}
