import * as Plot from '@observablehq/plot';
import type { RtFit } from '../../fit/rt.ts';
import type { Study } from '../../fit/study.ts';
import { type Chart, chartOf, FULL_WIDTH, plotPanel } from '../charts/chart.ts';
import { BLUE, ORANGE, SKY, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable } from '../html.ts';
import { comparisonSection } from './data-page.ts';
import { studyPage, titled } from './parts.ts';
import { rtTable } from './tables.ts';
import { type Layer, timelineChart } from '../charts/timeline.ts';

const WINDOWS_LISTED = 28;

function chartsOf(
  document: Document,
  { place, windows, incidence, serial_interval: { chances } }: RtFit,
): Chart[] {
  const sound = windows.filter(({ flags }) => flags.length === 0);
  const ceiling = Math.ceil(
    1.25 * Math.max(1.5, ...(sound.length > 0 ? sound : windows).map(({ ci95 }) => ci95[1])),
  );
  const isFlagged = (i: number): boolean => windows[i]?.flags.length > 0;
  const estimates: Layer[] = [
    {
      label: 'Posterior mean and 95% interval',
      colour: BLUE,
      as: windows.length < 3 ? 'dots' : undefined,
      points: windows.map(({ end, mean }) => [end, mean]),
      bands: [windows.map(({ end, ci95 }) => [end, ...ci95])],
    },
  ];
  if (sound.length < windows.length) {
    const points = windows.map(({ end, mean }, i) => [end, isFlagged(i) ? mean : null] as const);
    estimates.push({
      label: 'Flagged as doubtful',
      colour: ORANGE,
      points,
      as: points.length <= 200 ? 'dots' : undefined,
    });
  }
  const isCut = windows.some(({ ci95 }) => ci95[1] > ceiling);
  const note = `Each window is drawn at its last day.${isCut ? ` Values above ${ceiling} are cut off.` : ''}`;
  const bars = chances
    .slice(0, chances.findLastIndex((chance) => chance > 5e-4) + 1)
    .map((chance, lag) => ({ from: lag - 0.45, to: lag + 0.45, chance }));
  const interval = plotPanel(document, {
    x: { label: 'Days', ticks: Math.min(8, bars.length) },
    y: { label: 'Chance', nice: true, ticks: 5 },
    marks: [
      Plot.rectY(bars, { x1: 'from', x2: 'to', y: 'chance', fill: SKY }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
    ],
  });
  return [
    timelineChart(document, titled('Effective reproduction number', place), estimates, {
      yLabel: 'R',
      level: 1,
      ceiling,
      note,
      width: FULL_WIDTH,
    }),
    timelineChart(
      document,
      titled('Cases', place),
      [{ label: 'New cases', colour: VERMILION, points: incidence.map(({ date, cases }) => [date, cases]) }],
      { yLabel: 'People per day' },
    ),
    chartOf('Serial interval', interval, {
      legend: [{ label: 'From one onset to the next in a chain', colour: SKY, shape: 'box' }],
    }),
  ];
}

export function rtPage(study: Study<RtFit>, document: Document): string {
  const { window_days, prior } = study.places[0].fit;
  const summary = `Cori's method, over sliding windows of ${window_days} days, with a gamma prior of mean ${prior.mean} and SD ${prior.sd}. The intervals take counts to be Poisson and the serial interval to be known, so with large counts they are narrower than the real uncertainty.`;
  return studyPage('Effective reproduction number', summary, study, [
    ...study.places.map(({ fit }) => ({
      title: fit.place || 'Fit',
      content: [figures(chartsOf(document, fit)), htmlTable(rtTable(fit, WINDOWS_LISTED))],
    })),
    comparisonSection(
      document,
      study.places.map(({ data }) => data),
    ),
  ]);
}
