import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'tsdown';

const inModules = (...parts) => join(import.meta.dirname, 'node_modules', ...parts);

/**
 * Packages that the source imports from devDependencies are bundled: those that every run or every report needs, as
 * finding and reading their many files would take longer than a small run. This gathers their licences.
 */
const licences = {
  name: 'licences',
  generateBundle(_, bundle) {
    const modules = Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds);
    const folders = modules.flatMap(
      (id) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/'))?.[0] ?? [],
    );
    if (folders.length === 0) return;
    const texts = [...new Set(folders)].sort().map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${folder} has no licence file.`);
      return `## ${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`;
    });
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
  deps: { onlyBundle: false },
  plugins: [licences, scenarioType],
});
