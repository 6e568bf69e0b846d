/** What the draws say of the data and of R. They are run as `epiloom run` runs the written scenario. */
import type { Warn } from '../base/problem.ts';
import { simulationSource } from '../ensemble/simulation/reuse.ts';
import { type Simulation, simulateReplicate } from '../ensemble/simulation/simulation.ts';
import { Workspace } from '../ensemble/simulation/workspace.ts';
import { quantile } from '../math/statistics.ts';
import { keyOf } from '../population/inputs.ts';
import { type Draws, drawnValue, stepName } from '../scenario/draws.ts';
import { reproductionOver } from './reproduction.ts';
import type { Band, Figures } from './result.ts';
import { withRoom } from './room.ts';
import type { Posterior } from './session.ts';
import type { Target, Work } from './target.ts';

const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];
const MOST_RUNS = 1000;
const MOST_RUNS_FOR_R = 100;
const MOST_DAYS_FOR_R = 50;

export function quantilesOf(values: ArrayLike<number>): Record<string, number> {
  const sorted = Float64Array.from(values).sort();
  return Object.fromEntries(
    LEVELS.map((level) => [level, quantile(level, sorted.length, (rank) => sorted[rank])]),
  );
}

/** `columns` has the values of each day. */
function bandOf(days: readonly number[], columns: readonly ArrayLike<number>[]): Band {
  const each = columns.map(quantilesOf);
  return {
    days,
    quantiles: Object.fromEntries(LEVELS.map((level) => [level, each.map((own) => own[level])])),
  };
}

/** Up to `most` of the whole numbers below `count`, evenly spaced. */
function spaced(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => Math.round((i * (count - 1)) / Math.max(1, length - 1)));
}

export function predictionsOf(
  work: Work,
  target: Target,
  { histories }: Posterior,
  draws: Draws,
  warn: Warn,
): Pick<Figures, 'streams' | 'walks'> & { reproduction: () => Band | undefined } {
  const file = 'posterior';
  const inputs = new Map([
    ...work.inputs,
    [keyOf('draws', { file }), draws],
    [keyOf('histories', { file }), histories],
  ]);
  // A history is checked against the compartments of the scenario as it is written.
  const own = histories ? work.definition : withRoom(work.definition, target.nominal, target.priors);
  const definition = { ...own, draws: file, histories: histories && file };
  const source = simulationSource(definition, inputs, new Workspace());
  const simulationOf = (row: number): Simulation =>
    source((name) => drawnValue(draws, name, row) as number).simulation;
  const { experiment, reporter, parameters } = simulationOf(0);
  const { days, variables } = experiment;
  const series = reporter?.series ?? [];
  // Replicates start again at the first row, and only the first time round do they keep pictures.
  const runs = spaced(draws.rows, MOST_RUNS).map((row) =>
    simulateReplicate(simulationOf(row), draws.rows + row, warn).daily.slice(variables.length * (days + 1)),
  );
  const streams = series.map(({ name, isShare, values, days: all }, s) => {
    const own = all.slice(0, values.length);
    const band = bandOf(
      own,
      own.map((day) => runs.map((daily) => daily[s * (days + 1) + day])),
    );
    const inside = values.filter(
      (value, i) => value >= band.quantiles[0.025][i] && value <= band.quantiles[0.975][i],
    );
    return { ...band, name, isShare, values, covered: inside.length / values.length };
  });
  const walks = parameters.walks.flatMap(({ name, settings }) => {
    const columns = settings.days.slice(1).flatMap((_, i) => draws.columns.get(stepName(name, i + 1)) ?? []);
    return columns.length > 0
      ? [{ name, ...bandOf([...settings.days.slice(1), days], [...columns, columns[columns.length - 1]]) }]
      : [];
  });
  return { streams, walks, reproduction: () => reproductionBand(simulationOf, draws.rows, days) };
}

function reproductionBand(
  simulationOf: (row: number) => Simulation,
  rows: number,
  days: number,
): Band | undefined {
  const times = spaced(days + 1, MOST_DAYS_FOR_R);
  const functions = new Map<Simulation, ReturnType<typeof reproductionOver>>();
  const paths = spaced(rows, MOST_RUNS_FOR_R).map((row) => {
    const simulation = simulationOf(row);
    if (!functions.has(simulation)) functions.clear();
    functions.set(simulation, functions.get(simulation) ?? reproductionOver(simulation, times));
    return functions.get(simulation)?.(row) ?? [NaN];
  });
  return paths.flat().every(Number.isFinite)
    ? bandOf(
        times,
        times.map((_, i) => paths.map((path) => path[i])),
      )
    : undefined;
}
