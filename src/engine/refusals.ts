/** The errors with which a kernel's run stops. A kernel only notices that something is wrong; these find out what. */
import { formatNumber } from '../base/format.ts';
import { fail } from '../base/problem.ts';
import type { Model } from '../model/model.ts';
import { inStratum, read } from '../model/coefficient.ts';
import { coefficientsOf, OUTSIDE, totalShare, type Transition } from '../model/transition.ts';
import { TIME } from '../scenario/parameters.ts';
import type { OwnCounts } from './ceilings.ts';

export function refuseCoefficient(
  { transitions, interventions, quantities, ageingSteps, layout }: Model,
  registers: Float64Array,
  own?: OwnCounts,
): never {
  const moves = interventions.flatMap((each) =>
    each.type === 'move' && registers[each.counters.active] ? [each] : [],
  );
  for (let i = 0; i < (own?.length ?? (layout.columns.size > 0 ? layout.context.dimensions.count : 1)); i++) {
    const stratum = own?.load(i) ?? i;
    for (const { change } of quantities) read(change, registers, stratum);
    for (const { share } of ageingSteps) read(share, registers, stratum);
    for (const move of moves) {
      if (move.people) read(move.people, registers, stratum);
      if (move.branches.length > 1) totalShare(move, registers, stratum);
    }
    for (const transition of transitions) {
      totalShare(transition, registers, stratum);
      const [hazard] = coefficientsOf(transition).map((coefficient) => read(coefficient, registers, stratum));
      const { label, path } = inStratum(transition.hazard, stratum);
      if (hazard === Infinity && layout.context.step === undefined)
        fail(path, `${label} is 1, which is an infinite hazard`, 'Lower it, or use the binomial engine.');
    }
  }
  throw new Error('A kernel refused a value that is in its range.');
}

export function refuseExplosion({ transitions, layout }: Model, registers: Float64Array): never {
  const totalOf = ({ index }: Transition): number => registers[layout.totals + index];
  const arrivals = transitions.filter(({ from }) => from === OUTSIDE);
  const culprit = (arrivals.length > 0 ? arrivals : transitions).reduce((a, b) =>
    totalOf(b) > totalOf(a) ? b : a,
  );
  const cause = `the numbers explode: by day ${formatNumber(registers[TIME])}, ${culprit.name} has moved ${totalOf(culprit).toExponential(1)} people`;
  fail({ path: culprit.path, onKey: true }, cause, 'Lower its rate, or balance it with departures.');
}

export function refuseChatter(registers: Float64Array): never {
  fail(
    { path: ['interventions'], onKey: true },
    `an intervention switches on and off without end on day ${Math.floor(registers[TIME])}`,
    'Leave a gap between "when" and "until", or give a duration.',
  );
}
