/** Running scenarios on graphs that are written out in a test. */
import { type CaseResult, run, type Scenario } from '../../../src/index.ts';
import type { GraphFileSpec } from '../../../src/scenario/schema/graph.ts';
import type { TransitionSpec } from '../../../src/scenario/schema/model.ts';

export const ENGINES = ['exact', 'binomial'] as const;

export type Engine = (typeof ENGINES)[number];
export type Interventions = NonNullable<Scenario['interventions']>;

/** Passes infection at once on `binomial`, and within a moment on `exact`. */
export const SURELY = { rate: 1e4 };

export function modelOf(compartments: string, transitions: Record<string, TransitionSpec>) {
  return { compartments: [...compartments], dead: compartments.includes('D') ? ['D'] : [], transitions };
}

export function sir(infection: TransitionSpec, recovery: TransitionSpec) {
  return modelOf('SIR', {
    infection: { from: 'S', to: 'I', by: 'I', ...infection },
    recovery: { from: 'I', to: 'R', ...recovery },
  });
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

/** `edges` is such as "a,b b,c", or "a,b,0.5" with weights. `groups` gives each person's group. */
export async function onEdges(
  edges: string,
  scenario: Omit<Scenario, 'population'>,
  { groups, ...options }: Omit<GraphFileSpec, 'file' | 'groups'> & { groups?: Record<string, string> } = {},
): Promise<CaseResult> {
  const third = options.timed ? ',time' : options.weight ? ',weight' : '';
  const files = {
    edges: `source,target${third}\n${edges.replaceAll(' ', '\n')}`,
    people: ['id,group', ...Object.entries(groups ?? {}).map((row) => row.join())].join('\n'),
  };
  const graph = { file: 'edges', ...options, ...(groups && { attributes: 'people', groups: 'group' }) };
  return (await run({ ...scenario, population: { type: 'network', graph } }, { files })).cases[0];
}

/** Separate copies of a graph, in which person a of copy 3 is a3. */
export function copiesOf(edges: string, count: number) {
  return {
    edges: range(count)
      .map((copy) => edges.replaceAll(/[a-z]+/g, (name) => `${name}${copy}`))
      .join(' '),
    each: (...names: string[]) => ({
      nodes: range(count).flatMap((copy) => names.map((name) => name + copy)),
    }),
  };
}

/** A variable of one replicate, day by day. */
export function daysOf({ samples }: CaseResult, variable: string, replicate = 0): number[] {
  return [...samples[replicate][variable]];
}

/** A complete graph of five, whose layers are a ring and the star drawn inside it. */
export const RING_AND_STAR = {
  type: 'network',
  size: 5,
  graph: {
    type: 'layers',
    layers: {
      ring: { type: 'regular', degree: 2, weight: 1.5 },
      star: { type: 'households', size: 5, weight: 0.4 },
    },
  },
} as const;
