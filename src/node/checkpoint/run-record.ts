import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Provenance } from '../../ensemble/result.ts';
import { DAILY_FORMATS } from '../results/daily-format.ts';
import { quietly } from '../failure.ts';
import { refuseLaterFormat } from '../stored-format.ts';
import { type Identity, identityOf } from './identity.ts';

interface RunJson {
  versions: { epiloom: string };
  finished: string;
  inputs: Provenance['inputs'];
  cases: { name: string; scenario: { run: { replicates: number } } }[];
}

/** What the run.json in a folder says, if there is one that is of a run. `replicates` are by case. */
export function readRunRecord(
  folder: string,
): { identity: Identity; replicates: number[]; finished: string } | undefined {
  const path = join(folder, 'run.json');
  const record = quietly(() => JSON.parse(readFileSync(path, 'utf8')) as RunJson | null);
  if (!record) return undefined;
  refuseLaterFormat(path, record);
  return quietly(() => {
    const { versions, finished, inputs, cases } = record;
    const daily = DAILY_FORMATS.find((format) => existsSync(join(folder, `daily.${format}`)));
    const hashes = inputs.map(({ file, sha256 }) => ({ file, sha256: String(sha256) }));
    return {
      identity: identityOf({ inputs: hashes, resolved: cases }, daily, versions.epiloom),
      replicates: cases.map(({ scenario }) => scenario.run.replicates),
      finished,
    };
  });
}
