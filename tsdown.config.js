import { defineConfig } from 'tsdown';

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
  dts: true,
});
