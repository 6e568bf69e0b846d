// Compiles src/simd/assembly to WebAssembly, and writes it as a module that any bundler can take, with its types.
import { Buffer } from 'node:buffer';
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FLAGS = '-O3 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --bindings esm';
const made = new Map();
const { error, stderr } = await asc.main(
  ['src/simd/assembly/index.ts', '--outFile', 'kernels.wasm', ...FLAGS.split(' ')],
  { writeFile: (name, content) => void made.set(name, content) },
);
if (error) throw new Error(stderr.toString());

const binary = Buffer.from(made.get('kernels.wasm')).toString('base64');
mkdirSync('src/simd/generated', { recursive: true });
writeFileSync('src/simd/generated/binary.ts', `export const BINARY: string = '${binary}';\n`);
writeFileSync('src/simd/generated/kernels.d.ts', made.get('kernels.d.ts'));
