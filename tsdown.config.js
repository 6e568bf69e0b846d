import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'tsdown';

const inModules = (...parts) => join(import.meta.dirname, 'node_modules', ...parts);

/** What every run needs is bundled, as finding and reading its many files would take longer than a small run. */
const BUNDLED = [
  'zod',
  'yaml',
  'ml-matrix',
  'ml-array-rescale',
  'ml-array-min',
  'ml-array-max',
  'is-any-array',
];

const licences = {
  name: 'licences',
  generateBundle() {
    const texts = BUNDLED.map((name) => `## ${name}\n\n${readFileSync(inModules(name, 'LICENSE'), 'utf8')}`);
    this.emitFile({
      type: 'asset',
      fileName: 'licenses.md',
      source: `# Bundled packages\n\n${texts.join('\n')}`,
    });
  },
};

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
    worker: 'src/node/worker.ts',
    'optimize-worker': 'src/node/optimize-worker.ts',
    cli: 'src/cli/main.ts',
  },
  platform: 'node',
  target: 'es2023',
  fixedExtension: false,
  dts: { entry: ['src/index.ts', 'src/fit/index.ts', 'src/node/index.ts'] },
  // Their builds as ES modules, which browsers can load too.
  alias: { yaml: inModules('yaml/browser/index.js'), 'ml-matrix': inModules('ml-matrix/src/index.js') },
  deps: { onlyBundle: BUNDLED },
  plugins: [licences, scenarioType],
});
