#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError } from '../base/problem.ts';
import { Failure } from '../node/failure.ts';
import { createProgram } from './program.ts';

const BAD_INPUT = 2;

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    process.exitCode = BAD_INPUT;
  } else if (error instanceof Failure) {
    console.error(`error: ${error.message}`);
    process.exitCode = error.exitCode;
  } else {
    // The system's refusals, such as a full disk, explain themselves. Anything else is a bug and keeps its stack.
    console.error(error instanceof Error && 'syscall' in error ? `error: ${error.message}` : error);
    process.exitCode = 1;
  }
}
