import { onTestFinished, vi } from 'vitest';
import { Arena } from '../../src/simd/arena.ts';

const { Module, Memory, Instance, CompileError } = WebAssembly;

/** Memory made for the rest of this test is WebAssembly's, or is refused. Returns the names of the functions that are then called. */
export function allowWebAssembly(allowed: boolean): Set<string> {
  const called = new Set<string>();
  class Watched {
    exports;
    constructor(module, imports) {
      const entries = Object.entries(new Instance(module, imports).exports);
      this.exports = Object.fromEntries(
        entries.map(([name, exported]) => [name, (...values) => (called.add(name), exported(...values))]),
      );
    }
  }
  const refuse = function () {
    throw new RangeError('could not allocate memory');
  };
  const reusing = vi.spyOn(Arena, 'reusing').mockImplementation((capacity) => new Arena(capacity));
  onTestFinished(() => void (vi.unstubAllGlobals(), reusing.mockRestore()));
  vi.stubGlobal('WebAssembly', {
    Module,
    CompileError,
    Memory: allowed ? Memory : refuse,
    Instance: Watched,
  });
  return called;
}
