import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { writeResults } from '../../src/node/index.ts';
import { browserPage } from '../support/browser.ts';
import { temporaryFolder } from '../support/cli.ts';

/** Two rows of three cells, with infection in the north-east corner alone. */
const CORNER: Scenario = {
  parameters: { r0: 2, gamma: 0.2 },
  model: 'sir',
  population: { type: 'grid', rows: 2, columns: 3, size: 600 },
  initial: { I: { at: [[0, 2]], share: 0.5 } },
  run: { days: 10, snapshot_every: 4 },
};

test('the animation downloads from the report as map.gif, with a frame for each snapshot and north up', async (context) => {
  const page = await browserPage(context);
  const folder = await writeResults(await run(CORNER), join(temporaryFolder(), 'out'));
  await page.goto(pathToFileURL(join(folder, 'report.html')).href);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.locator('figure button', { hasText: 'GIF' }).click(),
  ]);
  expect(download.suggestedFilename()).toMatch(/^\w.*\.gif$/);
  const gif = readFileSync(await download.path());
  expect(gif.equals(readFileSync(join(folder, 'map.gif')))).toBe(true);

  const { frames, size, brightness } = await page.evaluate(
    async (bytes) => {
      const decoder = new ImageDecoder({ data: new Uint8Array(bytes), type: 'image/gif' });
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      const { image } = await decoder.decode({ frameIndex: 0 });
      const canvas = new OffscreenCanvas(image.displayWidth, image.displayHeight).getContext('2d')!;
      canvas.drawImage(image, 0, 0);
      return {
        frames: decoder.tracks.selectedTrack?.frameCount,
        size: [image.displayWidth, image.displayHeight],
        brightness: [80, 240].flatMap((y) =>
          [80, 240, 400].map((x) => canvas.getImageData(x, y, 1, 1).data[1]),
        ),
      };
    },
    [...gif],
  );
  // Days 0, 4, 8 and 10; cells of 160 pixels, above a footer of 26.
  expect([frames, size]).toEqual([4, [480, 346]]);
  expect(brightness.map((green) => green < 128)).toEqual([false, false, true, false, false, false]);
});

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
    { ...CORNER, population: { type: 'patches', sizes: { file: 'places.geojson' } }, initial: { I: 10 } },
    { files: { 'places.geojson': JSON.stringify({ type: 'FeatureCollection', features }) } },
  );
  const { width, height, areaAt, people } = cases[0].specimen.map!;
  const peopleAt = (down: number, across: number) =>
    people[areaAt[Math.floor(down * height) * width + Math.floor(across * width)]];
  expect([peopleAt(0.25, 0.75), peopleAt(0.75, 0.25), peopleAt(0.25, 0.25)]).toEqual([900, 100, undefined]);
});
