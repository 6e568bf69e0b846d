/** Population maps, from ESRI ASCII grids and GeoTIFF, as people in each cell. */
import { formatNumber } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { decode, type OpenedFile, refuseFile } from '../text.ts';
import { readAsciiGrid } from './ascii-grid.ts';
import type { Band } from './band.ts';
import { cellAreasOf } from './cell-areas.ts';
import { readGeoTiff } from './geotiff.ts';

/** A band whose values are people. */
export interface Raster extends Pick<Band, 'rows' | 'columns' | 'values' | 'georeference'> {
  /** What the file's values were taken for, as a phrase. */
  readonly reading: string;
}

export interface RasterOptions {
  readonly values?: 'counts' | 'density';
  /** Opens the .prj file of an ASCII grid, if there is one. */
  readonly openProjection?: () => Promise<OpenedFile | undefined>;
}

interface AreaUnit {
  readonly name: string;
  readonly squareKilometres: number;
}

const AREA_UNITS: readonly (AreaUnit & { pattern: RegExp })[] = [
  { name: 'km²', squareKilometres: 1, pattern: /(\b|sq)km(2|-2|\b)|kilomet/ },
  { name: 'hectare', squareKilometres: 0.01, pattern: /\bha\b|hectare/ },
  { name: 'square mile', squareKilometres: 2.589988110336, pattern: /(\b|sq)mi(les?)?(2|-2|\b)/ },
  { name: 'acre', squareKilometres: 0.0040468564224, pattern: /\bacre/ },
  { name: 'm²', squareKilometres: 1e-6, pattern: /(\b|sq)m(2|-2|\b)|\bmet(re|er)/ },
];
const PEOPLE =
  /^((number|no\.?) of )?(people|persons?|pop(ulation)?|inhabitants|residents|counts?|1)?( counts?)?( ?(per |\/)(grid ?)?(cell|pixel))?$/;

export async function readRaster(file: OpenedFile, warn: Warn, options: RasterOptions = {}): Promise<Raster> {
  const { name, bytes } = file;
  const isTiff =
    (bytes[0] === 0x49 || bytes[0] === 0x4d) && bytes[1] === bytes[0] && (bytes[2] === 0 || bytes[3] === 0);
  const band = isTiff ? await readGeoTiff(file, warn) : readAsciiGrid(file, warn);
  const { rows, columns, values, georeference } = band;
  const bad = values.findIndex((value) => !(value >= 0 && value < 1e30));
  if (bad >= 0) {
    const cause = `the cell in row ${Math.floor(bad / columns)}, column ${bad % columns} holds ${formatNumber(values[bad])}`;
    refuseFile(name, cause, 'If that means no data, declare it as the no-data value of the file.');
  }
  const unit = areaUnitOf(band, options.values, name, warn);
  const scaled = band.scaling ? `, ${band.scaling}` : '';
  if (!unit) return { rows, columns, values, georeference, reading: `people per cell${scaled}` };

  const prj = isTiff ? undefined : await options.openProjection?.();
  const system = prj ? { wkt: decode(prj.bytes, prj.name, warn).text } : band.system;
  const areas = await cellAreasOf(band, system, prj?.name ?? name, warn);
  for (let row = 0, cell = 0; row < rows; row++)
    for (let column = 0; column < columns; column++, cell++)
      if (values[cell] > 0) values[cell] *= areas.squareKilometres(row, column) / unit.squareKilometres;
  return {
    rows,
    columns,
    values,
    georeference: { ...georeference, inDegrees: areas.inDegrees },
    reading: `people per ${unit.name}${scaled}, on cells ${areas.description}`,
  };
}

/** The area that the values are people per, or undefined for counts. The scenario overrides the file. */
function areaUnitOf(
  { unit: written = '' }: Band,
  asked: RasterOptions['values'],
  file: string,
  warn: Warn,
): AreaUnit | undefined {
  const usual = asked === 'density' ? AREA_UNITS[0] : undefined;
  if (written === '') return usual;
  const text = written
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\^|\*\*/g, '')
    .replace('\u2212', '-')
    .replaceAll('_', ' ');
  // "1000 persons" and "people per 100 m" have a factor that no unit here stands for.
  const hasFactor = /\d\d|thousand|million|log/.test(text);
  const isPerArea = !hasFactor && /\bper\b|\/|-[12]/.test(text);
  const declared = isPerArea ? AREA_UNITS.find(({ pattern }) => pattern.test(text)) : undefined;
  if (declared ? asked !== 'counts' : !usual && PEOPLE.test(text)) return declared;
  warn({
    cause: `the file gives its unit as "${written}", and is read as people per ${usual?.name ?? 'cell'}`,
    fix: declared
      ? 'If the file is right, write "values: density".'
      : 'Check "values" and the total. A "size" beside "density" rescales the map.',
    place: { file },
  });
  return usual;
}
