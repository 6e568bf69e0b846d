import * as Plot from '@observablehq/plot';
import type { SeriesSummary } from '../../fit/describe.ts';
import { type Chart, chartOf, type LegendEntry, plotPanel } from '../charts/chart.ts';
import { INK, SKY } from '../charts/palette.ts';
import { titled } from './parts.ts';

/** Delays beyond this share of the cases are not drawn. */
const SHARE_DRAWN = 0.995;

/** The chart of a series' reporting delay, if it has one. */
export function delayCharts(document: Document, { place, delay }: SeriesSummary): Chart[] {
  if (!delay) return [];
  let seen = 0;
  const last = delay.days.findIndex(({ cases }) => (seen += cases) >= SHARE_DRAWN * delay.cases);
  const bars = delay.days
    .slice(0, last + 1)
    .map((day) => ({ ...day, from: day.delay - 0.45, to: day.delay + 0.45, share: day.cases / delay.cases }));
  const corrected = bars.filter(({ probability }) => probability !== null);
  const panel = plotPanel(document, {
    x: { label: 'Days', ticks: Math.min(8, bars.length) },
    y: { label: 'Probability', nice: true, ticks: 5 },
    marks: [
      Plot.rectY(bars, { x1: 'from', x2: 'to', y: 'share', fill: SKY }),
      Plot.dot(corrected, { x: 'delay', y: 'probability', fill: INK, r: 2.5 }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
    ],
  });
  const legend: LegendEntry[] = [{ label: 'Seen so far', colour: SKY, shape: 'box' }];
  if (corrected.length > 0) legend.push({ label: 'Allowing for truncation', colour: INK, shape: 'box' });
  const note =
    last < delay.days.length - 1 ? `The longest delay is ${delay.days.length - 1} days.` : undefined;
  return [chartOf(titled('Delay to report', place), panel, { legend, note })];
}
