import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Far from UTC, so that a date handled in local time shows.
    env: { TZ: 'Pacific/Auckland' },
    reporters: ['default', './test/support/skip-reporter.js'],
  },
});
