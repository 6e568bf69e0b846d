import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : ''}\n`;
}

/** A bundler plugin that writes licenses.txt, with the notice of each package in a build. */
export function licences() {
  const folders = new Set();
  return {
    name: 'write-licences',
    generateBundle(_, bundle) {
      for (const id of Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds)) {
        const folder = /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0];
        if (folder) folders.add(folder);
      }
      const notices = [join(import.meta.dirname, '..'), ...[...folders].sort()].map(noticeOf);
      this.emitFile({ type: 'asset', fileName: 'licenses.txt', source: notices.join('\n----\n\n') });
    },
  };
}
