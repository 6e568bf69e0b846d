import { distinctIn } from '../../model/coefficient.ts';
import { WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import type { Model } from '../../model/model.ts';
import { coefficientsOf } from '../../model/transition.ts';
import { isSteady, Jumps, maySpike } from '../../scenario/jumps.ts';

/**
 * A function that says where a step of the ode engine must end at the latest. It writes to `clearance` the time up to
 * which it need not be asked again, and the two times around the next jump.
 */
export function stepLimiter(
  model: Model,
  registers: Float64Array,
  clearance: Float64Array,
): (from: number, to: number) => number {
  /** A search for the rates themselves, and one for each scaling, which counts only while it is on. */
  const scalings = new Map(
    model.transitions.flatMap((each) =>
      each.scalings.map(({ coefficient, active }) => [coefficient, active]),
    ),
  );
  const searches = [
    ...model.transitions.map((transition) => ({
      coefficients: coefficientsOf({ ...transition, scalings: [] }),
      active: undefined,
    })),
    ...model.quantities.map(({ change }) => ({ coefficients: [change], active: undefined })),
    ...Array.from(scalings, ([coefficient, active]) => ({ coefficients: [coefficient], active })),
  ].flatMap(({ coefficients, active }) => {
    const timed = coefficients
      .flatMap(distinctIn)
      .filter(({ variation }) => variation & WITH_TIME)
      .filter(({ variation, formula }) => variation & WITH_STATE || !isSteady(formula.term));
    // Strata that have no value of their own share one term.
    const formulas = [...new Map(timed.map(({ formula }) => [formula.term, formula])).values()];
    if (formulas.length === 0) return [];
    const spiking = formulas.filter(({ term }) => maySpike(term));
    const isWatched = spiking.length > 0 || timed.some(({ variation }) => variation & WITH_STATE);
    return [{ active, isWatched, all: new Jumps(formulas, registers), spiky: new Jumps(spiking, registers) }];
  });
  return (from, to) => {
    const current = searches.filter(({ active }) => active === undefined || registers[active]);
    const isWatched = current.some((search) => search.isWatched);
    const end = isWatched ? Math.min(to, from + 1) : to;
    let horizon = isWatched ? end : from + Math.max(1, 8 * (to - from));
    let jump: [number, number] | undefined;
    for (const { all } of current) {
      let own = all.next(from, horizon);
      if (!own && all.gaveUp && horizon > from + 1) own = all.next(from, (horizon = from + 1));
      if (own && !(jump && jump[0] <= own[0])) jump = own;
    }
    clearance[0] = isWatched ? 0 : horizon;
    [clearance[1], clearance[2]] = jump ?? [Infinity, Infinity];
    return current.reduce(
      (last, { spiky }) => spiky.spike(from, last) ?? last,
      Math.min(end, horizon, clearance[1]),
    );
  };
}
