// Vitest turns every import into a property lookup, which makes the engines several times slower than users find them.
// This plugin strips the types from src/ instead, and has Node load the result as it would any package.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { transformWithOxc } from 'vite';

const ROOT = join(import.meta.dirname, '..', '..');
const SOURCE = join(ROOT, 'src');
const CACHE = join(ROOT, 'node_modules', '.cache', 'epiloom', `${process.pid}`);

const strippedPath = (path) => join(CACHE, path.slice(ROOT.length)).replace(/\.ts$/, '.js');

async function stripAll() {
  const names = readdirSync(SOURCE, { recursive: true }).filter((name) => /(?<!\.d)\.ts$/.test(name));
  for (const path of names.map((name) => join(SOURCE, name))) {
    if (path.includes(`${sep}assembly${sep}`)) continue;
    const options = { typescript: { rewriteImportExtensions: true }, sourcemap: false };
    const { code } = await transformWithOxc(readFileSync(path, 'utf8'), path, options);
    mkdirSync(dirname(strippedPath(path)), { recursive: true });
    writeFileSync(strippedPath(path), code);
  }
  copyFileSync(join(ROOT, 'package.json'), join(CACHE, 'package.json'));
  process.on('exit', () => rmSync(CACHE, { recursive: true, force: true }));
}

export function nativeSource() {
  let stripped;
  return {
    name: 'native-source',
    enforce: 'pre',
    async resolveId(name, importer) {
      const path = importer && name.startsWith('.') ? resolve(dirname(importer), name) : '';
      if (!path.startsWith(SOURCE + sep) || !path.endsWith('.ts')) return undefined;
      await (stripped ??= stripAll());
      return strippedPath(path);
    },
  };
}
