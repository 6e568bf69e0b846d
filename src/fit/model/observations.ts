/** Columns of data, lined up with the days of a scenario and with what it computes. */
import { parseDate } from '../../base/dates.ts';
import { countOf, listOf } from '../../base/format.ts';
import { InputError, mention, type Problem, refuse } from '../../base/problem.ts';
import { dayAt } from '../../data/series/calendar.ts';
import type { Dataset, Series } from '../../data/series/dataset.ts';
import { NEW } from '../../data/series/words.ts';
import type { Simulation } from '../../ensemble/simulation/simulation.ts';
import { recordingOf } from '../../observation/recorded.ts';
import { countedFrom, type Report, reportsOf } from '../../observation/reports.ts';
import { type Measure, measureOf } from '../../observation/streams.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { ObservedColumn, When, WindowOptions } from '../options.ts';
import { dailyRecord } from '../simulate.ts';
import { whenOf, windowOf } from '../window.ts';

export interface Observed extends ObservedColumn {
  readonly series: Series;
  readonly points: readonly (Report & { readonly date: When })[];
}

function measureIn({ experiment: { model } }: Simulation, observes: string): Measure {
  try {
    const measure = measureOf(model, observes);
    if (measure.value.kind === 'constant')
      refuse('this never changes', 'Name a compartment or a transition.');
    return measure;
  } catch (error) {
    throw error instanceof InputError
      ? new InputError({
          cause: error.problem.cause,
          fix: error.problem.fix,
          place: { file: mention('observe', observes) },
        })
      : error;
  }
}

/** What the model gives for each observation, in order. */
export function expectedValues(simulation: Simulation, observed: readonly Observed[]): () => Float64Array {
  const streams = observed.map(({ observes, points }) => ({
    ...measureIn(simulation, observes),
    reports: points,
  }));
  const { variables, results } = recordingOf(streams, simulation.experiment);
  const solve = dailyRecord(simulation, variables);
  return () => results(solve()).filter((_, i) => i % 2 === 0);
}

/** A compartment is compared with its column as published, and a flow with the new counts. */
export function seriesFor(
  simulation: Simulation,
  dataset: Dataset,
  { observes, column }: ObservedColumn,
  place?: string,
): Series {
  const { isFlow } = measureIn(simulation, observes);
  const series = dataset.series(place, column, isFlow ? undefined : 'level');
  if (isFlow && series.cases.kind === 'level')
    refuse(
      `"${column}" seems to be a level, and ${observes} is a flow`,
      `Say what it holds with ${mention('counts', 'new')} or ${mention('counts', 'cumulative')}.`,
    );
  return series;
}

export function observe(
  { run }: Definition,
  simulation: Simulation,
  dataset: Dataset,
  targets: readonly ObservedColumn[],
  options: WindowOptions & { readonly place?: string },
): { observed: Observed[]; alignment: string; start: string | undefined; warnings: Problem[] } {
  const all = targets.map((target) => {
    const series = seriesFor(simulation, dataset, target, options.place);
    return { target, isFlow: series.cases.kind !== 'level', series, window: windowOf(series, options) };
  });
  const [{ series: calendar }] = all;
  const given = run.start === undefined ? undefined : parseDate(run.start);
  const opening = Math.min(...all.map(({ series, window }) => dayAt(series, window[0] - 1)));
  const origin = calendar.dated ? (given ?? opening) : 0;
  const start = calendar.dated ? String(whenOf(calendar, origin)) : undefined;
  const alignment = !calendar.dated
    ? "The file's day numbers are the scenario's."
    : `Day 0 is ${start}, ${given === undefined ? 'just before the first count, as the scenario has no run.start' : "the scenario's run.start"}.`;
  let early = 0;
  const observed = all.map(({ target, series, window }): Observed => {
    const reports = reportsOf(series, window);
    const points = countedFrom(reports, origin).map((report) => ({
      ...report,
      date: whenOf(series, report.day + origin),
    }));
    early += reports.length - points.length;
    if (points.length === 0)
      refuse(
        `"${target.column}" has no values from the scenario's day 0 on`,
        `Check run.start, ${mention('from')} and ${mention('to')}.`,
      );
    return { ...target, series, points };
  });
  // The kind that the user gives is about the flows, if there are any.
  const stated = all.some(({ isFlow }) => isFlow) ? undefined : dataset.options.counts;
  const warnings: Problem[] = all
    .filter(({ target, isFlow }) => !isFlow && (stated ? stated === 'new' : NEW.isIn(target.column)))
    .map(({ target: { observes, column } }) => ({
      cause: `"${column}" seems to hold new counts, and is compared with ${observes}, which counts the people in a state`,
      fix: `To fit a flow, observe a transition: ${listOf(
        simulation.experiment.model.transitions.slice(0, 6).map(({ name }) => name),
        'or',
      )}.`,
    }));
  if (early > 0)
    warnings.push({
      cause: `${countOf(early, 'value')} from before the scenario's day 0 left out`,
      fix: 'To use them, set an earlier run.start.',
    });
  return { observed, alignment, start, warnings };
}
