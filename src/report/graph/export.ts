/** A graph in each of the formats that can be read. */
import { countOf } from '../../base/format.ts';
import type { GraphContent } from '../../ensemble/graph/result.ts';
import { csvLine } from '../csv.ts';
import { gexf, graphMl, lostInXml } from './export-xml.ts';

export interface Exporter {
  readonly write: (graph: GraphContent) => Iterable<string>;
  /** What the format has no place for, as phrases. */
  readonly loses: (graph: GraphContent) => string[];
}

const nothing = (): string[] => [];
const lostAttributes = ({ attributes }: GraphContent): string[] =>
  attributes.size > 0 ? ['the node attributes'] : [];
const lostLayers = ({ layers }: GraphContent): string[] => (layers ? ['the layers'] : []);

/** By the ending of a file's name. */
export const EXPORTERS: ReadonlyMap<string, Exporter> = new Map([
  ['csv', { write: edgeList, loses: (graph) => [...lostInEdgeList(graph), ...lostAttributes(graph)] }],
  ['graphml', { write: graphMl, loses: lostInXml }],
  ['gexf', { write: gexf, loses: lostInXml }],
  ['gml', { write: gml, loses: nothing }],
  ['net', { write: pajek, loses: (graph) => [...lostAttributes(graph), ...lostLayers(graph)] }],
  [
    'mtx',
    {
      write: matrixMarket,
      loses: (graph) => [...lostInMatrix(graph), ...lostAttributes(graph), ...lostLayers(graph)],
    },
  ],
] satisfies [string, Exporter][]);

function* edgeList({ labels, ends, weights, layers, layerNames }: GraphContent): Generator<string> {
  // A row that began with such a label would be read as a comment.
  const numbered = labels.some((label) => /^(#|%|\/\/)/.test(label));
  const cells = labels.map((label) => csvLine([label]).slice(0, -1));
  const layerCells = layerNames.map((name) => csvLine([name]).slice(0, -1));
  yield `${numbered ? 'edge,' : ''}source,target${weights ? ',weight' : ''}${layers ? ',layer' : ''}\n`;
  for (let edge = 0; 2 * edge < ends.length; edge++) {
    const rest = (weights ? `,${weights[edge]}` : '') + (layers ? `,${layerCells[layers[edge]]}` : '');
    yield `${numbered ? `e${edge},` : ''}${cells[ends[2 * edge]]},${cells[ends[2 * edge + 1]]}${rest}\n`;
  }
}

function lostInEdgeList({ labels, ends, directed }: GraphContent): string[] {
  const hasEdge = new Uint8Array(labels.length);
  for (const node of ends) hasEdge[node] = 1;
  const alone = hasEdge.filter((flag) => flag === 0).length;
  return [
    ...(alone > 0 ? [`${countOf(alone, 'person', 'people')} without contacts`] : []),
    ...(directed ? ['the mark that edges are directed'] : []),
  ];
}

/** GML is ASCII by its specification, and neither it nor Pajek can hold a quote in a string. */
function quoted(text: string, unsafe = /[^ -~]|["&]/gu): string {
  return `"${text.replace(unsafe, (character) => `&#${character.codePointAt(0)};`)}"`;
}

function* gml({
  labels,
  ends,
  directed,
  weights,
  layers,
  layerNames,
  attributes,
}: GraphContent): Generator<string> {
  const taken = new Set(['id', 'label']);
  const columns = [...attributes].map(([name, values]) => {
    let key = name.replace(/\W/g, '_').replace(/^(?![a-z])/i, 'column_');
    while (taken.has(key)) key += '_';
    taken.add(key);
    return { key, values };
  });
  yield `graph [\n  directed ${Number(directed)}\n`;
  for (const [node, label] of labels.entries()) {
    const rest = columns.map(({ key, values }) => (values[node] ? ` ${key} ${quoted(values[node])}` : ''));
    yield `  node [ id ${node} label ${quoted(label)}${rest.join('')} ]\n`;
  }
  for (let edge = 0; 2 * edge < ends.length; edge++) {
    // A real number in GML has a point, also before an exponent.
    const weight = weights ? ` weight ${String(weights[edge]).replace(/^(\d)e/, '$1.0e')}` : '';
    const layer = layers ? ` layer ${quoted(layerNames[layers[edge]])}` : '';
    yield `  edge [ source ${ends[2 * edge]} target ${ends[2 * edge + 1]}${weight}${layer} ]\n`;
  }
  yield ']\n';
}

function* pajek({ labels, ends, directed, weights }: GraphContent): Generator<string> {
  yield `*Vertices ${labels.length}\n`;
  for (const [node, label] of labels.entries()) yield `${node + 1} ${quoted(label, /["&\\\p{Cc}]/gu)}\n`;
  yield directed ? '*Arcs\n' : '*Edges\n';
  for (let at = 0; at < ends.length; at += 2)
    yield `${ends[at] + 1} ${ends[at + 1] + 1}${weights ? ` ${weights[at / 2]}` : ''}\n`;
}

function* matrixMarket({ labels, ends, directed, weights }: GraphContent): Generator<string> {
  yield `%%MatrixMarket matrix coordinate ${weights ? 'real' : 'pattern'} ${directed ? 'general' : 'symmetric'}\n`;
  yield `${labels.length} ${labels.length} ${ends.length / 2}\n`;
  // A symmetric matrix lists its lower triangle, and an edge without direction comes with its lower end first.
  const row = directed ? 0 : 1;
  for (let at = 0; at < ends.length; at += 2)
    yield `${ends[at + row] + 1} ${ends[at + 1 - row] + 1}${weights ? ` ${weights[at / 2]}` : ''}\n`;
}

function lostInMatrix({ labels, weights }: GraphContent): string[] {
  return [
    ...(labels.some((label, node) => label !== String(node + 1)) ? ['the labels'] : []),
    ...(weights?.includes(0) ? ['edges of weight 0'] : []),
  ];
}
