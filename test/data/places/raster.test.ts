import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRaster, type RasterOptions } from '../../../src/data/places/raster.ts';
import { check, type Scenario } from '../../../src/index.ts';
import { expectRelative, means, SIR } from '../../engine/counts/support.ts';
import { total } from '../../support/statistics.ts';
import {
  ASCII,
  DOUBLE,
  GDAL_METADATA,
  GDAL_NODATA,
  GEO_KEYS,
  GEO_TEXT,
  geoKeys,
  LONG,
  MATRIX,
  placedAt,
  SCALE,
  SHORT,
  type Tag,
  TIE_POINT,
  tiff,
} from './tiff.ts';

async function read(content: Uint8Array | string, options?: RasterOptions) {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const warnings: string[] = [];
  const raster = await readRaster(
    { bytes, name: 'map', memoryBytes: 1e8 },
    ({ cause }) => warnings.push(cause),
    options,
  );
  return { ...raster, cells: [...raster.values], people: total(raster.values), warnings };
}

const HERE = placedAt(10, 50, 1);
const DENSITY = { values: 'density' } as const;
const [MODEL, PROJECTION, LINEAR_UNIT] = [1024, 3072, 3076];
const metadata = (items: Record<string, string | number>): Tag => {
  const each = Object.entries(items).map(
    ([name, value]) => `<Item name="${name}" sample="0">${value}</Item>`,
  );
  return [GDAL_METADATA, ASCII, `<GDALMetadata>${each.join('')}</GDALMetadata>`];
};

const matrix = (top: number, step: number, shear = 0): Tag => [
  MATRIX,
  DOUBLE,
  [2, shear, 0, 10, 0, step, 0, top, 0, 0, 0, 0, 0, 0, 0, 1],
];
const PLACED = { west: 10, north: 50, cellWidth: 2, cellHeight: 3, inDegrees: true };

describe('a GeoTIFF comes out north up', () => {
  test.each<[string, Tag[], number[]]>([
    [
      'its corner',
      [
        [SCALE, DOUBLE, [2, 3, 0]],
        [TIE_POINT, DOUBLE, [0, 0, 0, 10, 50, 0]],
      ],
      [1, 2, 3, 4],
    ],
    [
      'the centre of a cell',
      [
        [SCALE, DOUBLE, [2, 3, 0]],
        [TIE_POINT, DOUBLE, [1, 1, 0, 13, 45.5, 0]],
        [GEO_KEYS, SHORT, [1, 1, 0, 1, 1025, 0, 1, 2]],
      ],
      [1, 2, 3, 4],
    ],
    ['a matrix', [matrix(50, -3)], [1, 2, 3, 4]],
    ['a matrix that starts in the south', [matrix(44, 3)], [3, 4, 1, 2]],
  ])('when it is placed by %s', async (_, tags, values) => {
    const raster = await read(tiff([{ tags }]));
    expect([[...raster.values], raster.georeference]).toEqual([values, PLACED]);
  });
});

test('a rotated GeoTIFF is refused', () =>
  expect(read(tiff([{ tags: [matrix(50, -3, 1)] }]))).rejects.toThrow(/rotated/));

describe('an ESRI ASCII grid', () => {
  const HEADER =
    'NCOLS 2\r\nNROWS 2\r\nxllcenter 11\r\nyllcenter 45.5\r\ndx 2\r\ndy 3\r\nNODATA_value -1\r\n';

  test('may be placed by centres, and hold exponents and no-data cells', async () => {
    const { values, georeference } = await read(`${HEADER}1e2 -1 \r\nnan 0.5`);
    expect([[...values], georeference]).toEqual([[100, 0, 0, 0.5], PLACED]);
  });

  test('cut short within its header is refused', () =>
    expect(read('ncols 2\nnrows')).rejects.toThrow('neither'));

  test.each([
    ['1 2 3', /3 values, for 2 rows of 2/],
    ['1 2\n3 x', /map:9: "x" is not a number/],
    ['1 2\n1,500 4', /map:9: "1,500" may have a decimal mark or a thousands separator/],
    ['byteorder 1\n1 2 3 4', /map:8: unknown key "byteorder"/],
    ['1 2\n-inf 4', /row 1, column 0 holds -Infinity/],
    ['1 2\n-99 4', /row 1, column 0 holds -99/],
  ])('with the cells %j is refused', (cells, message) =>
    expect(read(HEADER + cells)).rejects.toThrow(message),
  );
});

test('a map too large for the memory is refused by its header', () =>
  expect(read('ncols 5000 nrows 5000 cellsize 1 0')).rejects.toThrow('25,000,000 cells need about 400 MB'));

test('a no-data value that the cells give with fewer digits is still no data', async () => {
  const { values } = await read(
    'ncols 2 nrows 1 cellsize 1 NODATA_value -3.4028234663852886e+38 -3.402823e+38 7',
  );
  expect([...values]).toEqual([0, 7]);
});

test.each([
  ['mercator', 'density', 4013.4],
  ['scaled', 'counts', 400],
  ['pred_be', 'counts', 80_200],
  ['neginf', 'counts', 3000],
] as const)('%s.tif, written by another program, has its people', async (name, values, people) => {
  const raster = await read(readFileSync(join(import.meta.dirname, 'samples', `${name}.tif`)), { values });
  expectRelative(raster.people, people, 1e-4);
  expect(raster.warnings).toEqual([]);
});

describe('the cells of a GeoTIFF', () => {
  const cells = [255, 7, 30_000, 256, 0, 1, 29_999, 513, 12, 20_000, 3, 511];

  test.each([
    ...(['Uint16', 'Int16', 'Uint32', 'Int32'] as const).map((type) => [type, [1, 2]] as const),
    ...(['Float32', 'Float64'] as const).map((type) => [type, [1, 2, 3]] as const),
  ])('of type %s are the same in either byte order, with any predictor', async (type, predictors) => {
    for (const predictor of predictors) {
      for (const littleEndian of [true, false]) {
        const cellsOf = async (bands: number) =>
          (await read(tiff([{ tags: HERE, cells, type, predictor, bands }], littleEndian))).cells;
        expect(await cellsOf(1), `${predictor} ${littleEndian}`).toEqual(cells);
        expect(await cellsOf(2)).toEqual(cells.filter((_, i) => i % 2 === 0));
      }
    }
  });

  test.each([
    ['-inf', -Infinity],
    ['inf', Infinity],
    ['nan', NaN],
    ['-1.#INF', -Infinity],
    ['-1.7976931348623157e+308', -Infinity],
    ['-3.4e+038', -3.4e38],
  ])('hold no data where they equal %s, as do those of an ASCII grid', async (text, stored) => {
    const tags: Tag[] = [...HERE, [GDAL_NODATA, ASCII, text]];
    const files = [
      tiff([{ tags, cells: [stored, 2, 3, 4], type: 'Float32' }]),
      `ncols 2 nrows 2 cellsize 1 NODATA_value ${text} ${text} 2 3 4`,
    ];
    for (const file of files) expect((await read(file)).cells).toEqual([0, 2, 3, 4]);
  });

  test('hold data if they are only near a whole no-data value', async () => {
    const tags: Tag[] = [...HERE, [GDAL_NODATA, ASCII, '999999']];
    const raster = await read(tiff([{ tags, cells: [999_999, 999_998, 0, 0], type: 'Int32' }]));
    expect(raster.people).toBe(999_998);
  });

  test('are scaled and offset after the no-data value is taken out', async () => {
    const tags: Tag[] = [...HERE, [GDAL_NODATA, ASCII, '1'], metadata({ SCALE: 0.5, OFFSET: 10 })];
    expect(await read(tiff([{ tags }]))).toMatchObject({
      cells: [0, 11, 11.5, 12],
      reading: "people per cell, with the file's scale of 0.5 and offset of 10",
    });
  });

  test('are empty under a mask or a transparent alpha band', async () => {
    const masked = tiff([{ tags: HERE }, { tags: [[254, LONG, [4]]], cells: [1, 0, 0, 1] }]);
    const alpha = tiff([
      { tags: [...HERE, [338, SHORT, [2]]], bands: 2, cells: [1, 255, 2, 0, 3, 0, 4, 255] },
    ]);
    for (const file of [masked, alpha])
      expect(await read(file)).toMatchObject({ cells: [1, 0, 0, 4], warnings: [] });
  });

  test('in further bands or pages get a warning', async () => {
    for (const images of [[{ tags: HERE, bands: 2 }], [{ tags: HERE }, { tags: HERE }]])
      expect((await read(tiff(images))).warnings).toEqual([
        'the file has 2 bands, and only the first is read',
      ]);
  });

  test.each<[string, Uint8Array]>([
    [
      'a picture in colour',
      tiff([{ tags: [...HERE, [262, SHORT, [2]]], bands: 3, cells: [1, 2, 3, 4, 5, 6] }]),
    ],
    ['mirrored', tiff([{ tags: [...HERE, [274, SHORT, [4]]] }])],
    ['cut short', tiff([{ tags: HERE }]).slice(0, -1)],
  ])('are refused if the file is %s', (cause, file) => expect(read(file)).rejects.toThrow(cause));
});

describe('a density', () => {
  const ones = (tags: Tag[]) => tiff([{ tags, cells: [1, 1, 1, 1] }]);
  const FOOT = 1200 / 3937;
  const BASE =
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
  const wkt = (method: string, parallel: number, unit = 1) =>
    `PROJCS["x",${BASE},PROJECTION["${method}"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",${parallel}],UNIT["x",${unit}]]`;

  // The areas of these squares of 2 km on the map are from PROJ and GeographicLib.
  test.each([
    ['polar stereographic', 3413, -295_336, -579_631, 4.229198],
    ['Mercator with a standard parallel', 3388, -162_059, 4_166_831, 3.617884],
    ['a conformal conic of Europe', 3034, 3_254_605, 5_206_982, 3.551814],
  ])('is per km² on the ground in %s', async (_, code, x, y, area) => {
    const file = ones([...placedAt(x, y, 1000), geoKeys({ [MODEL]: 1, [PROJECTION]: code })]);
    expectRelative((await read(file, DENSITY)).people, area, 1e-3);
  });

  test.each([
    ['UTM', placedAt(448_110, 7_454_177, 1000), { [PROJECTION]: 32633 }],
    ['feet, known by its code alone', placedAt(1_115_927, 352_790, 1000 / FOOT), { [PROJECTION]: 2263 }],
    ['Indian yards', placedAt(3e6, 1e6, 1000 / 0.91439853), { [PROJECTION]: 24371 }],
    ['a local grid in feet', placedAt(0, 0, 1000 / 0.3048), { [LINEAR_UNIT]: 9002 }],
    ['a local grid in kilometres', placedAt(0, 0, 1), { [LINEAR_UNIT]: 9036 }],
  ])('in %s takes its cells at face value', async (_, place, keys) => {
    const raster = await read(ones([...place, geoKeys({ [MODEL]: 1, ...keys })]), DENSITY);
    expectRelative(raster.people, 4, 1e-8);
    expect(raster.warnings).toEqual([]);
  });

  test('in a projection that is only cited, such as Mollweide, is read by that text', async () => {
    const text = `ESRI PE String = ${wkt('Mollweide', 0, 0.3048)}|`;
    const keys: Tag = [GEO_KEYS, SHORT, [1, 1, 0, 2, MODEL, 0, 1, 32767, 3073, GEO_TEXT, text.length, 0]];
    const file = ones([...placedAt(0, 2e7, 1000 / 0.3048), keys, [GEO_TEXT, ASCII, text]]);
    expectRelative((await read(file, DENSITY)).people, 4, 1e-8);
  });

  test('in a GeoTIFF without a projection gets a warning', async () => {
    expect(await read(ones(placedAt(0, 0, 1000)), DENSITY)).toMatchObject({
      people: 4,
      warnings: [expect.stringContaining('taken to be in metres')],
    });
  });

  test('in an unknown projection is refused, while counts need none', async () => {
    const file = ones([...placedAt(0, 0, 1000), geoKeys({ [MODEL]: 1, [PROJECTION]: 1234 })]);
    await expect(read(file, DENSITY)).rejects.toThrow('its projection, EPSG:1234, is not known');
    expect((await read(file)).people).toBe(4);
  });

  test('in an ASCII grid goes by the .prj file beside it, and is said to be in metres without one', async () => {
    const scenario: Scenario = {
      ...SIR,
      population: { type: 'grid', density: { file: 'map.asc', ...DENSITY } },
    };
    const map = 'ncols 2 nrows 2 xllcorner -295336 yllcorner -581631 cellsize 1000 100 100 100 100';
    const prj = wkt('Stereographic_North_Pole', 70);
    const [projected, bare] = await Promise.all([
      check(scenario, { files: { 'map.asc': map, 'map.prj': prj } }),
      check(scenario, { files: { 'map.asc': map } }),
    ]);
    expectRelative(projected.cases[0].population.size, 422.9198, 1e-4);
    expect([projected.warnings, bare.cases[0].population.size, bare.cases[0].population.description]).toEqual(
      [[], 400, expect.stringContaining('on cells taken to be in metres')],
    );
  });

  test.each([
    ['persons/km^2', undefined, 4, 0],
    ['people per hectare', 'density', 400, 0],
    ['m-2', undefined, 4e6, 0],
    ['people per square mile', 'density', 4 / 1.609344 ** 2, 0],
    ['people per pixel', undefined, 4, 0],
    ['people per hectare', 'counts', 4, 1],
    ['1000 persons', undefined, 4, 1],
  ] as const)('declared as "%s" with values %s has %d people', async (unit, values, people, warnings) => {
    const utm = [...placedAt(5e5, 0, 1000), geoKeys({ [MODEL]: 1, [PROJECTION]: 32633 })];
    const raster = await read(ones([...utm, metadata({ UNITTYPE: unit })]), { values });
    expectRelative(raster.people, people, 1e-9);
    expect(raster.warnings).toHaveLength(warnings);
  });
});

describe('across the antimeridian', () => {
  const world = (west: number) => `ncols 4 nrows 1 xllcorner ${west} yllcorner 0 cellsize 90 1 20 300 4000`;

  test.each([
    [-180, [100, 0, -100, 90], 4001],
    [-180, [100, 0, 260, 90], 4001],
    [0, [-80, 0, 80, 90], 4001],
    [0, [-170, 0, -100, 90], 300],
  ])('a world map from %d cropped to %j keeps both sides', async (west, crop, people) => {
    const population = { type: 'grid', density: { file: 'map', crop } } as const;
    const { cases } = await check({ ...SIR, population }, { files: { map: world(west) } });
    expect(cases[0].population.size).toBe(people);
  });

  test('a longitude may be written either way', async () => {
    const scenario: Scenario = {
      ...SIR,
      population: { type: 'grid', density: { file: 'map' } },
      initial: { I: { at: [{ x: -100, y: 10 }], share: 1 } },
      metrics: { first: 'at(I, 0)' },
    };
    expect(await means(scenario, { files: { map: world(0) } })).toEqual({ first: 300 });
  });
});
