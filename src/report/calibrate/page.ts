import { formatPercent } from '../../base/format.ts';
import type { Band, Calibration } from '../../calibrate/result.ts';
import { bandLayer, dataLayer } from '../charts/bands.ts';
import type { Chart } from '../charts/chart.ts';
import { BLUE, VERMILION } from '../charts/palette.ts';
import { type Layer, timelineChart } from '../charts/timeline.ts';
import { figures, htmlTable, pageOf, type Section, warningNote } from '../html.ts';
import { markup } from '../markup.ts';
import { offscreenDocument } from '../offscreen.ts';
import { pairsChart, priorsChart, tracesChart } from './charts.ts';
import { posteriorTable, verdict } from './tables.ts';

const MOST_STREAMS = 24;

export function calibrationPage(calibration: Calibration, document = offscreenDocument()): string {
  const { title, converged, warnings, scenario, method, files } = calibration;
  const { streams, reproduction, walks, origin } = calibration.figures;
  const layer = (label: string, colour: string, { days, quantiles }: Band, as?: Layer['as']): Layer =>
    bandLayer({ label, colour, as }, days, origin, (level, i) => quantiles[level][i]);
  // A chart can be downloaded alone, and must carry the warning with it.
  const marked = (text: string): string => (converged ? text : `NOT CONVERGED: ${text}`);
  const given = 'histories.json' in files ? ' Each run is one that followed the data.' : '';
  const fits = streams.slice(0, MOST_STREAMS).map((stream) =>
    timelineChart(
      document,
      marked(stream.name),
      [layer('Median', VERMILION, stream), dataLayer(stream.days, stream.values, origin)],
      {
        yLabel: stream.isShare ? 'Share of those tested' : 'Reported',
        note: `Bands hold 50% and 95% of the model's reports, errors included.${given} The wider holds ${formatPercent(stream.covered)} of the data.`,
      },
    ),
  );
  const bands = 'Bands hold 50% and 95% of the posterior.';
  const overTime: Chart[] = [
    ...(reproduction ? [reproduction] : []).map((band) =>
      timelineChart(document, marked('R over time'), [layer('Median', BLUE, band)], {
        yLabel: 'R',
        level: 1,
        note: `The cases that one would cause if the day's rates, interventions and susceptibles stayed. ${bands}`,
      }),
    ),
    ...walks.map((walk) =>
      timelineChart(
        document,
        marked(`The random walk ${walk.name}`),
        [layer('Median', BLUE, walk, 'steps')],
        { yLabel: walk.name, note: `From its first step. ${bands}` },
      ),
    ),
  ];
  const steps = posteriorTable(calibration, true);
  const pairs = pairsChart(document, calibration, marked);
  const sections: (Section | undefined)[] = [
    {
      title: 'Estimates',
      content: [
        htmlTable(posteriorTable(calibration)),
        steps.rows.length > 0 &&
          markup`<details><summary>The value of each random walk after each step</summary>${htmlTable(steps)}</details>`,
      ],
    },
    { title: 'Fit to the data', content: figures(fits) },
    overTime.length > 0 ? { title: 'Over time', content: figures(overTime) } : undefined,
    Object.keys(calibration.figures.priors).length > 0
      ? {
          title: 'The posterior',
          content: figures([
            priorsChart(document, calibration, marked),
            ...(pairs ? [pairs] : []),
            ...(method === 'abc' ? [] : [tracesChart(document, calibration, marked)]),
          ]),
        }
      : undefined,
    {
      title: 'The scenario',
      content: markup`<p>Running it projects from the draws, under each of its variants.</p><pre>${scenario}</pre>`,
    },
  ];
  const summary = verdict(calibration);
  const lead = [
    converged ? markup`<p>${summary}</p>` : markup`<p class="warning"><strong>${summary}</strong></p>`,
    warnings.map(warningNote),
  ];
  return pageOf(
    marked(title),
    lead,
    sections,
    'These figures hold as far as the model, its priors and the data do.',
  );
}
