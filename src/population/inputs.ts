/** The files that a scenario names. They are read once, ahead of the run, and looked up while it goes. */
import type { Path } from '../base/problem.ts';
import type { DatedValues } from '../data/places/dated.ts';
import type { LabelledMatrix } from '../data/places/matrix.ts';
import type { Raster } from '../data/places/raster.ts';
import type { Sizes } from '../data/places/sizes.ts';
import type { Travel } from '../data/places/travel.ts';
import type { GraphFileSpec, GraphSpec } from '../scenario/schema/graph.ts';
import type { SeriesFileSpec } from '../scenario/schema/model.ts';
import type { RasterFileSpec, SizesFileSpec, TravelFileSpec } from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { LoadedGraph } from './graph/from-file.ts';

/** For each kind of file: the part of a scenario that asks for it, and what reading it gives. */
interface Kinds {
  graph: { spec: GraphFileSpec; content: LoadedGraph };
  sizes: { spec: SizesFileSpec; content: Sizes };
  contacts: { spec: { file: string }; content: LabelledMatrix };
  travel: { spec: TravelFileSpec; content: Travel };
  cellTravel: { spec: TravelFileSpec; content: Travel };
  density: { spec: RasterFileSpec; content: Raster };
  series: { spec: SeriesFileSpec; content: DatedValues };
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

export function requestsOf({ population, parameters = {} }: Definition): Request[] {
  const sections: Record<string, unknown> = population;
  const request = (kind: keyof Kinds, value: unknown, path: Path): Request[] => {
    const spec = fileIn(value);
    return spec ? [{ kind, spec, path }] : [];
  };
  const keys = [
    'graph',
    'sizes',
    'travel',
    'density',
    ...(population.type === 'groups' ? (['contacts'] as const) : []),
  ] as const;
  return [
    ...keys.flatMap((key) =>
      request(key === 'travel' && population.type === 'grid' ? 'cellTravel' : key, sections[key], [
        'population',
        key,
      ]),
    ),
    ...(population.type === 'network' ? layerFilesIn(population.graph) : []).flatMap(({ spec, path }) =>
      request('graph', spec, path),
    ),
    ...Object.entries(parameters).flatMap(([name, spec]) =>
      typeof spec === 'object' ? request('series', spec, ['parameters', name]) : [],
    ),
  ];
}
