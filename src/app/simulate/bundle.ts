import { strToU8, zipSync } from 'fflate';
import { flowOf, withValue } from '../editing/edit.ts';
import { fileSitesIn, outlineOf } from '../editing/outline.ts';
import type { Files } from '../workers/requests.ts';

/** A zip of a scenario and the files that it names. One from outside the scenario's folder is moved into it. */
export async function bundleOf(name: string, scenario: string, files: Files): Promise<Blob> {
  const entries = new Map<string, Uint8Array>();
  const moved = new Map<string, string>();
  let text = scenario;
  for (const { path, file } of fileSitesIn(outlineOf(scenario))) {
    if (!Object.hasOwn(files, file)) continue;
    const isOutside = /^([\\/]|[a-z]:)|(^|[\\/])\.\.[\\/]/i.test(file);
    if (isOutside && !moved.has(file))
      moved.set(file, `files/${moved.size + 1}/${file.split(/[\\/]/).at(-1)}`);
    const inside = moved.get(file) ?? file;
    if (isOutside) text = withValue(text, path, flowOf(inside));
    entries.set(inside.replace(/^\.\//, ''), new Uint8Array(await files[file].arrayBuffer()));
  }
  return new Blob([
    new Uint8Array(zipSync({ ...Object.fromEntries(entries), [name]: strToU8(text) }, { level: 1 })),
  ]);
}
