/** The state that is not people, each quantity on an axis of its own. */
import { bandsOf, curvesChart } from '../../charts/curves.ts';
import { figures, type Section } from '../../html.ts';
import { heading } from '../../outcomes.ts';
import { labelOf } from '../words.ts';
import { caseStrokes, type Drawing, hasSpread, sharedStart } from './shared.ts';

export function quantitiesSection({ document, cases }: Drawing): Section | undefined {
  const strokes = caseStrokes(cases);
  const names = [...new Set(cases.flatMap(({ description }) => description.quantities ?? []))];
  const charts = names.map((name) => {
    const own = cases.filter(({ description }) => description.quantities?.includes(name));
    const words = labelOf(own[0].description, name);
    const withBands = own.length <= 2 && own.some(hasSpread);
    const curves = own.map((each) => ({
      label: each.name === 'default' ? words.label : each.name,
      ...strokes[cases.indexOf(each)],
      values: each.daily[name].mean,
      bands: withBands ? bandsOf(each.daily[name]) : undefined,
    }));
    const notes = [
      own.some(({ strata }) => strata) && 'Added up over all strata.',
      withBands
        ? 'Lines are means; bands hold 95% of replicates.'
        : own.some(hasSpread) && 'Means over replicates.',
    ];
    return curvesChart(document, words.label, curves, {
      yLabel: heading(words),
      start: sharedStart(cases),
      note: notes.filter(Boolean).join(' '),
    });
  });
  return charts.length > 0 ? { title: 'Quantities', content: figures(charts) } : undefined;
}
