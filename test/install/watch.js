// Loaded into every thread of the installed command. Notes each thread, and each WebAssembly function that is called.
import { appendFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const note = (line) => appendFileSync('watched.txt', `${line}\n`);
if (!isMainThread) note('thread');

const { Instance } = globalThis.WebAssembly;
globalThis.WebAssembly.Instance = class {
  constructor(module, imports) {
    this.exports = {};
    for (const [name, exported] of Object.entries(new Instance(module, imports).exports)) {
      let calls = 0;
      this.exports[name] = (...values) => {
        if (calls++ === 0) note(`export ${name}`);
        return exported(...values);
      };
    }
  }
};
