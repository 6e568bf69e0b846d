/** Strata laid out as pixels, north up, for maps. */
import type { Boundary } from '../../data/places/sizes.ts';
import type { Cells } from './cells.ts';

/** An area is what one colour stands for: a patch, a cell or, on a large grid, a block of cells. */
export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly areas: number;
  /** For each pixel, row by row, its area or -1. */
  readonly areaAt: Int32Array;
  /** For each stratum, its area. */
  readonly areaOf: Int32Array;
  /** Cells along each side of an area; 0 for patches. */
  readonly block: number;
}

const MOST_PIXELS = 480;

export function cellCanvas({ rows, columns, cellOf }: Cells): Canvas {
  const block = Math.ceil(Math.max(rows, columns) / MOST_PIXELS);
  const [width, height] = [Math.ceil(columns / block), Math.ceil(rows / block)];
  const areaAt = new Int32Array(width * height).fill(-1);
  let areas = 0;
  const areaOf = cellOf.map((cell) => {
    const pixel = Math.floor(cell / columns / block) * width + Math.floor((cell % columns) / block);
    if (areaAt[pixel] < 0) areaAt[pixel] = areas++;
    return areaAt[pixel];
  });
  return { width, height, areas, areaAt, areaOf, block };
}

/** Fills each outline by the even-odd rule. Degrees of longitude are narrowed to their length at the middle latitude. */
export function outlineCanvas(written: readonly Boundary[]): Canvas {
  const [south, north] = extentOf(written.flat(), 1);
  const [least, greatest] = extentOf(written.flat(), 0);
  const inDegrees = least >= -361 && greatest <= 361 && south >= -91 && north <= 91;
  const outlines = inDegrees ? joinedAcrossAntimeridian(written) : written;
  const [west, east] = extentOf(outlines.flat(), 0);
  const narrowing = inDegrees ? Math.cos(((south + north) * Math.PI) / 360) : 1;
  const scale = MOST_PIXELS / (Math.max((east - west) * narrowing, north - south) || 1);
  const [width, height] = [(east - west) * narrowing, north - south].map((length) =>
    Math.max(1, Math.round(length * scale)),
  );
  const areaAt = new Int32Array(width * height).fill(-1);
  outlines.forEach((rings, area) => {
    const crossings = new Map<number, number[]>();
    for (const ring of rings) {
      const pointAt = (i: number): number[] => [
        (ring[i % ring.length] - west) * narrowing * scale,
        (north - ring[(i + 1) % ring.length]) * scale,
      ];
      for (let i = 0; i < ring.length; i += 2) {
        const [[x0, y0], [x1, y1]] = [pointAt(i), pointAt(i + 2)];
        for (let row = Math.round(Math.min(y0, y1)); row < Math.round(Math.max(y0, y1)); row++) {
          crossings.set(row, [
            ...(crossings.get(row) ?? []),
            x0 + ((x1 - x0) * (row + 0.5 - y0)) / (y1 - y0),
          ]);
        }
      }
    }
    for (const [row, xs] of crossings) {
      xs.sort((a, b) => a - b);
      for (let i = 0; i + 1 < xs.length; i += 2)
        areaAt.fill(area, row * width + Math.round(xs[i]), row * width + Math.round(xs[i + 1]));
    }
  });
  return {
    width,
    height,
    areas: outlines.length,
    areaAt,
    areaOf: Int32Array.from(outlines.keys()),
    block: 0,
  };
}

function extentOf(rings: Boundary, axis: 0 | 1): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const ring of rings) {
    for (let i = axis; i < ring.length; i += 2) {
      least = Math.min(least, ring[i]);
      greatest = Math.max(greatest, ring[i]);
    }
  }
  return [least, greatest];
}

/** Moves rings by whole turns, so that the edge of the map falls in the widest stretch of longitude without any. */
function joinedAcrossAntimeridian(written: readonly Boundary[]): readonly Boundary[] {
  const outlines = written.map((rings) => rings.map(unbroken));
  const spans = outlines
    .flat()
    .map((ring) => extentOf([ring], 0))
    .map(([from, to]) => [from, to].map((x) => x - 360 * Math.floor(from / 360)))
    .sort(([a], [b]) => a - b);
  let reached = spans.reduce((most, [, to]) => Math.max(most, to), 0) - 360;
  let [gap, edge] = [0, 0];
  for (const [from, to] of spans) {
    if (from - reached > gap) [gap, edge] = [from - reached, (from + reached) / 2];
    reached = Math.max(reached, to);
  }
  const [west, east] = extentOf(outlines.flat(), 0);
  // A map of the world keeps its usual edge.
  if (360 - gap > 0.8 * (east - west)) return outlines;
  return outlines.map((rings) =>
    rings.map((ring) => {
      const turn = 360 * Math.floor((ring[0] - edge) / 360);
      return ring.map((value, i) => (i % 2 === 0 ? value - turn : value));
    }),
  );
}

/** Takes a step such as from 179 to -179 the short way. A ring that goes round the globe stays as it is. */
function unbroken(ring: readonly number[]): readonly number[] {
  const turnBetween = (from: number, to: number): number =>
    Math.abs(to - from) > 270 ? 360 * Math.sign(from - to) : 0;
  let turn = 0;
  const moved = ring.map((value, i) =>
    i % 2 === 1 ? value : value + (turn += turnBetween(ring[Math.max(0, i - 2)], value)),
  );
  const [west, east] = extentOf([moved], 0);
  return turn + turnBetween(ring[ring.length - 2], ring[0]) === 0 && west < east ? moved : ring;
}
