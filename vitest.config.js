import { readdirSync, readFileSync } from 'node:fs';
import { configDefaults, defineConfig } from 'vitest/config';
import { nativeSource } from './test/support/native-source.js';

const files = readdirSync('test', { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name.replaceAll('\\', '/')}`);
/** Tests that replace or reload modules need Vitest's own loader, and a process to themselves. */
const mocking = files.filter((file) => /vi\.(mock|resetModules)\(/.test(readFileSync(file, 'utf8')));

/** Tests that drive a browser, start Slurm, kill processes, damage input or run the whole manual. They take minutes, and have a command of their own. */
const system = [
  ...files.filter((file) => file.endsWith('browser.test.ts')),
  'test/app/building.test.ts',
  'test/calibrate/coverage.test.ts',
  'test/calibrate/posterior.test.ts',
  'test/cli/pipes.test.ts',
  'test/cli/run.test.ts',
  'test/cli/slurm.test.ts',
  'test/cli/survival.test.ts',
  'test/damaged-input.test.ts',
  'test/data/series/public.test.ts',
  'test/docs/combinations.test.ts',
  'test/docs/examples.test.ts',
  'test/docs/features.test.ts',
  'test/docs/manual.test.ts',
  'test/engine/counts/system.test.ts',
  'test/engine/network/system.test.ts',
  'test/limits.test.ts',
  'test/population/strata/crossed.test.ts',
  'test/reproductions.test.ts',
];
/** Tests on random scenarios, which try five times as many among the slow ones. */
const thorough = files.filter((file) => /\bSCENARIOS_TRIED\b/.test(readFileSync(file, 'utf8')));

export default defineConfig({
  test: {
    maxWorkers: '100%',
    // A larger young generation spares the collector about a tenth of the time.
    execArgv: ['--max-semi-space-size=64', '--min-semi-space-size=64'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Far from UTC, so that a date handled in local time shows.
    env: { TZ: 'Pacific/Auckland' },
    reporters: ['./test/support/skip-reporter.js', 'default'],
    projects: [
      {
        extends: true,
        plugins: [nativeSource()],
        test: {
          name: 'native',
          include: files,
          exclude: [...configDefaults.exclude, ...mocking, ...system],
          isolate: false,
        },
      },
      { extends: true, test: { name: 'mocking', include: mocking } },
      {
        extends: true,
        plugins: [nativeSource()],
        test: { name: 'system', include: [...system, ...thorough], env: { EPILOOM_THOROUGH: '1' } },
      },
    ],
  },
});
