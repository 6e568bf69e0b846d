import * as Plot from '@observablehq/plot';
import { countOf, formatNumber } from '../../base/format.ts';
import type { GraphFacts } from '../../ensemble/result.ts';
import { type Chart, chartOf, plotPanel } from './chart.ts';
import { BLUE } from './palette.ts';

type Pair = GraphFacts['degrees'][number];

/** The degree distribution, and the same on logarithmic axes if it has a long tail or that is asked for. */
export function degreeCharts(
  document: Document,
  title: string,
  { degrees, edges, erased, directed }: GraphFacts,
  alwaysLog = false,
): Chart[] {
  const people = degrees.reduce((total, [, count]) => total + count, 0);
  const mean = ((directed ? 1 : 2) * edges) / people;
  const [greatest] = degrees[degrees.length - 1];
  const x = { label: directed ? 'Contacts one can infect (out-degree)' : 'Contacts (degree)' };
  const removed =
    erased.selfLoops + erased.repeats > 0
      ? ` Erased: ${countOf(erased.selfLoops, 'self-loop')}, ${countOf(erased.repeats, 'repeated edge')}.`
      : '';
  const note = `${countOf(edges, 'edge')}; mean degree ${formatNumber(mean)}, greatest ${formatNumber(greatest)}.${removed}`;
  const step = Math.ceil((greatest + 1) / 120);
  const bars = new Map<number, number>();
  for (const [degree, count] of degrees)
    bars.set(degree - (degree % step), (bars.get(degree - (degree % step)) ?? 0) + count);
  const linear = plotPanel(document, {
    height: 240,
    x: { ...x, domain: [-0.5, Math.max(greatest + step, 8)] },
    y: { label: 'People', nice: true },
    marks: [
      Plot.rectY([...bars], {
        x1: ([k]: Pair) => k - 0.42,
        x2: ([k]: Pair) => k + step - 0.58,
        y: ([, count]: Pair) => count,
        fill: BLUE,
      }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
    ],
  });
  const charts = [chartOf(title, linear, { note })];
  if (greatest === 0 || (!alwaysLog && greatest < 8 * Math.max(1, mean))) return charts;
  let remaining = people;
  const tail = degrees
    .map(([degree, count]): Pair => [degree, ((remaining -= count) + count) / people])
    .filter(([degree]) => degree > 0);
  const logarithmic = plotPanel(document, {
    height: 240,
    marginLeft: 92,
    x: { ...x, type: 'log', domain: [1, Math.max(10, greatest)], tickFormat: ',', ticks: 5 },
    y: {
      label: 'Share with at least as many',
      type: 'log',
      domain: [Math.min(0.1, tail[tail.length - 1][1]), 1],
      tickFormat: '~g',
      ticks: 4,
    },
    marks: [Plot.dot(tail, { fill: BLUE, r: 2.2 })],
  });
  return [
    ...charts,
    chartOf(`${title}, log-log`, logarithmic, { note: 'A power law would be a straight line.' }),
  ];
}
