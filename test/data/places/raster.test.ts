import { describe, expect, test } from 'vitest';
import { readRaster } from '../../../src/data/places/raster.ts';

const read = (content: Uint8Array | string) => {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  return readRaster({ bytes, name: 'map', memoryBytes: 1e8 }, () => undefined);
};

const [SHORT, DOUBLE] = [3, 12];
const [SCALE, TIE_POINT, MATRIX, GEO_KEYS] = [33550, 33922, 34264, 34735];
type Tag = [tag: number, type: number, values: number[]];

/** A little-endian TIFF of 2 x 2 bytes, which are 1, 2, 3 and 4. */
function tiff(...placement: Tag[]): Uint8Array {
  const basics = { 256: 2, 257: 2, 258: 8, 259: 1, 262: 1, 273: 8, 277: 1, 278: 2, 279: 4 };
  const tags = [
    ...Object.entries(basics).map(([tag, value]): Tag => [Number(tag), SHORT, [value]]),
    ...placement,
  ];
  const bytes = new Uint8Array(2048);
  const view = new DataView(bytes.buffer);
  bytes.set([0x49, 0x49, 42, 0, 12, 0, 0, 0, 1, 2, 3, 4, tags.length]);
  tags.forEach(([tag, type, values], i) => {
    const entry = 14 + 12 * i;
    const start = values.length === 1 ? entry + 8 : 256 + 128 * i;
    [tag, type, values.length, 0, start].forEach((word, j) => view.setUint16(entry + 2 * j, word, true));
    values.forEach((value, j) =>
      type === SHORT
        ? view.setUint16(start + 2 * j, value, true)
        : view.setFloat64(start + 8 * j, value, true),
    );
  });
  return bytes;
}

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
    const raster = await read(tiff(...tags));
    expect([[...raster.values], raster.georeference]).toEqual([values, PLACED]);
  });
});

test('a rotated GeoTIFF is refused', () => expect(read(tiff(matrix(50, -3, 1)))).rejects.toThrow(/rotated/));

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
