/** What moves, and ageing in steps, do to counts. */
import type { AgeingStep } from '../model/ageing.ts';
import type { Coefficient } from '../model/coefficient.ts';
import { talliesOf } from '../model/flows.ts';
import type { Move } from '../model/move.ts';
import type { CountState } from './count-state.ts';
import { HOST } from './host.ts';
import { peopleToMove } from './intervention-scheduler.ts';
import {
  each,
  integer,
  laneSum,
  local,
  type Operand,
  range,
  sum,
  type Value,
  when,
} from './language/code.ts';
import type { Memory } from './language/memory.ts';
import type { KernelParts } from './parts.ts';
import { checked } from './rates.ts';
import { Relocations } from './relocations.ts';
import type { Samplers } from './samplers.ts';
import type { Terms } from './terms.ts';

export function livingIn(covered: readonly boolean[], countState: CountState, memory: Memory): Value {
  const [mask, living] = [memory.table(covered.map(Number), countState.stride), laneSum(countState.stride)];
  each(countState.stride, (s) => living.add(mask.at(s).times(countState.countIn(countState.counts, -1, s))));
  return living.across();
}

function valueAt(coefficient: Coefficient, stratum: Value, terms: Terms): Value {
  return local(checked(coefficient, terms.value(coefficient.term, stratum), terms, () => HOST.refuse.call()));
}

/**
 * Carries out each batch of a move: from its lists of strata one after another, and within a list in proportion. With
 * `samplers` they are whole people, shared out by systematic sampling. Gives how many moved, and how many more were asked for.
 */
export function movePeople(
  move: Move,
  { countState, memory, terms }: KernelParts,
  samplers?: Samplers,
): { moved: Value; unmet: Value } {
  const { counts, stages, model } = countState;
  const { batches, branches, becomes, people } = move;
  const origins = move.from.flatMap((compartment) => countState.stagesIn(compartment));
  const tallies = talliesOf(move.name, model.layout, stages.first);
  const relocations = new Relocations(countState, memory);
  const waits = Boolean(becomes) || branches.some(({ to }) => move.from.includes(to));
  const lists = batches.flat();
  const isEveryone = lists.length === 1 && !move.strata;
  const startsOf = (parts: readonly { length: number }[]): ((position: Operand) => Operand) => {
    const starts = new Int32Array(parts.length + 1);
    parts.forEach(
      ({ length }, i) =>
        (starts[i + 1] = starts[i] + (isEveryone && parts === lists ? countState.strata : length)),
    );
    const table = parts.length > 1 ? memory.table(starts) : undefined;
    return (position) => (table ? table.at(position) : starts[numberOf(position)]);
  };
  const [firstList, firstMember] = [batches, lists].map(startsOf);
  const members = isEveryone ? undefined : memory.table(Int32Array.from(lists.flat()));
  const owed = memory.reals('state', batches.length);
  const [moved, unmet] = [local(0), local(0)];

  function forEachCount(
    first: Operand,
    end: Operand,
    body: (count: Value, stage: number, stratum: Value) => void,
  ): void {
    range(firstMember(first), firstMember(end), (i) => {
      const s = members ? local(members.at(i)) : i;
      for (const stage of origins) body(local(countState.at(counts, stage, s)), stage, s);
    });
  }

  function eligibleIn(first: Operand, end: Operand): Value {
    const everyone = local(0);
    forEachCount(first, end, (count) => everyone.add(count));
    return everyone;
  }

  function shift(amount: Value, stage: number, s: Value): void {
    const put = (branch: number, part: Value): void => {
      const to = branches.at(branch)?.to ?? stages.compartmentOf[stage];
      const target = to === stages.compartmentOf[stage] ? stage : stages.first[to];
      if (waits) relocations.add(becomes, target, s, part);
      else countState.at(counts, target, s).add(part);
    };
    countState.at(counts, stage, s).subtract(amount);
    for (const tally of tallies) countState.at(counts, tally, s).add(amount);
    if (branches.length < 2) return put(0, amount);
    when(amount.is('>', 0), () => {
      const shares = branches.map(({ share }) => valueAt(share, s, terms));
      const total = local(sum(shares));
      when(total.minus(1).apply('abs').is('<=', 1e-6).not(), () => HOST.refuse.call());
      if (samplers) samplers.divide(amount, shares, put);
      else shares.forEach((share, i) => put(i, amount.times(share).over(total)));
    });
  }

  /** Gives how many it took. */
  function takeFrom(list: Value, most: Value): Value {
    const everyone = eligibleIn(list, next(list));
    const taken = local(most.atMost(everyone));
    when(taken.is('>', 0), () => {
      if (countState.strata * origins.length === 1) return shift(taken, origins[0], integer(0));
      const share = local(taken.over(everyone));
      if (!samplers)
        return forEachCount(list, next(list), (count, stage, s) =>
          shift(local(count.times(share)), stage, s),
        );
      const [offset, seen, given] = [samplers.uniform(), local(0), local(0)];
      forEachCount(list, next(list), (count, stage, s) => {
        seen.add(count);
        const due = seen
          .is('==', everyone)
          .select(taken, seen.times(share).plus(offset).apply('floor').atMost(taken));
        const amount = local(due.minus(given).atMost(count));
        given.add(amount);
        shift(amount, stage, s);
      });
    });
    return taken;
  }

  if ([people, ...branches.map(({ share }) => share)].some((part) => part?.byStratum))
    terms.updateAllColumns();
  range(0, batches.length, (batch) => {
    const [first, end] = [firstList(batch), firstList(next(batch))];
    const asked = valueAt(people as Coefficient, members?.at(firstMember(first)) ?? integer(0), terms);
    const left = local(
      move.isShare
        ? asked.times(eligibleIn(first, end))
        : peopleToMove(move, asked, owed.at(batch), Boolean(samplers)),
    );
    if (move.isShare && samplers) left.set(left.plus(samplers.uniform()).apply('floor'));
    range(first, end, (list) => {
      const taken = takeFrom(list, left);
      left.subtract(taken);
      moved.add(taken);
    });
    if (!move.isShare) unmet.add(left);
  });
  relocations.settle((stage, s) => countState.at(counts, stage, s));
  return { moved, unmet };
}

/** The position after one, which stays a plain number if it is one. */
function next(position: Value): Value {
  return position.node.kind === 'number' ? integer(position.node.number + 1) : position.plus(1);
}

function numberOf(position: Operand): number {
  const { node } = integer(position);
  if (node.kind !== 'number') throw new Error('One part has a fixed position.');
  return node.number;
}

/** Moves a share of the living in each stratum up a label. With `samplers`, each person goes with that probability. */
export function age(
  { share, becomes }: AgeingStep,
  { countState, memory, terms }: KernelParts,
  samplers?: Samplers,
): void {
  const relocations = new Relocations(countState, memory);
  terms.updateAllColumns();
  range(0, countState.strata, (s) => {
    const part = valueAt(share, s, terms);
    for (const stage of countState.living.flatMap((compartment) => countState.stagesIn(compartment))) {
      const count = countState.at(countState.counts, stage, s);
      const people = local(samplers ? samplers.binomial(count, part) : count.times(part));
      count.subtract(people);
      relocations.add(becomes, stage, s, people);
    }
  });
  relocations.settle((stage, s) => countState.at(countState.counts, stage, s));
}
