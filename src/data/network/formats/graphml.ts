import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';
import { type Element, walkXml } from './xml.ts';

/** Graphs nested in nodes are read as part of the outer one. */
export function readGraphMl(builder: GraphBuilder): NetworkFile {
  const keyNames = new Map<string | undefined, string>();
  const nodeDefaults = new Map<string, string>();
  const edgeDefaults = new Map<string, string>();
  const nodes: number[] = [];
  let graphs = 0;
  let idsAreSerial = true;
  const open = ({ name, attributes, offset, parent }: Element): void => {
    if (name === 'key') {
      keyNames.set(attributes.id, attributes['attr.name'] ?? attributes.id ?? '');
    } else if (name === 'graph' && parent?.name === 'graphml' && graphs++ > 0) {
      builder.refuse(offset, 'this is a second graph', 'Keep one graph in each file.');
    } else if (parent?.name !== 'graph') {
      return;
    } else if (name === 'node') {
      nodes.push(builder.declare(attributes.id, offset));
      idsAreSerial &&= /^n\d+$/.test(attributes.id ?? '');
    } else if (name === 'edge') {
      const { source, target, directed } = attributes;
      const isArc = directed ? /^(true|1)$/i.test(directed) : parent.attributes.edgedefault === 'directed';
      builder.addEdge(builder.named(source, offset), builder.named(target, offset), isArc, offset);
    } else if (name === 'hyperedge') {
      builder.refuse(offset, 'a hyperedge cannot be read', 'Give an edge for each pair in it.');
    }
  };
  const close = ({ name, attributes, offset, parent, text }: Element): void => {
    if (name === 'default' && parent?.name === 'key') {
      const { id, for: owner = 'all' } = parent.attributes;
      if (owner === 'node' || owner === 'all') nodeDefaults.set(keyNames.get(id) ?? '', text.trim());
      if (owner === 'edge' || owner === 'all') edgeDefaults.set(keyNames.get(id) ?? '', text);
    } else if (name === 'node' && parent?.name === 'graph') {
      nodes.pop();
    } else if (name === 'data' && text !== '' && parent?.parent?.name === 'graph') {
      const key = keyNames.get(attributes.key) ?? attributes.key ?? '';
      if (parent.name === 'node') builder.setAttribute(nodes[nodes.length - 1], key, text);
      if (parent.name === 'edge') builder.setEdgeAttribute(key, text, offset);
    }
  };
  walkXml(builder, { open, close });
  // igraph and yEd number their nodes n0, n1 and so on, and keep the real names in an attribute.
  const label = idsAreSerial
    ? ['name', 'label'].find((name) => [...keyNames.values()].includes(name))
    : undefined;
  return builder.finish({ format: 'GraphML', label, nodeDefaults, edgeDefaults });
}
