/** Results by group or patch, and by each dimension of a crossed population. */
import * as Plot from '@observablehq/plot';
import { formatNumber, formatPercent } from '../../../base/format.ts';
import type { CaseResult, StrataResult } from '../../../ensemble/result.ts';
import { labelledBars } from '../../charts/bars.ts';
import type { Chart } from '../../charts/chart.ts';
import { type Curve, curvesChart } from '../../charts/curves.ts';
import { heatMap } from '../../charts/heat-map.ts';
import { GREY, strokeAt } from '../../charts/palette.ts';
import type { Table } from '../../estimates.ts';
import { figures, htmlTable, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import { StrataView } from '../strata-view.ts';
import type { CurveSet } from './curves.ts';
import { caseStrokes, type Drawing, hasSpread, titleFor } from './shared.ts';

const MOST_BARS = 24;
const MOST_LINES = 100;
const MOST_ROWS = 500;
const MOST_SIDE_BY_SIDE = 6;
/** Of a crossed population, which has charts for each dimension. */
const MOST_CASES_IN_TIME = 4;
const MOST_COLUMNS = 10;
/** Fewer snapshots would not show the shape of a curve. */
const LEAST_SNAPSHOTS = 8;
const YEAR = 365;

/** One section for groups or patches, and one for each dimension that has several labels. */
export function strataSections(drawing: Drawing): Section[] {
  const layouts = drawing.cases.flatMap(({ strata }) => (strata && strata.kind !== 'grid' ? [strata] : []));
  const nouns = new Set(layouts.flatMap(nounsOf));
  const sections = [...nouns].flatMap((noun) => {
    const views = viewsOf(drawing, [noun]);
    if (views.length === 0) return [];
    const tables = views.map(
      (view) =>
        markup`<details><summary>${titleFor(`Table by ${noun}`, view.each)}</summary>${htmlTable(tableOf(view))}</details>`,
    );
    return [{ title: `By ${noun}`, content: [figures(chartsOf(drawing, views, noun)), tables] }];
  });
  return [...sections, ...pairSection(drawing, [...nouns])];
}

function nounsOf({ kind, dimensions }: StrataResult): string[] {
  return dimensions?.map(({ name }) => name) ?? [kind === 'groups' ? 'group' : 'patch'];
}

/** The view of each case that has these dimensions, unless they have one label. */
function viewsOf({ cases }: Pick<Drawing, 'cases'>, nouns: readonly string[]): StrataView[] {
  return cases.flatMap((each) => {
    const { strata } = each;
    const shown = nouns.map((noun) =>
      strata && strata.kind !== 'grid' ? nounsOf(strata).indexOf(noun) : -1,
    );
    if (!strata || shown.some((d) => d < 0 || strata.dimensions?.[d].labels.length === 1)) return [];
    return [new StrataView(each, strata, shown)];
  });
}

function chartsOf(drawing: Drawing, views: readonly StrataView[], noun: string): Chart[] {
  const isCrossed = views[0].each.strata?.dimensions !== undefined;
  const inTime = views
    .filter(({ days }) => !isCrossed || days.length >= LEAST_SNAPSHOTS)
    .slice(0, isCrossed ? MOST_CASES_IN_TIME : undefined);
  const timeCharts = inTime.flatMap((view) =>
    setsInTime(view, noun).map(({ title, curves, note, yLabel }) =>
      curvesChart(drawing.document, title, curves, { yLabel, start: view.each.description.start, note }),
    ),
  );
  return [...finalBars(drawing, views, noun), ...timeCharts];
}

function setsInTime(view: StrataView, noun: string): (CurveSet & { yLabel: string })[] {
  const hasInfected = view.each.description.compartments.some(({ role }) => role === 'infected');
  if (!view.isAcquired)
    return hasInfected || !view.each.strata?.dimensions
      ? [{ ...prevalenceSet(view), yLabel: '% infected' }]
      : [];
  const isOfStrains = view.each.strata?.dimensions?.find(({ name }) => name === noun)?.isOfStrains;
  const series = view.labels.map((_, label) =>
    view.days.map((_day, k) => view.inRole(k, label, isOfStrains ? 'infected' : undefined)),
  );
  const set = curveSet(view, `${isOfStrains ? 'Infected' : 'People'} by ${noun}`, (label) => series[label]);
  return [
    { ...set, curves: set.curves.filter(({ values }) => Array.from(values).some(Boolean)), yLabel: 'People' },
  ];
}

/** What a run came to, with the cases side by side. */
function finalBars({ document, cases }: Drawing, all: readonly StrataView[], noun: string): Chart[] {
  const [first] = all;
  const namesOf = ({ each, labels }: StrataView): string =>
    JSON.stringify([labels, each.description.compartments]);
  const views = all.filter((view) => namesOf(view) === namesOf(first)).slice(0, MOST_SIDE_BY_SIDE);
  const strokes = caseStrokes(cases);
  const bars = (
    title: string,
    xLabel: string,
    valuesOf: (view: StrataView) => (label: number) => [number, number?],
  ): Chart => {
    const columns = views.map((view) => first.labels.map((_, label) => label).map(valuesOf(view)));
    const candidates =
      first.labels.length <= MOST_BARS ? [...first.labels.keys()] : first.bySize.slice(0, MOST_BARS);
    const shown = candidates.filter(
      (label) => !first.isAcquired || columns.some((column) => column[label][0] > 0),
    );
    const series = views.map((view, i) => ({
      label: view.each.name,
      colour: strokes.some(({ dash }) => dash)
        ? strokeAt(i).colour
        : strokes[cases.indexOf(view.each)].colour,
      values: shown.map((label) => columns[i][label][0] || 0),
      halfWidths:
        hasSpread(view.each) && columns[i][0][1] !== undefined
          ? shown.map((label) => columns[i][label][1] ?? 0)
          : undefined,
    }));
    const notes = [
      candidates.length < first.labels.length && `The ${candidates.length} largest.`,
      series.some(({ halfWidths }) => halfWidths)
        ? 'Means, with their 95% intervals.'
        : views.some(({ each }) => hasSpread(each)) && 'Means over replicates.',
    ];
    return labelledBars(
      document,
      title,
      shown.map((label) => first.labels[label]),
      series,
      { xLabel, note: notes.filter(Boolean).join(' ') },
    );
  };
  const isTallied = views.every((view) => view.variable());
  const infections = first.isAcquired
    ? () =>
        bars(`Infections by ${noun}`, 'Infections', (view) =>
          ((totals) => (label) => [totals?.[label].at(-1) ?? 0])(view.variable()),
        )
    : () =>
        bars(`Infections by ${noun}`, rateLabelOf(first), (view) =>
          ((rates) => (label) => [rates[label]])(ratesOf(view)),
        );
  const compartments = first.each.description.compartments.flatMap(({ name, role }, c) => {
    if (role === 'infected' || (isTallied && role !== 'dead')) return [];
    const valuesOf =
      (view: StrataView) =>
      (label: number): [number, number?] => {
        const unit = role === 'dead' ? 1 : 100 / view.peopleAt(view.days.length - 1, label);
        const halfWidth = view.halfWidth(c, label);
        return [view.final(c, label) * unit, halfWidth && halfWidth * unit];
      };
    return role === 'dead'
      ? bars(`Deaths (${name}) by ${noun}`, 'People', valuesOf)
      : bars(`Share in ${name} on the last day`, `% of the ${noun}`, valuesOf);
  });
  return [...(isTallied ? [infections()] : []), ...compartments];
}

function isLong({ days }: StrataView): boolean {
  return days[days.length - 1] > 2 * YEAR;
}

function rateLabelOf(view: StrataView): string {
  return isLong(view) ? 'Infections a year per 100 people' : 'Infections per 100 people';
}

/** By label, the infections of the whole run for each 100 people, and of a long run for each year. */
function ratesOf(view: StrataView): number[] {
  const years = isLong(view) ? view.days[view.days.length - 1] / YEAR : 1;
  return (view.variable() ?? []).map(
    (totals, label) => (100 * totals[totals.length - 1]) / view.meanPeople(label) / years,
  );
}

/** The first two dimensions that people have from the start, against each other. */
function pairSection(drawing: Drawing, nouns: readonly string[]): Section[] {
  const first = { ...drawing, cases: drawing.cases.slice(0, 1) };
  const pair = nouns
    .flatMap((noun) => viewsOf(first, [noun]).map((view) => ({ noun, view })))
    .filter(({ view }) => !view.isAcquired && view.labels.length <= MOST_BARS)
    .slice(0, 2)
    .sort((a, b) => b.view.labels.length - a.view.labels.length);
  if (pair.length < 2 || pair[1].view.labels.length > MOST_COLUMNS) return [];
  const [rows, columns] = pair.map(({ view }) => view.labels);
  const views = viewsOf(
    drawing,
    pair.map(({ noun }) => noun),
  )
    .filter((view) => view.variable() && view.labels.length === rows.length * columns.length)
    .slice(0, MOST_CASES_IN_TIME);
  const rates = views.map(ratesOf);
  const greatest = Math.max(...rates.flat().filter(Number.isFinite));
  const charts = views.map((view, i) =>
    heatMap(
      drawing.document,
      titleFor(rateLabelOf(view), view.each),
      { rows, columns, values: rates[i] },
      { greatest, note: hasSpread(view.each) ? 'Means over replicates.' : undefined },
    ),
  );
  return charts.length > 0
    ? [{ title: `By ${pair[0].noun} and ${pair[1].noun}`, content: figures(charts) }]
    : [];
}

/** A case's curves by group or patch, or by each of its dimensions, with titles that say which. */
export function strataSetsOf(each: CaseResult): CurveSet[] {
  const { strata } = each;
  if (!strata || strata.kind === 'grid' || (strata.dimensions && strata.days.length < LEAST_SNAPSHOTS))
    return [];
  return nounsOf(strata).flatMap((noun) =>
    viewsOf({ cases: [each] }, [noun]).flatMap((view) =>
      setsInTime(view, noun).map((set) =>
        view.isAcquired ? set : { ...set, title: titleFor(`Infected in each ${noun}`, each) },
      ),
    ),
  );
}

function prevalenceSet(view: StrataView): CurveSet {
  return curveSet(view, 'Infected', (label) => view.prevalence(label).map((share) => 100 * share));
}

function curveSet(view: StrataView, title: string, valuesOf: (label: number) => number[]): CurveSet {
  const { labels, days, each, bySize } = view;
  const inOrder = Plot.scale({
    color: { type: 'linear', scheme: 'viridis', domain: [0, 1.1 * labels.length] },
  });
  const curve = (label: number, style: Omit<Curve, 'values'>): Curve => ({
    ...style,
    days,
    values: valuesOf(label),
  });
  const curves =
    labels.length <= MOST_BARS
      ? labels.map((label, i) =>
          curve(i, { label, ...(labels.length <= 7 ? strokeAt(i) : { colour: inOrder.apply(i) as string }) }),
        )
      : [
          ...bySize
            .slice(6, MOST_LINES)
            .map((label) => curve(label, { label: 'smaller ones', colour: GREY, faint: true })),
          ...bySize.slice(0, 6).map((label, i) => curve(label, { label: labels[label], ...strokeAt(i) })),
        ];
  return {
    title: titleFor(title, each),
    curves,
    note: hasSpread(each) ? 'Means over replicates.' : undefined,
  };
}

function tableOf(view: StrataView): Table {
  const { labels, sizes, days } = view;
  const { compartments } = view.each.description;
  const infections = view.variable();
  const shown = labels.length <= MOST_ROWS ? [...labels.keys()] : view.bySize.slice(0, MOST_ROWS);
  const rounded = (people: number): string => formatNumber(Number(people.toFixed(1)));
  return {
    title: '',
    note: shown.length < labels.length ? `The ${shown.length} largest; strata.csv has them all.` : undefined,
    columns: [
      '',
      view.isOpen ? 'people on day 0' : 'people',
      ...(infections ? ['infections'] : []),
      'highest share infected',
      'on day',
      ...compartments.map(({ name }) => `final ${name}`),
    ],
    rows: shown.map((label) => {
      const prevalence = view.prevalence(label);
      const peak = prevalence.reduce((best, share, k) => (share > prevalence[best] ? k : best), 0);
      return [
        labels[label],
        formatNumber(sizes[label]),
        ...(infections ? [rounded(infections[label][days.length - 1])] : []),
        formatPercent(prevalence[peak]),
        String(days[peak]),
        ...compartments.map((_, c) => rounded(view.final(c, label))),
      ].map((text) => ({ text }));
    }),
  };
}
