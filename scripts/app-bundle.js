import { dirname, join } from 'node:path';
import { reachedFrom } from './chunks.js';

const APP = join(import.meta.dirname, '..', 'src', 'app');
const WORKER = /new Worker\(new URL\('(.+?)', import\.meta\.url\)/g;

/** Builds the workers with the page, so that they share its chunks. Vite would give each a copy of all that it imports. */
export const sharedWorkers = {
  name: 'shared-workers',
  apply: 'build',
  enforce: 'pre',
  transform: {
    filter: { id: /src[\\/]app[\\/]/, code: 'new Worker(new URL(' },
    handler(code, id) {
      return code.replace(WORKER, (_, path) => {
        const chunk = this.emitFile({ type: 'chunk', id: join(dirname(id), path) });
        return `new Worker(import.meta.ROLLUP_FILE_URL_${chunk}`;
      });
    },
  },
};

/** See src/app/workers/networks.ts. */
export const networksOnDemand = {
  name: 'networks-on-demand',
  enforce: 'pre',
  resolveId: (source, importer) =>
    source === './network-simulator.ts' && importer.endsWith('/simulation.ts')
      ? join(APP, 'workers', 'networks.ts')
      : undefined,
};

/**
 * Puts all that the first run needs into four chunks, which compress better than seventy. No worker loads `page`, and
 * the page does not load `engine`.
 */
export function firstChunks() {
  let page, engine, jobs;
  return (id, graph) => {
    page ??= reachedFrom('app/main.tsx', graph);
    engine ??= reachedFrom('app/workers/run-worker.ts', graph);
    jobs ??= reachedFrom('app/workers/job-worker.ts', graph, true);
    if (engine.has(id)) return page.has(id) ? 'common' : 'engine';
    // The page reaches these through d3's index, but only the layout of a network uses them.
    if (/d3-(force|quadtree|timer|dispatch)/.test(id)) return undefined;
    if (page.has(id)) return jobs.has(id) ? 'charts' : 'page';
    return undefined;
  };
}
