/**
 * Chooses people with the engines themselves, which suits any scenario. Lists race by successive halving: all get a
 * few replicates with the same random numbers, and the better half goes on to get more.
 */
import { countOf } from '../../base/format.ts';
import { summarise } from '../../ensemble/merging/summarise.ts';
import type { Random } from '../../math/random.ts';
import { SEARCH_REPLICATES } from '../question.ts';

type List = readonly number[];

/** For each list, its cost in each of some replicates. */
export type Costs = (lists: readonly List[], first: number, count: number) => Promise<Float64Array[]>;

export interface StartingLists {
  /** Promising lists, each with its most useful person first. */
  readonly starts: readonly List[];
  /** Everyone eligible, the most promising first. */
  readonly pool: List;
  readonly samples: number;
}

/** Successive halving takes this many times `samples` replicates, and starts with one list for every so many samples. */
const RACE = { effort: 6, samplesPerRunner: 12 };
const MOST_FOR_GREEDY = 6;
const MOST_CHALLENGES = 8;

export async function chooseBySimulation(
  costs: Costs,
  { starts, pool, samples }: StartingLists,
  random: Random,
  onStatus?: (status: string) => void,
): Promise<List> {
  const [{ length: budget }] = starts;
  const width = Math.max(8, Math.round(samples / RACE.samplesPerRunner));
  let used = 0;
  let runs = 0;
  const fresh = (lists: readonly List[], count: number): Promise<Float64Array[]> => {
    onStatus?.(`Searching by simulation: ${countOf(runs, 'replicate')} run`);
    runs += count * lists.length;
    used += count;
    return costs(lists, SEARCH_REPLICATES + used - count, count);
  };
  const race = async (lists: readonly List[], effort = RACE.effort): Promise<List> => {
    const distinct = new Map(lists.map((list) => [list.toSorted().join(), list]));
    let runners = [...distinct.values()].map((list) => ({ list, total: 0, count: 0 }));
    const perRound = (effort * samples) / Math.ceil(Math.log2(runners.length));
    while (runners.length > 1) {
      const count = Math.min(samples, Math.ceil(perRound / runners.length));
      const results = await fresh(
        runners.map(({ list }) => list),
        count,
      );
      runners.forEach((runner, i) => {
        const { mean, n } = summarise(results[i]);
        runner.total += n * (mean ?? 0);
        runner.count += n;
      });
      const meanOf = ({ total, count: n }: (typeof runners)[number]): number =>
        n > 0 ? total / n : Number.MAX_VALUE;
      runners = runners.sort((a, b) => meanOf(a) - meanOf(b)).slice(0, Math.ceil(runners.length / 2));
    }
    return runners[0].list;
  };
  const outside = (list: List, count: number): List => {
    const inside = new Set(list);
    return pool
      .slice(0, count + list.length)
      .filter((person) => !inside.has(person))
      .slice(0, count);
  };

  let grown: List = [];
  while (budget <= MOST_FOR_GREEDY && grown.length < budget)
    grown = await race(
      outside(grown, width).map((person) => [...grown, person]),
      RACE.effort / 2,
    );
  let best = await race(grown.length > 0 ? [...starts, grown] : starts);
  for (
    let round = 0, failures = 0;
    round < MOST_CHALLENGES && failures < 2 && budget < pool.length;
    round++
  ) {
    const challenger = await race(
      neighboursOf(best, outside(best, Math.max(width, 2 * budget)), width, random),
    );
    // The winner is selected partly by noise, so it must win again on new replicates.
    const [held, challenged] = await fresh([best, challenger], samples);
    const { mean, sd, n } = summarise(held.map((cost, i) => cost - challenged[i]));
    if ((mean ?? 0) > (sd ?? Infinity) / Math.sqrt(n)) best = challenger;
    else failures++;
  }
  return best;
}

/** Every single swap, if there are few. Otherwise random swaps of several, mostly of the last for the most promising. */
function neighboursOf(list: List, others: List, count: number, random: Random): List[] {
  if (list.length * others.length <= count)
    return list.flatMap((_, at) => others.map((person) => list.with(at, person)));
  const early = (length: number): number => Math.floor(length * random.uniform() ** 2);
  return Array.from({ length: count }, () => {
    const neighbour = [...list];
    for (let swaps = 1 + random.below(Math.ceil(list.length / 4)); swaps > 0; swaps--) {
      const person = others[early(others.length)];
      if (!neighbour.includes(person)) neighbour[list.length - 1 - early(list.length)] = person;
    }
    return neighbour;
  });
}
