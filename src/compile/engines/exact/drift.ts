/**
 * Quantities between events, by Strang splitting. Time is cut into short slices. Quantities go to the middle of a slice
 * with the counts held still, its events happen with the quantities held still, and they then go on to its end.
 */
import { type Cell, local, range, repeatWhile, Routine, type Value, when } from '../../language/code.ts';
import type { KernelParts } from '../../parts.ts';

const SLICES_PER_DAY = 32;
/** Steps are Shu and Osher's, of order 3. This is the gap to Heun's that is accepted, as a share of the quantity. */
const TOLERANCE = 1e-6;
const SHORTEST_STEP = 1e-9;

/** Gives code that does `events` up to the end of a slice at most. `changed` is told when the quantities have moved. */
export function inSlices(
  { countState, rates, terms, memory, experiment }: KernelParts,
  changed: () => void,
): (stop: Value, events: (stop: Value) => void) => void {
  const { quantities } = experiment.model;
  const { time } = terms;
  const [sliceEnd, reached] = [memory.cell('state'), memory.cell('state')];
  const [starts, slopes] = [0, 1].map(() => quantities.map(() => memory.reals('work', countState.strata)));
  const forEachValue = (body: (q: number, s: Value, value: Cell) => void): void =>
    range(0, countState.strata, (s) =>
      quantities.forEach(({ state }, q) =>
        body(q, s, countState.at(countState.counts, countState.stages.first[state], s)),
      ),
    );
  const slopeAt = new Routine('slopeOfQuantities', ['real']).define((moment) => {
    time.set(moment);
    countState.publish(terms.registers);
    rates.updateLive();
  });
  const driftTo = new Routine('drift', ['real']).define((end) => {
    const [now, length] = [local(time), local(end.minus(reached))];
    repeatWhile(reached.is('<', end), () => {
      const next = local(reached.plus(length).atMost(end));
      const [step, worst] = [local(next.minus(reached)), local(0)];
      slopeAt.call(reached);
      forEachValue((q, s, value) => {
        starts[q].at(s).set(value);
        slopes[q].at(s).set(rates.changes[q].at(s));
        value.add(step.times(slopes[q].at(s)));
      });
      slopeAt.call(next);
      forEachValue((q, s, value) => {
        slopes[q].at(s).add(rates.changes[q].at(s));
        value.set(starts[q].at(s).plus(step.times(0.25).times(slopes[q].at(s))));
      });
      slopeAt.call(reached.plus(step.times(0.5)));
      forEachValue((q, s, value) => {
        const [start, mean] = [starts[q].at(s), local(slopes[q].at(s).times(0.5))];
        const gap = local(
          rates.changes[q]
            .at(s)
            .minus(mean)
            .times(step)
            .times(2 / 3),
        );
        value.set(start.plus(step.times(mean)).plus(gap));
        worst.set(
          worst.atLeast(gap.apply('abs').over(value.apply('abs').plus(start.apply('abs')).plus(1e-6))),
        );
      });
      when(
        worst.is('>', TOLERANCE).and(step.is('>', SHORTEST_STEP)),
        () => {
          forEachValue((q, s, value) => value.set(starts[q].at(s)));
          length.set(step.times(0.25));
        },
        () => {
          reached.set(next);
          length.set(step.times(worst.is('<', TOLERANCE / 8).select(2, 1)));
        },
      );
    });
    time.set(now);
    countState.publish(terms.registers);
    changed();
  });
  return (stop, events) => {
    when(time.is('>=', sliceEnd), () => {
      sliceEnd.set(
        time
          .times(SLICES_PER_DAY)
          .apply('floor')
          .plus(1)
          .times(1 / SLICES_PER_DAY)
          .atMost(stop),
      );
      driftTo.call(time.plus(sliceEnd).times(0.5));
    });
    events(local(stop.atMost(sliceEnd)));
    when(time.is('>=', sliceEnd), () => driftTo.call(sliceEnd));
  };
}
