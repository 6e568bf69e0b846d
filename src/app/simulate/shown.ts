/** What the view of curves shows of a case, and what it keeps of a run that is pinned. */
import type { CaseDescription, CaseResult } from '../../ensemble/result.ts';
import { sum } from '../../math/statistics.ts';
import { overlaysOf } from '../../report/run/sections/comparison.ts';
import { type CurveSet, curveSetsOf } from '../../report/run/sections/curves.ts';
import { caseStrokes } from '../../report/run/sections/shared.ts';
import { strataSetsOf } from '../../report/run/sections/strata.ts';
import { metricsTable } from '../../report/run/tables.ts';
import { inFocus } from '../state/run.ts';
import type { Pinned, PinnedCase, PinnedChart } from '../state/saved.ts';

export function chartsOf(each: CaseResult): ReturnType<typeof curveSetsOf> & { strata: CurveSet[] } {
  const sets = curveSetsOf(each);
  return { ...sets, strata: sets.infected ? strataSetsOf(each) : [] };
}

/** What can be charted alone. */
export function variablesOf(cases: readonly CaseResult[]): string[] {
  const names = cases.flatMap(({ description: { compartments, quantities = [] } }) => [
    ...compartments.map(({ name }) => name),
    ...(compartments.some(({ role }) => role === 'infected') ? ['new_infections'] : []),
    ...quantities,
  ]);
  return [...new Set(names)];
}

/** One variable, with a curve for each case in the colour that it has among all those planned. */
export function aloneIn(
  cases: readonly CaseResult[],
  variable: string,
  planned: readonly CaseDescription[],
): CurveSet {
  const strokes = caseStrokes(planned.map((description) => ({ description })));
  const own = cases.map(({ name }) => strokes[planned.findIndex((each) => each.name === name)]);
  const compartments = [{ name: variable, role: 'other' as const }];
  const narrowed = cases.map((each) => ({
    ...each,
    name: each.name === 'default' ? 'This run' : each.name,
    description: { ...each.description, compartments },
  }));
  const [set] = overlaysOf(narrowed, own.every(Boolean) ? own : undefined);
  const isQuantity = cases.some(({ description }) => description.quantities?.includes(variable));
  return isQuantity ? { ...set, title: `${variable}, over all strata`, yLabel: variable } : set;
}

export function burdenOf({ description, daily }: CaseResult): PinnedCase['burden'] {
  const { compartments, days } = description;
  if (!Object.hasOwn(daily, 'new_infections')) return undefined;
  const dead = compartments.filter(({ role }) => role === 'dead').map(({ name }) => daily[name].mean);
  return {
    days,
    infections: sum(daily.new_infections.mean),
    deaths: dead.length > 0 ? sum(dead.map((mean) => mean[days] - mean[0])) : undefined,
  };
}

function kept({ title, curves }: CurveSet, variable?: string): PinnedChart {
  return {
    title,
    variable,
    curves: curves.map(({ label, colour, values, days }) => ({
      label,
      colour,
      values: Array.from(values),
      days,
    })),
  };
}

export function pinnedOf(cases: readonly CaseResult[], focus: string): Pinned {
  const planned = cases.map(({ description }) => description);
  return {
    version: 2,
    focus,
    compared: variablesOf(cases).map((variable) => kept(aloneIn(cases, variable, planned), variable)),
    cases: cases.map((each) => {
      const { everyone, infected, strata } = chartsOf(each);
      return {
        name: each.name,
        charts: {
          everyone: kept(everyone),
          infected: infected && kept(infected),
          strata: strata.length > 0 ? kept(strata[0], strata[0].title.split(':')[0]) : undefined,
        },
        figures: metricsTable([each]).rows.map(([label, { text }]) => [label.key ?? label.text, text]),
        burden: burdenOf(each),
      };
    }),
  };
}

/**
 * The pinned case that one is compared with: that of its name, or else the one that was in view. `label` names it.
 * The figures of version 1 are means, and later ones medians.
 */
export function counterpartOf(
  pinned: Pinned,
  name: string,
): PinnedCase & { label: string; hasMeans: boolean } {
  const own =
    pinned.cases.find((each) => each.name === name) ?? inFocus(pinned.cases, pinned.focus) ?? pinned.cases[0];
  return {
    ...own,
    label: pinned.cases.length > 1 ? `pinned “${own.name}”` : 'pinned',
    hasMeans: pinned.version === 1,
  };
}

/** Version 1 pins know a chart by its title alone. */
export function pinnedAlone({ compared }: Pinned, variable: string): PinnedChart | undefined {
  const title = variable === 'new_infections' ? 'New infections per day' : `People in ${variable}`;
  return compared.find((chart) => (chart.variable ?? chart.title) === (chart.variable ? variable : title));
}
