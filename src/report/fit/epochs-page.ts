import * as Plot from '@observablehq/plot';
import { formatNumber } from '../../base/format.ts';
import type { Association, EpochsWithCovariates } from '../../fit/epochs/association.ts';
import type { EpochsFit } from '../../fit/epochs/epochs.ts';
import type { Study } from '../../fit/study.ts';
import { type Chart, chartOf, FULL_WIDTH, type Panel, plotPanel } from '../charts/chart.ts';
import { BLUE, GREEN, INK, strokeAt, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable, type Section } from '../html.ts';
import { markup } from '../markup.ts';
import { comparisonSection } from './data-page.ts';
import { studyPage, tableWithTitle, titled } from './parts.ts';
import { associationsTable, epochsTable, placesTable } from './tables.ts';
import { type Layer, type Point, type Span, timelineChart, timelinePanel } from '../charts/timeline.ts';

const MOST_OVERLAID = 8;

/** R0 at the start of each epoch and at the very end, which is all that steps need. */
function stepsOf({ epochs }: EpochsFit): { points: Point[]; spans: Span[] } {
  const last = epochs[epochs.length - 1];
  const corners = [...epochs, { ...last, start: last.end }];
  return {
    points: corners.map(({ start, r0 }) => [start, r0]),
    spans: corners.map(({ start, r0, ci95 }) => [start, ci95?.[0] ?? r0, ci95?.[1] ?? r0]),
  };
}

/** The reported and the fitted cases, and the reproduction numbers with the top of their axis. */
export function epochLayers(fit: EpochsFit): { cases: Layer[]; numbers: Layer[]; ceiling: number } {
  const { curve, epochs } = fit;
  const cases: Layer[] = [
    {
      label: 'Reported',
      colour: INK,
      as: 'dots',
      points: curve.flatMap(({ date, observed }): Point[] => (observed === null ? [] : [[date, observed]])),
    },
    { label: 'Fitted', colour: VERMILION, points: curve.map(({ date, fitted }) => [date, fitted]) },
  ];
  const { points, spans } = stepsOf(fit);
  const bound = epochs.filter(({ at_bound }) => at_bound).map(({ start, r0 }): Point => [start, r0]);
  const numbers: Layer[] = [
    { label: 'R0, with its 95% interval', colour: BLUE, as: 'steps', points, bands: [spans] },
    {
      label: 'Effective R',
      colour: GREEN,
      dash: '6 3',
      points: curve.map(({ date, effective_r }) => [date, effective_r]),
    },
    ...(bound.length > 0
      ? [{ label: 'At a bound', colour: VERMILION, as: 'dots' as const, points: bound }]
      : []),
  ];
  const ceiling = Math.ceil(1.3 * Math.max(1, ...epochs.map(({ r0 }) => r0)));
  return { cases, numbers, ceiling };
}

function fitCharts(document: Document, fit: EpochsFit): Chart[] {
  const { place, epochs } = fit;
  const rules = epochs.slice(1).map(({ start }) => start);
  const { cases, numbers, ceiling } = epochLayers(fit);
  return [
    timelineChart(document, titled('Active cases', place), cases, { yLabel: 'People', rules }),
    timelineChart(document, titled('Active cases on a log scale', place), cases, {
      yLabel: 'People',
      rules,
      scale: 'log',
    }),
    timelineChart(document, titled('Reproduction number', place), numbers, {
      yLabel: 'R',
      level: 1,
      ceiling,
      width: FULL_WIDTH,
      height: 250,
    }),
  ];
}

/** The covariate above R0 on one time axis, then one against the other, then their correlation at each lag. */
function associationChart(document: Document, fit: EpochsFit, { name, weekly, lags }: Association): Chart {
  const domain = [fit.curve[0].date, fit.curve[fit.curve.length - 1].date] as const;
  const size = { width: 500, height: 150, domain };
  const above = timelinePanel(
    document,
    [{ label: name, colour: VERMILION, points: weekly.map(({ date, value }) => [date, value]) }],
    { ...size, yLabel: 'Covariate', floats: true },
  );
  const below = timelinePanel(
    document,
    [{ label: 'R0', colour: BLUE, as: 'steps', points: stepsOf(fit).points }],
    { ...size, yLabel: 'R0', level: 1 },
  );
  const square = { width: 300, height: 300, marginLeft: 56 };
  const scatter = plotPanel(document, {
    ...square,
    x: { label: 'Covariate, same week', ticks: 3, nice: true },
    y: { label: 'R0', zero: true, nice: true, ticks: 5 },
    marks: [
      Plot.dot(
        weekly.filter(({ value }) => value !== null),
        { x: 'value', y: 'r0', fill: INK, fillOpacity: 0.5, r: 2.5 },
      ),
    ],
  });
  const byLag = plotPanel(document, {
    ...square,
    x: { label: 'Days that the covariate leads R0', domain: [-31, 31], ticks: [-28, -14, 0, 14, 28] },
    y: { label: 'Correlation', domain: [-1, 1], ticks: 5 },
    marks: [
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
      Plot.ruleX(
        lags.map(({ lag_days, ci95: [low, high] }) => ({ lag_days, low, high })),
        { x: 'lag_days', y1: 'low', y2: 'high', stroke: INK },
      ),
      Plot.dot(lags, { x: 'lag_days', y: 'r', fill: INK, r: 3 }),
    ],
  });
  const placed = (panel: Panel, x: number, y: number): Panel['content'] =>
    markup`<g transform="translate(${x} ${y})">${panel.content}</g>`;
  const content = markup`${[placed(above, 0, 0), placed(below, 0, 150), placed(scatter, 500, 0), placed(byLag, 800, 0)]}`;
  return chartOf(
    titled(`R0 and ${name}`, fit.place),
    { content, width: FULL_WIDTH, height: 300 },
    {
      legend: [
        { label: `${name}, weekly mean`, colour: VERMILION },
        { label: 'R0', colour: BLUE },
      ],
    },
  );
}

function covariatesSection(document: Document, fits: readonly EpochsWithCovariates[]): Section | undefined {
  const names = [...new Set(fits.flatMap(({ covariates }) => covariates.map(({ name }) => name)))];
  if (names.length === 0) return undefined;
  const caution = markup`<p>These are associations, and not effects. People and governments react to outbreaks, and seasons, variants and testing move both sides at once. Successive weeks are alike, so each interval rests on the smaller number of independent weeks that the series are worth. Among this many lags, some intervals will miss zero by chance.</p>`;
  const each = names.map((name) => {
    const found = fits.flatMap((fit) =>
      fit.covariates.filter((other) => other.name === name).map((association) => ({ fit, association })),
    );
    const table = associationsTable(
      name,
      found.map(({ fit, association }) => [fit.place || name, association]),
    );
    return [
      tableWithTitle(table),
      figures(found.map(({ fit, association }) => associationChart(document, fit, association))),
    ];
  });
  return { title: 'Covariates', content: [caution, each] };
}

function allPlacesSection(document: Document, fits: readonly EpochsFit[]): Section {
  const layers = fits.map((fit, i): Layer => ({
    label: fit.place,
    ...strokeAt(i),
    as: 'steps',
    points: stepsOf(fit).points,
  }));
  const overlay =
    fits.length <= MOST_OVERLAID &&
    figures([
      timelineChart(document, 'R0 in each place', layers, { yLabel: 'R0', level: 1, width: FULL_WIDTH }),
    ]);
  return { title: 'All places', content: [htmlTable(placesTable(fits)), overlay] };
}

function placeSection(document: Document, fit: EpochsFit, folded: boolean): Section {
  const table = htmlTable(epochsTable(fit));
  const listed = folded
    ? markup`<details><summary>The epochs, with intervals</summary>${table}</details>`
    : table;
  return { title: fit.place || 'Fit', content: [figures(fitCharts(document, fit)), listed] };
}

export function epochsPage(study: Study<EpochsWithCovariates>, document: Document): string {
  const fits = study.places.map(({ fit }) => fit);
  const { active, infectious_days, chosen } = fits[0];
  const days = formatNumber(infectious_days);
  const meaning = {
    window: `the cases of the last ${days} days`,
    decay: `cases that leave at the rate 1/${days} per day`,
    level: 'as the file gives them',
  }[active];
  const summary = `An SIR model with ${days} infectious days follows the active cases (${meaning}) as one trajectory. R0 is constant within each epoch, and the changes were placed ${chosen === 'by hand' ? chosen : 'by a search'}. Effective R is R0 times the share still susceptible, counting reported cases only.`;
  return studyPage('R0 by epoch', summary, study, [
    fits.length > 1 ? allPlacesSection(document, fits) : undefined,
    comparisonSection(
      document,
      study.places.map(({ data }) => data),
    ),
    ...fits.map((fit) => placeSection(document, fit, fits.length > 1)),
    covariatesSection(document, fits),
  ]);
}
