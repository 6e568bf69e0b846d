/** The ground that each cell of a raster covers, which turns densities into people. */
import { formatNumber } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import type { Band, CoordinateSystem } from './band.ts';
import type { Projection } from './projection.ts';

export interface CellAreas {
  readonly squareKilometres: (row: number, column: number) => number;
  readonly inDegrees: boolean;
  /** Completes "on cells ...". */
  readonly description: string;
}

const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;
/** National grids and UTM zones stay within this, and publishers take their cells at face value. */
const NEGLIGIBLE_DISTORTION = 0.01;
/** Along a row, the scale is interpolated between this many points. */
const POINTS_PER_ROW = 100;
const LENGTH_UNITS = new Map([
  ['1', 'metres'],
  ['0.3048', 'feet'],
  ['1,000', 'kilometres'],
]);

export async function cellAreasOf(
  band: Band,
  declared: CoordinateSystem | undefined,
  file: string,
  warn: Warn,
): Promise<CellAreas> {
  const { cellWidth, cellHeight, inDegrees } = band.georeference;
  const system = declared && (await import('./projection.ts')).resolveSystem(declared, file);
  if (system?.kind === 'geographic') return geographicAreas(band, system.degreesPerUnit, file);
  if (!system && inDegrees) return geographicAreas(band, 1, file);
  const metres = system?.metresPerUnit ?? 1;
  const unit = LENGTH_UNITS.get(formatNumber(metres)) ?? `units of ${formatNumber(metres)} m`;
  // An ASCII grid has no place for a projection, so the lack of one needs no warning.
  if (declared && !system)
    warn({
      cause: 'the file declares no projection that can be read, so its cells are taken to be in metres',
      fix: 'If they are not, or the map is not true to scale, export it again with its projection.',
      place: { file },
    });
  const onPaper = (cellWidth * cellHeight * metres ** 2) / 1e6;
  const scaleAt = system && scaleOf(band, system, file);
  return {
    squareKilometres: scaleAt ? (row, column) => onPaper * scaleAt(row, column) : () => onPaper,
    inDegrees: false,
    description: `${system ? '' : 'taken to be '}in ${unit}${scaleAt ? ", corrected for the projection's distortion" : ''}`,
  };
}

function geographicAreas({ rows, georeference }: Band, degreesPerUnit: number, file: string): CellAreas {
  const { north, cellWidth, cellHeight } = georeference;
  const latitudeAt = (row: number): number => (north - row * cellHeight) * degreesPerUnit;
  if (latitudeAt(1) > 91 || latitudeAt(rows - 1) < -91)
    refuseFile(
      file,
      `the map is declared to be in degrees, and reaches from latitude ${formatNumber(latitudeAt(rows))} to ${formatNumber(latitudeAt(0))}`,
      'Export it again, with its true projection.',
    );
  const sineAt = (row: number): number => Math.sin(Math.max(-90, Math.min(90, latitudeAt(row))) * RADIANS);
  const width = cellWidth * degreesPerUnit;
  const areas = Float64Array.from(
    { length: rows },
    (_, row) => EARTH_RADIUS_KM ** 2 * width * RADIANS * Math.abs(sineAt(row) - sineAt(row + 1)),
  );
  return {
    squareKilometres: (row) => areas[row],
    inDegrees: degreesPerUnit === 1,
    description: `in ${degreesPerUnit === 1 ? 'degrees' : `units of ${formatNumber(degreesPerUnit)} degrees`}`,
  };
}

/** Area on the ground over area on the map, for cells asked for row by row. Undefined if that is as good as 1. */
function scaleOf(
  { rows, columns, georeference: { west, north, cellWidth, cellHeight } }: Band,
  { arealScale }: Projection,
  file: string,
): ((row: number, column: number) => number) | undefined {
  if (!arealScale) return undefined;
  const exact = (row: number, column: number): number =>
    arealScale(west + (column + 0.5) * cellWidth, north - (row + 0.5) * cellHeight);
  const shares = [0, 0.25, 0.5, 0.75, 1];
  const isTrue = (down: number, across: number): boolean =>
    Math.abs(exact(down * (rows - 1), across * (columns - 1)) - 1) < NEGLIGIBLE_DISTORTION;
  if (shares.every((down) => shares.every((across) => isTrue(down, across)))) return undefined;

  const spacing = Math.ceil(columns / POINTS_PER_ROW);
  let points = { row: -1, scales: [] as number[] };
  return (row, column) => {
    if (row !== points.row) points = { row, scales: [] };
    const { scales } = points;
    const point = Math.floor(column / spacing);
    const left = (scales[point] ??= exact(row, point * spacing));
    const right = (scales[point + 1] ??= exact(row, (point + 1) * spacing));
    // At the rim of a world map, a point or the cell's own centre may lie off the globe.
    const scale =
      left + (right - left) * (column / spacing - point) || exact(row, column) || left || right || NaN;
    if (scale > 0) return scale;
    refuseFile(
      file,
      `the cell in row ${row}, column ${column} has people, and its projection puts it off the globe`,
      'Export the map again, in degrees or in an equal-area projection.',
    );
  };
}
