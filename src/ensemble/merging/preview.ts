/** Results so far, for the app's live charts. The finished result is computed separately. */
import { DailyAccumulator } from './daily.ts';
import type { PlannedCase } from '../planning/plan.ts';
import type { CaseResult, DailySeries, CaseDetails } from '../result.ts';
import type { Batch } from '../task.ts';
import { summariseMetrics } from './summarise.ts';

/** Bands come from the first replicates alone, as sorting more of them for every update would slow the run. */
const MOST_KEPT = 200;
const MOST_VALUES_KEPT = 2e6;

export class Preview {
  private readonly planned: PlannedCase;
  private readonly sums: Float64Array;
  private readonly kept: Float64Array[] = [];
  private readonly columns: number[][];
  private bands: { count: number; series: DailySeries[] } = { count: 0, series: [] };
  private specimen: CaseDetails = {};
  private count = 0;

  constructor(planned: PlannedCase) {
    this.planned = planned;
    this.sums = new Float64Array(planned.variables.length * (planned.description.days + 1));
    this.columns = planned.description.metrics.map(() => []);
  }

  add({ daily, rows, specimen }: Batch): void {
    const { sums, kept } = this;
    const replicates = daily.length / sums.length;
    for (let i = 0; i < replicates; i++, this.count++) {
      const first = i * sums.length;
      for (let cell = 0; cell < sums.length; cell++) sums[cell] += daily[first + cell];
      if (kept.length < Math.min(MOST_KEPT, MOST_VALUES_KEPT / sums.length))
        kept.push(daily.slice(first, first + sums.length));
      this.columns.forEach((column, at) => column.push(rows[(i * rows.length) / replicates + at]));
    }
    if (specimen) this.specimen = specimen;
  }

  /** The curves, the metrics and the map of the replicates added so far, or undefined if there are none. */
  resultSoFar(): CaseResult | undefined {
    const { sums, kept, count } = this;
    if (count === 0) return undefined;
    const { description, variables } = this.planned;
    const { name, parameters, r0, days, metrics, isRandom } = description;
    if (this.bands.count < kept.length) {
      const accumulator = new DailyAccumulator(sums.length, kept.length);
      for (const daily of kept) accumulator.add(daily);
      this.bands = { count: kept.length, series: accumulator.finish(variables.length, isRandom) };
    }
    const daily = variables.map((variable, i): [string, DailySeries] => [
      variable,
      {
        ...this.bands.series[i],
        mean: sums.subarray(i * (days + 1), (i + 1) * (days + 1)).map((total) => total / count),
      },
    ]);
    const { theory, map, graph } = this.specimen;
    return {
      name,
      parameters,
      replicates: count,
      r0,
      theory,
      metrics: summariseMetrics(description, (metric) =>
        Float64Array.from(this.columns[metrics.findIndex((each) => each.name === metric)]),
      ),
      description: { ...description, theory },
      daily: Object.fromEntries(daily),
      values: {},
      outbreakSizes: new Float64Array(),
      sharesInfected: [],
      samples: [],
      trees: [],
      specimen: { map, graph },
    };
  }
}
