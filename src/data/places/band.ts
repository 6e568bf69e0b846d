/** What the readers of rasters have in common: one band of values, and where it lies. */
import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { checkMemory, type OpenedFile, refuseFile } from '../text.ts';

/** Where a map lies: its north-west corner, and the size of a cell. */
export interface Georeference {
  readonly west: number;
  readonly north: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
  /** Degrees of longitude and latitude, as opposed to the coordinates of a projection. */
  readonly inDegrees: boolean;
}

/** A coordinate reference system, as the keys of a GeoTIFF or as well-known text. */
export type CoordinateSystem =
  { readonly geoKeys: Readonly<Record<string, unknown>> } | { readonly wkt: string };

export interface Band {
  readonly rows: number;
  readonly columns: number;
  /** Row by row from the north; 0 where there is no data. */
  readonly values: Float64Array;
  readonly georeference: Georeference;
  readonly system?: CoordinateSystem;
  /** The unit of the values, in the file's words. */
  readonly unit?: string;
  /** The scale and offset that were applied to the stored values, as a phrase. */
  readonly scaling?: string;
}

/** The bytes of a cell as the file has it, and as a double. */
const BYTES_PER_CELL = 16;
const LARGEST_FLOAT = 3.4028234663852886e38;

export function checkShape(file: OpenedFile, rows: number, columns: number): void {
  const { name } = file;
  if (!(Number.isInteger(rows) && Number.isInteger(columns) && rows > 0 && columns > 0)) {
    refuseFile(
      name,
      'this is neither a GeoTIFF nor an ESRI ASCII grid',
      'An ASCII grid starts with ncols, nrows and cellsize.',
    );
  }
  const cells = rows * columns;
  if (cells > LIMITS.cells) {
    refuseFile(
      name,
      `the map has ${formatNumber(cells)} cells`,
      `Crop or coarsen the file: the limit is ${formatNumber(LIMITS.cells)}.`,
    );
  }
  checkMemory(file, BYTES_PER_CELL * cells, `${formatNumber(cells)} cells`, 'Crop or coarsen the file.');
}

/** A number as C, R or Windows prints it, such as -inf or 1.#QNAN. Undefined if it is none. */
export function printedNumber(text: string): number | undefined {
  const value = Number(text.replace(',', '.'));
  if (text !== '' && !Number.isNaN(value)) return value;
  if (/^[-+]?(1\.#)?inf(inity|0*)$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return /^[-+]?(nan(\(ind\))?|1\.#(qnan|snan|ind)0*|na|null)$/i.test(text) ? NaN : undefined;
}

/** Tells the cells that hold no data. The no-data value is text, often with too few digits to name its float. */
export function noDataTest(noData: number): (value: number) => boolean {
  // Single precision turns the largest doubles into its own largest number, or into infinity.
  if (Math.abs(noData) > 0.9999 * LARGEST_FLOAT)
    return (value) => !(value * Math.sign(noData) < 0.9999 * LARGEST_FLOAT);
  const tolerance = Number.isInteger(noData) && Math.abs(noData) < 2 ** 24 ? 0 : 1e-5 * Math.abs(noData);
  return (value) => Number.isNaN(value) || Math.abs(value - noData) <= tolerance;
}

export function fitsTheGlobe(west: number, north: number, width: number, height: number): boolean {
  return west >= -181 && west + width <= 361 && north <= 91 && north - height >= -91;
}
