/** Results by group or patch. */
import * as Plot from '@observablehq/plot';
import { formatNumber, formatPercent } from '../../../base/format.ts';
import type { CaseResult, StrataResult } from '../../../ensemble/result.ts';
import { labelledBars } from '../../charts/bars.ts';
import type { Chart } from '../../charts/chart.ts';
import { type Curve, curvesChart } from '../../charts/curves.ts';
import { GREY, strokeAt } from '../../charts/palette.ts';
import type { Table } from '../../estimates.ts';
import { figures, htmlTable, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import type { CurveSet } from './curves.ts';
import { caseStrokes, type Drawing, hasSpread, titleFor } from './shared.ts';

const MOST_BARS = 24;
const MOST_LINES = 100;
const MOST_ROWS = 500;

/** A case's values by group or patch. */
class CaseStrata {
  readonly each: CaseResult;
  readonly strata: StrataResult;
  /** The strata, largest first. */
  readonly bySize: number[];

  constructor(each: CaseResult, strata: StrataResult) {
    this.each = each;
    this.strata = strata;
    this.bySize = [...strata.sizes.keys()].sort((a, b) => strata.sizes[b] - strata.sizes[a]);
  }

  at(snapshot: number, compartment: number, stratum: number, values = this.strata.mean): number {
    return values[
      (snapshot * this.each.description.compartments.length + compartment) * this.strata.sizes.length +
        stratum
    ];
  }

  final(compartment: number, stratum: number, values = this.strata.mean): number {
    return this.at(this.strata.days.length - 1, compartment, stratum, values);
  }

  /** The share infected at each snapshot. */
  prevalence(stratum: number): number[] {
    const { compartments } = this.each.description;
    return this.strata.days.map(
      (_, k) =>
        compartments.reduce(
          (total, { role }, c) => (role === 'infected' ? total + this.at(k, c, stratum) : total),
          0,
        ) / this.strata.sizes[stratum],
    );
  }
}

export function strataSection(drawing: Drawing): Section | undefined {
  const views = drawing.cases.flatMap((each) =>
    each.strata && each.strata.kind !== 'grid' ? [new CaseStrata(each, each.strata)] : [],
  );
  if (views.length === 0) return undefined;
  const noun = views[0].strata.kind === 'groups' ? 'group' : 'patch';
  const tables = views.map(
    (view) =>
      markup`<details><summary>${titleFor(`Table by ${noun}`, view.each)}</summary>${htmlTable(tableOf(view))}</details>`,
  );
  const charts = [
    ...finalBars(drawing, views, noun),
    ...views.map((view) => prevalenceChart(drawing.document, view)),
  ];
  return { title: `By ${noun}`, content: [figures(charts), tables] };
}

/** Where people ended up, with the cases side by side. */
function finalBars({ document, cases }: Drawing, all: readonly CaseStrata[], noun: string): Chart[] {
  const [first] = all;
  const { labels } = first.strata;
  const namesOf = ({ each, strata }: CaseStrata): string =>
    JSON.stringify([strata.labels, each.description.compartments]);
  const views = all.filter((view) => namesOf(view) === namesOf(first)).slice(0, 6);
  const shown = labels.length <= MOST_BARS ? [...labels.keys()] : first.bySize.slice(0, MOST_BARS);
  const strokes = caseStrokes(cases);
  const notes = [
    shown.length < labels.length && `The ${shown.length} largest.`,
    views.some(({ each }) => hasSpread(each)) && 'Means, with their 95% intervals.',
  ];
  return first.each.description.compartments.flatMap(({ name, role }, c) => {
    if (role === 'infected') return [];
    const unit = (view: CaseStrata, stratum: number): number =>
      role === 'dead' ? 1 : 100 / view.strata.sizes[stratum];
    const series = views.map((view, i) => ({
      label: view.each.name,
      colour: strokes.some(({ dash }) => dash)
        ? strokeAt(i).colour
        : strokes[cases.indexOf(view.each)].colour,
      values: shown.map((stratum) => view.final(c, stratum) * unit(view, stratum)),
      halfWidths: hasSpread(view.each)
        ? shown.map((stratum) => view.final(c, stratum, view.strata.half_width) * unit(view, stratum))
        : undefined,
    }));
    const options = {
      xLabel: role === 'dead' ? 'People' : `% of the ${noun}`,
      note: notes.filter(Boolean).join(' '),
    };
    return [
      labelledBars(
        document,
        role === 'dead' ? `Deaths (${name}) by ${noun}` : `Share in ${name} on the last day`,
        shown.map((stratum) => labels[stratum]),
        series,
        options,
      ),
    ];
  });
}

function prevalenceChart(document: Document, view: CaseStrata): Chart {
  const { title, curves, note } = prevalenceSetOf(view.each, view.strata);
  return curvesChart(document, title, curves, {
    yLabel: '% infected',
    start: view.each.description.start,
    note,
  });
}

/** The percentage infected in each group or patch. */
export function prevalenceSetOf(each: CaseResult, strata: StrataResult): CurveSet {
  const view = new CaseStrata(each, strata);
  const { labels, days } = view.strata;
  const inOrder = Plot.scale({
    color: { type: 'linear', scheme: 'viridis', domain: [0, 1.1 * labels.length] },
  });
  const curve = (stratum: number, style: Omit<Curve, 'values'>): Curve => ({
    ...style,
    days,
    values: view.prevalence(stratum).map((share) => 100 * share),
  });
  const curves =
    labels.length <= MOST_BARS
      ? labels.map((label, i) =>
          curve(i, { label, ...(labels.length <= 7 ? strokeAt(i) : { colour: inOrder.apply(i) as string }) }),
        )
      : [
          ...view.bySize
            .slice(6, MOST_LINES)
            .map((stratum) => curve(stratum, { label: 'smaller ones', colour: GREY, faint: true })),
          ...view.bySize
            .slice(0, 6)
            .map((stratum, i) => curve(stratum, { label: labels[stratum], ...strokeAt(i) })),
        ];
  const note = hasSpread(view.each) ? 'Means over replicates.' : undefined;
  return { title: titleFor('Infected', each), curves, note };
}

function tableOf(view: CaseStrata): Table {
  const { labels, sizes, days } = view.strata;
  const { compartments } = view.each.description;
  const shown = labels.length <= MOST_ROWS ? [...labels.keys()] : view.bySize.slice(0, MOST_ROWS);
  return {
    title: '',
    note: shown.length < labels.length ? `The ${shown.length} largest; strata.csv has them all.` : undefined,
    columns: [
      '',
      'people',
      'highest share infected',
      'on day',
      ...compartments.map(({ name }) => `final ${name}`),
    ],
    rows: shown.map((stratum) => {
      const prevalence = view.prevalence(stratum);
      const peak = prevalence.reduce((best, share, k) => (share > prevalence[best] ? k : best), 0);
      const finals = compartments.map((_, c) => formatNumber(Number(view.final(c, stratum).toFixed(1))));
      return [
        labels[stratum],
        formatNumber(sizes[stratum]),
        formatPercent(prevalence[peak]),
        String(days[peak]),
        ...finals,
      ].map((text) => ({ text }));
    }),
  };
}
