// Which modules the builds put together.
import { join } from 'node:path';

const SOURCE = join(import.meta.dirname, '..', 'src');

/** The modules that a file under src/ imports, directly or not, and if `isEventual` those that are loaded on demand too. */
export function reachedFrom(entry, graph, isEventual = false) {
  const found = new Set([join(SOURCE, entry).replaceAll('\\', '/')]);
  for (const id of found) {
    const { importedIds = [], dynamicallyImportedIds = [] } = graph.getModuleInfo(id) ?? {};
    for (const next of [...importedIds, ...(isEventual ? dynamicallyImportedIds : [])]) found.add(next);
  }
  // An entry point acts when it is loaded, so it stays in a chunk of its own.
  return new Set([...found].slice(1));
}

/**
 * Puts all that `epiloom run` loads into a few chunks, as Node takes longer to find and open fifty small files than to
 * read them. What the library shares with it stays apart from what needs Node.
 */
export function runChunks() {
  let program, run, worker, library;
  return (id, graph) => {
    program ??= reachedFrom('cli/main.ts', graph);
    run ??= reachedFrom('cli/scenario/run.ts', graph);
    worker ??= reachedFrom('node/threads/worker.ts', graph);
    library ??= ['index.ts', 'fit/index.ts'].map((entry) => reachedFrom(entry, graph, true));
    const isInLibrary = library.some((modules) => modules.has(id));
    if (program.has(id)) return worker.has(id) ? 'base' : isInLibrary ? 'options' : 'program';
    if (run.has(id)) return worker.has(id) ? 'engine' : isInLibrary ? 'planning' : 'running';
    return undefined;
  };
}
