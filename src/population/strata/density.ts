/** How many people live in each cell of a grid. */
import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail } from '../../base/problem.ts';
import type { Georeference } from '../../data/places/band.ts';
import type { Raster } from '../../data/places/raster.ts';
import { POSITIVE, whole } from '../../scenario/ranges.ts';
import type { GridSpec, RasterFileSpec } from '../../scenario/schema/population.ts';
import { inputOf } from '../inputs.ts';
import { PEOPLE } from './sizes.ts';
import type { StrataContext } from './strata.ts';

export interface PeopleMap extends Pick<Raster, 'rows' | 'columns' | 'values'> {
  readonly georeference?: Georeference;
  readonly description: string;
}

const PATH = ['population', 'density'];

export function peopleMapOf(spec: GridSpec, context: StrataContext): PeopleMap {
  const { parameters } = context;
  const { density = { type: 'uniform' } } = spec;
  const given = (key: 'rows' | 'columns' | 'size'): number | undefined =>
    spec[key] === undefined
      ? undefined
      : parameters.number(spec[key], ['population', key], key === 'size' ? PEOPLE : whole(1, LIMITS.cells));
  const needed = (key: 'rows' | 'columns' | 'size'): number =>
    given(key) ??
    fail(
      { path: ['population'], onKey: true },
      `"${key}" is missing`,
      'A grid needs rows, columns and size, unless its density is a file.',
    );
  if ('file' in density) {
    const map = fromRaster(density, context);
    for (const key of ['rows', 'columns'] as const) {
      if ((given(key) ?? map[key]) !== map[key])
        fail(['population', key], `the map has ${map[key]} ${key}`, `Remove ${key}.`);
    }
    return spec.size === undefined ? map : scaledTo(needed('size'), map);
  }
  const [rows, columns, size] = [needed('rows'), needed('columns'), needed('size')];
  if (rows * columns > LIMITS.cells) {
    fail(
      ['population', 'rows'],
      `the grid has ${formatNumber(rows * columns)} cells`,
      `Lower rows or columns: the limit is ${formatNumber(LIMITS.cells)} cells.`,
    );
  }
  context.afford(rows * columns, 0);
  const sd =
    density.type === 'gaussian' ? parameters.number(density.sd, [...PATH, 'sd'], POSITIVE) : Infinity;
  const [down, across] = [rows, columns].map((length) =>
    Float64Array.from({ length }, (_, i) => Math.exp(-0.5 * ((i - (length - 1) / 2) / sd) ** 2)),
  );
  const values = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++)
      values[row * columns + column] = down[row] * across[column];
  return scaledTo(size, {
    rows,
    columns,
    values,
    description: sd === Infinity ? 'evenly settled' : `a Gaussian hump of SD ${formatNumber(sd)}`,
  });
}

function scaledTo(size: number, map: PeopleMap): PeopleMap {
  const total = map.values.reduce((a, b) => a + b, 0);
  if (total === 0) fail(PATH, 'nobody lives on this map', 'Check its values.');
  for (let cell = 0; cell < map.values.length; cell++) map.values[cell] *= size / total;
  return map;
}

function fromRaster(spec: RasterFileSpec, { inputs, parameters }: StrataContext): PeopleMap {
  const raster = inputOf(inputs, 'density', spec);
  const { west, north, cellWidth, cellHeight, inDegrees } = raster.georeference;
  const block = parameters.number(spec.coarsen ?? 1, [...PATH, 'coarsen'], whole(1, 10_000));
  const [top, left, bottom, right] = windowOf(raster, spec.crop);
  const [rows, columns] = [Math.ceil((bottom - top) / block), Math.ceil((right - left) / block)];
  const sources = Int32Array.from(
    { length: right - left },
    (_, column) => (((left + column) % raster.columns) + raster.columns) % raster.columns,
  );
  const values = new Float64Array(rows * columns);
  for (let row = top; row < bottom; row++) {
    const start = Math.floor((row - top) / block) * columns;
    for (let column = 0; column < sources.length; column++)
      values[start + Math.floor(column / block)] += raster.values[row * raster.columns + sources[column]];
  }
  const georeference = {
    west: west + left * cellWidth,
    north: north - top * cellHeight,
    cellWidth: block * cellWidth,
    cellHeight: block * cellHeight,
    inDegrees,
  };
  return { rows, columns, values, georeference, description: `${spec.file}, read as ${raster.reading}` };
}

/**
 * The rows and columns that a crop touches: top, left, and one past bottom and right. On a map that goes round the
 * globe, the columns may run past either edge and continue at the other.
 */
function windowOf({ rows, columns, georeference }: Raster, crop?: readonly number[]): number[] {
  if (!crop) return [0, 0, rows, columns];
  const { west, north, cellWidth, cellHeight, inDegrees } = georeference;
  const top = Math.max(0, Math.floor((north - crop[3]) / cellHeight + 1e-6));
  const bottom = Math.min(rows, Math.ceil((north - crop[1]) / cellHeight - 1e-6));
  // As in GeoJSON, a box whose west is above its east crosses the antimeridian.
  const east = inDegrees && crop[0] > 0 && crop[2] < 0 ? crop[2] + 360 : crop[2];
  const isGlobal = inDegrees && Math.abs(columns * cellWidth - 360) < cellWidth / 2;
  const spans = (inDegrees && !isGlobal ? [0, -360, 360] : [0]).map((turn) => {
    const first = Math.floor((crop[0] + turn - west) / cellWidth + 1e-6);
    const end = Math.ceil((east + turn - west) / cellWidth - 1e-6);
    if (!isGlobal) return [Math.max(0, first), Math.min(columns, end)];
    return end - first <= columns ? [first, end] : [0, columns];
  });
  const [left, right] = spans.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
  if (crop.length === 4 && top < bottom && left < right) return [top, left, bottom, right];
  const extent = [west, north - rows * cellHeight, west + columns * cellWidth, north].map((value) =>
    Number(value.toPrecision(6)),
  );
  fail(
    [...PATH, 'crop'],
    crop.length === 4 ? 'this leaves nothing of the map' : 'a crop has four numbers',
    `Give [west, south, east, north] within [${extent.join(', ')}].`,
  );
}
