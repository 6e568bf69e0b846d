import { expect, test } from 'vitest';
import { run } from '../../src/index.ts';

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
