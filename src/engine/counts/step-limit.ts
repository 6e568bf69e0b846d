import { WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import type { Model } from '../../model/model.ts';
import { coefficientsOf } from '../../model/transition.ts';
import { Jumps, maySpike } from '../../scenario/jumps.ts';

/**
 * A function that says where a step of the ode engine must end at the latest. It writes to `clearance` the time up to
 * which it need not be asked again, and the two times around the next jump.
 */
export function stepLimiter(
  model: Model,
  registers: Float64Array,
  clearance: Float64Array,
): (from: number, to: number) => number {
  const timed = model.transitions
    .flatMap(coefficientsOf)
    .flatMap((coefficient) => coefficient.byStratum ?? [coefficient])
    .filter(({ variation }) => variation & WITH_TIME);
  // Strata that have no value of their own share one term.
  const formulas = [...new Map(timed.map(({ formula }) => [formula.term, formula])).values()];
  const [all, spiky] = [formulas, formulas.filter(({ term }) => maySpike(term))].map(
    (each) => new Jumps(each, registers),
  );
  const isWatched =
    formulas.some(({ term }) => maySpike(term)) || timed.some(({ variation }) => variation & WITH_STATE);
  return (from, to) => {
    const end = isWatched ? Math.min(to, from + 1) : to;
    let horizon = isWatched ? end : from + Math.max(1, 8 * (to - from));
    let jump = all.next(from, horizon);
    if (!jump && all.gaveUp && horizon > from + 1) jump = all.next(from, (horizon = from + 1));
    clearance[0] = isWatched ? 0 : horizon;
    [clearance[1], clearance[2]] = jump ?? [Infinity, Infinity];
    const last = Math.min(end, horizon, clearance[1]);
    return spiky.spike(from, last) ?? last;
  };
}
