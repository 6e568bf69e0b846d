import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';
import { type Element, walkXml } from './xml.ts';

/** Versions 1.1 to 1.3. */
export function readGexf(builder: GraphBuilder): NetworkFile {
  const titles = { node: new Map<string | undefined, string>(), edge: new Map<string | undefined, string>() };
  const defaults = { node: new Map<string, string>(), edge: new Map([['weight', '1']]) };
  const classOf = (list: Element | undefined): 'node' | 'edge' =>
    list?.attributes.class === 'edge' ? 'edge' : 'node';
  const nodes: number[] = [];
  let defaultType: string | undefined;
  let hasTimes = false;
  const open = ({ name, attributes, offset, parent }: Element): void => {
    hasTimes ||=
      (attributes.start ?? attributes.end ?? attributes.timestamp) !== undefined && name !== 'graph';
    if (name === 'graph') {
      defaultType = attributes.defaultedgetype;
    } else if (name === 'attribute') {
      titles[classOf(parent)].set(attributes.id, attributes.title ?? attributes.id ?? '');
    } else if (name === 'node') {
      const node = builder.declare(attributes.id, offset);
      nodes.push(node);
      if (attributes.label) builder.setAttribute(node, 'label', attributes.label);
    } else if (name === 'edge') {
      const { source, target, weight, type = defaultType } = attributes;
      builder.addEdge(
        builder.named(source, offset),
        builder.named(target, offset),
        type === 'directed',
        offset,
      );
      if (weight !== undefined) builder.setEdgeAttribute('weight', weight, offset);
    } else if (name === 'attvalue') {
      const { id, for: key = id, value = '' } = attributes;
      const owner = parent?.parent?.name;
      if (owner === 'node')
        builder.setAttribute(nodes[nodes.length - 1], titles.node.get(key) ?? key ?? '', value);
      if (owner === 'edge') builder.setEdgeAttribute(titles.edge.get(key) ?? key ?? '', value, offset);
    }
  };
  const close = ({ name, parent, text }: Element): void => {
    if (name === 'node') nodes.pop();
    if (name !== 'default' || parent?.name !== 'attribute') return;
    const owner = classOf(parent.parent);
    defaults[owner].set(titles[owner].get(parent.attributes.id) ?? '', text.trim());
  };
  walkXml(builder, { open, close });
  if (hasTimes) {
    builder.warn({
      cause: 'the times in this file are not read, so every edge is there throughout',
      fix: 'To replay contacts, give them as rows of time, node and node.',
      place: { file: builder.file.name },
    });
  }
  return builder.finish({
    format: 'GEXF',
    label: 'label',
    nodeDefaults: defaults.node,
    edgeDefaults: defaults.edge,
  });
}
