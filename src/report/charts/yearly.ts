import * as Plot from '@observablehq/plot';
import { type Chart, chartOf, FULL_WIDTH, type LegendEntry, plotPanel } from './chart.ts';

/** A total for each year: bars for one series, and lines with dots for several. */
export function yearlyChart(
  document: Document,
  title: string,
  series: readonly (LegendEntry & { readonly totals: ReadonlyMap<number, number> })[],
  { yLabel, note }: { yLabel: string; note?: string },
): Chart {
  type Total = [year: number, total: number];
  const marks = series.flatMap(({ totals, colour, dash }): Plot.Markish[] =>
    series.length === 1
      ? [
          Plot.rectY([...totals], {
            x1: ([year]: Total) => year - 0.4,
            x2: ([year]: Total) => year + 0.4,
            y: '1',
            fill: colour,
          }),
        ]
      : [
          Plot.line([...totals], { stroke: colour, strokeDasharray: dash }),
          Plot.dot([...totals], { fill: colour, r: 2.5 }),
        ],
  );
  const panel = plotPanel(document, {
    width: FULL_WIDTH,
    x: { label: 'Year', tickFormat: (year: number) => (Number.isInteger(year) ? String(year) : '') },
    y: { label: yLabel, zero: true, nice: true },
    marks: [Plot.ruleY([0], { strokeOpacity: 0.5 }), ...marks],
  });
  return chartOf(title, panel, { note, width: FULL_WIDTH, legend: series.length > 1 ? series : [] });
}
