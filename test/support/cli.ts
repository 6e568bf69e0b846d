import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '..', '..');

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the built command, which `npm test` and `npm run build` keep up to date. */
export function epiloom(args: readonly string[], cwd = temporaryFolder()): Outcome {
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [join(ROOT, 'dist', 'cli.js'), ...args],
    {
      cwd,
      encoding: 'utf8',
      maxBuffer: 1e8,
      timeout: 170_000,
    },
  );
  if (error) throw error;
  return { status, stdout, stderr };
}

/** A new folder that holds `files` and is removed when the current test ends. */
export function temporaryFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'epiloom-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
