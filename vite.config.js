import { join } from 'node:path';
import { defineConfig } from 'vite';
import { firstChunks, networksOnDemand, sharedWorkers } from './scripts/app-bundle.js';
import { licences } from './scripts/licences.js';

export default defineConfig({
  root: 'src/app',
  // Relative addresses let the site work from any folder.
  base: './',
  plugins: [sharedWorkers, networksOnDemand, licences()],
  // Its own entry point is CommonJS, from which nothing unused can be dropped.
  resolve: { alias: { 'ml-matrix': join(import.meta.dirname, 'node_modules/ml-matrix/src/index.js') } },
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    target: 'es2023',
    rolldownOptions: {
      output: { codeSplitting: { groups: [{ name: firstChunks(), includeDependenciesRecursively: false }] } },
    },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    // A worker has no document to add links to.
    modulePreload: {
      polyfill: false,
      resolveDependencies: (_, files, { hostType }) => (hostType === 'html' ? files : []),
    },
  },
});
