/** What the columns of a file measure, where the user has not said. */
import { listOf } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import { columnList, columnNames, roleOfName } from '../../data/series/columns.ts';
import type { Dataset } from '../../data/series/dataset.ts';
import { countsPeople, CUMULATIVE, LEVEL, NEW, squeeze, Vocabulary } from '../../data/series/words.ts';
import type { Model } from '../../model/model.ts';
import { isContagion } from '../../model/transition.ts';
import type { ObservedColumn } from '../options.ts';

const ILL = new Vocabulary('infected infectious infective infectives ill sick symptomatic bed bedridden');

/** Columns named after a compartment or a transition; or else, with a warning, the one column that is about cases. */
export function evidentTargets(
  model: Model,
  dataset: Dataset,
): { targets: readonly ObservedColumn[]; warnings: Problem[] } {
  const names = [...model.compartments, ...model.transitions.map(({ name }) => name)];
  const chosen = dataset.options.column;
  const columns = columnNames(dataset.tables).filter(
    (column) => chosen === undefined || squeeze(column) === squeeze(chosen),
  );
  const measuring = (meaningOf: (column: string) => string | undefined): ObservedColumn[] =>
    columns.flatMap((column) => {
      const observes = meaningOf(column);
      return observes === undefined ? [] : [{ observes, column }];
    });
  const named = measuring(
    (column) =>
      names.find((name) => name === column) ??
      names.find((name) => name.length > 1 && squeeze(name) === squeeze(column)),
  );
  if (named.length > 0) return { targets: named, warnings: [] };
  const likely = measuring((column) => likelyMeaning(column, model));
  const what = `what is measured is ${listOf(names.slice(0, 12), 'or')}`;
  if (likely.length !== 1)
    refuse(
      'nothing says what the data measure',
      `Say so with ${mention('observe')}: ${what}, and the column is ${columnList(dataset.tables)}.`,
    );
  const [{ observes, column }] = likely;
  const meaning = model.compartments.includes(observes) ? 'all the people in' : 'every new case of';
  const cause = `"${column}" is taken to count ${meaning} ${observes}`;
  return {
    targets: likely,
    warnings: [{ cause, fix: `Confirm or change this with ${mention('observe')}: ${what}.` }],
  };
}

/** Only a model with one contagion, by one compartment, leaves no choice between them. */
function likelyMeaning(column: string, { transitions, compartments }: Model): string | undefined {
  const contagions = transitions.filter(isContagion);
  const role = roleOfName(column);
  const isAboutCases =
    role === 'cases' || (!role && countsPeople(column) && (ILL.isIn(column) || LEVEL.is(column)));
  if (contagions.length !== 1 || !isAboutCases) return undefined;
  const [{ name, sources }] = contagions;
  const isState = (LEVEL.isIn(column) || ILL.isIn(column)) && !NEW.isIn(column) && !CUMULATIVE.isIn(column);
  if (!isState) return name;
  return sources.length === 1 ? compartments[sources[0].compartment] : undefined;
}
