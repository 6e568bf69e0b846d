import { defineConfig } from 'vite';
import { licencePlugins } from './scripts/licences.js';

const { forMain, forWorkers } = licencePlugins();

export default defineConfig({
  root: 'src/app',
  // Relative addresses let the site work from any folder.
  base: './',
  plugins: [forMain],
  worker: { format: 'es', plugins: () => [forWorkers] },
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    target: 'es2023',
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    modulePreload: { polyfill: false },
  },
});
