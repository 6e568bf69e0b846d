import { countOf, formatNumber, formatPercent } from '../../base/format.ts';
import type { GraphSummary } from '../../ensemble/graph/result.ts';
import type { Cell, Table } from '../estimates.ts';

const MOST_GROUPS_LISTED = 30;

function figure(value: number, detail?: string): Cell {
  return Number.isNaN(value) ? { text: 'none' } : { text: formatNumber(value), detail };
}

function percent(share: number): Cell {
  // A component that leaves someone out must not round to 100%.
  if (share > 0.999 && share < 1) return { text: 'over 99.9%' };
  return { text: Number.isNaN(share) ? 'none' : formatPercent(share) };
}

function sample(count: number | undefined, singular: string, plural?: string): string | undefined {
  return count === undefined ? undefined : `from ${countOf(count, singular, plural)}`;
}

/** Each row's label, what it means, and its cell. */
const ROWS: readonly (readonly [string, string, (graph: GraphSummary) => Cell])[] = [
  ['People', '', ({ nodes }) => figure(nodes)],
  ['Edges', '', ({ edges, directed }) => figure(edges, directed ? 'directed' : undefined)],
  ['Mean degree', 'contacts per person', ({ measures }) => figure(measures.mean_degree)],
  ['Greatest degree', '', ({ measures }) => figure(measures.max_degree)],
  ['Excess degree', 'onward contacts of a new case', ({ measures }) => figure(measures.excess_degree)],
  ['Components', 'parts with no edge between them', ({ measures }) => figure(measures.components)],
  ['Largest component', 'share of all people', ({ measures }) => percent(measures.largest_component)],
  ['People without contacts', '', ({ measures }) => figure(measures.isolated_nodes)],
  [
    'Clustering',
    "share of all pairs of someone's contacts who meet",
    ({ measures, sampled }) => figure(measures.clustering, sample(sampled.clustering_pairs, 'pair')),
  ],
  [
    'Mean local clustering',
    'the same, averaged over people',
    ({ measures, sampled }) =>
      figure(measures.mean_local_clustering, sample(sampled.clustering_pairs, 'pair')),
  ],
  [
    'Mean path length',
    'edges between two connected people',
    ({ measures, sampled }) =>
      figure(measures.mean_path_length, sample(sampled.path_sources, 'person', 'people')),
  ],
  [
    'Diameter',
    'the longest shortest path',
    ({ measures, sampled }) => figure(measures.diameter, sampled.path_sources ? 'or more' : undefined),
  ],
  [
    'Spanning-tree weight',
    'the lightest edges that connect each component',
    ({ measures }) => figure(measures.spanning_tree_weight),
  ],
  [
    'Threshold: transmissibility',
    'chance of infecting a contact at which R0 = 1',
    ({ measures }) => percent(measures.threshold),
  ],
  [
    'Threshold: rate / recovery',
    'the same for SIR rates, with weights',
    ({ measures }) => figure(measures.rate_threshold),
  ],
];

/** The measures with a column for each graph, then any layers and groups. */
export function graphTables(graphs: readonly GraphSummary[]): Table[] {
  const several = graphs.length > 1;
  const measures = {
    title: 'Measures',
    columns: ['', ...graphs.map(({ name }) => (several ? name : ''))],
    rows: ROWS.map(([text, detail, cellOf]) => [{ text, detail }, ...graphs.map(cellOf)]),
  };
  const parts = graphs.flatMap(({ name, nodes, layers, groups }): Table[] => [
    {
      title: several ? `Layers: ${name}` : 'Layers',
      columns: ['', 'Edges', 'Mean degree'],
      rows: layers.map(({ name: text, edges }) => [{ text }, figure(edges), figure((2 * edges) / nodes)]),
    },
    {
      title: several ? `Groups: ${name}` : 'Groups',
      note:
        groups.length > MOST_GROUPS_LISTED
          ? `The first ${MOST_GROUPS_LISTED} of ${formatNumber(groups.length)}.`
          : undefined,
      columns: ['', 'People', 'Edges within', 'Edges to others'],
      rows: groups
        .slice(0, MOST_GROUPS_LISTED)
        .map((group) => [
          { text: group.name },
          figure(group.nodes),
          figure(group.edges_within),
          figure(group.edges_out),
        ]),
    },
  ]);
  return [measures, ...parts.filter(({ rows }) => rows.length > 0)];
}

export function descriptionLines(graphs: readonly GraphSummary[]): string[] {
  return graphs.map(({ name, description }) => (graphs.length > 1 ? `${name}: ${description}` : description));
}

export function caveatLines(graphs: readonly GraphSummary[]): string[] {
  return [...new Set(graphs.flatMap(({ caveat }) => caveat ?? []))].map((caveat) => {
    const names = graphs.filter((graph) => graph.caveat === caveat).map(({ name }) => name);
    return names.length < graphs.length ? `${names.join('; ')}: ${caveat}` : caveat;
  });
}
