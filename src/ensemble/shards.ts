/** Which replicates each shard runs. */
import { MOST_CASES_TOGETHER, type PlannedCase } from './planning/plan.ts';
import type { Span } from './spans.ts';

/** The `number`th of `count`, from 1. */
export interface Shard {
  readonly number: number;
  readonly count: number;
}

export const WHOLE: Shard = { number: 1, count: 1 };

/** A shard's next block is at most this share of what it has had, which keeps the shards even. */
const GROWTH = 1 / 32;
const LONGEST_BLOCK = 1024;

/**
 * For each case, the replicates of a shard. Blocks are dealt out in turn, so a replicate's shard does not depend on
 * how many replicates there are, and their number can be raised later.
 */
export function sharesOf(cases: readonly PlannedCase[], { number, count }: Shard): Span[][] {
  // Each case starts at another shard, for sweeps of few replicates, unless it shares its graphs with one before.
  const open = new Map<string, { turn: number; cases: number }>();
  let turns = 0;
  return cases.map(({ definition, populationKey, description: { replicates } }) => {
    if (count === 1) return [[0, replicates]];
    let group = definition.population.type === 'network' ? open.get(populationKey) : undefined;
    if (!group || group.cases === MOST_CASES_TOGETHER)
      open.set(populationKey, (group = { turn: turns++, cases: 0 }));
    group.cases++;
    const place = (number - 1 + count - (group.turn % count)) % count;
    const spans: Span[] = [];
    for (let start = 0; start < replicates;) {
      const block = Math.min(LONGEST_BLOCK, Math.max(1, Math.floor((GROWTH * start) / count)));
      const first = start + place * block;
      if (first < replicates) spans.push([first, Math.min(replicates, first + block)]);
      start += count * block;
    }
    return spans;
  });
}
