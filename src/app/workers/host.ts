/** Gives a worker's plans the user's files and a limit on memory. */
import { refuse } from '../../base/problem.ts';
import type { Host } from '../../ensemble/planning/host.ts';
import type { Files } from './requests.ts';

/** A tab that asks for much more than this may be closed by its browser. */
export const MEMORY_BYTES = 1.5e9;

export async function bytesOf(files: Files, name: string): Promise<Uint8Array> {
  if (Object.hasOwn(files, name)) return new Uint8Array(await files[name].arrayBuffer());
  refuse(`there is no file "${name}" here`, 'Drop it onto this page, or use Open.');
}

export function hostOf(files: Files): Host {
  return {
    memoryBytes: MEMORY_BYTES,
    readFile: async (name) => {
      if (!isSecureContext)
        refuse(
          'files cannot be read on a page served over plain http',
          'Open the app over https, or on localhost.',
        );
      return { name, bytes: await bytesOf(files, name) };
    },
  };
}
