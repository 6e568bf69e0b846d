/** What must stay the same for replicates to belong to one run, and how to say what did not. */
import { createHash } from 'node:crypto';
import { formatPath, type Path } from '../../base/problem.ts';
import { VERSION } from '../../base/version.ts';
import type { Provenance } from '../../ensemble/result.ts';
import type { Shard } from '../../ensemble/shards.ts';
import { isMap } from '../../scenario/tree.ts';
import type { DailyFormat } from '../results/daily-format.ts';

export interface Identity {
  /** The version that began the run. Another may finish it. */
  readonly epiloom: string;
  readonly inputs: Provenance['inputs'];
  /** Each without its number of replicates, which may be raised. */
  readonly cases: Provenance['resolved'];
  readonly daily: DailyFormat | undefined;
}

export function identityOf(
  { inputs, resolved }: Pick<Provenance, 'inputs' | 'resolved'>,
  daily: DailyFormat | undefined,
  epiloom = VERSION,
): Identity {
  const cases = resolved.map(({ name, scenario }) => {
    const settings = Object.entries((scenario as { run: object }).run).filter(
      ([key]) => key !== 'replicates',
    );
    const run = Object.fromEntries(settings.sort(([a], [b]) => (a < b ? -1 : 1)));
    return { name, scenario: JSON.parse(JSON.stringify({ ...scenario, run })) as object };
  });
  return { epiloom, inputs, cases, daily };
}

export function fingerprintOf(identity: Identity): string {
  return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 32);
}

/** The first difference, as in "run.days is 30 in the checkpoint and 40 now". `sides` say where each one is. */
export function differenceOf(a: Identity, b: Identity, sides: readonly [string, string]): string | undefined {
  const contrast = (what: string, one: string, other: string): string =>
    `${what} is ${one} ${sides[0]} and ${other} ${sides[1]}`;
  if (a.epiloom !== b.epiloom) return contrast('the version of Epiloom', a.epiloom, b.epiloom);
  for (let i = 0; i < Math.max(a.cases.length, b.cases.length); i++) {
    const [one, other] = [a.cases.at(i), b.cases.at(i)];
    if (!one || !other || one.name !== other.name)
      return contrast(`variant or setting ${i + 1}`, show(one?.name), show(other?.name));
    const change = changeIn(one.scenario, other.scenario, []);
    const where = a.cases.length > 1 ? ` of "${one.name}"` : '';
    if (change) return contrast(`${change.what}${where}`, show(change.one), show(change.other));
  }
  for (const { file, sha256 } of a.inputs) {
    const other = b.inputs.find((input) => input.file === file)?.sha256 ?? 'absent';
    if (other !== sha256)
      return contrast(`the SHA-256 of the file ${file}`, sha256.slice(0, 12), other.slice(0, 12));
  }
  return a.daily === b.daily
    ? undefined
    : contrast('--daily', a.daily ?? 'not given', b.daily ?? 'not given');
}

export function shardName(shard: Shard | undefined): string {
  return shard ? `shard ${shard.number}/${shard.count}` : 'a whole run';
}

function changeIn(
  one: unknown,
  other: unknown,
  path: Path,
): { what: string; one: unknown; other: unknown } | undefined {
  if (JSON.stringify(one) === JSON.stringify(other)) return undefined;
  if (!isMap(one) || !isMap(other)) return { what: formatPath(path), one, other };
  for (const key of new Set([...Object.keys(one), ...Object.keys(other)])) {
    const change = changeIn(one[key], other[key], [...path, key]);
    if (change) return change;
  }
  return {
    what: `the order of ${formatPath(path) || 'the sections'}`,
    one: Object.keys(one),
    other: Object.keys(other),
  };
}

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? 'absent';
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}
