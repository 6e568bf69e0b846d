import { join } from 'node:path';
import { planFile } from '../../../src/node/plan-file.ts';
import { temporaryFolder } from '../../support/cli.ts';
import { runHere, VARIED } from '../../support/runs.ts';

export type Options = Parameters<typeof planFile>[1];

/** A folder with the VARIED scenario, and ways to plan it and run its shards. */
export function varied() {
  const folder = temporaryFolder(VARIED);
  const at = (...names: string[]) => join(folder, ...names);
  const plan = (options: Options = {}) => planFile(at('flu.yaml'), { replicates: 30, ...options });
  const shard = async (name: string, number: number, count: number, options?: Options, stopAt?: number) =>
    runHere(await plan(options), { folder: at(name), shard: { number, count } }, { stopAt });
  return { at, plan, shard, checkpoint: (name: string) => at(name, 'checkpoint.bin') };
}
