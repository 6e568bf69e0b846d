import type { CaseResult } from '../../../ensemble/result.ts';
import type { Chart } from '../../charts/chart.ts';
import { bandsOf, type Curve, activeCurvesChart } from '../../charts/curves.ts';
import { compartmentStrokes, GREY, PURPLE } from '../../charts/palette.ts';
import { figures, type Section } from '../../html.ts';
import { labelOf, nounFor } from '../words.ts';
import { type Drawing, hasSpread, titleFor } from './shared.ts';

export function curvesSection({ document, cases }: Drawing): Section {
  return {
    title: cases.length > 1 ? `Each ${nounFor(cases)}` : 'Curves',
    content: figures(cases.flatMap((each) => chartsOf(document, each))),
  };
}

/** A chart before it is drawn. */
export interface CurveSet {
  readonly title: string;
  readonly curves: Curve[];
  readonly note?: string;
  /** Default: People. */
  readonly yLabel?: string;
  /** The variable that it shows, if there is only one. */
  readonly variable?: string;
}

/** A curve that stays below this share of the highest in its chart cannot be read there. */
const SMALL = 0.04;
const MOST_SMALL = 4;

/** The curves of everyone, those of the infected if the model has any, and each compartment that needs its own axis. */
export function curveSetsOf(each: CaseResult): {
  everyone: CurveSet;
  infected?: CurveSet;
  apart: CurveSet[];
} {
  const { description, daily } = each;
  const strokes = compartmentStrokes(description);
  const spread = hasSpread(each);
  const curve = (name: string, withQuartiles: boolean): Curve => ({
    label: labelOf(description, name).label,
    ...(strokes.get(name) ?? (name === 'at_risk' ? { colour: PURPLE, dash: '6 3' } : { colour: GREY })),
    values: daily[name].mean,
    bands: spread ? bandsOf(daily[name], withQuartiles) : undefined,
  });
  const set = (title: string, names: string[], withQuartiles: boolean): CurveSet => {
    const bands = withQuartiles ? 'the middle 50% and 95%' : '95%';
    const curves = names
      .filter((name) => Object.hasOwn(daily, name))
      .map((name) => curve(name, withQuartiles));
    const note = spread ? `Lines are means; bands hold ${bands} of replicates.` : undefined;
    return { title: titleFor(title, each), curves, note };
  };
  const isPeople = ({ name }: { name: string }): boolean =>
    (labelOf(description, name).unit ?? 'people') === 'people';
  const people = description.compartments.filter(isPeople);
  const names = people.map(({ name }) => name);
  const infected = people.filter(({ role }) => role === 'infected').map(({ name }) => name);
  const heightOf = (name: string): number => daily[name].mean.reduce((a, b) => Math.max(a, b));
  const isSmallAmong = (others: readonly string[], name: string): boolean =>
    heightOf(name) > 0 && others.some((other) => heightOf(name) < SMALL * heightOf(other));
  const small = names.filter((name) => isSmallAmong(infected.includes(name) ? infected : names, name));
  const otherwise = description.compartments.filter((one) => !isPeople(one)).map(({ name }) => name);
  return {
    everyone: set('Everyone', [...new Set([...names, 'at_risk'])], false),
    infected: infected.length > 0 ? set('Infected', [...infected, 'new_infections'], true) : undefined,
    apart: [...otherwise, ...small.slice(-MOST_SMALL)].map((name) => {
      const { label, unit } = labelOf(description, name);
      return { ...set(`${label}, on its own axis`, [name], true), yLabel: unit };
    }),
  };
}

function chartsOf(document: Document, each: CaseResult): Chart[] {
  const { start } = each.description;
  const { everyone, infected, apart } = curveSetsOf(each);
  return [everyone, ...(infected ? [infected] : []), ...apart].map(
    ({ title, curves, note, yLabel = 'People' }) =>
      activeCurvesChart(document, title, curves, { yLabel, start, note }),
  );
}
