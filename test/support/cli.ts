import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { format } from 'node:util';
import { onTestFinished, vi } from 'vitest';

export const ROOT = join(import.meta.dirname, '..', '..');

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the built command, which `npm test` and `npm run build` keep up to date. */
export function epiloom(args: readonly string[], cwd = temporaryFolder(), input?: string): Outcome {
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [join(ROOT, 'dist', 'cli.js'), ...args],
    {
      cwd,
      input,
      encoding: 'utf8',
      maxBuffer: 1e8,
      timeout: 170_000,
    },
  );
  if (error) throw error;
  return { status, stdout, stderr };
}

/**
 * Runs a command in this process, which saves starting Node and loading the charts each time. Await one before the
 * next. Workers, signals, pipes and the files that come with the package need `epiloom`.
 */
export async function epiloomHere(args: readonly string[], cwd = temporaryFolder()): Promise<Outcome> {
  const { runProgram } = await import('../../src/cli/program.ts');
  const printed = { stdout: '', stderr: '' };
  const writer = (stream: keyof typeof printed) => (text: unknown) => Boolean((printed[stream] += text));
  const logger =
    (stream: keyof typeof printed) =>
    (...values: unknown[]) =>
      void writer(stream)(`${format(...values)}\n`);
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation(writer('stdout')),
    vi.spyOn(process.stderr, 'write').mockImplementation(writer('stderr')),
    vi.spyOn(console, 'log').mockImplementation(logger('stdout')),
    vi.spyOn(console, 'error').mockImplementation(logger('stderr')),
  ];
  const home = process.cwd();
  process.chdir(cwd);
  try {
    await runProgram(args);
    return { status: Number(process.exitCode ?? 0), ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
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

export interface Started {
  child: ChildProcess;
  ended: Promise<Outcome & { signal: string | null }>;
}

/** Starts the built command, and ends it with the test at the latest. `wrapper` is a command that runs the rest. */
export function startEpiloom(
  args: readonly string[],
  cwd: string,
  { env = {}, wrapper = [] }: { env?: NodeJS.ProcessEnv; wrapper?: readonly string[] } = {},
): Started {
  const [command, ...rest] = [...wrapper, process.execPath, join(ROOT, 'dist', 'cli.js'), ...args];
  const child = spawn(command, rest, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => text(stream));
  const ended = once(child, 'close').then(async ([status, signal]) => ({
    status,
    signal,
    stdout: await stdout,
    stderr: await stderr,
  }));
  return { child, ended };
}

export async function until(condition: () => unknown, what = 'the condition'): Promise<void> {
  for (const end = performance.now() + 120_000; !condition(); await setTimeout(25))
    if (performance.now() > end) throw new Error(`Gave up waiting for ${what}.`);
}
