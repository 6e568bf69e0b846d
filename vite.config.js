import { defineConfig } from 'vite';

export default defineConfig({
  root: 'src/app',
  // Relative addresses let the site work from any folder.
  base: './',
  worker: { format: 'es' },
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    target: 'es2023',
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    modulePreload: { polyfill: false },
    license: { fileName: 'licenses.md' },
  },
});
