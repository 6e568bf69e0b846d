/** The errors with which a kernel's run stops. A kernel only notices that something is wrong; these find out what. */
import { formatNumber } from '../base/format.ts';
import { fail } from '../base/problem.ts';
import type { Model } from '../model/model.ts';
import { read } from '../model/coefficient.ts';
import { factorsOf, OUTSIDE, totalShare, type Transition } from '../model/transition.ts';
import { TIME } from '../scenario/parameters.ts';

export function refuseCoefficient(
  { transitions, interventions, layout }: Model,
  strata: number,
  registers: Float64Array,
): never {
  const distinct = layout.columns.size > 0 ? strata : 1;
  for (const transition of transitions) {
    for (const { weight } of transition.sources) read(weight, registers);
    for (let stratum = 0; stratum < distinct; stratum++) {
      totalShare(transition, registers, stratum);
      const [hazard] = factorsOf(transition, -1).map(({ coefficient }) =>
        read(coefficient, registers, stratum),
      );
      const { label, path } = transition.hazard.byStratum?.[stratum] ?? transition.hazard;
      if (hazard === Infinity && layout.context.step === undefined)
        fail(path, `${label} is 1, which is an infinite hazard`, 'Lower it, or use the binomial engine.');
    }
  }
  for (const each of interventions)
    if (each.type === 'move' && each.people && registers[each.counters.active]) read(each.people, registers);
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
