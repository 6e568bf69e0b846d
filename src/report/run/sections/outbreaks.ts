import { estimatesChart } from '../../charts/sweep.ts';
import { figures, htmlTable, type Section } from '../../html.ts';
import { outbreaksTable } from '../tables.ts';
import { histograms } from './distributions.ts';
import { caseStrokes, type Drawing } from './shared.ts';

export function outbreaksSection(drawing: Drawing): Section | undefined {
  const { document, cases } = drawing;
  const table = outbreaksTable(cases);
  if (!table) return undefined;
  const sizes = histograms(drawing, 'Outbreak sizes', ({ outbreakSizes }) => outbreakSizes, {
    xLabel: 'Infections',
    note: 'The dashed line parts minor from major outbreaks.',
    markOf: ({ outbreaks }) => (outbreaks?.humps === 2 ? outbreaks.threshold : undefined),
  });
  const strokes = caseStrokes(cases);
  const lines = cases.flatMap(({ name, outbreaks }, i) =>
    outbreaks?.humps === 2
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
  return { title: table.title, content: [htmlTable(table), figures([sizes, chances])] };
}
