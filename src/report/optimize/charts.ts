import * as Plot from '@observablehq/plot';
import { capitalised } from '../../base/format.ts';
import type { MetricSummary } from '../../ensemble/result.ts';
import type { Answer } from '../../optimize/final-evaluation.ts';
import type { BestPeople, BestSettings, Tried } from '../../optimize/result.ts';
import { type Chart, chartOf, type LegendEntry, plotPanel } from '../charts/chart.ts';
import { activeCurvesChart } from '../charts/curves.ts';
import { BLUE, GREEN, GREY, INK, ORANGE, PURPLE, type Stroke, VERMILION } from '../charts/palette.ts';
import { estimatesChart } from '../charts/sweep.ts';
import { asMean } from '../estimates.ts';
import { labelOf, midSentence } from '../run/words.ts';
import { caseLabel, criterionOf, measureOf } from './tables.ts';

/** For the scenario as it was, the best, and each rival. */
const STROKES: readonly Stroke[] = [
  { colour: GREY, dash: '6 3' },
  { colour: VERMILION },
  { colour: PURPLE },
  { colour: BLUE },
  { colour: GREEN },
];

export function infectedChart(document: Document, { runs }: Answer): Chart[] {
  const { compartments, start, isRandom } = runs[0].description;
  const infected = compartments.filter(({ role }) => role === 'infected').map(({ name }) => name);
  if (infected.length === 0) return [];
  const curves = runs.map(({ name, daily }, i) => ({
    label: caseLabel(name),
    ...STROKES[i],
    values: daily[infected[0]].mean.map((_, day) =>
      infected.reduce((total, each) => total + daily[each].mean[day], 0),
    ),
  }));
  const note = isRandom ? 'Means over fresh replicates.' : undefined;
  return [
    activeCurvesChart(document, `Infected (${infected.join(' + ')})`, curves, {
      yLabel: 'People',
      start,
      note,
    }),
  ];
}

export function budgetChart(
  document: Document,
  answer: Answer,
  { budgets, objective, action }: BestPeople,
): Chart {
  const lines = Object.entries(budgets).map(([name, points], i) => ({
    label: caseLabel(name),
    ...STROKES[i + 1],
    points: points.map(({ budget, objective: summary }) => ({ x: budget, summary })),
  }));
  const y = midSentence(measureOf(answer, objective.metric).label);
  const note = 'Means and 95% intervals on fresh replicates. A smaller budget takes the top of each list.';
  return estimatesChart(document, `${capitalised(y)} against the budget`, lines, {
    x: `People ${action}d`,
    y,
    note,
    fromZero: false,
    ticks: budgets.best.map(({ budget }) => budget),
  });
}

/** The objective and each constraint along every value that varies, with the others at their best. */
export function profileCharts(document: Document, answer: Answer, optimum: BestSettings): Chart[] {
  const { best, objective, constraints, search } = optimum;
  const keys = Object.keys(best);
  const gauges = [
    {
      metric: objective.metric,
      limit: null,
      of: (each: Tried) => (each.quantile ? asMean(each.quantile) : each.objective),
    },
    ...constraints.map(({ metric, limit }, i) => ({
      metric,
      limit,
      of: (each: Tried) => each.constraints[i],
    })),
  ];
  return keys.flatMap((key) => {
    const line = search.tried
      .filter(({ values }) => keys.every((other) => other === key || values[other] === best[other]))
      .sort((a, b) => a.values[key] - b.values[key]);
    const informative = gauges.filter(
      ({ metric, of }) =>
        !keys.includes(metric) && new Set(line.map((each) => of(each).mean?.toPrecision(10))).size > 1,
    );
    return informative.map(({ metric, limit, of }) => {
      const points = line.map((each) => ({
        x: each.values[key],
        summary: of(each),
        feasible: each.feasible,
      }));
      const note = `As seen in the search${keys.length > 1 ? ', with the other values at their best' : ''}.${optimum.replicates > 1 ? ` The band is the 95% interval of each ${of === gauges[0].of && optimum.quantile ? 'quantile' : 'mean'}.` : ''}`;
      return profileChart(document, points, {
        x: midSentence(labelOf(answer.runs[0].description, key).label),
        y:
          of === gauges[0].of
            ? criterionOf(optimum, midSentence(measureOf(answer, metric).label))
            : midSentence(measureOf(answer, metric).label),
        note,
        best: best[key],
        limit,
      });
    });
  });
}

function profileChart(
  document: Document,
  points: readonly { x: number; summary: MetricSummary; feasible: boolean }[],
  { x, y, note, best, limit }: { x: string; y: string; note: string; best: number; limit: number | null },
): Chart {
  const rows = points.map(({ summary: { mean, ci95 }, ...rest }) => ({
    ...rest,
    y: mean,
    y1: ci95?.[0],
    y2: ci95?.[1],
  }));
  const [allowed, refused] = [true, false].map((wanted) =>
    rows.filter(({ feasible }) => feasible === wanted),
  );
  const panel = plotPanel(document, {
    x: { label: x, inset: 8 },
    y: { label: y, nice: true },
    marks: [
      Plot.areaY(rows, { x: 'x', y1: 'y1', y2: 'y2', fill: BLUE, fillOpacity: 0.15 }),
      Plot.line(rows, { x: 'x', y: 'y', stroke: BLUE }),
      Plot.dot(refused, { x: 'x', y: 'y', fill: ORANGE, r: 2.8 }),
      Plot.dot(allowed, { x: 'x', y: 'y', fill: BLUE, r: 2.8 }),
      Plot.ruleY(limit === null ? [] : [limit], { stroke: INK, strokeDasharray: '6 3' }),
      Plot.ruleX([best], { stroke: VERMILION, strokeWidth: 2 }),
    ],
  });
  const legend: LegendEntry[] = [{ label: 'Chosen', colour: VERMILION }];
  if (limit !== null) legend.push({ label: 'Limit', colour: INK, dash: '6 3' });
  if (refused.length > 0) legend.push({ label: 'Ruled out by a constraint', colour: ORANGE, shape: 'box' });
  return chartOf(`${capitalised(y)} against ${x}`, panel, { note, legend });
}
