import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Provenance } from '../../ensemble/result.ts';
import { DAILY_FORMATS } from '../daily-format.ts';
import { quietly } from '../failure.ts';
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
  return quietly(() => {
    const { versions, finished, inputs, cases } = JSON.parse(
      readFileSync(join(folder, 'run.json'), 'utf8'),
    ) as RunJson;
    const daily = DAILY_FORMATS.find((format) => existsSync(join(folder, `daily.${format}`)));
    const hashes = inputs.map(({ file, sha256 }) => ({ file, sha256: String(sha256) }));
    return {
      identity: identityOf({ inputs: hashes, resolved: cases }, daily, versions.epiloom),
      replicates: cases.map(({ scenario }) => scenario.run.replicates),
      finished,
    };
  });
}
