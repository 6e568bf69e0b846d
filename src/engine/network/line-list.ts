import type { InfectionLog } from './infection-log.ts';
import type { People } from './people.ts';
import type { Responses } from './responses/responses.ts';

/** The days on which things happened to one case. A false positive has no infection. */
export interface CaseRecord {
  readonly node: number;
  readonly group: number;
  readonly infector?: number;
  readonly infection?: number;
  onset?: number;
  test?: number;
  report?: number;
}

/**
 * Follows a replicate, and gives a record for each infection and each false positive. The onset is the transition of
 * that name, or without one, the moment that a case first becomes infectious. Call after making the log.
 */
export function followCases(
  people: People,
  { infections }: InfectionLog,
  { responders }: Responses,
): CaseRecord[] {
  const { state, model } = people;
  const records: CaseRecord[] = [];
  const byNode = new Map<number, CaseRecord[]>();
  const onset = model.transitions.find(({ name }) => name === 'onset');
  const symptomatic = onset
    ? onset.branches.map(({ to }) => to)
    : model.transitions.flatMap(({ sources }) => sources.map(({ compartment }) => compartment));
  let logged = 0;
  const noteMove = (node: number, mayBeOnset: boolean): void => {
    for (; logged < infections.length; logged++) {
      const { node: own, day, parent } = infections[logged];
      const record = {
        node: own,
        group: people.stratumOf(own),
        infector: infections[parent]?.node,
        infection: day,
      };
      records.push(record);
      byNode.set(own, [...(byNode.get(own) ?? []), record]);
    }
    const latest = byNode.get(node)?.at(-1);
    if (latest && mayBeOnset && symptomatic.includes(state[node])) latest.onset ??= people.now;
  };
  for (const { node } of infections) noteMove(node, true);
  people.onMove((node, _, transition) => noteMove(node, !onset || transition === onset.index));
  for (const { action } of responders) {
    action.reported?.subscribe((node, sampledAt, isTrue) => {
      const own = isTrue ? byNode.get(node) : undefined;
      // With fixed steps the delay is rounded, which can put the sample before the first infection.
      const record = own?.findLast(({ infection = 0 }) => infection <= sampledAt + 1e-9) ?? own?.[0];
      const days = { test: Math.max(sampledAt, record?.infection ?? 0), report: people.now };
      if (!record) records.push({ node, group: people.stratumOf(node), ...days });
      else if (record.report === undefined) Object.assign(record, days);
    });
  }
  return records;
}
