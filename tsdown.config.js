import { join } from 'node:path';
import { defineConfig } from 'tsdown';
import { runChunks } from './scripts/chunks.js';
import { licences } from './scripts/licences.js';

const inModules = (...parts) => join(import.meta.dirname, 'node_modules', ...parts);

/** The published types take `Scenario` from dist/scenario.d.ts, which scripts/set-up.js writes. */
const scenarioType = {
  name: 'scenario-type',
  resolveId: {
    order: 'pre',
    filter: { id: /schema\/published\.ts$/ },
    handler: () => ({ id: './scenario.js', external: true }),
  },
};

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    fit: 'src/fit/index.ts',
    node: 'src/node/index.ts',
    worker: 'src/node/threads/worker.ts',
    'optimize-worker': 'src/node/threads/optimize-worker.ts',
    'calibrate-worker': 'src/node/threads/calibrate-worker.ts',
    'sensitivity-worker': 'src/node/threads/sensitivity-worker.ts',
    cli: 'src/cli/main.ts',
  },
  platform: 'node',
  target: 'es2023',
  fixedExtension: false,
  // Parsing is a fifth of a small run's time. Names are kept, so that a stack trace can be read.
  minify: { compress: false, mangle: { keepNames: true } },
  outputOptions: {
    codeSplitting: { groups: [{ name: runChunks() }], includeDependenciesRecursively: false },
  },
  dts: { entry: ['src/index.ts', 'src/fit/index.ts', 'src/node/index.ts'] },
  // Their builds as ES modules, which browsers can load too.
  alias: { yaml: inModules('yaml/browser/index.js'), 'ml-matrix': inModules('ml-matrix/src/index.js') },
  // What the source imports from devDependencies is bundled: the packages that every run or every report needs, as
  // finding and reading their many files would take longer than a small run.
  deps: { onlyBundle: false },
  plugins: [licences(), scenarioType],
});
