/**
 * Chooses people on sampled outbreaks. Greedy choice cannot see that two people block a route together, so lists are
 * also improved by swaps, and from several starts. Outbreaks that none of the lists was fitted to pick the winner.
 */
import { countOf } from '../../base/format.ts';
import type { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import type { Question } from '../question.ts';
import type { Cohort } from './cohort.ts';
import { MarginalGains } from './marginal-gains.ts';
import { distancesOf, type Rules, shuffled } from './rules.ts';
import { OutbreakSampler, type Sample } from './sampler.ts';
import { nearFirstCases } from './seed-neighbourhood.ts';

/** In nodes and edges visited. Limits on work, unlike limits on time, give the same list on every machine. */
const WORK = { sampling: 1.2e7, greedy: 7e7, swaps: 2e7, neighbourhood: 2.5e7, restarts: 2e7, ordering: 1e7 };
const SAMPLES = { least: 30, most: 10_000 };
/** The neighbourhood around the first cases holds this many people for each in the budget, and some more. */
const NEIGHBOURHOOD = { each: 4, more: 60 };
const MOST_RESTARTS = 6;
/** With a greater share of infections cut off by the last day, delaying them would be worth something too. */
const MOST_LATE = 0.002;

export interface Shortlist {
  readonly samples: number;
  /** The best first, and in it the most useful person first. */
  readonly lists: readonly (readonly number[])[];
  /** Everyone eligible, by what protecting them alone would avert. */
  readonly ranking: readonly number[];
  readonly isOverInTime: boolean;
}

export function chooseByDominators(
  question: Question,
  cohort: Cohort,
  rules: Rules,
  random: Random,
): Shortlist {
  const {
    simulation: { experiment },
    onStatus,
  } = question;
  const {
    budget,
    graph: { size },
  } = cohort;
  const sampler = new OutbreakSampler(experiment.model, cohort, experiment.days);
  onStatus?.('Sampling outbreaks');
  const outbreaks = sampleOutbreaks(sampler, question, random);
  const marginal = new MarginalGains(outbreaks, size);
  // This order settles ties, as when every sampled outbreak is contained already.
  const candidates = rules.ring ?? rules.highest_degree;
  const ranking = marginal.best(candidates, candidates.length);
  onStatus?.(`Choosing on ${countOf(outbreaks.length, 'outbreak')}`);
  const simple = [rules.highest_degree, ...(rules.ring ? [rules.ring] : [])].map((order) =>
    order.slice(0, budget),
  );
  const starts = [greedy(marginal, candidates, budget, WORK.greedy), ...simple];
  const neighbourhood = candidates.slice(0, NEIGHBOURHOOD.each * budget + NEIGHBOURHOOD.more);
  const hasZone = rules.ring !== undefined && size > 2 * neighbourhood.length;
  const improved = (hasZone ? starts.slice(0, 1) : starts).map((start) =>
    swapped(marginal, candidates, start, WORK.swaps),
  );
  if (hasZone) {
    const mask = maskOf(neighbourhood, size);
    const near = new MarginalGains(
      outbreaks.map((outbreak) => nearFirstCases(outbreak, mask)),
      size,
    );
    const distances = distancesOf(cohort);
    const ring = neighbourhood.filter((person, rank) => rank < budget || distances[person] <= 1);
    for (const order of ring.length > budget ? [byLeak(near, ring, WORK.neighbourhood), ring] : [ring])
      improved.push(swapped(near, neighbourhood, order.slice(0, budget), WORK.neighbourhood));
  }
  for (let i = 0; i < MOST_RESTARTS && marginal.dominators.work < WORK.restarts; i++)
    improved.push(
      swapped(
        marginal,
        candidates,
        shuffled(ranking.slice(0, 5 * budget), random).slice(0, budget),
        WORK.restarts,
      ),
    );

  const lists = [...new Map([...improved, ...starts].map((list) => [list.toSorted().join(), list])).values()];
  const masks = lists.map((list) => maskOf(list, size));
  const totals = lists.map(() => 0);
  for (let i = 0; i < outbreaks.length; i++) {
    const outbreak = sampler.draw(random);
    masks.forEach((mask, list) => (totals[list] += marginal.dominators.infections(outbreak, mask)));
  }
  const [best, ...others] = [...lists.keys()].sort((a, b) => totals[a] - totals[b]);
  const slowed = Array.from({ length: Math.ceil(outbreaks.length / 4) }, () =>
    sampler.draw(random, masks[best]),
  );
  return {
    samples: outbreaks.length,
    lists: [greedy(marginal, lists[best], budget, WORK.ordering), ...others.map((list) => lists[list])],
    ranking,
    isOverInTime: [outbreaks, slowed].every(
      (each) => sum(each.map(({ late }) => late)) <= MOST_LATE * sum(each.map(({ people }) => people.length)),
    ),
  };
}

function sampleOutbreaks(
  sampler: OutbreakSampler,
  { samples: wanted, host }: Question,
  random: Random,
): Sample[] {
  const outbreaks: Sample[] = [];
  const wantsMore = (count: number): boolean =>
    wanted === undefined
      ? count < SAMPLES.least || (count < SAMPLES.most && sampler.work < WORK.sampling)
      : count < wanted;
  for (let bytes = 0; wantsMore(outbreaks.length) && bytes < host.memoryBytes / 2;) {
    const outbreak = sampler.draw(random);
    bytes += 1000 + 16 * outbreak.people.length + 8 * outbreak.forward.neighbours.length;
    outbreaks.push(outbreak);
  }
  return outbreaks;
}

function maskOf(people: readonly number[], size: number): Uint8Array {
  const mask = new Uint8Array(size + 1);
  for (const person of people) mask[person] = 1;
  return mask;
}

/** Takes the best person again and again, or the best few where one at a time would be more than `work`. */
function greedy(
  marginal: MarginalGains,
  candidates: readonly number[],
  budget: number,
  work: number,
): number[] {
  const { dominators } = marginal;
  const limit = dominators.work + work;
  const chosen: number[] = [];
  while (chosen.length < budget) {
    const before = dominators.work;
    marginal.protect(chosen);
    const missing = budget - chosen.length;
    const rounds = Math.max(2, (limit - before) / (dominators.work - before));
    chosen.push(...marginal.best(candidates, chosen.length === 0 ? 1 : Math.ceil(missing / rounds)));
  }
  return chosen;
}

/** A ring of people, by the infections that follow if they alone are left out of it. */
function byLeak(marginal: MarginalGains, ring: readonly number[], work: number): number[] {
  const limit = marginal.dominators.work + work;
  const leaks = ring.map((person, at) => {
    if (marginal.dominators.work > limit) return 0;
    marginal.protect(ring.toSpliced(at, 1));
    return marginal.gainOf(person);
  });
  return [...ring.keys()].sort((a, b) => leaks[b] - leaks[a]).map((at) => ring[at]);
}

/** Replaces one person after another by the best stand-in, until none is better or the work is spent. */
function swapped(
  marginal: MarginalGains,
  candidates: readonly number[],
  start: readonly number[],
  work: number,
): number[] {
  const limit = marginal.dominators.work + work;
  const list = [...start];
  const { length } = list;
  for (
    let at = length - 1, kept = 0;
    kept < length && marginal.dominators.work < limit;
    at = (at + length - 1) % length
  ) {
    marginal.protect(list.toSpliced(at, 1));
    const [rival] = marginal.best(candidates, 1);
    // A greater mean gain lowers the total, so this ends.
    if (marginal.gainOf(rival) > marginal.gainOf(list[at])) [list[at], kept] = [rival, 1];
    else kept++;
  }
  return list;
}
