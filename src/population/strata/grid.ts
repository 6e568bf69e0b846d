import { countOf, formatNumber } from '../../base/format.ts';
import { fail } from '../../base/problem.ts';
import { RoundedNormal } from '../../math/rounded-normal.ts';
import { ANY, between, NON_NEGATIVE, whole } from '../../scenario/ranges.ts';
import { Dimensions } from '../../scenario/dimensions.ts';
import type { CellSpec, GridSpec } from '../../scenario/schema/population.ts';
import { cellCanvas } from './canvas.ts';
import { type Cells, stratumIn } from './cells.ts';
import { commutingOf } from './commuting.ts';
import { type PeopleMap, peopleMapOf } from './density.ts';
import { notesOn, roundedSizes } from './sizes.ts';
import { GaussianSpread } from './gaussian-spread.ts';
import { type Neighbourhood, neighbourhoodOf, NeighbourSpread } from './neighbour-spread.ts';
import type { Strata, StrataContext } from './strata.ts';

/** Only cells where somebody lives become strata, so that seas and deserts cost nothing. */
export function gridStrata(spec: GridSpec, context: StrataContext): Strata {
  const map = peopleMapOf(spec, context);
  const people = roundedSizes(
    map.values,
    ['population', spec.size === undefined ? 'density' : 'size'],
    context,
  );
  const cells = cellsOf(map, people, context);
  const sizes = new Float64Array(cells.cellOf.length).map((_, stratum) => people[cells.cellOf[stratum]]);
  const nameOf = (stratum: number): string =>
    `cell [${Math.floor(cells.cellOf[stratum] / map.columns)}, ${cells.cellOf[stratum] % map.columns}]`;
  const { travellers, notes, ...commuting } = commutingOf(
    spec,
    { sizes, nameOf, find: (place, path) => cells.find(place as CellSpec, path) },
    context,
  );
  const { spread, text } = spreadOf(spec, cells, context);
  const parts = [`${formatNumber(map.rows)} x ${formatNumber(map.columns)} grid`, map.description, text];
  if (travellers > 0) parts.push(countOf(Math.round(travellers), 'traveller'));
  return {
    kind: 'grid',
    description: parts.join(', ') + notesOn(spec.travel, notes),
    sizes,
    dimensions: new Dimensions([]),
    ...commuting,
    spread,
    cells,
    canvas: () => cellCanvas(cells),
  };
}

function cellsOf(
  { rows, columns, georeference }: PeopleMap,
  people: Float64Array,
  { parameters }: StrataContext,
): Cells {
  const stratumAt = new Int32Array(people.length);
  let count = 0;
  // The far tail of a Gaussian is too small to divide by.
  for (let cell = 0; cell < people.length; cell++) stratumAt[cell] = people[cell] > 1e-100 ? count++ : -1;
  const cellOf = new Int32Array(count);
  for (let cell = 0; cell < people.length; cell++) if (stratumAt[cell] >= 0) cellOf[stratumAt[cell]] = cell;
  const find: Cells['find'] = (spec, path) => {
    let row: number;
    let column: number;
    if (Array.isArray(spec)) {
      row = parameters.number(spec[0], [...path, 0], whole(0, rows - 1));
      column = parameters.number(spec[1], [...path, 1], whole(0, columns - 1));
    } else {
      if (!georeference) fail(path, 'this grid has no coordinates', 'Write [row, column], counted from 0.');
      const { west, north, cellWidth, cellHeight, inDegrees } = georeference;
      const east = west + columns * cellWidth;
      // Longitudes that differ by 360 are the same.
      const written = parameters.number(spec.x, [...path, 'x'], ANY);
      const turn =
        (inDegrees && [0, 360, -360].find((by) => written + by >= west && written + by <= east)) || 0;
      const within = (key: 'x' | 'y', least: number, greatest: number): number =>
        parameters.number(spec[key], [...path, key], between(least, greatest));
      row = Math.min(
        rows - 1,
        Math.floor((north - within('y', north - rows * cellHeight, north)) / cellHeight),
      );
      column = Math.min(
        columns - 1,
        Math.floor((within('x', west - turn, east - turn) + turn - west) / cellWidth),
      );
    }
    const stratum = stratumIn({ rows, columns, stratumAt }, row, column);
    return stratum >= 0
      ? stratum
      : fail(
          path,
          `nobody lives in cell [${row}, ${column}]`,
          'Choose an inhabited cell. Rows count from the north, and x is the longitude.',
        );
  };
  const centreOf: Cells['centreOf'] =
    georeference &&
    ((row, column) => [
      georeference.west + (column + 0.5) * georeference.cellWidth,
      georeference.north - (row + 0.5) * georeference.cellHeight,
    ]);
  return { rows, columns, cellOf, stratumAt, find, centreOf };
}

function spreadOf(
  { spread = { type: 'neighbours' } }: GridSpec,
  cells: Cells,
  { parameters, afford }: StrataContext,
): { spread: Strata['spread']; text: string } {
  const pathOf = (key: string): string[] => ['population', 'spread', key];
  const weights = {
    home: parameters.number(spread.home ?? 0.9, pathOf('home'), between(0, 1e12)),
    away: parameters.number(spread.away ?? 0.1, pathOf('away'), between(0, 1e12)),
    threshold: parameters.number(spread.threshold ?? 0, pathOf('threshold'), NON_NEGATIVE),
  };
  if (spread.type === 'neighbours') {
    afford(cells.cellOf.length, 0);
    let shared: Neighbourhood | undefined;
    return {
      spread: {
        isRandom: false,
        linksPerCell: 8,
        threshold: weights.threshold,
        bytes: 0,
        build: (_, scratch) => new NeighbourSpread((shared ??= neighbourhoodOf(cells, weights)), scratch),
      },
      text: 'spread to adjacent cells',
    };
  }
  const sd = parameters.number(spread.sd, pathOf('sd'), between(0, 1e9));
  const count = parameters.number(
    spread.count ?? 8,
    pathOf('count'),
    whole(1, Math.min(1e4, Math.floor(2e9 / cells.cellOf.length))),
  );
  const bytes = (4 * count + 16) * cells.cellOf.length + 4 * cells.stratumAt.length;
  afford(cells.cellOf.length, bytes);
  const offsets = new RoundedNormal(sd, Math.max(cells.rows, cells.columns));
  return {
    spread: {
      isRandom: true,
      linksPerCell: count,
      threshold: weights.threshold,
      bytes,
      build: (random, scratch) => new GaussianSpread(cells, weights, offsets, count, random, scratch),
    },
    text: `spread to ${countOf(count, 'cell')} drawn with SD ${formatNumber(sd)}`,
  };
}
