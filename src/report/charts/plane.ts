/** Charts of one quantity against another. */
import * as Plot from '@observablehq/plot';
import { type Chart, chartOf, type LegendEntry, type Panel, plotPanel } from './chart.ts';

export interface Track extends LegendEntry {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly faint?: boolean;
}

const MOST_POINTS = 600;

function positionsIn(
  { x, y }: Track,
  stride: number,
): { positions: number[]; x: (i: number) => number; y: (i: number) => number } {
  const positions = Array.from(x, (_, i) => i).filter((i) => i % stride === 0 || i === x.length - 1);
  return { positions, x: (i) => x[i], y: (i) => y[i] };
}

/** Paths through the plane, each from a dot at its start. */
export function pathsChart(
  document: Document,
  title: string,
  tracks: readonly Track[],
  labels: { x: string; y: string; note?: string },
): Chart {
  const marks = tracks.flatMap((track) => {
    const { positions, ...channels } = positionsIn(
      track,
      Math.ceil(track.x.length / (track.faint ? MOST_POINTS : 5 * MOST_POINTS)),
    );
    const line = Plot.line(positions, {
      ...channels,
      stroke: track.colour,
      strokeWidth: track.faint ? 0.8 : 1.9,
      strokeOpacity: track.faint ? 0.5 : 1,
    });
    return track.faint ? [line] : [line, Plot.dot([0], { ...channels, fill: track.colour, r: 4 })];
  });
  const panel = plotPanel(document, {
    x: { label: labels.x, nice: true, ticks: 5 },
    y: { label: labels.y, zero: true, nice: true },
    marks,
  });
  return chartOf(title, panel, {
    note: labels.note,
    legend: [...new Map(tracks.map((track) => [track.label, track])).values()],
  });
}

/** A dot for each of the first few hundred values of each track. */
export function scatterPanel(
  document: Document,
  tracks: readonly Track[],
  labels: { x: string; y: string },
  width: number,
): Panel {
  const marks = tracks.map((track) => {
    const { positions, ...channels } = positionsIn(track, 1);
    return Plot.dot(positions.slice(0, Math.ceil(MOST_POINTS / tracks.length)), {
      ...channels,
      fill: track.colour,
      fillOpacity: 0.5,
      r: 2.2,
    });
  });
  return plotPanel(document, {
    width,
    height: 220,
    x: { label: labels.x, ticks: 4, inset: 6 },
    y: { label: labels.y, zero: true, nice: true },
    marks,
  });
}
