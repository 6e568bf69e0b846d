import type { GraphContent } from '../../ensemble/graph/result.ts';
import { withXmlCharacters } from '../markup.ts';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

function escaped(text: string): string {
  return withXmlCharacters(text).replace(/[&<>"\t\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function lostInXml({ labels, attributes, layerNames }: GraphContent): string[] {
  const texts = [labels, layerNames, [...attributes.keys()], ...attributes.values()];
  const isChanged = texts.some((each) => each.some((text) => withXmlCharacters(text) !== text));
  return isChanged ? ['control characters, which become spaces'] : [];
}

/** Labels that differ only in a control character must still name two nodes. */
function idsOf(labels: readonly string[]): string[] {
  let taken: Set<string> | undefined;
  return labels.map((label) => {
    let id = withXmlCharacters(label);
    if (id === label) return escaped(id);
    taken ??= new Set(labels);
    while (taken.has(id)) id += '_';
    taken.add(id);
    return escaped(id);
  });
}

export function* graphMl(graph: GraphContent): Generator<string> {
  const { ends, directed, weights, layers, attributes } = graph;
  const [ids, layerNames] = [idsOf(graph.labels), graph.layerNames.map(escaped)];
  const columns = [...attributes.values()];
  yield `${DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n`;
  for (const [i, name] of [...attributes.keys()].entries())
    yield `  <key id="d${i}" for="node" attr.name="${escaped(name)}" attr.type="string"/>\n`;
  if (weights) yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n';
  if (layers) yield '  <key id="layer" for="edge" attr.name="layer" attr.type="string"/>\n';
  yield `  <graph edgedefault="${directed ? 'directed' : 'undirected'}">\n`;
  for (const [node, id] of ids.entries()) {
    const data = columns.map(
      (values, i) => values[node] && `<data key="d${i}">${escaped(values[node])}</data>`,
    );
    yield element('node', `id="${id}"`, data.join(''));
  }
  for (let edge = 0; 2 * edge < ends.length; edge++) {
    const weight = weights ? `<data key="weight">${weights[edge]}</data>` : '';
    const layer = layers ? `<data key="layer">${layerNames[layers[edge]]}</data>` : '';
    yield element(
      'edge',
      `source="${ids[ends[2 * edge]]}" target="${ids[ends[2 * edge + 1]]}"`,
      weight + layer,
    );
  }
  yield '  </graph>\n</graphml>\n';
}

export function* gexf(graph: GraphContent): Generator<string> {
  const { labels, ends, directed, weights, layers, attributes } = graph;
  const columns = [...attributes.values()];
  const declared = (owner: string, names: readonly string[]): string => {
    const each = names.map((name, i) => `<attribute id="${i}" title="${escaped(name)}" type="string"/>`);
    return names.length > 0 ? element('attributes', `class="${owner}"`, each.join('')) : '';
  };
  const valued = (values: readonly string[]): string => {
    const each = values
      .map((value, i) => value && `<attvalue for="${i}" value="${escaped(value)}"/>`)
      .join('');
    return each && `<attvalues>${each}</attvalues>`;
  };
  yield `${DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n`;
  yield `  <graph defaultedgetype="${directed ? 'directed' : 'undirected'}" mode="static">\n`;
  // An attribute called "label" would be taken for the node's own.
  yield declared(
    'node',
    [...attributes.keys()].map((name) => (name === 'label' ? 'label_' : name)),
  );
  yield `${declared('edge', layers ? ['layer'] : [])}  <nodes>\n`;
  for (const [node, label] of idsOf(labels).entries())
    yield element('node', `id="${node}" label="${label}"`, valued(columns.map((values) => values[node])));
  yield '  </nodes>\n  <edges>\n';
  const layerValues = graph.layerNames.map((name) => valued([name]));
  for (let edge = 0; 2 * edge < ends.length; edge++) {
    const weight = weights ? ` weight="${weights[edge]}"` : '';
    const pair = `source="${ends[2 * edge]}" target="${ends[2 * edge + 1]}"`;
    yield element('edge', `id="${edge}" ${pair}${weight}`, layers ? layerValues[layers[edge]] : '');
  }
  yield '  </edges>\n  </graph>\n</gexf>\n';
}

function element(name: string, attributes: string, content: string): string {
  return `    <${name} ${attributes}${content ? `>${content}</${name}>` : '/>'}\n`;
}
