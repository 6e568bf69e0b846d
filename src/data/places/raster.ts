/** Population maps, from ESRI ASCII grids and GeoTIFF. */
import type { GeoTIFFImage } from 'geotiff';
import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { InputError, type Warn } from '../../base/problem.ts';
import { checkMemory, decode, type OpenedFile, refuseFile } from '../text.ts';

/** Where a map lies: its north-west corner, and the size of a cell. */
export interface Georeference {
  readonly west: number;
  readonly north: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
  /** Degrees of longitude and latitude, as opposed to metres. */
  readonly inDegrees: boolean;
}

export interface Raster {
  readonly rows: number;
  readonly columns: number;
  /** Row by row from the north; 0 where there is no data. */
  readonly values: Float64Array;
  readonly georeference: Georeference;
}

/** A cell as the file has it, and as a double. */
const BYTES_PER_CELL = 16;

export async function readRaster(file: OpenedFile, warn: Warn): Promise<Raster> {
  const { name, bytes } = file;
  const isTiff =
    (bytes[0] === 0x49 || bytes[0] === 0x4d) && bytes[1] === bytes[0] && (bytes[2] === 0 || bytes[3] === 0);
  const raster = isTiff ? await readGeoTiff(file) : readAsciiGrid(file, warn);
  const { values, columns } = raster;
  const bad = values.findIndex((value) => !(value >= 0 && value < 1e30));
  if (bad >= 0) {
    const cause = `the cell in row ${Math.floor(bad / columns)}, column ${bad % columns} holds ${formatNumber(values[bad])}`;
    refuseFile(name, cause, 'If that means no data, declare it as the no-data value of the file.');
  }
  return raster;
}

function checkShape(file: OpenedFile, rows: number, columns: number): void {
  const { name } = file;
  if (!(Number.isInteger(rows) && Number.isInteger(columns) && rows > 0 && columns > 0)) {
    refuseFile(
      name,
      'this is neither a GeoTIFF nor an ESRI ASCII grid',
      'An ASCII grid starts with ncols, nrows and cellsize.',
    );
  }
  if (rows * columns > LIMITS.cells) {
    refuseFile(
      name,
      `the map has ${formatNumber(rows * columns)} cells`,
      `Crop or coarsen the file: the limit is ${formatNumber(LIMITS.cells)}.`,
    );
  }
  const cells = rows * columns;
  checkMemory(file, BYTES_PER_CELL * cells, `${formatNumber(cells)} cells`, 'Crop or coarsen the file.');
}

/** The no-data value is kept as text, often with too few digits to name its float exactly. */
function isNoData(value: number, noData: number): boolean {
  return Math.abs(value - noData) <= 1e-5 * Math.abs(noData);
}

function fitsTheGlobe(west: number, north: number, width: number, height: number): boolean {
  return west >= -181 && west + width <= 361 && north <= 91 && north - height >= -91;
}

function readAsciiGrid(file: OpenedFile, warn: Warn): Raster {
  const { name, text } = decode(file.bytes, file.name, warn);
  const header = new Map<string, number>();
  // Unlike a pattern's own exec, this does not start again after the last word.
  const words = text.matchAll(/\S+/g);
  const next = (): RegExpMatchArray | undefined => words.next().value;
  const numberOf = (token = ''): number => (token === '' ? NaN : Number(token.replace(',', '.')));
  let match = next();
  for (; match && /^[a-z_]{2,}$/i.test(match[0]) && !/^nan$/i.test(match[0]); match = next()) {
    header.set(match[0].toLowerCase(), numberOf(next()?.[0]));
  }
  const [rows, columns] = [header.get('nrows') ?? 0, header.get('ncols') ?? 0];
  checkShape(file, rows, columns);
  const noData = header.get('nodata_value') ?? -9999;
  const values = new Float64Array(rows * columns);
  let count = 0;
  for (; match; match = next(), count++) {
    const value = numberOf(match[0]);
    if (Number.isNaN(value) && !/^nan$/i.test(match[0])) {
      const line = text.slice(0, match.index).split('\n').length;
      throw new InputError({
        cause: `"${match[0].slice(0, 40)}" is not a number`,
        fix: 'Write the no-data value for an unknown cell.',
        place: { file: name, line },
      });
    }
    if (count < values.length && !isNoData(value, noData)) values[count] = value || 0;
  }
  if (count !== values.length) {
    refuseFile(
      name,
      `there are ${formatNumber(count)} values, for ${rows} rows of ${columns}`,
      'Check ncols and nrows, and that the file is complete.',
    );
  }
  const [cellWidth, cellHeight] = ['dx', 'dy'].map((key) => header.get(key) ?? header.get('cellsize') ?? 1);
  if (!(cellWidth > 0 && cellHeight > 0)) refuseFile(name, 'cellsize is not above 0', 'Correct the header.');
  const west = header.get('xllcorner') ?? (header.get('xllcenter') ?? 0) - cellWidth / 2;
  const north =
    (header.get('yllcorner') ?? (header.get('yllcenter') ?? 0) - cellHeight / 2) + rows * cellHeight;
  const inDegrees = fitsTheGlobe(west, north, columns * cellWidth, rows * cellHeight);
  return { rows, columns, values, georeference: { west, north, cellWidth, cellHeight, inDegrees } };
}

async function readGeoTiff(file: OpenedFile): Promise<Raster> {
  const { name, bytes } = file;
  const { fromArrayBuffer } = await import('geotiff');
  try {
    const image = await (await fromArrayBuffer(new Uint8Array(bytes).buffer)).getImage();
    const [rows, columns] = [image.getHeight(), image.getWidth()];
    checkShape(file, rows, columns);
    const [band] = await image.readRasters({ samples: [0] });
    const noData = image.getGDALNoData() ?? NaN;
    const { west, top, cellWidth, step } = placementOf(image);
    const isSouthFirst = step > 0;
    const values = new Float64Array(rows * columns);
    for (let row = 0; row < rows; row++) {
      const start = (isSouthFirst ? rows - 1 - row : row) * columns;
      for (let column = 0; column < columns; column++) {
        const value = band[start + column];
        if (!isNoData(value, noData)) values[row * columns + column] = value || 0;
      }
    }
    const north = isSouthFirst ? top + rows * step : top;
    const cellHeight = Math.abs(step);
    const modelType = image.getGeoKeys()?.GTModelTypeGeoKey as number | undefined;
    const inDegrees =
      modelType === undefined
        ? fitsTheGlobe(west, north, columns * cellWidth, rows * cellHeight)
        : modelType === 2;
    return { rows, columns, values, georeference: { west, north, cellWidth, cellHeight, inDegrees } };
  } catch (error) {
    if (error instanceof InputError) throw error;
    refuseFile(
      name,
      `this cannot be read as a GeoTIFF (${(error as Error).message})`,
      'Export it again, with its coordinates.',
    );
  }
}

/** The outer corner of the first cell, and the signed steps from it. */
function placementOf(image: GeoTIFFImage): { west: number; top: number; cellWidth: number; step: number } {
  const tag = (name: 'ModelTransformation' | 'ModelTiepoint'): ArrayLike<number> | undefined =>
    image.fileDirectory.getValue(name);
  const matrix = tag('ModelTransformation');
  if (matrix && (matrix[1] !== 0 || matrix[4] !== 0)) throw new Error('the map is rotated');
  // For a matrix, the library gives the step between rows with the wrong sign.
  const [cellWidth, step] = matrix ? [matrix[0], matrix[5]] : image.getResolution();
  if (!(cellWidth > 0 && Math.abs(step) > 0)) throw new Error('its cells have no size');
  const [x, y] = image.getOrigin();
  const tie = tag('ModelTiepoint') ?? [0, 0];
  const toCentre = image.getGeoKeys()?.GTRasterTypeGeoKey === 2 ? 0.5 : 0;
  return { west: x - (tie[0] + toCentre) * cellWidth, top: y - (tie[1] + toCentre) * step, cellWidth, step };
}
