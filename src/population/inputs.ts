/** The files that a scenario names. They are read once, ahead of the run, and looked up while it goes. */
import type { Path, Warn } from '../base/problem.ts';
import type { Open } from '../data/text.ts';
import type { GraphFileSpec } from '../scenario/schema/graph.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { graphFromFile, type LoadedGraph } from './graph/from-file.ts';

/** For each kind of file: the part of a scenario that asks for it, and what reading it gives. */
interface Kinds {
  graph: { spec: GraphFileSpec; content: LoadedGraph };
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

export function requestsOf({ population }: Definition): Request[] {
  const { graph } = population;
  return 'file' in graph ? [{ kind: 'graph', spec: graph, path: ['population', 'graph'] }] : [];
}

export function readInput({ spec, path }: Request, open: Open, warn: Warn): Promise<unknown> {
  return graphFromFile(spec, path, open, warn);
}
