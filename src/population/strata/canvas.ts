/** Strata laid out as pixels, north up, for maps. */
import type { Outline } from '../../data/places/sizes.ts';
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
export function outlineCanvas(outlines: readonly Outline[]): Canvas {
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const extent = [Infinity, -Infinity];
    for (const ring of outlines.flat()) {
      for (let i = axis; i < ring.length; i += 2)
        [extent[0], extent[1]] = [Math.min(extent[0], ring[i]), Math.max(extent[1], ring[i])];
    }
    return extent;
  });
  const inDegrees = west >= -181 && east <= 361 && south >= -91 && north <= 91;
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
