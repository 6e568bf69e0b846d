import { formatFixed } from '../../base/format.ts';
import type { ModelFit } from '../../fit/model/result.ts';
import type { Study } from '../../fit/study.ts';
import type { Chart } from '../charts/chart.ts';
import { INK, VERMILION } from '../charts/palette.ts';
import type { Table } from '../estimates.ts';
import { figures, htmlTable } from '../html.ts';
import { markup } from '../markup.ts';
import { studyPage, tableWithTitle, titled } from './parts.ts';
import { parametersTable } from './tables.ts';
import { timelineChart } from '../charts/timeline.ts';

function chartsOf(document: Document, { place, curves }: ModelFit): Chart[] {
  return curves.flatMap(({ observes, column, points }) => [
    timelineChart(
      document,
      titled(`${column} as ${observes}`, place),
      [
        {
          label: 'Fitted, with its 95% interval',
          colour: VERMILION,
          points: points.map(({ date, fitted }) => [date, fitted]),
          bands: [points.map(({ date, ci95 }) => [date, ...ci95])],
        },
        {
          label: 'Observed',
          colour: INK,
          as: 'dots',
          points: points.map(({ date, observed }) => [date, observed]),
        },
      ],
      { yLabel: 'People' },
    ),
    timelineChart(
      document,
      titled(`Residuals of ${column}`, place),
      [
        {
          label: 'Observed less fitted, in standard deviations',
          colour: INK,
          as: 'dots',
          points: points.map(({ date, residual }) => [date, residual]),
        },
      ],
      { yLabel: 'Residual' },
    ),
  ]);
}

function correlationsTable({ parameters, correlations }: ModelFit): Table {
  const names = Object.keys(parameters);
  return {
    title: 'Correlations of the estimates',
    note: 'Near 1 or -1, the data cannot tell two parameters apart.',
    columns: ['', ...names],
    rows: correlations.map((row, i) => [
      { text: names[i] },
      ...row.map((value) => ({ text: formatFixed(value, 3) })),
    ]),
  };
}

export function modelPage(study: Study<ModelFit>, document: Document): string {
  const sections = study.places.map(({ fit }) => ({
    title: fit.place || 'Fit',
    content: [
      htmlTable(parametersTable(fit)),
      figures(chartsOf(document, fit)),
      fit.correlations.length > 1 && tableWithTitle(correlationsTable(fit)),
      markup`<h3>The fitted scenario</h3><pre>${fit.scenario}</pre>`,
    ],
  }));
  const [{ fit }] = study.places;
  const summary = `The deterministic solution of the scenario, fitted to the data. ${fit.alignment} The intervals hold if the model is right and its errors are independent.`;
  return studyPage(fit.title, summary, study, sections);
}
