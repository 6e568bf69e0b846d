/** What a sensitivity analysis varies, and the points at which it runs each case. */
import { cached } from '../base/cached.ts';
import { countOf, formatBytes, formatNumber, listOf } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, mention, type Problem, refuse } from '../base/problem.ts';
import type { Plan, PlannedCase } from '../ensemble/planning/plan.ts';
import { drawsOf } from '../ensemble/simulation/draws.ts';
import type { Distribution } from '../math/distribution.ts';
import { quantilesOf } from '../math/quantiles.ts';
import { Random } from '../math/random.ts';
import { sobolPoints } from '../math/sobol-sequence.ts';
import { sum } from '../math/statistics.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { Parameters } from '../scenario/parameters.ts';
import type { PointsTask } from './evaluate.ts';

const MOST_PARAMETERS = 200;
/** For `ode`, unless the scenario sets one or is a grid, whose default is no tighter. Sampling errors are far larger. */
export const TOLERANCE = 1e-6;
const MOST_BYTES = 2e9;
/** By default there are as many base samples, from 256 to 4,096, as take about this effort. */
const USUAL_EFFORT = 5e8;

/** One case with its part of the design. */
export interface CaseDesign {
  readonly planned: PlannedCase;
  /** Its drawn parameters. */
  readonly names: readonly string[];
  /** How many sets of values a base sample has: A, B and a mix for each parameter, or just one. */
  readonly sets: number;
  /** How often each set is run. */
  readonly seeds: number;
  /** The runs of some base samples: by sample, then by seed, and then by set. */
  readonly taskFor: (first: number, count: number) => PointsTask;
}

export interface Design {
  readonly method: 'sobol' | 'prcc';
  readonly samples: number;
  readonly seed: number;
  readonly cases: readonly CaseDesign[];
  readonly warnings: readonly Problem[];
}

export function runsOf({ sets, seeds }: Pick<CaseDesign, 'sets' | 'seeds'>, samples: number): number {
  return sets * seeds * samples;
}

export function designOf({ cases, inputs }: Plan, asked: number | undefined): Design {
  const drawn = cases.map(({ extras }) =>
    extras.flatMap((column) => /^parameters\.(.*)/.exec(column)?.[1] ?? []),
  );
  const all = [...new Set(drawn.flat())];
  cases[0].draft.locating(() => expectParameters(all, cases[0]));
  const tables = cases.flatMap(({ definition }) => drawsOf(definition, inputs, () => undefined) ?? []);
  const calibrated = all.filter((name) => tables.some(({ columns }) => columns.has(name)));
  const obstacle =
    calibrated.length > 0
      ? `${listOf(calibrated)} come${calibrated.length > 1 ? '' : 's'} from a table of draws, in which parameters may be correlated`
      : cases.flatMap((each, i) => dependenceIn(each, drawn[i]))[0];
  const shapes = cases.map((planned, i) => ({
    planned,
    names: drawn[i],
    sets: obstacle ? 1 : 2 + drawn[i].length,
    seeds: !obstacle && planned.description.hasChance ? 2 : 1,
  }));
  const rows = calibrated.length > 0 ? Math.min(...tables.map((table) => table.rows)) : Infinity;
  const effort = sum(shapes.map((shape) => runsOf(shape, 1) * Math.max(1, shape.planned.effort)));
  const usual = 2 ** Math.max(8, Math.min(12, Math.floor(Math.log2(USUAL_EFFORT / effort))));
  const samples = Math.min(asked ?? usual, rows);
  const bytes =
    24 *
    Math.max(
      ...shapes.map(
        (shape) => runsOf(shape, samples) * (shape.planned.description.metrics.length + shape.names.length),
      ),
    );
  if (bytes > MOST_BYTES)
    refuse(
      `${countOf(samples, 'base sample')} would need about ${formatBytes(bytes)} of memory`,
      `Lower ${mention('replicates')}, or have fewer metrics.`,
    );

  const { seed } = cases[0].description;
  const points = obstacle
    ? []
    : sobolPoints(2 * all.length, samples, new Random().restart(seed, 0, 'design'));
  const known = new Map<string, Float64Array[]>();
  const valuesOf = ({ definition }: PlannedCase, name: string): Float64Array[] => {
    const spec = definition.parameters?.[name] as Distribution<Expression>;
    const distribution = new Parameters(definition).distribution(spec, ['parameters', name]);
    const at = 2 * all.indexOf(name);
    return cached(known, JSON.stringify([name, distribution]), () =>
      points.slice(at, at + 2).map((levels) => quantilesOf(distribution, levels)),
    );
  };
  const warnings = [
    ...(obstacle
      ? [
          {
            cause: `there are no Sobol indices, which need independent parameters: ${obstacle}`,
            fix: 'Read the PRCC, which allows for the other parameters.',
          },
        ]
      : []),
    ...(samples < (asked ?? 0)
      ? [
          {
            cause: `there are only ${formatNumber(rows)} draws, and each is used once`,
            fix: 'For more, calibrate with more draws.',
          },
        ]
      : []),
  ];
  return {
    method: obstacle ? 'prcc' : 'sobol',
    samples,
    seed,
    warnings,
    cases: shapes.map((shape) => ({
      ...shape,
      taskFor: taskMaker(
        shape,
        obstacle ? undefined : shape.names.map((name) => valuesOf(shape.planned, name)),
      ),
    })),
  };
}

function expectParameters(names: readonly string[], { definition }: PlannedCase): void {
  const site = { path: definition.parameters ? ['parameters'] : [], onKey: true };
  if (names.length === 0)
    fail(
      site,
      'no parameter is drawn once a replicate, so there is nothing to vary',
      'Give each uncertain one a distribution, such as r0: {distribution: uniform, min: 1.5, max: 3}.',
    );
  if (names.length > MOST_PARAMETERS)
    fail(
      site,
      `${formatNumber(names.length)} parameters are drawn`,
      `An analysis can vary ${MOST_PARAMETERS}: fix the others.`,
    );
}

/** In words, each parameter whose distribution follows another draw. */
function dependenceIn({ definition }: PlannedCase, names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const alone = new Parameters(definition);
    alone.lookUp(name, { path: ['parameters', name] });
    const others = [...alone.drawn.keys()].filter((other) => other !== name);
    return others.length > 0 ? `the distribution of ${name} depends on ${listOf(others)}` : [];
  });
}

/** `values` has those of A and of B for each parameter. Without them, base sample i is replicate i of a plain run. */
function taskMaker(
  { planned, names, sets, seeds }: Omit<CaseDesign, 'taskFor'>,
  values: readonly (readonly Float64Array[])[] | undefined,
): CaseDesign['taskFor'] {
  const { run: settings, population } = planned.definition;
  const isLoosened =
    planned.description.engine === 'ode' && settings.tolerance === undefined && population.type !== 'grid';
  const definition = isLoosened
    ? { ...planned.definition, run: { ...settings, tolerance: TOLERANCE } }
    : planned.definition;
  return (first, count) => {
    const length = runsOf({ sets, seeds }, count);
    const replicates = new Int32Array(length);
    const columns = (values ?? []).map(() => new Float64Array(length));
    for (let run = 0; run < length; run++) {
      // B comes last, so that the runs that share a seed, and with it a graph, follow one another.
      const [sample, seed, set] = [
        first + Math.floor(run / (sets * seeds)),
        Math.floor(run / sets) % seeds,
        run % sets,
      ];
      const isB = set === sets - 1;
      replicates[run] = values ? LIMITS.replicates + 4 * sample + 2 * Number(isB) + seed : sample;
      values?.forEach(([a, b], j) => (columns[j][run] = (isB || set === 1 + j ? b : a)[sample]));
    }
    return {
      definition,
      replicates,
      given: new Map(columns.map((column, j) => [names[j], column])),
      widths: [planned.description.metrics.length, names.length],
    };
  };
}
