import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Bundler plugins that write licenses.txt, with the notice of each package in a build.
 * Vite's own list leaves out those that only workers use.
 */
export function licencePlugins() {
  const folders = new Set();
  const gather = (_, bundle) => {
    for (const id of Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds)) {
      const folder = /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0];
      if (folder) folders.add(folder);
    }
  };
  const noticeOf = (folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : ''}\n`;
  };
  return {
    forWorkers: { name: 'gather-licences', generateBundle: gather },
    forMain: {
      name: 'write-licences',
      generateBundle(options, bundle) {
        gather(options, bundle);
        const notices = [join(import.meta.dirname, '..'), ...[...folders].sort()].map(noticeOf);
        this.emitFile({ type: 'asset', fileName: 'licenses.txt', source: notices.join('\n----\n\n') });
      },
    },
  };
}
