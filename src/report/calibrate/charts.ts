/** Pictures of a posterior: against its prior, in pairs, and chain by chain. */
import * as Plot from '@observablehq/plot';
import type { Calibration } from '../../calibrate/result.ts';
import { captioned, type Chart, chartOf, FULL_WIDTH, type Panel, plotPanel, tiled } from '../charts/chart.ts';
import { BLUE, GREY, strokeAt } from '../charts/palette.ts';

const MOST_PANELS = 24;
const MOST_PAIRS = 12;
const COLUMNS = 4;
const SIZE = { width: Math.floor(FULL_WIDTH / COLUMNS) - 2, height: 180 };
const BINS = 36;
const MOST_POINTS = { pair: 400, trace: 200 };

/** Adds any warning to a title. */
type Marker = (title: string) => string;

/** Draws from the priors and from the posterior, which need not be complete. */
type Draws = Pick<Calibration, 'values'> & { figures: Pick<Calibration['figures'], 'priors'> };

function namesOf({ figures }: Draws): string[] {
  return Object.keys(figures.priors);
}

function grid(title: string, panels: readonly Panel[], options: Parameters<typeof chartOf>[2]): Chart {
  return chartOf(title, tiled(panels.slice(0, MOST_PANELS), COLUMNS), { ...options, width: FULL_WIDTH });
}

/** Up to `most` of the positions below `count`, evenly spaced. */
function thinned(count: number, most: number): number[] {
  const gap = Math.ceil(count / most);
  return Array.from({ length: Math.ceil(count / gap) }, (_, i) => i * gap);
}

export function priorsChart(document: Document, calibration: Draws, marked: Marker): Chart {
  const panels = namesOf(calibration).map((name) => {
    const [prior, posterior] = [calibration.figures.priors[name], calibration.values[name].toSorted()];
    const at = (sorted: Float64Array, level: number): number =>
      sorted[Math.round(level * (sorted.length - 1))];
    const [first, last] = [at(posterior, 0.002), at(posterior, 0.998)];
    // The prior is shown as far as leaves the posterior its shape.
    const low = Math.min(first, Math.max(at(prior, 0.01), first - 2 * (last - first)));
    const width = (Math.max(last, Math.min(at(prior, 0.99), last + 2 * (last - first))) - low || 1) / BINS;
    const bars = (values: Float64Array, merged: number): [x: number, density: number][] => {
      const counts = new Float64Array(BINS / merged);
      for (const value of values) counts[Math.floor((value - low) / width / merged)]++;
      return [...counts, counts[counts.length - 1]].map((count, i) => [
        low + i * merged * width,
        count / values.length / merged,
      ]);
    };
    return captioned(
      name,
      plotPanel(document, {
        ...SIZE,
        marginLeft: 24,
        marginBottom: 28,
        x: { ticks: 4 },
        y: { axis: null, grid: false },
        marks: [
          Plot.areaY(bars(posterior, 1), {
            x: '0',
            y: '1',
            curve: 'step-after',
            fill: BLUE,
            fillOpacity: 0.7,
          }),
          Plot.line(bars(prior, 3), { curve: 'step-after', stroke: GREY, strokeWidth: 2 }),
          Plot.ruleY([0], { strokeOpacity: 0.5 }),
        ],
      }),
    );
  });
  return grid(marked('Prior against posterior'), panels, {
    note: 'Densities on one scale, from draws of each. Where the two are alike, the data have said little.',
    legend: [
      { label: 'Prior', colour: GREY },
      { label: 'Posterior', colour: BLUE, shape: 'box' },
    ],
  });
}

export function pairsChart(document: Document, calibration: Calibration, marked: Marker): Chart | undefined {
  const { values, parameters } = calibration;
  const names = namesOf(calibration);
  const pairs = names.flatMap((y, i) =>
    names.slice(0, i).map((x) => {
      const covariance = values[x].reduce(
        (total, value, k) => total + (value - parameters[x].mean) * (values[y][k] - parameters[y].mean),
        0,
      );
      return {
        x,
        y,
        correlation: covariance / (values[x].length - 1) / parameters[x].sd / parameters[y].sd || 0,
      };
    }),
  );
  if (pairs.length === 0) return undefined;
  const panels = pairs
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation))
    .slice(0, MOST_PAIRS)
    .map(({ x, y, correlation }) => {
      // One path of dots is a tenth of the size of as many circles.
      const dots = thinned(values[x].length, MOST_POINTS.pair).flatMap((i) => [
        [values[x][i], values[y][i]],
        [NaN, NaN],
      ]);
      const marks = [
        Plot.line(dots, { stroke: BLUE, strokeOpacity: 0.55, strokeWidth: 3, strokeLinecap: 'round' }),
      ];
      const panel = plotPanel(document, {
        ...SIZE,
        height: 210,
        marginLeft: 72,
        x: { label: x, ticks: 3 },
        y: { label: y, ticks: 4 },
        marks,
      });
      return captioned(`Correlation ${correlation.toFixed(2)}`, panel);
    });
  const which = pairs.length > MOST_PAIRS ? `The ${MOST_PAIRS} most correlated pairs. ` : '';
  return grid(marked('Pairs of parameters'), panels, {
    note: `${which}A thin ridge means that the data fix only a combination of the two.`,
  });
}

export function tracesChart(document: Document, calibration: Calibration, marked: Marker): Chart {
  const { values, chains, draws } = calibration;
  const strokes = Array.from({ length: chains }, (_, c) => ({ label: `Chain ${c + 1}`, ...strokeAt(c) }));
  const panels = namesOf(calibration).map((name) => {
    const marks = strokes.map(({ colour }, c) =>
      Plot.line(
        thinned(draws, MOST_POINTS.trace).map((i) => [i + 1, values[name][c * draws + i]]),
        { stroke: colour, strokeWidth: 0.7, strokeOpacity: 0.75 },
      ),
    );
    return captioned(
      name,
      plotPanel(document, {
        ...SIZE,
        marginLeft: 60,
        x: { label: 'Draw', ticks: 4 },
        y: { ticks: 4 },
        marks,
      }),
    );
  });
  return grid(marked('Traces'), panels, {
    note: 'Chains that have mixed cover the same range, with no drift and no flat stretches.',
    legend: strokes,
  });
}
