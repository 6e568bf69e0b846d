// Compiles src/simd/assembly to WebAssembly, and writes it as a module that any bundler can take, with its types.
import { Buffer } from 'node:buffer';
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FLAGS = '-O3 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --bindings esm';
const made = new Map();
const { error, stderr } = await asc.main(
  ['src/simd/assembly/index.ts', '--outFile', 'loops.wasm', ...FLAGS.split(' ')],
  { writeFile: (name, content) => void made.set(name, content) },
);
if (error) throw new Error(stderr.toString());

const binary = Buffer.from(made.get('loops.wasm')).toString('base64');
mkdirSync('src/simd/generated', { recursive: true });
writeFileSync('src/simd/generated/binary.ts', `export const BINARY: string = '${binary}';\n`);
writeFileSync('src/simd/generated/loops.d.ts', made.get('loops.d.ts'));
