/** The first band of a GeoTIFF, with the scale, offset, no-data value, mask and placement that the file declares. */
import type { GeoTIFF, GeoTIFFImage } from 'geotiff';
import { countOf, formatNumber } from '../../base/format.ts';
import { InputError, type Warn } from '../../base/problem.ts';
import { type OpenedFile, refuseFile } from '../text.ts';
import { type Band, checkShape, fitsTheGlobe, noDataTest, printedNumber } from './band.ts';
import { readSamples } from './tiff-samples.ts';

/** Bits of the tag NewSubfileType. */
const [OVERVIEW, MASK] = [1, 4];
/** Values of the tag PhotometricInterpretation: RGB, CMYK, YCbCr and CIELab. */
const COLOUR_SPACES = [2, 5, 6, 8];
/** Values of the tag ExtraSamples. */
const ALPHA = [1, 2];
const GEOGRAPHIC = 2;
const PIXEL_IS_POINT = 2;
const MOST_IMAGES = 64;

export async function readGeoTiff(file: OpenedFile, warn: Warn): Promise<Band> {
  const { fromArrayBuffer } = await import('geotiff');
  try {
    return await readBand(await fromArrayBuffer(new Uint8Array(file.bytes).buffer), file, warn);
  } catch (error) {
    if (error instanceof InputError) throw error;
    refuseFile(
      file.name,
      `this cannot be read as a GeoTIFF (${error instanceof Error ? error.message : String(error)})`,
      'Download or export it again, with its coordinates.',
    );
  }
}

async function readBand(tiff: GeoTIFF, file: OpenedFile, warn: Warn): Promise<Band> {
  const image = await tiff.getImage();
  const [rows, columns] = [image.getHeight(), image.getWidth()];
  checkShape(file, rows, columns);
  const { west, top, cellWidth, step } = await placementOf(image);
  const stored = await readSamples(image, 0, file.bytes.length);
  const mask = await maskOf(tiff, image, file, warn);
  const { scale, offset, unit } = await metadataOf(image);
  const noData = image.fileDirectory.getValue('GDAL_NODATA')?.replaceAll('\0', '').trim() || 'nan';
  const isNoData = noDataTest(declaredNumber(noData, 'no-data value'));
  const isSouthFirst = step > 0;
  const values = new Float64Array(rows * columns);
  for (let row = 0, cell = 0; row < rows; row++) {
    const start = (isSouthFirst ? rows - 1 - row : row) * columns;
    for (let at = start; at < start + columns; at++, cell++) {
      if (isNoData(stored[at]) || mask?.[at] === 0) continue;
      const value = stored[at] * scale + offset;
      // Rounding may leave an empty cell just below 0.
      values[cell] = Math.abs(value) <= 1e-7 * Math.abs(offset) ? 0 : value;
    }
  }
  const north = isSouthFirst ? top + rows * step : top;
  const cellHeight = Math.abs(step);
  const geoKeys = image.getGeoKeys() ?? {};
  const modelType: unknown = geoKeys.GTModelTypeGeoKey;
  const inDegrees =
    modelType === undefined
      ? fitsTheGlobe(west, north, columns * cellWidth, rows * cellHeight)
      : modelType === GEOGRAPHIC;
  return {
    rows,
    columns,
    values,
    georeference: { west, north, cellWidth, cellHeight, inDegrees },
    system: { geoKeys },
    unit,
    scaling:
      scale === 1 && offset === 0
        ? undefined
        : `with the file's scale of ${formatNumber(scale)} and offset of ${formatNumber(offset)}`,
  };
}

function declaredNumber(text: string, what: string): number {
  const value = printedNumber(text);
  if (value === undefined) throw new Error(`its ${what} is "${text.slice(0, 40)}"`);
  return value;
}

/** What GDAL records about the first band. */
async function metadataOf(image: GeoTIFFImage): Promise<{ scale: number; offset: number; unit?: string }> {
  const entries = Object.entries((await image.getGDALMetadata(0)) ?? {});
  const items = new Map(entries.map(([key, value]) => [key.toLowerCase(), String(value).trim()]));
  return {
    scale: declaredNumber(items.get('scale') ?? '1', 'scale'),
    offset: declaredNumber(items.get('offset') ?? '0', 'offset'),
    unit: items.get('unittype') ?? items.get('units'),
  };
}

/** Accounts for all but the first band. Gives the mask or alpha band, which is 0 where there is no data. */
async function maskOf(
  tiff: GeoTIFF,
  image: GeoTIFFImage,
  { name, bytes }: OpenedFile,
  warn: Warn,
): Promise<ArrayLike<number> | undefined> {
  if (COLOUR_SPACES.includes(image.fileDirectory.getValue('PhotometricInterpretation') ?? 1))
    refuseFile(name, 'this is a picture in colour, not a map of people', 'Export the values as one band.');
  const samples = image.getSamplesPerPixel();
  const extras = Array.from((await image.fileDirectory.loadValue('ExtraSamples')) ?? []);
  const alpha = extras.findIndex((meaning) => ALPHA.includes(meaning));
  let mask = alpha < 0 ? undefined : await readSamples(image, samples - extras.length + alpha, bytes.length);
  let bands = samples - Number(alpha >= 0);
  for (let index = 1; index < MOST_IMAGES && (await tiff.requestIFD(index - 1)).nextIFDByteOffset; index++) {
    const other = await tiff.getImage(index);
    const type = other.fileDirectory.getValue('NewSubfileType') ?? 0;
    if (type & OVERVIEW || other.getWidth() !== image.getWidth() || other.getHeight() !== image.getHeight())
      continue;
    if (type & MASK) mask ??= await readSamples(other, 0, bytes.length);
    else bands += other.getSamplesPerPixel();
  }
  if (bands > 1)
    warn({
      cause: `the file has ${countOf(bands, 'band')}, and only the first is read`,
      fix: 'If the people are in another, or in several, export that band or their sum.',
      place: { file: name },
    });
  return mask;
}

/** The outer corner of the first cell, and the signed steps from it. */
async function placementOf(
  image: GeoTIFFImage,
): Promise<{ west: number; top: number; cellWidth: number; step: number }> {
  const tag = (name: 'ModelTransformation' | 'ModelTiepoint'): ArrayLike<number> | undefined =>
    image.fileDirectory.getValue(name);
  const matrix = tag('ModelTransformation');
  const orientation = (await image.fileDirectory.loadValue('Orientation')) ?? 1;
  if (orientation !== 1 || (matrix && (matrix[1] !== 0 || matrix[4] !== 0)))
    throw new Error('the map is rotated or mirrored');
  // For a matrix, the library gives the step between rows with the wrong sign.
  const [cellWidth, step] = matrix ? [matrix[0], matrix[5]] : image.getResolution();
  if (!(cellWidth > 0 && Math.abs(step) > 0)) throw new Error('its cells have no size');
  const [x, y] = image.getOrigin();
  const tie = tag('ModelTiepoint') ?? [0, 0];
  const toCentre = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0.5 : 0;
  return { west: x - (tie[0] + toCentre) * cellWidth, top: y - (tie[1] + toCentre) * step, cellWidth, step };
}
