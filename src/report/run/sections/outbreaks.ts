import type { Chart } from '../../charts/chart.ts';
import { estimatesChart } from '../../charts/sweep.ts';
import { figures, htmlTable, type Section } from '../../html.ts';
import { outbreaksTable } from '../tables.ts';
import { isStochastic } from '../words.ts';
import { histograms } from './distributions.ts';
import { caseStrokes, type Drawing } from './shared.ts';

/** Where a single case often stays minor, its sizes open the report. */
export function opensWithSizes(cases: Drawing['cases']): boolean {
  const [{ outbreaks }] = cases;
  return cases.length === 1 && outbreaks?.humps === 2 && (outbreaks.contained.mean ?? 0) >= 0.1;
}

export function sizesChart(drawing: Drawing): Chart {
  return histograms(drawing, 'Outbreak sizes', ({ outbreakSizes }) => outbreakSizes, {
    xLabel: 'Infections',
    note: 'The dashed line parts minor from major outbreaks.',
    markOf: ({ outbreaks }) => (outbreaks?.humps === 2 ? outbreaks.threshold : undefined),
  });
}

export function outbreaksSection(drawing: Drawing): Section | undefined {
  const { document, cases } = drawing;
  const table = outbreaksTable(cases);
  if (!table) return undefined;
  const strokes = caseStrokes(cases);
  const lines = cases.flatMap(({ name, outbreaks, description }, i) =>
    outbreaks?.humps === 2 && isStochastic(description)
      ? [
          {
            label: name,
            ...strokes[i],
            points: outbreaks.chance_given_active.map(({ active, chance }) => ({
              x: active,
              summary: chance,
            })),
          },
        ]
      : [],
  );
  const chances = estimatesChart(document, 'Chance of a major outbreak', lines, {
    x: 'Active cases reached',
    y: 'Chance',
    note: 'Among replicates that had at least this many active cases at once, with 95% intervals.',
  });
  const charts = [
    ...(opensWithSizes(cases) ? [] : [sizesChart(drawing)]),
    ...(lines.length > 0 ? [chances] : []),
  ];
  return { title: table.title, content: [htmlTable(table), figures(charts)] };
}
