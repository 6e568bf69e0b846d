/** Small models and graphs, each stated twice: as a scenario, and as moves for the master equation. */
import type { Scenario } from '../../../src/index.ts';
import type { Move, State } from '../../support/master-equation.ts';

export type Edge = [source: number, target: number, weight: number];

export interface SmallGraph {
  edges: Edge[];
  /** Each node's first compartment. */
  start: string[];
  directed?: boolean;
  weighted?: boolean;
}

/** One person's hazard of a move; per unit of edge weight to neighbours in `by`, if that is given. */
type Rule = [
  from: string,
  to: string,
  hazard: (time: number, count: (name: string) => number) => number,
  by?: string,
];

export interface SmallModel {
  compartments: string[];
  scenario: Pick<Scenario, 'model' | 'parameters'>;
  rules: Rule[];
}

const edges: Edge[] = [
  [0, 1, 1.5],
  [0, 2, 0.3],
  [1, 2, 2.6],
  [2, 3, 1],
  [3, 4, 0.7],
  [4, 1, 0.1],
];
const start = ['I', 'S', 'S', 'S', 'S'];

export const WEIGHTED: SmallGraph = { edges, start, weighted: true };
export const UNWEIGHTED: SmallGraph = { edges: edges.map(([a, b]) => [a, b, 1]), start };
export const DIRECTED: SmallGraph = {
  edges: [...edges, [1, 0, 0.4], [3, 0, 2]],
  start,
  weighted: true,
  directed: true,
};

const infection: Rule = ['S', 'I', () => 0.8, 'I'];
const recovery: Rule = ['I', 'R', () => 0.5];
const rates = { beta: 0.8, gamma: 0.5 };
const SIR_NAMES = ['S', 'I', 'R'];

export const MODELS = {
  SIR: {
    compartments: SIR_NAMES,
    scenario: { model: 'sir', parameters: rates },
    rules: [infection, recovery],
  },
  SIS: {
    compartments: ['S', 'I'],
    scenario: { model: 'sis', parameters: rates },
    rules: [infection, ['I', 'S', () => 0.5]],
  },
  SIRS: {
    compartments: SIR_NAMES,
    scenario: { model: 'sirs', parameters: { ...rates, xi: 0.7 } },
    rules: [infection, recovery, ['R', 'S', () => 0.7]],
  },
  'a model with two sources and branches': {
    compartments: ['S', 'A', 'I', 'D'],
    scenario: {
      model: {
        compartments: ['S', 'A', 'I', 'D'],
        dead: ['D'],
        transitions: {
          infection: { from: 'S', to: { A: 0.6, I: 0.4 }, by: { A: 0.5, I: 1 }, rate: 1.2 },
          onset: { from: 'A', to: 'I', daily_probability: 0.4 },
          outcome: { from: 'I', to: { S: 0.3, D: 0.7 }, rate: 0.6 },
        },
      },
    },
    rules: [
      ['S', 'A', () => 1.2 * 0.6 * 0.5, 'A'],
      ['S', 'I', () => 1.2 * 0.4 * 0.5, 'A'],
      ['S', 'A', () => 1.2 * 0.6, 'I'],
      ['S', 'I', () => 1.2 * 0.4, 'I'],
      ['A', 'I', () => -Math.log(0.6)],
      ['I', 'S', () => 0.6 * 0.3],
      ['I', 'D', () => 0.6 * 0.7],
    ],
  },
  'SIR with rates that follow t': {
    compartments: SIR_NAMES,
    scenario: { model: 'sir', parameters: { beta: '0.8 * (1 + sin(4 * t))', gamma: '0.4 * t' } },
    rules: [
      ['S', 'I', (t) => 0.8 * (1 + Math.sin(4 * t)), 'I'],
      ['I', 'R', (t) => 0.4 * t],
    ],
  },
  'SIR with rates that jump': {
    compartments: SIR_NAMES,
    scenario: {
      model: 'sir',
      parameters: { beta: { steps: { 0: 1.2, 0.5: 0, 1.5: 0.9 } }, gamma: 't < 2.5 ? 0.4 : 1.5' },
    },
    rules: [
      ['S', 'I', (t) => (t < 0.5 ? 1.2 : t < 1.5 ? 0 : 0.9), 'I'],
      ['I', 'R', (t) => (t < 2.5 ? 0.4 : 1.5)],
    ],
  },
} satisfies Record<string, SmallModel>;

/** Rates read totals over everyone, so copies of a graph are not independent under this one. */
export const STATE_DEPENDENT: SmallModel = {
  compartments: SIR_NAMES,
  scenario: {
    model: {
      compartments: SIR_NAMES,
      dead: ['R'],
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', rate: '(1 + t) / (1 + I)' },
        death: { from: 'I', to: 'R', rate: '1.5 * I / max(1, N)' },
      },
    },
  },
  rules: [
    ['S', 'I', (t, count) => (1 + t) / (1 + count('I')), 'I'],
    ['I', 'R', (_, count) => (1.5 * count('I')) / (count('S') + count('I'))],
  ],
};

export function countIn(state: State, compartment: number): number {
  return state.filter((each) => each === compartment).length;
}

export function movesOn({ edges, directed }: SmallGraph, { compartments, rules }: SmallModel) {
  const arcs = directed
    ? edges
    : edges.flatMap(([a, b, weight]): Edge[] => [
        [a, b, weight],
        [b, a, weight],
      ]);
  return (state: State): Move[] => {
    const counts = Object.fromEntries(compartments.map((name, c) => [name, countIn(state, c)]));
    const count = (name: string) => counts[name];
    return state.flatMap((current, node) =>
      rules.flatMap(([from, to, hazard, by]): Move[] => {
        const incoming = arcs.filter(
          ([source, target]) => target === node && compartments[state[source]] === by,
        );
        const exposure = by ? incoming.reduce((sum, [, , weight]) => sum + weight, 0) : 1;
        if (compartments[current] !== from || exposure === 0) return [];
        return [[state.with(node, compartments.indexOf(to)), (time) => exposure * hazard(time, count)]];
      }),
    );
  };
}

/** The scenario's population, first cases and file for graphs that lie side by side. */
export function sideBySide(parts: readonly SmallGraph[]) {
  const { directed, weighted = false } = parts[0];
  const rows = parts.flatMap(({ edges }, part) =>
    edges.map(([a, b, w]) => `n${part}_${a},n${part}_${b},${w}`),
  );
  const nodes = parts.flatMap(({ start }, part) =>
    start.flatMap((name, i) => (name === 'I' ? `n${part}_${i}` : [])),
  );
  return {
    setting: {
      population: { type: 'network', graph: { file: 'edges.csv', weight: weighted, directed } },
      initial: { I: { nodes } },
    } satisfies Partial<Scenario>,
    files: { 'edges.csv': ['source,target,weight', ...rows].join('\n') },
  };
}
