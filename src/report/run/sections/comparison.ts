import type { CaseResult } from '../../../ensemble/result.ts';
import type { Chart } from '../../charts/chart.ts';
import { bandsOf, activeCurvesChart } from '../../charts/curves.ts';
import { strokeAt } from '../../charts/palette.ts';
import { estimatesChart } from '../../charts/sweep.ts';
import { figures, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import { metricsOf } from '../tables.ts';
import type { CurveSet } from './curves.ts';
import { caseStrokes, coordinatesOf, type Drawing, hasSpread, sharedStart, variableLabel } from './shared.ts';

const MOST_OVERLAYS = 8;
const MOST_LINES = 16;
/** With more cases than this, overlapping bands hide the lines. */
const MOST_BANDS = 4;

export function comparisonSection(drawing: Drawing, all: readonly CaseResult[]): Section | undefined {
  if (drawing.cases.length < 2) return undefined;
  const sweeps = sweepCharts(drawing.document, all);
  const heading = sweeps.length > 0 && markup`<h3>Metrics along the sweep</h3>`;
  return { title: 'Cases compared', content: [figures(overlays(drawing)), heading, figures(sweeps)] };
}

function overlays({ document, cases }: Drawing): Chart[] {
  const start = sharedStart(cases);
  return overlaysOf(cases).map(({ title, curves, note }) =>
    activeCurvesChart(document, title, curves, { yLabel: 'People', start, note }),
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
    const title = name === 'new_infections' ? variableLabel(name) : `People in ${name}`;
    return { title, curves, note };
  });
}

/** Each metric against the swept number that has the most values. */
function sweepCharts(document: Document, cases: readonly CaseResult[]): Chart[] {
  const valueOf = ({ description, parameters }: CaseResult, key: string): number =>
    parameters[key] ?? Number(description.point[key]);
  const countOf = (key: string): number =>
    new Set(cases.map((each) => valueOf(each, key)).filter(Number.isFinite)).size;
  const [key] = Object.keys(cases[0].description.point).sort((a, b) => countOf(b) - countOf(a));
  if (key === undefined || countOf(key) < 3) return [];
  const lines = new Map<string, CaseResult[]>();
  for (const each of cases) {
    const label = coordinatesOf(each)
      .filter((part) => !part.startsWith(`${key}=`))
      .join(', ');
    lines.set(label, [...(lines.get(label) ?? []), each]);
  }
  if (lines.size > MOST_LINES) return [];
  const note = cases.some(hasSpread) ? 'Means, with their 95% intervals.' : undefined;
  return metricsOf(cases).map(({ name }) => {
    const estimates = [...lines].map(([label, members], i) => ({
      label,
      ...strokeAt(i),
      points: members.map((each) => ({ x: valueOf(each, key), summary: each.metrics[name] })),
    }));
    return estimatesChart(document, `${name} against ${key}`, estimates, { x: key, y: name, note });
  });
}
