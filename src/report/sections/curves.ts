import type { CaseResult } from '../../ensemble/result.ts';
import type { Chart } from '../charts/chart.ts';
import { bandsOf, type Curve, activeCurvesChart } from '../charts/curves.ts';
import { compartmentStrokes, GREY, PURPLE } from '../charts/palette.ts';
import { figures, type Section } from '../html.ts';
import { type Drawing, hasSpread, titleFor, variableLabel } from './shared.ts';

export function curvesSection({ document, cases }: Drawing): Section {
  return {
    title: cases.length > 1 ? 'Each case' : 'Curves',
    content: figures(cases.flatMap((each) => chartsOf(document, each))),
  };
}

function chartsOf(document: Document, each: CaseResult): Chart[] {
  const { description, daily } = each;
  const strokes = compartmentStrokes(description);
  const spread = hasSpread(each);
  const curve = (name: string, withQuartiles: boolean): Curve => ({
    label: variableLabel(name),
    ...(strokes.get(name) ?? (name === 'at_risk' ? { colour: PURPLE, dash: '6 3' } : { colour: GREY })),
    values: daily[name].mean,
    bands: spread ? bandsOf(daily[name], withQuartiles) : undefined,
  });
  const chart = (title: string, names: string[], withQuartiles: boolean): Chart => {
    const bands = withQuartiles ? 'the middle 50% and 95%' : '95%';
    const curves = names
      .filter((name) => Object.hasOwn(daily, name))
      .map((name) => curve(name, withQuartiles));
    const note = spread ? `Lines are means; bands hold ${bands} of replicates.` : undefined;
    return activeCurvesChart(document, titleFor(title, each), curves, {
      yLabel: 'People',
      start: description.start,
      note,
    });
  };
  const names = description.compartments.map(({ name }) => name);
  const infected = description.compartments.filter(({ role }) => role === 'infected').map(({ name }) => name);
  const everyone = chart('Everyone', [...new Set([...names, 'at_risk'])], false);
  return infected.length > 0
    ? [everyone, chart('Infected', [...infected, 'new_infections'], true)]
    : [everyone];
}
