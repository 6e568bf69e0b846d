#!/usr/bin/env node
import { runProgram } from './program.ts';
import { guardStandardOutput } from './standard-output.ts';

guardStandardOutput();
await runProgram(process.argv.slice(2));
