import { chartOf, FULL_WIDTH, tiled } from '../../charts/chart.ts';
import { scatterPanel, type Track } from '../../charts/plane.ts';
import { figures, type Section } from '../../html.ts';
import { heading } from '../../outcomes.ts';
import { labelOf } from '../words.ts';
import { caseStrokes, type Drawing } from './shared.ts';

/** Outbreak size against what differs between replicates: measures of the graph, and drawn parameters. */
export function driversSection({ document, cases }: Drawing): Section | undefined {
  const strokes = caseStrokes(cases);
  const columns = [...new Set(cases.flatMap(({ values }) => Object.keys(values)))].filter((column) =>
    /^(graph|parameters)\./.test(column),
  );
  const tracksOf = (column: string): (Track & { x: Float64Array })[] =>
    cases.flatMap(({ name, values, outbreakSizes }, i) =>
      column in values ? [{ label: name, ...strokes[i], x: values[column], y: outbreakSizes }] : [],
    );
  const varying = columns.filter(
    (column) => new Set(tracksOf(column).flatMap(({ x }) => [...x.subarray(0, 100)])).size > 1,
  );
  if (varying.length === 0) return undefined;
  const panels = varying.map((column) =>
    scatterPanel(
      document,
      tracksOf(column),
      { x: heading(labelOf(cases[0].description, column.split('.')[1])), y: 'Infections' },
      Math.floor(FULL_WIDTH / 3),
    ),
  );
  const legend =
    cases.length > 1
      ? cases.map(({ name }, i) => ({ label: name, ...strokes[i], shape: 'box' as const }))
      : [];
  const chart = chartOf('Outbreak size against what varies', tiled(panels, 3), {
    note: 'A dot for each of the first replicates.',
    legend,
  });
  return { title: 'What goes with size', content: figures([chart]) };
}
