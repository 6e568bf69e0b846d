/** The files that a scenario names. They are read once, ahead of the run, and looked up while it goes. */
import type { Path } from '../base/problem.ts';
import type { DatedValues } from '../data/places/dated.ts';
import type { Histories } from '../data/places/histories.ts';
import type { JointOptions, JointSizes } from '../data/places/joint-sizes.ts';
import type { LabelledMatrix } from '../data/places/matrix.ts';
import type { Raster } from '../data/places/raster.ts';
import type { Sizes } from '../data/places/sizes.ts';
import type { Travel } from '../data/places/travel.ts';
import type { Draws } from '../scenario/draws.ts';
import type { GraphFileSpec, GraphSpec } from '../scenario/schema/graph.ts';
import type { SeriesFileSpec } from '../scenario/schema/model.ts';
import {
  type ContactsFileSpec,
  type DimensionSpec,
  dimensionSpecsOf,
  type MatrixSpec,
  type RasterFileSpec,
  type SizesFileSpec,
  type TravelFileSpec,
} from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { LoadedGraph } from './graph/from-file.ts';

/** For each kind of file: the part of a scenario that asks for it, and what reading it gives. */
interface Kinds {
  graph: { spec: GraphFileSpec; content: LoadedGraph };
  sizes: { spec: SizesFileSpec; content: Sizes };
  jointSizes: { spec: JointOptions & { file: string }; content: JointSizes };
  contacts: { spec: { file: string }; content: LabelledMatrix };
  travel: { spec: TravelFileSpec; content: Travel };
  cellTravel: { spec: TravelFileSpec; content: Travel };
  density: { spec: RasterFileSpec; content: Raster };
  series: { spec: SeriesFileSpec; content: DatedValues };
  draws: { spec: { file: string }; content: Draws };
  histories: { spec: { file: string }; content: Histories };
}

export type Request = {
  [Kind in keyof Kinds]: { kind: Kind; spec: Kinds[Kind]['spec']; path: Path };
}[keyof Kinds];

/** Plain data, so that it can be sent to other threads. */
export type Inputs = ReadonlyMap<string, unknown>;

export function keyOf(kind: keyof Kinds, spec: object): string {
  return `${kind} ${JSON.stringify(spec)}`;
}

export function inputOf<Kind extends keyof Kinds>(
  inputs: Inputs,
  kind: Kind,
  spec: Kinds[Kind]['spec'],
): Kinds[Kind]['content'] {
  return inputs.get(keyOf(kind, spec)) as Kinds[Kind]['content'];
}

/** The settings of a value that names a file, as `{file: path}` or as a bare path. */
export function fileIn(value: unknown): { file: string } | undefined {
  if (typeof value === 'string') return { file: value };
  return typeof (value as { file?: unknown } | undefined)?.file === 'string'
    ? (value as { file: string })
    : undefined;
}

export function contactsFileIn(matrix: MatrixSpec): ContactsFileSpec | undefined {
  return fileIn(matrix);
}

/** Where an ASCII grid declares its projection. */
export function projectionFileOf(raster: string): string {
  return raster.replace(/(\.\w+)?(\.gz)?$/i, '.prj');
}

/** The layers of a graph that are files, each with the keys by which it is read. */
export function layerFilesIn(graph: GraphSpec): { name: string; spec: GraphFileSpec; path: Path }[] {
  return Object.entries(graph.type === 'layers' ? graph.layers : {}).flatMap(([name, layer]) => {
    if (!('file' in layer)) return [];
    const { weight_column: weight, ...keys } = layer;
    return [{ name, spec: { ...keys, weight }, path: ['population', 'graph', 'layers', name] }];
  });
}

/** Whether a network's people are those of one or more files, and not a number that may be changed. */
export function namesItsPeople(graph: GraphSpec): boolean {
  return 'file' in graph || layerFilesIn(graph).length > 0;
}

/** The one matrix of `contacts`, or that of each setting. The rows of a matrix by labels hold only numbers. */
export function matricesIn(
  contacts: NonNullable<DimensionSpec['contacts']>,
  path: Path,
): { name?: string; matrix: MatrixSpec; path: Path }[] {
  const entries = Array.isArray(contacts) || fileIn(contacts) ? [] : Object.entries(contacts);
  const isRow = (value: unknown): boolean =>
    !Array.isArray(value) &&
    !fileIn(value) &&
    Object.values(value as object).every((cell) => typeof cell !== 'object');
  if (entries.every(([, value]) => isRow(value))) return [{ matrix: contacts as MatrixSpec, path }];
  return entries.map(([name, matrix]) => ({ name, matrix: matrix as MatrixSpec, path: [...path, name] }));
}

export function requestsOf({
  population,
  parameters = {},
  interventions = {},
  draws,
  histories,
}: Definition): Request[] {
  const sections: Record<string, unknown> = population;
  const request = (kind: keyof Kinds, value: unknown, path: Path, more = {}): Request[] => {
    const spec = fileIn(value);
    return spec ? [{ kind, spec: { ...spec, ...more }, path } as Request] : [];
  };
  const own = (kind: keyof Kinds, key: string, more?: object): Request[] =>
    request(kind, sections[key], ['population', key], more);
  const series = (spec: unknown, path: Path): Request[] =>
    typeof spec === 'object' ? request('series', spec, path) : [];
  return [
    ...own('graph', 'graph'),
    ...(population.type === 'network' ? layerFilesIn(population.graph) : []).flatMap(({ spec, path }) =>
      request('graph', spec, path),
    ),
    ...(population.type === 'grid' ? own('cellTravel', 'travel') : []),
    ...own('density', 'density'),
    ...(population.type === 'crossed'
      ? own('jointSizes', 'sizes', { dimensions: Object.keys(population.dimensions) })
      : []),
    ...dimensionSpecsOf(population).flatMap(({ spec, path }) => [
      ...request('sizes', spec.sizes, [...path, 'sizes']),
      ...request('travel', spec.travel, [...path, 'travel']),
      ...matricesIn(spec.contacts ?? [], [...path, 'contacts']).flatMap(({ matrix, path: where }) => [
        ...request('contacts', matrix, where),
        ...request('sizes', contactsFileIn(matrix)?.sizes, [...where, 'sizes']),
      ]),
    ]),
    ...Object.entries(parameters).flatMap(([name, spec]) => series(spec, ['parameters', name])),
    ...Object.entries(interventions).flatMap(([name, spec]) =>
      'per_day' in spec ? series(spec.per_day, ['interventions', name, 'per_day']) : [],
    ),
    ...request('draws', fileIn(draws)?.file, ['draws']),
    ...request('histories', histories, ['histories']),
  ];
}
