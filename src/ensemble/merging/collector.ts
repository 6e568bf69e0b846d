import { formatProblem, type Problem } from '../../base/problem.ts';
import { DailyAccumulator, type SavedDaily } from './daily.ts';
import { MeanAccumulator, type SavedMeans } from './means.ts';
import { type Burden, contrastOf, outbreaksOf } from './outbreaks.ts';
import type { PlannedCase } from '../planning/plan.ts';
import type {
  CaseResult,
  DailySeries,
  CaseDetails,
  NetworkOutbreak,
  TreeRow,
  StrataLayout,
  StrataResult,
} from '../result.ts';
import { snapshotValues } from '../simulation/strata-snapshots.ts';
import type { Batch } from '../task.ts';
import { joined, sizeOf, type Span } from '../spans.ts';
import { summarise, summariseMetrics } from './summarise.ts';
import { addTally, emptyTally, transmissionOf, type TreeTally } from '../simulation/trees.ts';
import type { History } from '../simulation/simulator.ts';

export interface FinishedCase {
  readonly result: CaseResult;
  readonly burden: Burden;
  readonly warnings: readonly Problem[];
}

export type CaseOutline = Pick<PlannedCase, 'description' | 'variables' | 'extras' | 'horizons' | 'strata'>;

/** Some replicates of a case, in the form that checkpoints hold. */
export interface Part {
  readonly spans: readonly Span[];
  /** Finished series are small, but no further replicate can join them. */
  readonly daily: SavedDaily | { readonly series: DailySeries[] };
  readonly strata?: SavedMeans;
  /** The metrics, the burden, the extras and the shares infected, each over the replicates of `spans`. */
  readonly columns: readonly Float64Array[];
  readonly samples: readonly [replicate: number, daily: Float64Array][];
  readonly trees: readonly [replicate: number, tree: TreeRow[]][];
  readonly tally?: TreeTally;
  readonly story?: NetworkOutbreak;
  readonly specimen?: CaseDetails;
  readonly warnings: readonly Problem[];
}

const BURDEN_COLUMNS = 3;
const SAMPLE_RUNS = 20;

/** Gathers the replicates of one case, in whatever order they come. */
export class Collector {
  private readonly planned: CaseOutline;
  private readonly cells: number;
  private readonly daily: DailyAccumulator;
  private readonly strata: MeanAccumulator | undefined;
  private readonly columns: Float64Array[];
  /** For each horizon, the share infected by then in each replicate. */
  private readonly shares: Float64Array[];
  private readonly samples: Float64Array[] = [];
  private readonly trees: TreeRow[][] = [];
  private readonly spans: Span[] = [];
  private readonly warnings = new Map<string, Problem>();
  private series: DailySeries[] | undefined;
  private tally: TreeTally | undefined;
  private story: NetworkOutbreak | undefined;
  private specimen: CaseDetails | undefined;
  private missing: number;

  constructor(planned: CaseOutline) {
    const { description, variables, extras, strata, horizons } = planned;
    const { days, replicates, metrics, compartments } = description;
    const column = (): Float64Array => new Float64Array(replicates);
    this.planned = planned;
    this.missing = replicates;
    this.cells = variables.length * (days + 1);
    this.daily = new DailyAccumulator(this.cells, replicates);
    this.strata = strata && new MeanAccumulator(snapshotValues(strata, compartments.length), replicates);
    this.columns = Array.from({ length: metrics.length + BURDEN_COLUMNS + extras.length }, column);
    this.shares = horizons.map(column);
  }

  get isComplete(): boolean {
    return this.missing === 0;
  }

  add(
    first: number,
    { daily, rows, strata, histories, specimen }: Batch,
    warnings: readonly Problem[],
  ): void {
    const { columns, cells } = this;
    const { variables, horizons, description } = this.planned;
    const infectionsAt = variables.indexOf('new_infections') * (description.days + 1);
    this.daily.add(daily);
    if ('limbs' in strata) this.strata?.sums().addLimbs(strata.limbs);
    else this.strata?.add(strata.values);
    for (let i = 0; i < rows.length / columns.length; i++, this.missing--) {
      columns.forEach((column, at) => (column[first + i] = rows[i * columns.length + at]));
      if (first + i < SAMPLE_RUNS) this.samples[first + i] = daily.slice(i * cells, (i + 1) * cells);
      if (histories[i]) this.addHistory(first + i, histories[i]);
      horizons.forEach((horizon, h) => {
        // The size of the population may be drawn anew for each replicate.
        let people = 0;
        for (let c = 0; c < description.compartments.length; c++)
          people += daily[i * cells + c * (description.days + 1)];
        let infections = 0;
        for (let day = 1; day <= horizon; day++) infections += daily[i * cells + infectionsAt + day];
        this.shares[h][first + i] = infections / people;
      });
    }
    this.spans.push([first, first + rows.length / columns.length]);
    this.note(specimen, warnings);
  }

  /** What has been added so far. Only a complete case can be saved `asSeries`. */
  save(asSeries = false): Part {
    const { story, specimen } = this;
    const spans = joined(this.spans);
    const packed = (column: Float64Array): Float64Array => {
      const values = new Float64Array(sizeOf(spans));
      let at = 0;
      for (const [first, end] of spans) {
        values.set(column.subarray(first, end), at);
        at += end - first;
      }
      return values;
    };
    const numbered = <T>(sparse: T[]): [number, T][] =>
      Object.entries(sparse).map(([replicate, item]) => [Number(replicate), item]);
    return {
      spans,
      daily: asSeries ? { series: this.dailySeries() } : this.daily.save(),
      strata: this.strata?.save(),
      columns: [...this.columns, ...this.shares].map(packed),
      samples: numbered(this.samples),
      trees: numbered(this.trees),
      tally: structuredClone(this.tally),
      story,
      specimen,
      warnings: [...this.warnings.values()],
    };
  }

  merge({ spans, daily, strata, columns, samples, trees, tally, story, specimen, warnings }: Part): void {
    if ('series' in daily) this.series = daily.series;
    else this.daily.merge(daily);
    if (strata) this.strata?.merge(strata);
    const own = [...this.columns, ...this.shares];
    let at = 0;
    for (const [first, end] of spans) {
      own.forEach((column, i) => column.set(columns[i].subarray(at, at + end - first), first));
      at += end - first;
      this.spans.push([first, end]);
    }
    this.missing -= at;
    for (const [replicate, sample] of samples) this.samples[replicate] = sample;
    for (const [replicate, tree] of trees) this.trees[replicate] = tree;
    this.addHistory(story?.replicate ?? 0, { tally, story });
    this.note(specimen, warnings);
  }

  private note(specimen: CaseDetails | undefined, warnings: readonly Problem[]): void {
    this.specimen ??= specimen;
    for (const warning of warnings) this.warnings.set(formatProblem(warning), warning);
  }

  private dailySeries(): DailySeries[] {
    const { variables, description } = this.planned;
    return (this.series ??= this.daily.finish(variables.length, description.isRandom));
  }

  private addHistory(replicate: number, { tally, tree, story }: History = {}): void {
    if (tally) addTally((this.tally ??= emptyTally()), tally);
    if (tree) this.trees[replicate] = tree;
    const rival = this.story;
    if (story && (!rival || (story.infections - rival.infections || rival.replicate - replicate) > 0))
      this.story = story;
  }

  /** Nothing else may be asked of it afterwards. */
  finish(): FinishedCase {
    const { description, variables, extras, horizons, strata } = this.planned;
    const { name, parameters, replicates, r0, metrics, isRandom, interventions, days } = description;
    const [infections, deaths, peak, ...others] = this.columns.slice(metrics.length);
    const burden = { infections, deaths, peak };
    const values = Object.fromEntries([
      ...metrics.map((metric, i) => [metric.name, this.columns[i]] as const),
      ...extras.map((extra, i) => [extra, others[i]] as const),
    ]);
    const series = this.dailySeries();
    const byVariable = (daily: Float64Array): Record<string, Float64Array> =>
      Object.fromEntries(
        variables.map((variable, i) => [variable, daily.subarray(i * (days + 1), (i + 1) * (days + 1))]),
      );
    const costs = interventions.map(({ name: key }) => {
      const [total, personDays, unmet, positives, backlog] = [
        'total',
        'person_days',
        'unmet',
        'positives',
        'peak_backlog',
      ].map((part) => values[`interventions.${key}.${part}`]);
      return [
        key,
        {
          total: summarise(total, { isRandom }),
          person_days: personDays && summarise(personDays, { isRandom }),
          unmet: unmet && summarise(unmet, { isRandom }),
          ...(positives && { positives: summarise(positives, { isRandom }) }),
          ...(backlog && { peak_backlog: summarise(backlog, { isRandom }) }),
        },
      ] as const;
    });
    const { theory, expected, miniature, ...specimen } = this.specimen ?? {};
    const spreads = description.compartments.some(({ role }) => role === 'infected');
    const outbreaks =
      spreads && isRandom && replicates > 1 ? outbreaksOf(description, values, burden) : undefined;
    const result: CaseResult = {
      name,
      parameters,
      replicates,
      r0,
      theory,
      metrics: summariseMetrics(description, (metric) => values[metric]),
      outbreaks,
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
      burden: {
        infections: summarise(infections, { isRandom }),
        deaths: summarise(deaths, { isRandom }),
        peak: summarise(peak, { isRandom }),
      },
      contrast: outbreaks?.humps === 2 ? contrastOf(values, infections, outbreaks.threshold) : undefined,
      sharesInfected: this.shares,
      samples: this.samples.map(byVariable),
      expected: expected && byVariable(expected),
      strata: strata && this.strata && strataResultOf(strata, this.strata.finish(isRandom)),
      trees: this.trees,
      story: this.story ?? miniature,
      specimen,
    };
    for (const accumulator of [this.daily, this.strata]) accumulator?.scratch.release();
    return { result, burden, warnings: [...this.warnings.values()] };
  }
}

/** The means of all snapshots come with the compartments first, and then each further variable. */
function strataResultOf(layout: StrataLayout, all: Pick<StrataResult, 'mean' | 'half_width'>): StrataResult {
  const { further, days, sizes } = layout;
  if (!further) return { ...layout, ...all };
  const each = days.length * sizes.length;
  const first = all.mean.length - further.length * each;
  const part = (from: number, to: number): typeof all => ({
    mean: all.mean.subarray(from, to),
    half_width: all.half_width.subarray(from, to),
  });
  const variables = further.map((name, v) => [name, part(first + v * each, first + (v + 1) * each)] as const);
  return { ...layout, ...part(0, first), variables: Object.fromEntries(variables) };
}
