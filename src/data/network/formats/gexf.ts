import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';
import { type Element, walkXml } from './xml.ts';

const TIME_ATTRIBUTES = ['start', 'end', 'startopen', 'endopen', 'timestamp', 'timestamps', 'intervals'];

/** Versions 1.1 to 1.3. */
export function readGexf(builder: GraphBuilder): NetworkFile {
  const titles = { node: new Map<string | undefined, string>(), edge: new Map<string | undefined, string>() };
  const defaults = { node: new Map<string, string>(), edge: new Map([['weight', '1']]) };
  const classOf = (list: Element | undefined): 'node' | 'edge' =>
    list?.attributes.class === 'edge' ? 'edge' : 'node';
  const nodes: number[] = [];
  let defaultType: string | undefined;
  let graphs = 0;
  const open = ({ name, attributes, offset, parent }: Element): void => {
    builder.hasTimes ||= name !== 'graph' && TIME_ATTRIBUTES.some((key) => attributes[key] !== undefined);
    if (name === 'graph') {
      if (graphs++ > 0) builder.refuse(offset, 'this is a second graph', 'Keep one graph in each file.');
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
        type?.toLowerCase() === 'directed',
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
  return builder.finish({
    format: 'GEXF',
    label: 'label',
    nodeDefaults: defaults.node,
    edgeDefaults: defaults.edge,
  });
}
