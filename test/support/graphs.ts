import { expect } from 'vitest';
import { type Finding, InputError } from '../../src/base/problem.ts';
import { Scratch } from '../../src/base/scratch.ts';
import { unpack } from '../../src/data/text.ts';
import { graphFromFile, type LoadedGraph } from '../../src/population/graph/from-file.ts';
import { edgesOf, type Graph, isDirected } from '../../src/population/graph/graph.ts';
import { type Network, networkOf } from '../../src/population/network.ts';
import { Parameters } from '../../src/scenario/parameters.ts';
import type { GraphFileSpec, GraphSpec } from '../../src/scenario/schema/graph.ts';
import type { Definition } from '../../src/scenario/schema/scenario.ts';

export function networkFor(
  size: number | undefined,
  graph: GraphSpec,
  inputs = new Map<string, unknown>(),
): Network {
  const parameters = new Parameters({
    model: { compartments: [] },
    population: {},
    run: {},
  } as unknown as Definition);
  return networkOf({ type: 'network', size, graph }, { parameters, inputs, seed: 1, warn: () => undefined });
}

export function generate(size: number, graph: GraphSpec, replicate = 0): Graph {
  return networkFor(size, graph).build(replicate, new Scratch());
}

export function degreesOf({ size, outgoing: { offsets } }: Graph): number[] {
  return Array.from({ length: size }, (_, node) => offsets[node + 1] - offsets[node]);
}

export function pairsOf(graph: Graph): [number, number][] {
  const { ends } = edgesOf(graph);
  return Array.from({ length: ends.length / 2 }, (_, edge) => [ends[2 * edge], ends[2 * edge + 1]]);
}

/** Edges by label and in order, such as "a-b" or "a>b 0.5". */
export function edgeTexts(graph: Graph): string[] {
  const { weights } = edgesOf(graph);
  const texts = pairsOf(graph).map((pair, edge) => {
    const labels = pair.map((node) => graph.labels?.[node] ?? String(node));
    return (
      (isDirected(graph) ? labels.join('>') : labels.sort().join('-')) + (weights ? ` ${weights[edge]}` : '')
    );
  });
  return texts.sort();
}

export function expectSimple(graph: Graph): void {
  const pairs = pairsOf(graph);
  expect(pairs.filter(([a, b]) => !(a < b && b < graph.size))).toEqual([]);
  expect(new Set(pairs.map(String)).size).toBe(graph.outgoing.neighbours.length / 2);
}

type Content = string | Uint8Array;
export type FileKeys = Omit<GraphFileSpec, 'file'>;

/** Reads `content` as the file "graph", and `table` as its attributes. */
export async function load(
  content: Content,
  keys: FileKeys = {},
  table?: Content,
): Promise<LoadedGraph & { warnings: string[] }> {
  const warnings: string[] = [];
  const open = async (name: string) => {
    const found = name === 'graph' ? content : table!;
    return {
      name,
      memoryBytes: 1e9,
      bytes: await unpack(typeof found === 'string' ? new TextEncoder().encode(found) : found, name),
    };
  };
  const spec = { file: 'graph', attributes: table === undefined ? undefined : 'table', ...keys };
  return { ...(await graphFromFile(spec, [], open, ({ cause }) => warnings.push(cause))), warnings };
}

/** The line or the key that is blamed, then the cause and the fix. Throws if the file is accepted. */
export async function complaint(...args: Parameters<typeof load>): Promise<string> {
  const outcome: unknown = await load(...args).catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(InputError);
  const { place, site, cause, fix } = (outcome as InputError).problem as Finding;
  return `${site?.path.join('.') ?? place?.line ?? place?.file}: ${cause}. ${fix}`;
}
