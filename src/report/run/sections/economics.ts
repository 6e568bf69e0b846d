/** The cost-effectiveness plane, the acceptability curves and the value of information. */
import * as Plot from '@observablehq/plot';
import { formatNumber } from '../../../base/format.ts';
import type { Decision, Economics } from '../../../ensemble/economics/result.ts';
import type { CaseResult, Result } from '../../../ensemble/result.ts';
import { type Chart, chartOf, type LegendEntry, plotPanel } from '../../charts/chart.ts';
import { GREY, INK, strokeAt } from '../../charts/palette.ts';
import { figures, htmlTable, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import { axisOf } from '../../outcomes.ts';
import { avertedLabel, economicsTables, wordingOf } from '../economics.ts';
import { inWords, midSentence } from '../words.ts';

const MOST_DOTS = 1200;
const THRESHOLD = { colour: GREY, dash: '6 3' };

export function economicsSection(document: Document, { cases, economics: all }: Result): Section | undefined {
  if (!all) return undefined;
  const content = economicsTables(cases, all).map((table, i) => {
    const { chance_best: chances, evpi } = all[i].curve[0];
    // The plane of a single analysis opens the report.
    const charts = [
      ...(all.length > 1 ? [planeChart(document, cases, all[i])] : []),
      ...(chances ? [acceptabilityChart(document, cases, all[i])] : []),
      ...(evpi ? [informationChart(document, cases, all[i])] : []),
    ];
    const caution =
      chances &&
      !evpi &&
      markup`<p>These replicates differ by chance, which no study could foretell. So the shares include luck, and the value of information is not given. To get it, draw the uncertain parameters and use the ode engine.</p>`;
    return [all.length > 1 && markup`<h3>${table.title}</h3>`, htmlTable(table), caution, figures(charts)];
  });
  const rest = all.length > content.length && markup`<p>summary.json has the other points of the sweep.</p>`;
  return { title: 'Cost-effectiveness', content: [content, rest] };
}

function legendOf(cases: readonly CaseResult[], economics: Economics): LegendEntry[] {
  const { variantOf } = wordingOf(cases, economics);
  return economics.variants.map(({ name }, i) => ({ label: inWords(variantOf(name)), ...strokeAt(i) }));
}

export function planeChart(document: Document, cases: readonly CaseResult[], economics: Economics): Chart {
  const { cost, loss, money, perUnit, where } = wordingOf(cases, economics);
  const { variants, threshold, n } = economics;
  const legend = legendOf(cases, economics);
  const across = axisOf({ ...loss, label: avertedLabel(loss) });
  const up = axisOf({ ...cost, label: `Added ${midSentence(cost.label)}` });
  const columns = variants.map(({ name }) => (cases.find((each) => each.name === name) as CaseResult).values);
  const changeIn = (metric: string, v: number, i: number): number =>
    columns[v][metric][i % columns[v][metric].length] - columns[0][metric][i % columns[0][metric].length];
  const count = n > 1 ? Math.min(n, Math.ceil(MOST_DOTS / (variants.length - 1))) : 0;
  const dots = Array.from({ length: count }, (_, i) =>
    legend
      .map(({ colour }, v) => ({
        x: -across.scale * changeIn(loss.name, v, i),
        y: up.scale * changeIn(cost.name, v, i),
        colour,
      }))
      .slice(1),
  )
    .flat()
    .filter(({ x, y }) => Number.isFinite(x + y));
  const means = variants.map(({ added_cost, loss_averted, status }, v) => ({
    x: across.scale * (loss_averted.mean ?? 0),
    y: up.scale * (added_cost.mean ?? 0),
    colour: legend[v].colour,
    status,
  }));
  const extent = (key: 'x' | 'y'): [number, number] => {
    const values = [...dots, ...means].map((point) => point[key]);
    const [least, greatest] = [Math.min(...values), Math.max(...values)];
    const margin = 0.06 * (greatest - least) || 1;
    return [least - margin, greatest + margin];
  };
  const [[left, right], [bottom, top]] = [extent('x'), extent('y')];
  const slope = ((threshold ?? 0) * up.scale) / across.scale;
  const ends = slope > 0 ? [Math.max(left, bottom / slope), Math.min(right, top / slope)] : [left, right];
  const channels = { x: 'x', y: 'y', fill: 'colour' };
  const panel = plotPanel(document, {
    height: 300,
    x: { label: across.label, domain: [left, right], ticks: 5 },
    y: { label: up.label, domain: [bottom, top], ticks: 6 },
    marks: [
      Plot.ruleX([0], { strokeOpacity: 0.5 }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
      Plot.dot(dots, { ...channels, r: 1.8, fillOpacity: 0.3 }),
      threshold === undefined
        ? null
        : Plot.line(
            ends.map((x) => [x, slope * x]),
            { stroke: THRESHOLD.colour, strokeDasharray: THRESHOLD.dash },
          ),
      Plot.line(
        means.filter(({ status }) => status === 'frontier').sort((a, b) => a.x - b.x),
        { x: 'x', y: 'y', stroke: INK },
      ),
      Plot.dot(means, { ...channels, r: 6, stroke: INK }),
    ],
  });
  const note = [
    n > 1 &&
      `Small dots are ${count < n ? `the first ${formatNumber(count)} ` : ''}runs, and large ones their means.`,
    'The frontier joins the variants that are not ruled out.',
    threshold !== undefined && `Below the dashed line, a variant is better value than ${legend[0].label}.`,
  ];
  return chartOf(`Cost against health${where}`, panel, {
    note: note.filter(Boolean).join(' '),
    legend: [
      ...legend.map((entry) => ({ ...entry, shape: 'box' as const })),
      { label: 'Frontier', colour: INK },
      ...(threshold === undefined ? [] : [{ label: `${money(threshold, 8)} ${perUnit}`, ...THRESHOLD }]),
    ],
  });
}

/** A chart along the thresholds, with the scenario's own marked. */
function byThreshold(
  document: Document,
  cases: readonly CaseResult[],
  economics: Economics,
  y: Plot.ScaleOptions,
  marks: Plot.Markish[],
): ReturnType<typeof plotPanel> {
  const { cost, perUnit } = wordingOf(cases, economics);
  const { threshold } = economics;
  const mark =
    threshold !== undefined &&
    Plot.ruleX([threshold], { stroke: THRESHOLD.colour, strokeDasharray: THRESHOLD.dash });
  return plotPanel(document, {
    height: 260,
    x: { label: axisOf({ ...cost, label: `Threshold ${perUnit}` }).label, ticks: 5 },
    y,
    marks: [Plot.ruleY([0], { strokeOpacity: 0.5 }), mark || null, ...marks],
  });
}

function acceptabilityChart(document: Document, cases: readonly CaseResult[], economics: Economics): Chart {
  const legend = legendOf(cases, economics);
  const { variants, curve } = economics;
  const marks = variants.flatMap(({ name }, v) => {
    const channels = { x: 'threshold', y: (each: Decision) => 100 * (each.chance_best?.[name] ?? 0) };
    return [
      Plot.line(curve, {
        ...channels,
        stroke: legend[v].colour,
        strokeDasharray: legend[v].dash,
        strokeWidth: 1.9,
      }),
      Plot.dot(
        curve.filter(({ best }) => best === name),
        { ...channels, fill: legend[v].colour, r: 3 },
      ),
    ];
  });
  const panel = byThreshold(
    document,
    cases,
    economics,
    { label: 'Best value, % of replicates', domain: [0, 100] },
    marks,
  );
  const note =
    'How often each variant has the highest net benefit. Dots mark the one to choose, whose mean net benefit is highest.';
  return chartOf('Acceptability curves', panel, { note, legend });
}

function informationChart(document: Document, cases: readonly CaseResult[], economics: Economics): Chart {
  const { cost } = wordingOf(cases, economics);
  const rows = economics.curve.map(({ threshold, evpi }) => ({
    x: threshold,
    y: evpi?.estimate ?? 0,
    y1: Math.max(0, evpi?.ci95?.[0] ?? 0),
    y2: evpi?.ci95?.[1] ?? 0,
  }));
  const y = {
    label: axisOf({ ...cost, label: 'EVPI' }).label,
    nice: true,
    ...(rows.every(({ y2 }) => y2 === 0) && { domain: [0, 1] }),
  };
  const panel = byThreshold(document, cases, economics, y, [
    Plot.areaY(rows, { x: 'x', y1: 'y1', y2: 'y2', fill: INK, fillOpacity: 0.15 }),
    Plot.line(rows, { x: 'x', y: 'y', stroke: INK, strokeWidth: 1.9 }),
  ]);
  const note =
    'The most that it is worth paying to learn every drawn parameter before choosing. The band is the 95% interval of this mean.';
  return chartOf('Expected value of perfect information', panel, { note });
}
