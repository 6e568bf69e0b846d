import { InputError } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';

/** What a plan needs from Node or the browser: files, and a limit on memory. */
export interface Host {
  /** A file that the scenario names, with its name for messages. Throws an InputError if it cannot be read. */
  readonly readFile: (path: string) => Promise<{ name: string; bytes: Uint8Array }>;
  readonly memoryBytes: number;
}

/** Serves files that the caller has passed by name, where there may be no file system. */
export function memoryHost(files: Readonly<Record<string, string | Uint8Array>> = {}): Host {
  return {
    memoryBytes: 4e9,
    readFile: (name) => {
      if (!Object.hasOwn(files, name)) {
        const names = Object.keys(files);
        const fix =
          names.length > 0
            ? suggest(name, names)
            : 'Pass its content in the option "files", or use runFile from epiloom/node.';
        return Promise.reject(new InputError({ cause: `there is no file "${name}"`, fix }));
      }
      const content = files[name];
      return Promise.resolve({
        name,
        bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content,
      });
    },
  };
}
