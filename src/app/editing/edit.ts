/** Changes one value of a scenario in its text, so that the comments and the layout stay as the user wrote them. */
import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  parseDocument,
  Parser,
  type YAMLMap,
} from 'yaml';
import { formatPath, type Path, refuse } from '../../base/problem.ts';
import { joinListKeys } from '../../scenario/source.ts';

/** YAML for a path, or undefined to remove what is there. */
export type Edit = readonly [path: Path, yaml: string | undefined];

type Entry = Pair<ParsedNode, ParsedNode | null>;

/** Text as a YAML value that is safe inside braces, with quotes only if it needs them. */
export function scalarOf(text: string): string {
  const isPlain = /^(-?[\p{L}\p{N}(._])[\p{L}\p{N} ()*/+\-^.%<>=!&|_]*$/u.test(text) && !text.endsWith(' ');
  return isPlain ? text : JSON.stringify(text);
}

/** Data as YAML on one line. */
export function flowOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(flowOf).join(', ')}]`;
  if (typeof value === 'string')
    return /^0\d|^(null|true|false)$/i.test(value) ? JSON.stringify(value) : scalarOf(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return `{${Object.entries(value)
    .map(([key, item]) => `${scalarOf(key)}: ${flowOf(item)}`)
    .join(', ')}}`;
}

function documentOf(text: string): Document.Parsed {
  const document = parseDocument(text, { stringKeys: true });
  joinListKeys(document);
  return document;
}

export function withValues(text: string, edits: readonly Edit[]): string {
  return edits.reduce((edited, [path, yaml]) => withValue(edited, path, yaml), text);
}

/** Puts `yaml` at a path of keys. Undefined removes the key. It is one line, or for a whole section a block after a line break. */
export function withValue(text: string, path: Path, yaml: string | undefined): string {
  const document = documentOf(text);
  if (document.errors.length > 0 || !isMap(document.contents))
    refuse('the scenario is not valid YAML', 'Repair it in the editor first.');
  let map = document.contents;
  for (const [depth, key] of path.entries()) {
    const rest = path.slice(depth + 1);
    const entry = map.items.find((item) => isScalar(item.key) && item.key.value === String(key).trim());
    if (!entry) return yaml === undefined ? text : added(text, map, path.slice(depth), yaml);
    if (rest.length === 0) {
      if (yaml !== undefined) return replaced(text, entry, yaml);
      // A map without keys would read as null, which only a whole section may be.
      if (map.items.length > 1 || depth === 0) return removed(text, map, entry);
      return withValue(text, path.slice(0, -1), depth === 1 ? undefined : '{}');
    }
    const inner = isAlias(entry.value) ? entry.value.resolve(document) : entry.value;
    if (isSeq(inner)) refuse(`${formatPath(path)} is inside a list`, 'Change it in the editor.');
    if (!isMap(inner)) return yaml === undefined ? text : replaced(text, entry, nested(rest, yaml));
    map = inner as YAMLMap.Parsed;
  }
  return text;
}

/** Renames the key at a path, where it stands. */
export function withKey(text: string, path: Path, name: string): string {
  const map = documentOf(text).getIn(path.slice(0, -1));
  const entries = isMap(map) ? (map as YAMLMap.Parsed).items : [];
  const entry = entries.find(({ key }) => isScalar(key) && key.value === path.at(-1));
  return entry ? spliced(text, entry.key.range[0], entry.key.range[1], flowOf(name)) : text;
}

/** The keys that lead to a spot in the text. Lines and columns count from 1. */
export function pathAt(text: string, line: number, column: number): string[] {
  const at = text.split('\n', line - 1).reduce((offset, { length }) => offset + length + 1, column - 1);
  const inside = (node: unknown): string[] => {
    const entries = isMap(node) ? (node as YAMLMap.Parsed).items : [];
    const entry = entries.findLast(({ key }) => key.range[0] <= at);
    return entry && isScalar(entry.key) ? [String(entry.key.value), ...inside(entry.value)] : [];
  };
  return inside(documentOf(text).contents);
}

/** By key of a section, the comment at the end of its line. */
export function remarksOn(text: string, section: string): Map<string, string> {
  const map = parseDocument(text).get(section);
  const entries = isMap(map) ? (map as YAMLMap.Parsed).items : [];
  return new Map(
    entries.flatMap(({ key, value }) =>
      isScalar(key) && value?.comment ? [[String(key.value), value.comment.trim()]] : [],
    ),
  );
}

function nested(path: Path, yaml: string): string {
  return path.reduceRight<string>((inner, key) => `{${scalarOf(String(key))}: ${inner}}`, yaml);
}

function spliced(text: string, from: number, to: number, insert: string): string {
  return text.slice(0, from) + insert + text.slice(to);
}

function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
}

function lineEnd(text: string, at: number): number {
  return at + text.slice(at).search(/\r?\n|$/);
}

/** Where the last thing written in an entry or a value ends, before any comment or line break. */
function endOf(text: string, { key, value }: Entry): number {
  const inBlock = (node: ParsedNode): number => {
    if (isMap(node) && !node.flow) return endOf(text, node.items[node.items.length - 1]);
    if (isSeq(node) && !node.flow) return inBlock(node.items[node.items.length - 1]);
    return text.slice(0, node.range[1]).trimEnd().length;
  };
  if (value && value.range[1] > value.range[0]) return inBlock(value);
  return key.range[1] + (/^\s*:/.exec(text.slice(key.range[1]))?.[0].length ?? 0);
}

function commentsIn(text: string, from: number, to: number): string[] {
  const comments: string[] = [];
  const search = (token: unknown): void => {
    if (typeof token !== 'object' || token === null) return;
    const { type, offset, source } = token as { type?: string; offset: number; source: string };
    if (type !== 'comment') Object.values(token).forEach(search);
    else if (offset >= from && offset < to) comments[offset] = source;
  };
  if (text.slice(from, to).includes('#')) search([...new Parser().parse(text)]);
  return Object.values(comments);
}

/** Replaces a stretch of text. Any comments in it move to the lines above `anchor`. */
function overwritten(text: string, anchor: number, from: number, to: number, insert: string): string {
  const line = lineStart(text, anchor);
  const indent = /^ */.exec(text.slice(line))?.[0];
  const comments = commentsIn(text, from, to).map((comment) => `${indent}${comment}\n`);
  return spliced(spliced(text, from, to, insert), line, line, comments.join(''));
}

function replaced(text: string, entry: Entry, yaml: string): string {
  const { key, value } = entry;
  const isInline =
    value && value.range[1] > value.range[0] && !text.slice(key.range[1], value.range[0]).includes('\n');
  const isBlock = yaml.startsWith('\n');
  const [from, insert] =
    isInline && !isBlock ? [value.range[0], yaml] : [key.range[1], `:${isBlock ? '' : ' '}${yaml}`];
  return overwritten(text, key.range[0], from, endOf(text, entry), insert);
}

function added(text: string, map: YAMLMap.Parsed, [key, ...rest]: Path, yaml: string): string {
  const name = scalarOf(String(key));
  const last = map.items.at(-1);
  if (map.flow || !last) {
    const at = last ? endOf(text, last) : map.range[0] + 1;
    return spliced(text, at, at, `${last ? ', ' : ''}${name}: ${nested(rest, yaml)}`);
  }
  const indent = ' '.repeat(last.key.range[0] - lineStart(text, last.key.range[0]));
  const at = lineEnd(text, endOf(text, last));
  const lines =
    indent === '' && rest.length > 0
      ? `\n${name}:\n  ${scalarOf(String(rest[0]))}: ${nested(rest.slice(1), yaml)}`
      : `${indent}${name}: ${nested(rest, yaml)}`;
  return spliced(text, at, at, `\n${lines}`);
}

function removed(text: string, map: YAMLMap.Parsed, entry: Entry): string {
  const [start, end] = [entry.key.range[0], endOf(text, entry)];
  if (!map.flow) {
    const to = text.indexOf('\n', end) + 1 || text.length;
    return overwritten(text, start, lineStart(text, start), to, '');
  }
  const position = map.items.indexOf(entry);
  const [before, after] = [map.items[position - 1], map.items[position + 1]] as (Entry | undefined)[];
  if (after) return overwritten(text, start, start, after.key.range[0], '');
  const from = before ? endOf(text, before) : start;
  return overwritten(text, from, from, end, '');
}
