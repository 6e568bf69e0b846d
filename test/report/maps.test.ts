import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPlaces } from '../../src/data/places/geojson.ts';
import { run } from '../../src/index.ts';
import { outlineCanvas } from '../../src/population/strata/canvas.ts';

test('patches from polygons are mapped with north up and east to the right', async () => {
  const square = (name: string, x: number, y: number, population: number) => ({
    type: 'Feature',
    properties: { name, population },
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [x, y],
          [x + 1, y],
          [x + 1, y + 1],
          [x, y + 1],
          [x, y],
        ],
      ],
    },
  });
  const features = [square('south-west', 0, 0, 100), square('north-east', 1, 1, 900)];
  const { cases } = await run(
    {
      parameters: { r0: 2, gamma: 0.2 },
      model: 'sir',
      run: { days: 1 },
      population: { type: 'patches', sizes: { file: 'places.geojson' } },
      initial: { I: 10 },
    },
    { files: { 'places.geojson': JSON.stringify({ type: 'FeatureCollection', features }) } },
  );
  const { width, height, areaAt, people } = cases[0].specimen.map!;
  const peopleAt = (down: number, across: number) =>
    people[areaAt[Math.floor(down * height) * width + Math.floor(across * width)]];
  expect([peopleAt(0.25, 0.75), peopleAt(0.75, 0.25), peopleAt(0.25, 0.25)]).toEqual([900, 100, undefined]);
});

const box = (west: number, east: number, south = -1) => [west, south, east, south, east, 1, west, 1];

test.each([
  ['cut at the antimeridian', [[box(177, 178)], [box(179, 180), box(-180, -179)]]],
  ['that step across it', [[box(177, 178)], [box(179, -179)]]],
  ['that step across it from the other side', [[box(177, 178)], [box(-179, 179)]]],
  ['on both sides of Greenwich, from 0 to 360', [[box(357, 358)], [box(359, 360), box(0, 1)]]],
])('polygons %s are mapped as they would be anywhere else', (_, outlines) => {
  expect(outlineCanvas(outlines)).toEqual(outlineCanvas([[box(7, 8)], [box(9, 11)]]));
});

test('islands on the antimeridian fill their map', () => {
  const text = readFileSync(join(import.meta.dirname, '../data/places/samples/antimeridian.geojson'), 'utf8');
  const { width, height } = outlineCanvas(readPlaces({ name: '', text }, {}, () => undefined).outlines!);
  // They span 3.5 degrees of longitude and 2 of latitude, at 17 degrees south.
  expect([width, height]).toEqual([480, Math.round((480 * 2) / (3.5 * Math.cos((17 * Math.PI) / 180)))]);
});

test('a map of the world keeps its edge at the antimeridian', () => {
  const { areaAt, width } = outlineCanvas([[box(-170, -30)], [box(-20, 170)], [box(-180, 180, 0.9)]]);
  expect([areaAt[width + 30], areaAt[2 * width - 30]]).toEqual([0, 1]);
});
