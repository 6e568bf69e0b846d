import type { CaseResult } from '../../../ensemble/result.ts';
import { captioned, type Chart, chartOf, FULL_WIDTH, HALF_WIDTH, tiled } from '../../charts/chart.ts';
import { histogramPanel } from '../../charts/histogram.ts';
import { figures, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import { axisOf } from '../../outcomes.ts';
import { metricsOf, nounFor } from '../words.ts';
import { caseStrokes, type Drawing, hasSpread } from './shared.ts';

export function distributionsSection(drawing: Drawing): Section | undefined {
  const { cases } = drawing;
  const charts = metricsOf(cases)
    .filter(({ name, isProportion }) => !isProportion && cases.some(({ metrics }) => metrics[name]?.sd))
    .map((measure) => {
      const { label: xLabel, scale } = axisOf(measure);
      const valuesOf = ({ values }: CaseResult): Float64Array | undefined =>
        values[measure.name]?.map((value) => scale * value);
      return histograms(drawing, measure.label, valuesOf, { note: measure.definition, xLabel });
    });
  if (charts.length === 0) return undefined;
  const intro = `How each metric varies from one replicate to the next.${cases.length > 1 ? ` Each ${nounFor(cases)} has its own scale.` : ''}`;
  return { title: 'Distributions', content: [markup`<p>${intro}</p>`, figures(charts)] };
}

/** One chart, with a histogram for each case. */
export function histograms(
  { document, cases }: Drawing,
  title: string,
  valuesOf: (each: CaseResult) => Float64Array | undefined,
  {
    note,
    xLabel = title,
    markOf,
  }: { note?: string; xLabel?: string; markOf?: (each: CaseResult) => number | undefined },
): Chart {
  const strokes = caseStrokes(cases);
  const shown = cases.filter((each) => hasSpread(each) && valuesOf(each));
  const columns = shown.length <= 4 ? shown.length : shown.length <= 6 || shown.length === 9 ? 3 : 4;
  const width = Math.floor((shown.length <= 2 ? HALF_WIDTH : FULL_WIDTH) / columns);
  const panels = shown.map((each) => {
    const { colour } = strokes[cases.indexOf(each)];
    const options = { xLabel, colour, width, height: shown.length > 2 ? 150 : 200, mark: markOf?.(each) };
    const panel = histogramPanel(document, valuesOf(each) ?? new Float64Array(), options);
    return cases.length > 1 ? captioned(each.name, panel) : panel;
  });
  return chartOf(title, tiled(panels, columns), { note });
}
