/** Columns of data, lined up with the days of a scenario and with what it computes. */
import { parseDate } from '../../base/dates.ts';
import { countOf, listOf } from '../../base/format.ts';
import { InputError, mention, type Problem, refuse } from '../../base/problem.ts';
import { dayAt } from '../../data/series/calendar.ts';
import type { Dataset, Series } from '../../data/series/dataset.ts';
import { NEW } from '../../data/series/words.ts';
import type { Simulation } from '../../ensemble/simulation/simulation.ts';
import { bind, type Scope } from '../../scenario/expression/bind.ts';
import { evaluate } from '../../scenario/expression/formula.ts';
import { register, type Term } from '../../scenario/expression/term.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { ObservedColumn, When, WindowOptions } from '../options.ts';
import { dailyValues } from '../simulate.ts';
import { whenOf, windowOf } from '../window.ts';

export interface Observed extends ObservedColumn {
  readonly series: Series;
  /** A flow is observed as its rise from the day `since` to `day`. */
  readonly points: readonly { date: When; day: number; since: number | undefined; value: number }[];
}

/** In a target, the name of a transition is its running total. */
function termOf({ experiment: { model } }: Simulation, observes: string): { term: Term; isFlow: boolean } {
  const { layout, transitions, compartments } = model;
  const used = new Set<'flow' | 'state'>();
  const scope: Scope = {
    names: () => [...layout.names(), ...transitions.map(({ name }) => name)],
    functions: layout.functions,
    lookUp: (name, site, label) => {
      if (compartments.includes(name)) used.add('state');
      const term = layout.lookUp(name, site, label);
      const index = transitions.findIndex((each) => each.name === name);
      if (term || index < 0) return term;
      used.add('flow');
      return register(layout.totals + index);
    },
  };
  const place = { file: mention('observe', observes) };
  try {
    const term = bind(observes, scope, []);
    if (used.size > 1)
      refuse('this mixes people in a compartment with a flow of people', 'Observe one or the other.');
    if (term.kind === 'constant') refuse('this never changes', 'Name a compartment or a transition.');
    return { term, isFlow: used.has('flow') };
  } catch (error) {
    throw error instanceof InputError
      ? new InputError({ cause: error.problem.cause, fix: error.problem.fix, place })
      : error;
  }
}

/** What the model gives for each observation, in order. A transition stands for its flow since the report before. */
export function expectedValues(simulation: Simulation, observed: readonly Observed[]): () => Float64Array {
  const { registers } = simulation.parameters;
  const { layout, transitions } = simulation.experiment.model;
  const formulas = observed.map(({ observes }) => registers.assemble(termOf(simulation, observes).term));
  const inputs = [...new Set(formulas.flatMap(({ reads }) => [...reads]))];
  const isTotal = inputs.map((index) => index >= layout.totals && index < layout.totals + transitions.length);
  const solve = dailyValues(
    simulation,
    inputs.map((index) => register(index)),
  );
  return () => {
    const [daily, values] = [solve(), registers.startingValues()];
    return Float64Array.from(
      observed.flatMap(({ points }, i) =>
        points.map(({ day, since }) => {
          for (let k = 0; k < inputs.length; k++)
            values[inputs[k]] = daily[k][day] - (isTotal[k] && since !== undefined ? daily[k][since] : 0);
          return evaluate(formulas[i], values);
        }),
      ),
    );
  };
}

/** A compartment is compared with its column as published, and a flow with the new counts. */
export function seriesFor(
  simulation: Simulation,
  dataset: Dataset,
  { observes, column }: ObservedColumn,
  place?: string,
): Series {
  const { isFlow } = termOf(simulation, observes);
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
  const observed = all.map(({ target, isFlow, series, window: [first, last] }): Observed => {
    const { values, kind, irregularities } = series.cases;
    let previous = irregularities.find((each) => each.kind === 'opening')?.index;
    const points = [...values.keys()].flatMap((index) => {
      if (Number.isNaN(values[index])) return [];
      const from = kind === 'cumulative' ? (previous ?? index - 1) : index - 1;
      previous = index;
      if (index < first || index > last) return [];
      const day = dayAt(series, index) - origin;
      const since = isFlow ? dayAt(series, from) - origin : undefined;
      if ((since ?? day) >= 0)
        return [{ date: whenOf(series, day + origin), day, since, value: values[index] }];
      early++;
      return [];
    });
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
