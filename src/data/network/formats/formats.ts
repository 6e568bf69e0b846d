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
  if (/(^|^(Creator|Version)\s.*\s)graph\s*\[/m.test(lines.join('\n'))) return 'GML';
  if (/^(\{\s*("|$)|\[\s*([[{]|$)|(strict\s+)?(di)?graph\b[^{]*\{)/.test(lines[0] ?? '')) {
    const fix = 'Export it as an edge list, GraphML, GEXF, GML, Pajek or Matrix Market.';
    refuseFile(name, 'graphs in JSON or DOT cannot be read', fix);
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
