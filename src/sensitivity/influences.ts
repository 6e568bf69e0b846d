/** From the runs of a design to the influence of each parameter on each metric. */
import { meanAndSd } from '../math/statistics.ts';
import { type CaseDesign, TOLERANCE } from './design.ts';
import { UNKNOWN } from './jackknife.ts';
import { partialRankCorrelations } from './prcc.ts';
import type { Influence, Influences } from './result.ts';
import { type Runs, sobolIndices } from './sobol.ts';

/** A metric that varies by less than this share of its size varies only by rounding. */
const ROUNDING = 1e-9;

/** What the design of one case gave: for each metric and then each drawn parameter, its value in every run. */
export interface Evaluated extends CaseDesign {
  readonly columns: readonly Float64Array[];
}

const metricsOf = ({ planned }: Evaluated): string[] => planned.description.metrics.map(({ name }) => name);

/** The solver's error is no variation either. */
function noiseIn({ planned: { description, definition } }: Evaluated): number {
  return description.engine === 'ode'
    ? Math.max(ROUNDING, Number(definition.run.tolerance) || TOLERANCE)
    : ROUNDING;
}

/** A column at one set of values: A, B, or the mix for a parameter, which is A if the case does not draw it. */
function runsAt(
  own: Evaluated,
  column: number,
  where: 'a' | 'b' | { parameter: string },
  seeds: number,
): Runs {
  const { sets, columns, names } = own;
  const set = where === 'a' ? 0 : where === 'b' ? sets - 1 : 1 + names.indexOf(where.parameter);
  const values = columns[column];
  return Array.from({ length: seeds }, (_, seed) => {
    const runs = new Float64Array(values.length / (sets * own.seeds));
    for (let i = 0; i < runs.length; i++) runs[i] = values[(i * own.seeds + (seed % own.seeds)) * sets + set];
    return runs;
  });
}

/** The points of A and B in turn, each with its first seed. */
function independent(a: Runs, b: Runs | undefined): Float64Array {
  return b ? new Float64Array(2 * a[0].length).map((_, i) => (i % 2 === 0 ? a : b)[0][i >> 1]) : a[0];
}

/** With a baseline, of the differences from it. */
export function influencesOf(own: Evaluated, baseline?: Evaluated): Influences {
  const both = baseline ? [own, baseline] : [own];
  const names = [...new Set(both.flatMap((each) => each.names))];
  const seeds = Math.max(...both.map((each) => each.seeds));
  const isSobol = own.sets > 1;
  const inputs = names.map((name) => {
    const source = both.find((each) => each.names.includes(name)) ?? own;
    const column = metricsOf(source).length + source.names.indexOf(name);
    return independent(runsAt(source, column, 'a', 1), isSobol ? runsAt(source, column, 'b', 1) : undefined);
  });
  const analyses = metricsOf(own)
    .filter((metric) => both.every((each) => metricsOf(each).includes(metric)))
    .map((metric) => {
      const at = (where: Parameters<typeof runsAt>[2]): Runs => {
        const [first, second] = both.map((each) =>
          runsAt(each, metricsOf(each).indexOf(metric), where, seeds),
        );
        return second ? first.map((runs, seed) => runs.map((value, i) => value - second[seed][i])) : first;
      };
      const [a, b] = [at('a'), isSobol ? at('b') : undefined];
      const output = independent(a, b);
      const levels = both.map((each) => each.columns[metricsOf(each).indexOf(metric)]);
      const size = levels[0].reduce((greatest, value) => Math.max(greatest, Math.abs(value) || 0), 0);
      const isConstant = meanAndSd(output.filter((value) => !Number.isNaN(value))).sd <= noiseIn(own) * size;
      const isPartial = levels.some((values) => values.some(Number.isNaN));
      const reason = isPartial ? 'undefined' : isConstant ? 'constant' : undefined;
      const mixed = (): Runs[] => names.map((parameter) => at({ parameter }));
      const indices = b && !reason ? sobolIndices({ a, b, mixed: mixed() }) : undefined;
      const ranked = isConstant || names.length === 0 ? undefined : partialRankCorrelations(inputs, output);
      const influences = names.map((name, j): [string, Influence] => [
        name,
        {
          first: indices?.first[j] ?? { ...UNKNOWN },
          total: indices?.total[j] ?? { ...UNKNOWN },
          prcc: ranked?.[j].prcc ?? { ...UNKNOWN },
        },
      ]);
      const turning = names.filter((_, j) => ranked?.[j].isMonotonic === false);
      return { metric, influences, chance: indices?.chance ?? { ...UNKNOWN }, turning, reason } as const;
    });
  return {
    metrics: Object.fromEntries(
      analyses.map(({ metric, influences }) => [metric, Object.fromEntries(influences)]),
    ),
    ...(seeds > 1 && { chance: Object.fromEntries(analyses.map(({ metric, chance }) => [metric, chance])) }),
    not_monotonic: Object.fromEntries(
      analyses.flatMap(({ metric, turning }) => (turning.length > 0 ? [[metric, turning]] : [])),
    ),
    withheld: Object.fromEntries(
      analyses.flatMap(({ metric, reason }) => (reason ? [[metric, reason]] : [])),
    ),
  };
}
