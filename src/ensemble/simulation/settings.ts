import { LIMITS } from '../../base/limits.ts';
import { fail, findingAt, type Warn } from '../../base/problem.ts';
import type { Parameters } from '../../scenario/parameters.ts';
import { between, NON_NEGATIVE, whole } from '../../scenario/ranges.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';

type Run = Definition['run'];

/** The `run` section, with defaults filled in. */
export interface RunSettings {
  readonly engine: NonNullable<Run['engine']>;
  readonly days: number;
  readonly seed: number;
  /** Undefined leaves it to whether anything is random. */
  readonly replicates: number | undefined;
  /** Undefined for an engine without fixed steps. */
  readonly step: number | undefined;
  readonly tolerance: number;
  readonly snapshotEvery: number | undefined;
  readonly horizons: readonly number[];
  readonly record: ReadonlySet<NonNullable<Run['record']>[number]>;
}

const STEP = { ...between(1e-6, 1), text: 'between 0.000001 and 1, as results are daily' };
const RECORDED_IN = {
  at_risk: 'network',
  tree: 'network',
  graph: 'network',
  line_list: 'network',
  cells: 'grid',
};

export function settingsOf({ run, population }: Definition, parameters: Parameters, warn: Warn): RunSettings {
  const onNetwork = population.type === 'network';
  const { engine = onNetwork ? 'exact' : 'ode', record = [] } = run;
  if (onNetwork && (engine === 'ode' || engine === 'euler')) {
    fail(
      ['run', 'engine'],
      `the ${engine} engine follows counts, and a network is made of individuals`,
      'Use exact or binomial.',
    );
  }
  const hasSteps = engine === 'euler' || engine === 'binomial';
  if (run.step !== undefined && !hasSteps)
    warn(
      findingAt(
        ['run', 'step'],
        `the ${engine} engine has no fixed step`,
        'Remove it, or use euler or binomial.',
      ),
    );
  if (run.tolerance !== undefined && engine !== 'ode')
    warn(findingAt(['run', 'tolerance'], 'only the ode engine has a tolerance', 'Remove it.'));
  record.forEach((what, i) => {
    if (RECORDED_IN[what] !== population.type)
      fail(['run', 'record', i], `only a ${RECORDED_IN[what]} has this to record`, 'Remove it.');
    if (what === 'line_list' && run.start === undefined)
      fail(
        ['run', 'record', i],
        'a line list has dates, and day 0 has none',
        'Set run.start, such as 2020-03-01.',
      );
  });
  const days = parameters.number(run.days, ['run', 'days'], whole(1, LIMITS.days));
  const years = Array.from({ length: Math.min(3, Math.floor((days - 30) / 365)) }, (_, i) => 365 * (i + 1));
  const settings = {
    engine,
    days,
    seed: parameters.number(run.seed ?? 1, ['run', 'seed'], whole(0, Number.MAX_SAFE_INTEGER)),
    replicates:
      run.replicates === undefined
        ? undefined
        : parameters.number(run.replicates, ['run', 'replicates'], whole(1, LIMITS.replicates)),
    step: hasSteps ? parameters.number(run.step ?? 1, ['run', 'step'], STEP) : undefined,
    snapshotEvery:
      run.snapshot_every === undefined
        ? undefined
        : parameters.number(run.snapshot_every, ['run', 'snapshot_every'], whole(1, LIMITS.days)),
    horizons:
      run.horizons?.map((day, i) => parameters.number(day, ['run', 'horizons', i], whole(1, days))) ??
      (onNetwork ? [] : [...years, days]),
    record: new Set(record),
  };
  // These are the first expressions of a case to be read, so any draw so far is theirs.
  for (const name of parameters.drawn.keys())
    fail(
      { path: ['run'], onKey: true },
      `"${name}" is drawn for each replicate, and all replicates share these settings`,
      'Use a fixed value here.',
    );
  const tolerance = run.tolerance ?? usualTolerance(population, parameters);
  return { ...settings, tolerance: parameters.number(tolerance, ['run', 'tolerance'], between(1e-13, 1e-2)) };
}

/** Each cell that crosses a threshold makes the equations jump, and finding every such moment takes very long. */
function usualTolerance(population: Definition['population'], parameters: Parameters): number {
  if (population.type !== 'grid') return 1e-10;
  const path = ['population', 'spread', 'threshold'];
  return parameters.number(population.spread?.threshold ?? 0, path, NON_NEGATIVE) > 0 ? 1e-3 : 1e-6;
}
