/** Routines made ready to call: as WebAssembly where there is any, and otherwise interpreted. */
import type { Routine } from './code.ts';
import { type Callable, type Functions, interpret } from './interpreter.ts';
import { MATHS_FUNCTIONS } from './maths.ts';
import { encode } from './webassembly.ts';

/** Scenarios that differ only in their numbers have the same code, and share what the engine has optimised of it. */
const modules = new Map<string, WebAssembly.Module>();
const MOST_MODULES = 32;

function moduleOf(routines: readonly Routine[]): WebAssembly.Module {
  const bytes = encode(routines);
  // In this encoding, each byte is a character of its own.
  const key = new TextDecoder('latin1').decode(bytes);
  const module = modules.get(key) ?? new WebAssembly.Module(bytes);
  modules.delete(key);
  modules.set(key, module);
  if (modules.size > MOST_MODULES) modules.delete(modules.keys().next().value as string);
  return module;
}

/** WebAssembly allows a function only so many variables and bytes, which thousands of stages exceed. */
function isTooLarge(error: unknown): boolean {
  return error instanceof WebAssembly.CompileError && /too (large|many|big)|maximum/i.test(error.message);
}

export class Program {
  readonly routines: readonly Routine[];
  private module: WebAssembly.Module | undefined;

  constructor(routines: readonly Routine[]) {
    this.routines = routines;
  }

  /** The routines by name, working on this memory. */
  instantiate(
    { buffer, memory }: { readonly buffer: ArrayBufferLike; readonly memory?: WebAssembly.Memory },
    host: Functions,
  ): Record<string, Callable> {
    const functions = { ...MATHS_FUNCTIONS, ...host };
    try {
      if (memory) this.module ??= moduleOf(this.routines);
    } catch (error) {
      if (!isTooLarge(error)) throw error;
    }
    if (!memory || !this.module) return interpret(this.routines, buffer, functions);
    return new WebAssembly.Instance(this.module, { env: { ...functions, memory } }).exports as Record<
      string,
      Callable
    >;
  }
}
