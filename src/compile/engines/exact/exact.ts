/**
 * Gillespie's direct method. The rate of a place is that of all transitions of people from its stratum, and of all
 * infections that happen in it. A hazard that follows `t`, or a contagion's that differs by stratum, is thinned:
 * events are proposed at a ceiling, and accepted with probability hazard / ceiling. The wait for the next event is drawn
 * afresh at the start of every day, which loses nothing and keeps it out of the state.
 */
import { WITH_STATE } from '../../../model/layout.ts';
import { entriesOf } from '../../../population/strata/axes.ts';
import { TIME } from '../../../scenario/parameters.ts';
import { HOST } from '../../host.ts';
import { integer, local, real, type Value, when } from '../../language/code.ts';
import { mirroring } from '../../language/memory.ts';
import { checkSize, type EngineCode, type KernelParts } from '../../parts.ts';
import type { Samplers } from '../../samplers.ts';
import { LIVE } from '../../terms.ts';
import { channelsOf, type Thinning } from './channels.ts';
import { inSlices } from './drift.ts';
import { firingOf } from './firing.ts';
import { placesOf } from './places.ts';

/** The sums by place are made afresh after this many events, and as many more as that costs. */
const EVENTS_PER_RECOUNT = 2 ** 14;
/** After a pulse, the ceiling is far above the rate. A new one may be taken at any proposal without bias. */
const MOST_REFUSALS = 100;

/** Beyond this many channels, doing the arithmetic of all costs more than branching to one. */
const MOST_MASKED = 16;

/** How many events an exact engine lets pass between two checks that it will end. */
export const EVENTS_PER_CHECK: number = 2 ** 20;

export function exact(parts: KernelParts, samplers: Samplers): EngineCode & { thinning: Thinning } {
  const { experiment, countState, rates, terms, observer, strata } = parts;
  const { counts, stages } = countState;
  const { registers, time } = terms;
  const { layout, dead, transitions } = experiment.model;
  const ways = channelsOf(parts);
  const { channels, encounters, thinning, updateHazards, ratesIn, isInRegister, peopleAt } = ways;
  const places = encounters.isSingle
    ? undefined
    : placesOf(parts, (place) => ratesIn(place).at(-1) ?? local(0));
  const isMasked = !places && channels.length <= MOST_MASKED;
  const { fireByBranching, fireByMasks } = firingOf(parts, ways, places, samplers);
  const follow = observer.watched.has(TIME) ? observer.follower((moment) => time.set(moment)) : undefined;
  const cost = [strata.visits, strata.exposure].reduce(
    (total, axes) => total + (axes.length > 0 ? Math.round(entriesOf(strata, axes)) : 0),
    countState.strata,
  );

  const untilRecount = parts.memory.integers('state', 1).at();

  function advance(stop: Value): void {
    updateHazards(stop, stop.is('>', 0));
    when(
      untilRecount.is('<=', 0),
      () => {
        untilRecount.set(EVENTS_PER_RECOUNT + cost);
        encounters.recount();
        places?.update(true);
      },
      () => places?.update(Boolean(rates.variation & LIVE)),
    );
    const allowed = local(untilRecount);
    const [now, events, refusals] = [local(0), local(integer(0)), local(integer(0))];
    const event = (wait: Value, uniform: Value, exit: () => void, again: () => void): void => {
      const end = thinning.hazards.length > 0 ? local(stop.atMost(thinning.validity.at(0))) : stop;
      let sums = places ? [] : ratesIn(integer(0));
      const total = places?.total ?? sums.at(-1) ?? local(0);
      const next = local(now.plus(wait.over(total)));
      if (follow) {
        time.set(follow.call(time, next.is('<', end).select(next, end)));
        observer.whenTriggered(exit);
      }
      when(next.is('<', end).not(), () => {
        time.set(end);
        exit();
      });
      [now, time].forEach((cell) => cell.set(next));

      const point = local(uniform.times(total));
      const place = places?.find(point) ?? integer(0);
      if (places) sums = ratesIn(place);
      const refuse = (): void => {
        refusals.add(1);
        when(refusals.is('>', MOST_REFUSALS + countState.strata), exit);
        again();
      };
      (isMasked ? fireByMasks : fireByBranching)([real(0), ...sums], point, place, refuse, again);

      refusals.set(0);
      events.add(1);
      observer.observe();
      observer.whenTriggered(exit);
      when(events.is('>=', allowed), exit);
      if (rates.variation & WITH_STATE) updateHazards(stop, thinning.validity.at(1).is('>', 0));
      places?.update(Boolean(rates.variation & WITH_STATE));
    };
    const people = [
      counts.slice(0, countState.totalsAt),
      registers.slice(layout.counts, dead.length + transitions.length),
      registers.slice(layout.living, 1),
    ];
    const peaks = experiment.metrics.reducers.peaks.flatMap(({ value, day }) =>
      [value, day].map((index) => registers.slice(index, 1)),
    );
    const around = (loop: () => void): void => {
      now.set(time);
      mirroring(isMasked ? [...people, ...(follow ? [] : peaks)] : [], loop);
    };
    samplers.eachEvent(around, event);
    for (const stage of stages.compartmentOf.keys())
      if (isInRegister(stage)) counts.at(stage).set(peopleAt(stage, integer(0)));
    for (const { index } of transitions)
      countState.total(counts, index).set(registers.at(layout.totals + index));
    untilRecount.subtract(events);
    thinning.events.at().add(events);
    when(thinning.events.at().is('>=', EVENTS_PER_CHECK), () => HOST.checkRunaway.call());
    checkSize(parts);
  }

  const restart = (): void => untilRecount.set(0);
  if (experiment.model.quantities.length === 0) return { advance, restart, thinning };
  const sliced = inSlices(parts, restart);
  return { advance: (stop) => sliced(stop, advance), restart, thinning };
}
