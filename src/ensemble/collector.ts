import { DailyAccumulator, MeanAccumulator } from './daily.ts';
import { type Burden, outbreaksOf } from './outbreaks.ts';
import type { PlannedCase } from './plan.ts';
import type { CaseResult, Specimen, Story, TreeRow } from './result.ts';
import type { Batch } from './runner.ts';
import { summarise, summariseMetrics } from './summarise.ts';
import { addTally, emptyTally, transmissionOf, type TreeTally } from './trees.ts';
import type { History } from './world.ts';

export interface FinishedCase {
  readonly result: CaseResult;
  readonly burden: Burden;
}

const BURDEN_COLUMNS = 3;
const SAMPLE_RUNS = 20;

/** Gathers the replicates of one case, in whatever order they come. */
export class Collector {
  private readonly planned: PlannedCase;
  private readonly cells: number;
  private readonly daily: DailyAccumulator;
  private readonly strata: MeanAccumulator | undefined;
  private readonly columns: Float64Array[];
  /** For each horizon, the share infected by then in each replicate. */
  private readonly shares: Float64Array[];
  private readonly samples: Float64Array[] = [];
  private readonly trees: TreeRow[][] = [];
  private tally: TreeTally | undefined;
  private story: Story | undefined;
  private specimen: Specimen = {};
  private missing: number;

  constructor(planned: PlannedCase) {
    const { description, variables, extras, strata, horizons } = planned;
    const { days, replicates, metrics, compartments } = description;
    const column = (): Float64Array => new Float64Array(replicates);
    this.planned = planned;
    this.missing = replicates;
    this.cells = variables.length * (days + 1);
    this.daily = new DailyAccumulator(this.cells, replicates);
    this.strata =
      strata &&
      new MeanAccumulator(strata.days.length * compartments.length * strata.sizes.length, replicates);
    this.columns = Array.from({ length: metrics.length + BURDEN_COLUMNS + extras.length }, column);
    this.shares = horizons.map(column);
  }

  get isComplete(): boolean {
    return this.missing === 0;
  }

  add(first: number, { daily, strides, rows, strata, histories, specimen }: Batch): void {
    const { columns, cells } = this;
    const { variables, horizons, description } = this.planned;
    const infectionsAt = variables.indexOf('new_infections') * (description.days + 1);
    this.daily.add(daily, strides);
    this.strata?.add(strata);
    for (let i = 0; i < rows.length / columns.length; i++, this.missing--) {
      columns.forEach((column, at) => (column[first + i] = rows[i * columns.length + at]));
      if (first + i < SAMPLE_RUNS)
        this.samples[first + i] = new Float64Array(cells).map(
          (_, cell) => daily[i * strides.replicate + cell * strides.cell],
        );
      if (histories[i]) this.remember(first + i, histories[i]);
      horizons.forEach((horizon, h) => {
        let infections = 0;
        for (let day = 1; day <= horizon; day++)
          infections += daily[i * strides.replicate + (infectionsAt + day) * strides.cell];
        this.shares[h][first + i] = infections / description.population.size;
      });
    }
    if (specimen) this.specimen = specimen;
  }

  private remember(replicate: number, { tally, tree, story }: History = {}): void {
    if (tally) addTally((this.tally ??= emptyTally()), tally);
    if (tree) this.trees[replicate] = tree;
    const rival = this.story;
    if (story && (!rival || (story.infections - rival.infections || rival.replicate - replicate) > 0))
      this.story = story;
  }

  finish(): FinishedCase {
    const { description, variables, extras, horizons, strata } = this.planned;
    const { name, parameters, replicates, r0, metrics, isRandom, interventions, days } = description;
    const [infections, deaths, peak, ...others] = this.columns.slice(metrics.length);
    const burden = { infections, deaths, peak };
    const values = Object.fromEntries([
      ...metrics.map((metric, i) => [metric.name, this.columns[i]] as const),
      ...extras.map((extra, i) => [extra, others[i]] as const),
    ]);
    const series = this.daily.finish(variables.length, isRandom);
    const byVariable = (daily: Float64Array): Record<string, Float64Array> =>
      Object.fromEntries(
        variables.map((variable, i) => [variable, daily.subarray(i * (days + 1), (i + 1) * (days + 1))]),
      );
    const costs = interventions.map(({ name: key }) => {
      const [total, personDays] = ['total', 'person_days'].map(
        (part) => values[`interventions.${key}.${part}`],
      );
      return [
        key,
        {
          total: summarise(total, { isRandom }),
          person_days: personDays && summarise(personDays, { isRandom }),
        },
      ] as const;
    });
    const { theory, expected, miniature, ...specimen } = this.specimen;
    const spreads = description.transitions.some(({ by }) => by.length > 0);
    const result: CaseResult = {
      name,
      parameters,
      replicates,
      r0,
      theory,
      metrics: summariseMetrics(description, (metric) => values[metric]),
      outbreaks: spreads && isRandom && replicates > 1 ? outbreaksOf(description, values, burden) : undefined,
      interventions: costs.length > 0 ? Object.fromEntries(costs) : undefined,
      horizons:
        horizons.length > 0
          ? horizons.map((day, h) => ({ day, share_infected: summarise(this.shares[h], { isRandom }) }))
          : undefined,
      transmission: this.tally && transmissionOf(this.tally),
      description: { ...description, theory },
      daily: Object.fromEntries(variables.map((variable, i) => [variable, series[i]])),
      values,
      outbreakSizes: infections,
      sharesInfected: this.shares,
      samples: this.samples.map(byVariable),
      expected: expected && byVariable(expected),
      strata: strata && this.strata && { ...strata, ...this.strata.finish(isRandom) },
      trees: this.trees,
      story: this.story ?? miniature,
      specimen,
    };
    return { result, burden };
  }
}
