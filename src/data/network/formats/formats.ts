/** Tells the formats of graph files apart by their content, and loads only the reader that is needed. */
import type { Warn } from '../../../base/problem.ts';
import type { NetworkFile } from '../network-file.ts';
import { refuseFile, type TextFile } from '../../text.ts';
import { isAdjacencyMatrix, readAdjacencyMatrix } from './adjacency-matrix.ts';
import type { DeclaredOptions, GraphBuilder } from './builder.ts';
import { linesOf } from './lines.ts';

const READERS = {
  GraphML: async () => (await import('./graphml.ts')).readGraphMl,
  GEXF: async () => (await import('./gexf.ts')).readGexf,
  GML: async () => (await import('./gml.ts')).readGml,
  Pajek: async () => (await import('./pajek.ts')).readPajek,
  'Matrix Market': async () => (await import('./matrix-market.ts')).readMatrixMarket,
  'an adjacency matrix': () => Promise.resolve(readAdjacencyMatrix),
} satisfies Record<string, () => Promise<(builder: GraphBuilder) => NetworkFile>>;

export type DeclaredFormat = keyof typeof READERS;

const HEAD_CHARACTERS = 100_000;
const HEAD_LINES = 20;

/** Formats that would otherwise pass for an edge list, each with a test of its first lines and its first characters. */
const UNREAD_FORMATS: readonly [string, (lines: readonly string[], head: string) => boolean][] = [
  [
    'JSON or DOT',
    ([first = '']) => /^(\{\s*("|$)|\[\s*([[{]|$)|(strict\s+)?(di)?graph\b[^{]*\{)/.test(first),
  ],
  ['DIMACS', (lines) => /^p [a-z]+ \d+ \d+$/.test(lines.find((line) => !/^c( |$)/.test(line)) ?? '')],
  ["UCINET's DL", (lines) => /^dl[\s,]+n[rc]?\s*=\s*\d/i.test(lines.join(' '))],
  ['LEDA', ([first]) => first === 'LEDA.GRAPH'],
  ['LGL', (_, head) => isLgl(head)],
];

/** LGL has "# node" above that node's neighbours, each perhaps with a weight. The same names come up in both roles. */
function isLgl(head: string): boolean {
  if (!/^# \S+\n/.test(head)) return false;
  const lines = head.trim().split('\n').slice(0, 1000);
  if (!lines.every((line) => /^(# \S+|[^\s#,;]+( [\d.e+-]+)?)$/.test(line))) return false;
  const headings = new Set(lines.map((line) => /^# (.*)/.exec(line)?.[1]));
  return lines.some((line) => line[0] !== '#' && headings.has(line.split(' ')[0]));
}

/** Undefined for anything that may be an edge list. A table is one if the scenario names its columns. */
export function formatOf(file: TextFile, namesColumns: boolean): DeclaredFormat | undefined {
  const { name, text } = file;
  const head = text.slice(0, HEAD_CHARACTERS).trimStart();
  if (/^%+\s*MatrixMarket/i.test(head)) return 'Matrix Market';
  if (/^<([?!]|(\w+:)?(graphml|gexf|html)\b)/i.test(head)) {
    const root = /<(?:\w+:)?(graphml|gexf)[\s>]/.exec(head)?.[1];
    if (root) return root === 'gexf' ? 'GEXF' : 'GraphML';
    refuseFile(
      name,
      'this is a web page, or XML that is neither GraphML nor GEXF',
      'If it was downloaded, fetch the raw file.',
    );
  }
  const lines = [...linesOf(head)].slice(0, HEAD_LINES).map((line) => line.text);
  if (/^\*(vertices|network|edges|arcs)(\s|$)/i.test(lines[0] ?? '')) return 'Pajek';
  // Any text may come before the nodes.
  if (/^[ \t]*\*vertices[ \t]+\d/im.test(head) && !/^\s*graph\s*\[/m.test(head)) return 'Pajek';
  if (/(^|^(Creator|Version)\s.*\s)graph\s*\[/m.test(lines.join('\n'))) return 'GML';
  const unread = UNREAD_FORMATS.find(([, isIt]) => isIt(lines, head))?.[0];
  if (unread) {
    const fix = 'Export it as an edge list, GraphML, GEXF, GML, Pajek or Matrix Market.';
    refuseFile(name, `graphs in ${unread} cannot be read`, fix);
  }
  return !namesColumns && isAdjacencyMatrix(file) ? 'an adjacency matrix' : undefined;
}

export async function readDeclared(
  format: DeclaredFormat,
  file: TextFile,
  options: DeclaredOptions,
  warn: Warn,
): Promise<NetworkFile> {
  const [read, { GraphBuilder }] = await Promise.all([READERS[format](), import('./builder.ts')]);
  return read(new GraphBuilder(file, options, warn));
}

/** XML that declares an encoding other than UTF-8, as UTF-8. Any other bytes come back as they are. */
export function inDeclaredEncoding(bytes: Uint8Array): Uint8Array {
  const declaration = String.fromCharCode(...bytes.subarray(0, 100));
  const encoding = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(declaration)?.[1];
  const decoded = (label: string): string | undefined => {
    try {
      // Without streaming, Node 20 decodes Windows-1252 as Latin-1.
      return new TextDecoder(label, { fatal: true }).decode(bytes, { stream: true });
    } catch {
      return undefined;
    }
  };
  // An editor that saves as UTF-8 leaves the declaration as it was.
  const text = encoding && decoded('utf-8') === undefined ? decoded(encoding) : undefined;
  return text === undefined ? bytes : new TextEncoder().encode(text);
}
