import type { CaseResult, MapFrames } from '../../ensemble/result.ts';
import { BORDER, gifOf, INK, paint, PAPER, type Picture, Ramp } from './raster.ts';
import { MOST_CASES_MAPPED } from '../run/files.ts';

const WIDTH = 480;
const FOOTER = 26;
const DOT = 3;
/** Glyphs of 3 x 5 dots, one octal digit for each row. A GIF cannot use a font. */
const GLYPHS: Record<string, string> = {
  ...['75557', '26227', '71747', '71717', '55711', '74717', '74757', '71111', '75757', '75717'].reduce(
    (all, rows, digit) => ({ ...all, [digit]: rows }),
    {},
  ),
  D: '65556',
  A: '25755',
  Y: '55222',
};

export type MappedCase = { readonly each: CaseResult; readonly map: MapFrames };

export function prevalenceOf({ people }: MapFrames, infected: Float32Array): (area: number) => number {
  return (area) => infected[area] / people[area];
}

/** The first few cases that have a map, and one scale for all of them, so that they can be compared. */
export function mappedCases(cases: readonly CaseResult[]): { mapped: MappedCase[]; ramp: Ramp } {
  const mapped = cases
    .flatMap((each) => (each.specimen.map ? [{ each, map: each.specimen.map }] : []))
    .slice(0, MOST_CASES_MAPPED);
  let greatest = 0;
  for (const { map } of mapped) {
    for (const { infected } of map.frames)
      infected.forEach((count, area) => (greatest = Math.max(greatest, count / map.people[area])));
  }
  return { mapped, ramp: new Ramp('ylorrd', 'sqrt', [0, greatest || 1]) };
}

/** The share infected, frame by frame, with the day and a bar of time below. */
export function animationOf(map: MapFrames, ramp: Ramp): Uint8Array {
  const zoom = Math.max(1, Math.floor(WIDTH / Math.max(map.width, map.height)));
  const lastDay = map.frames[map.frames.length - 1].day;
  const pictures = map.frames.map(({ day, infected }) =>
    withFooter(paint(map, ramp, prevalenceOf(map, infected), zoom), day, lastDay),
  );
  return gifOf(pictures, ramp);
}

function withFooter(picture: Picture, day: number, lastDay: number): Picture {
  const width = Math.max(picture.width, 200);
  const height = picture.height + FOOTER;
  const pixels = new Uint8Array(width * height).fill(PAPER);
  for (let y = 0; y < picture.height; y++)
    pixels.set(picture.pixels.subarray(y * picture.width, (y + 1) * picture.width), y * width);
  const fill = (shade: number, x: number, y: number, across: number, down: number): void => {
    for (let row = picture.height + y; row < picture.height + y + down; row++)
      pixels.fill(shade, row * width + x, row * width + x + across);
  };
  [...`DAY ${day}`].forEach((character, i) =>
    [...(GLYPHS[character] ?? '')].forEach((row, y) => {
      for (let x = 0; x < 3; x++)
        if (Number(row) & (4 >> x)) fill(INK, 6 + DOT * (4 * i + x), 6 + DOT * y, DOT, DOT);
    }),
  );
  const start = 16 + 4 * DOT * `DAY ${lastDay}`.length;
  fill(BORDER, start, 13, width - start - 8, 1);
  fill(INK, start, 11, Math.round(((width - start - 8) * day) / lastDay), 5);
  return { width, height, pixels };
}
