import { InputError, type Warn } from '../base/problem.ts';
import { readDatedValues } from '../data/places/dated.ts';
import { readDraws } from '../data/places/draws.ts';
import { readPlaces } from '../data/places/geojson.ts';
import { readHistories } from '../data/places/histories.ts';
import { readJointSizes } from '../data/places/joint-sizes.ts';
import { readMatrix } from '../data/places/matrix.ts';
import { readRaster } from '../data/places/raster.ts';
import { readSizes } from '../data/places/sizes.ts';
import { readTravel } from '../data/places/travel.ts';
import { decode, type Open, type OpenedFile } from '../data/text.ts';
import { graphFromFile } from './graph/from-file.ts';
import { projectionFileOf, type Request } from './inputs.ts';

/** What a file that a scenario names holds. The readers are many, so import this only when there is a file. */
export async function readInput({ kind, spec, path }: Request, open: Open, warn: Warn): Promise<unknown> {
  if (kind === 'graph') return graphFromFile(spec, path, open, warn);
  const opened = await open(spec.file, [...path, 'file']);
  if (kind === 'density') {
    const openProjection = (): Promise<OpenedFile | undefined> =>
      open(projectionFileOf(spec.file), [...path, 'file']).catch((error: unknown) => {
        if (error instanceof InputError && error.problem.cause.startsWith('there is no file'))
          return undefined;
        throw error;
      });
    return readRaster(opened, warn, { values: spec.values, openProjection });
  }
  const file = decode(opened.bytes, opened.name, warn);
  switch (kind) {
    case 'sizes':
      return /^\s*\{/.test(file.text) ? readPlaces(file, spec, warn) : readSizes(file, spec, warn);
    case 'jointSizes':
      return readJointSizes(file, spec, warn);
    case 'contacts':
      return readMatrix(file);
    case 'draws':
      return readDraws(file, warn);
    case 'histories':
      return readHistories(file);
    case 'series':
      return readDatedValues(file, spec);
    default:
      return readTravel(file, spec, kind === 'cellTravel', warn);
  }
}
