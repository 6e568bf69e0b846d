import * as Plot from '@observablehq/plot';
import type { Fan, RatesFit } from '../../fit/rates/rates.ts';
import type { RateLaw } from '../../fit/rates/laws.ts';
import type { Study } from '../../fit/study.ts';
import { type Chart, chartOf, plotPanel } from '../charts/chart.ts';
import { BLUE, INK, SKY, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable } from '../html.ts';
import { markup } from '../markup.ts';
import { studyPage, titled } from './parts.ts';
import { ratesTable, simulationText } from './tables.ts';
import { type Span, timelineChart } from '../charts/timeline.ts';

function lawCharts(
  document: Document,
  name: string,
  place: string,
  { quantiles, density }: RateLaw,
): Chart[] {
  const rates = quantiles.map(([rate]) => rate);
  const top = rates[rates.length - 1];
  const count = Math.ceil(Math.max(8, 2 * Math.sqrt(rates.length)));
  const width = top / count;
  const bins = Array.from({ length: count }, (_, i) => ({
    from: i * width,
    to: (i + 1) * width,
    density: 0,
  }));
  for (const rate of rates)
    bins[Math.min(count - 1, Math.floor(rate / width))].density += 1 / (rates.length * width);
  // A density with a < 1 has no top.
  const ceiling = 1.5 * Math.max(...bins.map((bin) => bin.density));
  const histogram = plotPanel(document, {
    x: { label: `${name}, per day`, ticks: 5 },
    y: { label: 'Density', nice: true, ticks: 5 },
    marks: [
      Plot.rectY(bins, { x1: 'from', x2: 'to', y: 'density', fill: SKY, insetLeft: 0.5, insetRight: 0.5 }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
      Plot.line(
        density.filter(([, value]) => value <= ceiling),
        { stroke: VERMILION, strokeWidth: 2 },
      ),
    ],
  });
  const reach = quantiles[quantiles.length - 1][1];
  const againstLaw = plotPanel(document, {
    x: { label: 'Quantile of the fitted law', ticks: 5, nice: true },
    y: { label: 'Daily rate', ticks: 5, nice: true },
    marks: [
      Plot.line(
        [
          [0, 0],
          [reach, reach],
        ],
        { stroke: VERMILION },
      ),
      Plot.dot(quantiles, { x: '1', y: '0', fill: INK, fillOpacity: 0.6, r: 2.5 }),
    ],
  });
  const fitted = { label: 'Fitted Beta law', colour: VERMILION };
  return [
    chartOf(titled(`Daily ${name}`, place), histogram, {
      legend: [{ label: 'Days', colour: SKY, shape: 'box' }, fitted],
    }),
    chartOf(titled(`Q-Q plot of ${name}`, place), againstLaw, {
      legend: [{ label: 'Days', colour: INK, shape: 'box' }, fitted],
    }),
  ];
}

function simulationChart(
  document: Document,
  { place, reported, simulation }: RatesFit,
  key: 'active' | 'new_cases',
  title: string,
): Chart {
  const band = (low: number, high: number): Span[] =>
    simulation.days.map((day) => [
      day.date,
      ...([low, high].map((i) => (day[key] satisfies Fan)[i]) as [number, number]),
    ]);
  return timelineChart(
    document,
    titled(title, place),
    [
      {
        label: 'Simulated',
        colour: BLUE,
        points: simulation.days.map((day) => [day.date, day[key][2]]),
        bands: [band(0, 4), band(1, 3)],
      },
      {
        label: 'Reported',
        colour: INK,
        points: reported.map((day) => [day.date, day[key]]),
      },
    ],
    { yLabel: 'People', note: 'The median, and the middle 50% and 95% of simulations.' },
  );
}

export function ratesPage(study: Study<RatesFit>, document: Document): string {
  const sections = study.places.map(({ fit }) => ({
    title: fit.place || 'Fit',
    content: [
      htmlTable(ratesTable(fit)),
      figures([
        ...lawCharts(document, 'beta', fit.place, fit.beta),
        ...lawCharts(document, 'gamma', fit.place, fit.gamma),
      ]),
      markup`<h3>Monte Carlo</h3><p>${simulationText(fit)} The rates were fitted to these same days, so this checks the model and is no forecast.</p>`,
      figures([
        simulationChart(document, fit, 'new_cases', 'New cases since the first day'),
        simulationChart(document, fit, 'active', 'Active cases'),
      ]),
    ],
  }));
  const recipe =
    study.places[0].fit.estimator === 'default'
      ? 'On each day, beta is new cases over S I / N and gamma is new recoveries and deaths over I, with the state of the day before.'
      : 'On each day, beta is new cases over N and gamma is new recoveries over N.';
  return studyPage(
    'Random daily rates',
    `${recipe} A Beta law is fitted to each by maximum likelihood.`,
    study,
    sections,
  );
}
