import { existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { listOf } from '../../base/format.ts';
import { refuse } from '../../base/problem.ts';
import type { GraphResult } from '../../ensemble/graph/result.ts';
import { checkDestination, type Destination, writeFolder } from '../../node/results/folder.ts';
import { type Exporter, EXPORTERS } from '../../report/graph/export.ts';
import { distributionCsv, graphJson, nodesCsv } from '../../report/graph/files.ts';
import { graphText } from '../../report/graph/text.ts';
import { deliver, destinationIn, notify, type Tables } from '../delivery.ts';
import { type GraphFlags, graphsFromFlags } from './flags.ts';
import { printWarning } from '../scenario/flags.ts';

interface Export {
  readonly path: string;
  readonly exporter: Exporter;
  readonly destination: Destination;
}

const NAMES = ['graph.json', 'report.html', 'degrees.csv', 'components.csv', 'path-lengths.csv', 'nodes.csv'];

export async function graphCommand(file: string, flags: GraphFlags): Promise<void> {
  const overwrite = flags.force ?? false;
  const exports = [...new Set(flags.export)].map((path) => planExport(path, overwrite));
  const destination = destinationIn(flags.out, NAMES, flags);

  const result = await graphsFromFlags(file, flags);
  if (exports.length > 0 && result.graphs.length > 1)
    refuse(
      `the scenario has ${result.graphs.length} different graphs, and --export writes one`,
      `Choose it, such as --case "${result.graphs[0].summary.name}".`,
    );
  const json = (): string => graphJson(result);
  const text = (): string => graphText(result, process.stdout.columns || 120);
  await deliver({ text, json, tables: () => tablesOf(result) }, flags, destination, async () => {
    const { renderGraphReport } = await import('../../report/graph/page.ts');
    const { offscreenDocument } = await import('../../report/offscreen.ts');
    return { 'graph.json': [json()], 'report.html': [renderGraphReport(result, offscreenDocument())] };
  });
  if (exports.length === 0) return;
  const content = result.graphs[0].content();
  for (const { path, exporter, destination: place } of exports) {
    const lost = exporter.loses(content);
    if (lost.length > 0)
      printWarning({
        cause: `this format leaves out ${listOf(lost)}`,
        fix: `${/\.(graphml|gexf)$/i.test(path) ? 'GML' : 'GraphML'} has room for more.`,
        place: { file: path },
      });
    const folder = await writeFolder(place, new Map([[basename(path), exporter.write(content)]]));
    notify(`Graph: ${join(folder, basename(path))}`, flags);
  }
}

function planExport(path: string, overwrite: boolean): Export {
  const exporter = EXPORTERS.get(extname(path).slice(1).toLowerCase());
  if (!exporter) {
    const endings = [...EXPORTERS.keys()].map((ending) => `.${ending}`);
    refuse(`the name ${path} does not say which format to write`, `End it in ${listOf(endings, 'or')}.`);
  }
  if (existsSync(path) && statSync(path).isDirectory()) refuse(`${path} is a folder`, 'Name a file.');
  if (!overwrite && existsSync(path))
    refuse(`${path} already exists`, 'Choose another name, or pass --force to replace it.');
  const destination = { folder: dirname(path), names: [basename(path)], overwrite };
  checkDestination(destination);
  return { path, exporter, destination };
}

function tablesOf(result: GraphResult): Tables {
  return {
    'degrees.csv': distributionCsv(result, ['degree', 'people'], (graph) => graph.degrees),
    'components.csv': distributionCsv(result, ['size', 'components'], (graph) => graph.component_sizes),
    'path-lengths.csv': distributionCsv(result, ['length', 'share'], (graph) => graph.path_lengths),
    ...(result.graphs.length === 1 && { 'nodes.csv': nodesCsv(result.graphs[0].content()) }),
  };
}
