import type { CaseResult } from '../../../ensemble/result.ts';
import type { Chart } from '../../charts/chart.ts';
import { bandsOf, type Curve, activeCurvesChart } from '../../charts/curves.ts';
import { compartmentStrokes, GREY, PURPLE } from '../../charts/palette.ts';
import { figures, type Section } from '../../html.ts';
import { type Drawing, hasSpread, titleFor, variableLabel } from './shared.ts';

export function curvesSection({ document, cases }: Drawing): Section {
  return {
    title: cases.length > 1 ? 'Each case' : 'Curves',
    content: figures(cases.flatMap((each) => chartsOf(document, each))),
  };
}

/** A chart before it is drawn. */
export interface CurveSet {
  readonly title: string;
  readonly curves: Curve[];
  readonly note?: string;
}

/** The curves of everyone, and those of the infected if the model has any. */
export function curveSetsOf(each: CaseResult): CurveSet[] {
  const { description, daily } = each;
  const strokes = compartmentStrokes(description);
  const spread = hasSpread(each);
  const curve = (name: string, withQuartiles: boolean): Curve => ({
    label: variableLabel(name),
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
  const names = description.compartments.map(({ name }) => name);
  const infected = description.compartments.filter(({ role }) => role === 'infected').map(({ name }) => name);
  const everyone = set('Everyone', [...new Set([...names, 'at_risk'])], false);
  return infected.length > 0
    ? [everyone, set('Infected', [...infected, 'new_infections'], true)]
    : [everyone];
}

function chartsOf(document: Document, each: CaseResult): Chart[] {
  const { start } = each.description;
  return curveSetsOf(each).map(({ title, curves, note }) =>
    activeCurvesChart(document, title, curves, { yLabel: 'People', start, note }),
  );
}
