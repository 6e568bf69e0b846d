import { namesTimes } from '../warnings.ts';
import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';
import { withoutEntities } from './entities.ts';

interface Entry {
  readonly key: string;
  readonly value: string;
  readonly offset: number;
}

/** A bracketed list, with the plain values directly in it. */
interface List {
  readonly key: string;
  readonly offset: number;
  readonly entries: Entry[];
}

const DAMAGED =
  'The file may be damaged or cut short. GML is keys, each followed by a value or a list in [ ].';

export function readGml(builder: GraphBuilder): NetworkFile {
  let graphs = 0;
  let directed = false;
  for (const { list, within } of lists(builder)) {
    const { key, offset, entries } = list;
    const graph = within.at(0) ?? list;
    if (graph.key !== 'graph') continue;
    builder.hasTimes ||= within[1]?.key === 'edge' && namesTimes(key);
    if (within.length > 1) continue;
    if (list === graph) {
      directed = /^(1|1\.0|true)$/i.test(valueIn(graph, 'directed') ?? '');
      if (graphs++ > 0) builder.refuse(offset, 'this is a second graph', 'Keep one graph in each file.');
    } else if (key === 'node') {
      const node = builder.declare(valueIn(list, 'id'), offset);
      for (const entry of entries) if (entry.key !== 'id') builder.setAttribute(node, entry.key, entry.value);
    } else if (key === 'edge') {
      const [source, target] = ['source', 'target'].map((end) => builder.named(valueIn(list, end), offset));
      builder.addEdge(source, target, false, offset);
      for (const entry of entries)
        if (entry.key !== 'source' && entry.key !== 'target')
          builder.setEdgeAttribute(entry.key, entry.value, entry.offset);
    }
  }
  return builder.finish({ format: 'GML', directed, label: builder.hasAttribute('label') ? 'label' : 'name' });
}

function valueIn({ entries }: List, key: string): string | undefined {
  return entries.find((entry) => entry.key === key)?.value;
}

/** Each list as it closes, with those around it from the outermost in. */
function* lists(builder: GraphBuilder): Generator<{ list: List; within: readonly List[] }> {
  const open: List[] = [];
  let key: string | undefined;
  let keyAt = 0;
  for (const { 0: token, index } of builder.file.text.matchAll(/#.*|"[^"]*"?|[[\]]|[^\s"[\]]+/g)) {
    if (token[0] === '#') continue;
    if (key === undefined && token === ']') {
      const list = open.pop() ?? builder.refuse(index, 'this bracket closes nothing', DAMAGED);
      yield { list, within: open };
    } else if (key === undefined) {
      if (!/^[\p{L}_]/u.test(token)) builder.refuse(index, 'expected a key here', DAMAGED);
      [key, keyAt] = [token, index];
    } else {
      const quoted = token[0] === '"';
      if (token === ']') builder.refuse(keyAt, `"${key}" has no value`, DAMAGED);
      if (quoted && (token.length < 2 || !token.endsWith('"')))
        builder.refuse(index, 'a quote is never closed', 'Add the closing quote.');
      if (token === '[') open.push({ key, offset: keyAt, entries: [] });
      else
        open
          .at(-1)
          ?.entries.push({ key, value: quoted ? withoutEntities(token.slice(1, -1)) : token, offset: index });
      key = undefined;
    }
  }
  const unclosed = open.at(-1);
  if (unclosed) builder.refuse(unclosed.offset, `this "${unclosed.key}" is never closed`, DAMAGED);
}
