import { type Finding, InputError, type Warn } from '../../base/problem.ts';
import { BYTES_TO_READ_A_BYTE, type Open, unpack } from '../../data/text.ts';
import { dataRequestOf, keyOfData } from '../../observation/streams.ts';
import { keyOf, requestsOf } from '../../population/inputs.ts';
import type { Case } from '../../scenario/cases.ts';
import type { Draft } from '../../scenario/draft.ts';
import type { Host } from './host.ts';
import type { Provenance } from '../result.ts';

/** Reads each file that the cases name, once. */
export async function readInputs(
  cases: readonly Case[],
  host: Host,
  warner: (draft: Draft) => Warn,
): Promise<{ inputs: Map<string, unknown>; hashes: Provenance['inputs'] }> {
  const inputs = new Map<string, unknown>();
  const hashes = new Map<string, string>();
  for (const { definition, draft } of cases) {
    const opener =
      (kind: keyof typeof BYTES_TO_READ_A_BYTE): Open =>
      async (file, path) => {
        const { name, bytes } = await host.readFile(file).catch((error: unknown) => {
          throw error instanceof InputError
            ? new InputError({ ...error.problem, site: { path } } as Finding)
            : error;
        });
        const unpacked = await unpack(bytes, name, host.memoryBytes / BYTES_TO_READ_A_BYTE[kind]);
        const digest = new Uint8Array(
          await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>),
        );
        hashes.set(file, [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join(''));
        return { name, bytes: unpacked, memoryBytes: host.memoryBytes };
      };
    for (const request of requestsOf(definition)) {
      const key = keyOf(request.kind, request.spec);
      if (inputs.has(key)) continue;
      const { readInput } = await import('../../population/read-input.ts');
      const open = opener(
        request.kind === 'graph'
          ? 'network'
          : request.kind === 'density' || request.kind === 'sizes'
            ? 'map'
            : 'table',
      );
      const content = await readInput(request, open, warner(draft)).catch((error: unknown) => {
        throw error instanceof InputError ? new InputError(draft.locate(error.problem)) : error;
      });
      inputs.set(key, content);
    }
    const data = draft.locating(() => dataRequestOf(definition));
    if (!data || inputs.has(keyOfData(data))) continue;
    const { readObserved } = await import('../../observation/read.ts');
    const observed = await readObserved(data, opener('table'), warner(draft)).catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(draft.locate(error.problem)) : error;
    });
    inputs.set(keyOfData(data), observed);
  }
  return { inputs, hashes: [...hashes].map(([file, sha256]) => ({ file, sha256 })) };
}
