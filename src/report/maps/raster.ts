/** Maps as indexed pixels, and as GIF. */
import * as Plot from '@observablehq/plot';
import { GIFEncoder } from 'gifenc/dist/gifenc.esm.js';
import type { MapFrames } from '../../ensemble/result.ts';

const SHADES = 64;
export const [PAPER, BORDER, INK] = [SHADES, SHADES + 1, SHADES + 2];

/** Colours from light to dark, which reads the same without colour vision. */
export class Ramp {
  readonly colours: readonly string[];
  readonly palette: number[][];
  /** Where a value lies along the ramp, from 0 to 1. */
  readonly position: (value: number) => number;
  readonly ticks: readonly number[];

  constructor(scheme: Plot.ColorScheme, type: 'linear' | 'sqrt' | 'log', domain: [number, number]) {
    const colour = Plot.scale({ color: { type: 'linear', scheme, domain: [0, SHADES - 1] } });
    const along = Plot.scale({ x: { type, domain, range: [0, 1], clamp: true } });
    this.colours = Array.from({ length: SHADES }, (_, shade) => colour.apply(shade) as string);
    const shades = this.colours.map((text) => (text.match(/\d+/g) ?? []).map(Number));
    this.palette = [...shades, [240, 243, 246], [140, 150, 160], [31, 41, 51]];
    this.position = (value) => (along.apply(value) as number) || 0;
    this.ticks = roundTicks(this.position, domain, type);
  }

  shadeOf(value: number): number {
    return Math.round((SHADES - 1) * this.position(value));
  }
}

/** Round values that are far enough apart on the ramp for their labels. */
function roundTicks(
  position: (value: number) => number,
  [least, greatest]: number[],
  type: string,
): number[] {
  const top = 10 ** Math.floor(Math.log10(greatest));
  const factors = type === 'log' ? [1] : type === 'sqrt' ? [5, 2, 1] : [8, 6, 4, 3, 2, 1];
  const candidates = Array.from({ length: 12 }, (_, i) =>
    factors.map((factor) => (factor * top) / 10 ** i),
  ).flat();
  const ticks: number[] = [];
  for (const value of candidates.filter((each) => each <= greatest && each >= least)) {
    const isApart = ticks.every((other) => position(other) - position(value) > 0.14);
    if (isApart && (least > 0 || position(value) > 0.14)) ticks.push(value);
  }
  return least === 0 ? [...ticks, 0] : ticks;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

/** Each area in the shade of its value, with `zoom` pixels for each of the map's. Patches get borders. */
export function paint(
  { width, height, areaAt, block, people }: MapFrames,
  ramp: Ramp,
  valueOf: (area: number) => number,
  zoom = 1,
): Picture {
  const shades = Uint8Array.from(people, (_, area) => ramp.shadeOf(valueOf(area)));
  const hasBorders = block === 0 && people.length <= 500;
  const pixels = new Uint8Array(width * height * zoom * zoom);
  for (let y = 0, at = 0; y < height * zoom; y++) {
    for (let x = 0; x < width * zoom; x++) {
      const own = Math.floor(y / zoom) * width + Math.floor(x / zoom);
      const area = areaAt[own];
      const isBorder =
        hasBorders && ((x > 0 && areaAt[own - 1] !== area) || (own >= width && areaAt[own - width] !== area));
      pixels[at++] = isBorder ? BORDER : area < 0 ? PAPER : shades[area];
    }
  }
  return { width: width * zoom, height: height * zoom, pixels };
}

/** A still, or with several pictures a loop that rests on the last. */
export function gifOf(pictures: readonly Picture[], { palette }: Ramp): Uint8Array {
  const encoder = GIFEncoder();
  pictures.forEach(({ pixels, width, height }, i) =>
    encoder.writeFrame(pixels, width, height, {
      palette: i === 0 ? palette : undefined,
      delay: i === pictures.length - 1 ? 1500 : 150,
    }),
  );
  encoder.finish();
  return encoder.bytes();
}

export function dataUrlOf(gif: Uint8Array): string {
  let text = '';
  for (let at = 0; at < gif.length; at += 8192) text += String.fromCharCode(...gif.subarray(at, at + 8192));
  return `data:image/gif;base64,${btoa(text)}`;
}
