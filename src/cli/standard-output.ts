import { fstatSync, writeSync } from 'node:fs';
import { quietly, troubleOf } from '../node/failure.ts';

/** Makes output that cannot be written an error in words, with exit code 1. */
export function guardStandardOutput(): void {
  const { stdout, stderr } = process;
  // To a file, Node writes once and ignores how much went in, so a disk that fills would cut the output unseen.
  if (quietly(() => fstatSync(stdout.fd).isFile())) {
    stdout._write = (chunk: Buffer, _, done) => {
      try {
        for (let written = 0; written < chunk.length;) written += writeSync(stdout.fd, chunk, written);
      } catch (error) {
        done(error as Error);
        return;
      }
      done();
    };
  }
  let hasFailed = false;
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early.
    if (error.code === 'EPIPE' || hasFailed) return;
    hasFailed = true;
    console.error(
      `error: cannot write to standard output: ${troubleOf(error)}\n  What it received is incomplete. Make room, or send it elsewhere.`,
    );
    process.on('exit', () => (process.exitCode ||= 1));
  });
  // A warning or a line of progress that is lost is no reason to end a run.
  stderr.on('error', () => undefined);
}
