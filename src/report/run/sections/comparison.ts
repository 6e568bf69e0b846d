import { capitalised, listOf } from '../../../base/format.ts';
import type { CaseResult } from '../../../ensemble/result.ts';
import type { Chart } from '../../charts/chart.ts';
import { bandsOf, type Curve, activeCurvesChart } from '../../charts/curves.ts';
import { strokeAt } from '../../charts/palette.ts';
import { type EstimateLine, estimatesChart } from '../../charts/sweep.ts';
import { figures, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import { axisOf, heading, type Measure, outcomeOf } from '../../outcomes.ts';
import { labelOf, metricsOf, midSentence, nounFor, quoted } from '../words.ts';
import type { CurveSet } from './curves.ts';
import { caseStrokes, coordinatesOf, type Drawing, hasSpread, sharedStart } from './shared.ts';

const MOST_OVERLAYS = 8;
const MOST_LINES = 16;
/** With more cases than this, overlapping bands hide the lines. */
const MOST_BANDS = 4;
/** Lines that are closer than this share of the chart's height cannot be told apart. */
const VISIBLE = 0.003;

export function comparisonSection(drawing: Drawing, all: readonly CaseResult[]): Section | undefined {
  if (drawing.cases.length < 2) return undefined;
  const sweeps = metricsOf(all).flatMap((measure) => sweepChart(drawing.document, all, measure) ?? []);
  const along = sweeps.length > 0 && markup`<h3>Metrics along the sweep</h3>`;
  return {
    title: `${capitalised(nounFor(all))}s compared`,
    content: [figures(overlays(drawing)), along, figures(sweeps)],
  };
}

function overlays({ document, cases }: Drawing): Chart[] {
  const start = sharedStart(cases);
  return overlaysOf(cases).map(({ title, curves, note, yLabel = 'People' }) =>
    activeCurvesChart(document, title, curves, { yLabel, start, note }),
  );
}

/** For each variable, a curve for each case. The infected come first. */
export function overlaysOf(cases: readonly CaseResult[], strokes = caseStrokes(cases)): CurveSet[] {
  const compartments = cases.flatMap(({ description }) => description.compartments);
  const infected = compartments.filter(({ role }) => role === 'infected');
  const names = new Set([
    ...infected.map(({ name }) => name),
    ...(infected.length > 0 ? ['new_infections'] : []),
    ...compartments.map(({ name }) => name),
  ]);
  const spread = cases.some(hasSpread);
  const withBands = spread && cases.length <= MOST_BANDS;
  const note = withBands
    ? 'Lines are means; bands hold 95% of replicates.'
    : spread
      ? 'Means over replicates.'
      : undefined;
  return [...names].slice(0, MOST_OVERLAYS).map((name) => {
    const curves = cases.flatMap(({ name: label, daily }, i) =>
      Object.hasOwn(daily, name)
        ? [
            {
              label,
              ...strokes[i],
              values: daily[name].mean,
              bands: withBands ? bandsOf(daily[name]) : undefined,
            },
          ]
        : [],
    );
    const { label, unit } = labelOf(cases[0].description, name);
    return {
      title: label === name && !unit ? `People in ${name}` : label,
      curves,
      note: [note, ...coinciding(curves)].filter(Boolean).join(' ') || undefined,
      yLabel: unit,
      variable: name,
    };
  });
}

/** Says which curves hide one another. */
function coinciding(curves: readonly Curve[]): string[] {
  const lines = curves.map(({ values }) => Array.from(values));
  const visible = VISIBLE * lines.flat().reduce((greatest, value) => Math.max(greatest, value), 0);
  const firsts = lines.map((line) =>
    lines.findIndex(
      (other) =>
        other.length === line.length && other.every((value, day) => Math.abs(value - line[day]) <= visible),
    ),
  );
  return [...new Set(firsts)]
    .map((first) => curves.filter((_, i) => firsts[i] === first).map(({ label }) => quoted(label)))
    .filter(({ length }) => length > 1)
    .map(
      (names) =>
        `${names.length > 3 ? `${names[0]} and ${names.length - 1} others` : listOf(names)} coincide.`,
    );
}

/** A metric against the swept number that has the most values, if that has three or more. */
export function sweepChart(
  document: Document,
  cases: readonly CaseResult[],
  measure: Measure,
): Chart | undefined {
  const valueOf = ({ description, parameters }: CaseResult, key: string): number =>
    parameters[key] ?? Number(description.point[key]);
  const countOf = (key: string): number =>
    new Set(cases.map((each) => valueOf(each, key)).filter(Number.isFinite)).size;
  const [key] = Object.keys(cases[0].description.point).sort((a, b) => countOf(b) - countOf(a));
  if (key === undefined || countOf(key) < 3) return undefined;
  const lines = new Map<string, CaseResult[]>();
  for (const each of cases) {
    const label = coordinatesOf(each)
      .filter((part) => !part.startsWith(`${key}=`))
      .join(', ');
    lines.set(label, [...(lines.get(label) ?? []), each]);
  }
  if (lines.size > MOST_LINES) return undefined;
  const { label: y, scale } = axisOf(measure);
  const pointOf = (each: CaseResult): EstimateLine['points'][number] => {
    const summary = each.metrics[measure.name];
    const outcome = outcomeOf(summary);
    if (!outcome) return { x: valueOf(each, key), summary: undefined };
    const { median, low, high } = outcome;
    const [mean, ...ends] = (
      measure.isProportion ? [summary.mean ?? 0, ...(summary.ci95 ?? [])] : [median, low, high]
    ).map((value) => scale * value);
    return { x: valueOf(each, key), summary: { mean, ci95: ends.length > 0 ? [ends[0], ends[1]] : null } };
  };
  const estimates = [...lines].map(([label, members], i) => ({
    label,
    ...strokeAt(i),
    points: members.map(pointOf),
  }));
  const note = measure.isProportion
    ? 'Dots are shares of the runs. Lines show how far more runs could move them (95% intervals).'
    : 'Dots are the middle runs, and lines hold 95% of the runs.';
  const swept = labelOf(cases[0].description, key);
  return estimatesChart(document, `${measure.label} against ${midSentence(swept.label)}`, estimates, {
    x: heading(swept),
    y: measure.isProportion ? '% of replicates' : y,
    note: cases.some(hasSpread) ? note : undefined,
  });
}
