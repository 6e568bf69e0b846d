/** What interventions do to counts. */
import type { Move } from '../model/interventions.ts';
import type { CountState } from './count-state.ts';
import { each, integer, laneSum, local, type Operand, range, type Value, when } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';
import type { Samplers } from './samplers.ts';

function maskOf(covered: readonly boolean[], { stride }: CountState, memory: Memory): Block {
  return memory.table(covered.map(Number), stride);
}

export function livingIn(covered: readonly boolean[], countState: CountState, memory: Memory): Value {
  const [mask, living] = [maskOf(covered, countState, memory), laneSum(countState.stride)];
  each(countState.stride, (s) => living.add(mask.at(s).times(countState.countIn(countState.counts, -1, s))));
  return living.across();
}

/**
 * Moves up to `people`: from the strata with priority one after another, then from all others in proportion. With
 * `samplers` they are whole people, shared out by systematic sampling. Gives how many moved.
 */
export function movePeople(
  move: Move,
  people: Value,
  countState: CountState,
  memory: Memory,
  samplers?: Samplers,
): Value {
  const { counts } = countState;
  const mask = move.strata && maskOf(move.strata, countState, memory);
  const [stages, [target]] = [countState.stagesIn(move.from), countState.stagesIn(move.to)];
  const moved = local(0);

  function takeFrom(first: Operand, end: Operand): void {
    const forEachCount = (body: (eligible: Value, stage: number, stratum: Value) => void): void =>
      range(first, end, (s) =>
        stages.forEach((stage) =>
          body(local(countState.at(counts, stage, s).times(mask?.at(s) ?? 1)), stage, s),
        ),
      );
    const everyone = local(0);
    forEachCount((eligible) => everyone.add(eligible));
    const taken = local(people.minus(moved).atMost(everyone));
    const shift = (amount: Value, stage: number, s: Value): void => {
      countState.at(counts, stage, s).subtract(amount);
      countState.at(counts, target, s).add(amount);
      moved.add(amount);
    };
    when(taken.is('>', 0), () => {
      if (countState.strata * stages.length === 1) return shift(taken, stages[0], integer(0));
      const share = local(taken.over(everyone));
      if (!samplers)
        return forEachCount((eligible, stage, s) => shift(local(eligible.times(share)), stage, s));
      const [offset, seen, given] = [samplers.uniform(), local(0), local(0)];
      forEachCount((eligible, stage, s) => {
        seen.add(eligible);
        const due = seen
          .is('==', everyone)
          .select(taken, seen.times(share).plus(offset).apply('floor').atMost(taken));
        const amount = local(due.minus(given).atMost(eligible));
        given.add(amount);
        shift(amount, stage, s);
      });
    });
  }

  if (move.priority.length > 0) {
    const priority = memory.table(Int32Array.from(move.priority));
    range(0, priority.length, (i) => takeFrom(priority.at(i), priority.at(i).plus(1)));
  }
  takeFrom(0, countState.strata);
  return moved;
}
