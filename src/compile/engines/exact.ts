/**
 * Gillespie's direct method. The rate of a place is that of all transitions of people from its stratum, and of all
 * infections that happen in it. A hazard that follows `t`, or a contagion's that differs by stratum, is thinned:
 * events are proposed at a ceiling, and accepted with chance hazard / ceiling. The wait for the next event is drawn
 * afresh at the start of every day, which loses nothing and leaves no state beyond the counts.
 */
import type { Flow } from '../../model/flows.ts';
import { WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import { factorsOf, isContagion, OUTSIDE, type Transition } from '../../model/transition.ts';
import { TIME } from '../../scenario/parameters.ts';
import { HOST } from '../host.ts';
import { type Cell, integer, local, range, repeat, Routine, type Value, when } from '../language/code.ts';
import type { Block } from '../language/memory.ts';
import { checkSize, type Method, type Parts } from '../parts.ts';
import type { Samplers } from '../samplers.ts';
import { Encounters } from './encounters.ts';
import { placesOf } from './places.ts';

/** The sums by place are made afresh after this many events, and as many more as that costs. */
const EVENTS_PER_RECOUNT = 2 ** 14;
/** After a pulse, the ceiling is far above the rate. A new one may be taken at any proposal without bias. */
const MOST_REFUSALS = 100;

/** A transition, by one of its infectious compartments or with -1 by none. */
interface Route {
  readonly transition: Transition;
  readonly source: number;
}

/** What the host and the kernel share. */
export interface Thinning {
  /** Those whose hazards follow `t`. The host writes a ceiling and a floor for each. */
  readonly routes: readonly Route[];
  readonly ceilings: Block;
  readonly floors: Block;
  /** The time up to which they hold, and 1 if they also lapse at every event. */
  readonly validity: Block;
  /** The events since the host last checked that the run will end. */
  readonly events: Cell;
}

/** How many events an exact engine lets pass between two checks that it will end. */
export const EVENTS_PER_CHECK: number = 2 ** 20;

export function exact(parts: Parts, samplers: Samplers): Method & { thinning: Thinning } {
  const { job, census, rates, flows, terms, observer, memory, strata } = parts;
  const { counts, stages } = census;
  const { registers, time } = terms;
  const { layout, dead, transitions } = job.model;
  const routes = transitions.flatMap((transition): Route[] =>
    isContagion(transition) ? transition.sources.map((_, source) => ({ transition, source })) : [{ transition, source: -1 }],
  );
  const timed = routes.filter(({ transition, source }) =>
    factorsOf(transition, source).some(({ quantity }) => quantity.variation & WITH_TIME),
  );
  const [ceilings, floors, validity] = [timed.length, timed.length, 2].map((length) => memory.reals('work', length));
  const thinning = { routes: timed, ceilings, floors, validity, events: memory.cell('state') };
  const highest = memory.reals('work', transitions.length);
  const encounters = new Encounters(parts);
  const everyFlow = [...stages.exits.flat(), ...stages.arrivals];
  /** The ways for an event to come about. A contagion acts on all the stages of its compartment at once. */
  const channels = routes.flatMap((route) => {
    const own = everyFlow.filter(({ transition }) => transition === route.transition);
    return (route.source < 0 ? own : own.slice(0, 1)).map((flow) => ({ route, flow }));
  });
  const updateLive = new Routine('updateLive').define(() => rates.updateLive());
  const variesByStratum = ({ transition, source }: Route): boolean => source >= 0 && rates.all[transition.index].hazard.byStratum;

  function hazardOf({ transition, source }: Route, stratum: Value, own?: Value): Value {
    const { hazard, weights } = rates.all[transition.index];
    return (own ?? hazard.at(stratum)).times(weights[source]?.at(stratum) ?? 1);
  }

  function ceilingOf(route: Route, place: Value): Value {
    if (timed.includes(route)) return ceilings.at(timed.indexOf(route));
    return hazardOf(route, place, variesByStratum(route) ? highest.at(route.transition.index) : undefined);
  }

  /** For each channel, the sum of its rate in a place and of those before it. */
  function ratesIn(place: Value): Value[] {
    let total: Value | undefined;
    return channels.map(({ route, flow }) => {
      const { transition, source } = route;
      const rate =
        source >= 0
          ? encounters.rateAt(transition, source, place, (i) => ceilingOf(routes[routes.indexOf(route) - source + i], place))
          : flows.hazardOf(flow, place, ceilingOf(route, place)).times(flow.from === OUTSIDE ? 1 : census.at(counts, flow.from, place));
      return (total = local(total ? total.plus(rate) : rate));
    });
  }

  const places = encounters.isSingle ? undefined : placesOf(parts, (place) => ratesIn(place).at(-1) ?? local(0));

  function updateHazards(stop: Value, renews: Value): void {
    if (rates.variation & WITH_STATE) updateLive.call();
    if (timed.length > 0) when(renews, () => HOST.renewCeilings.call(stop));
    for (const route of routes.filter((each) => each.source === 0 && variesByStratum(each))) {
      const [{ hazard }, most] = [rates.all[route.transition.index], local(0)];
      range(0, census.strata, (s) => most.set(most.atLeast(hazard.at(s))));
      highest.at(route.transition.index).set(most);
    }
  }

  function thin(route: Route, stratum: Value, refuse: () => void): void {
    const position = timed.indexOf(route);
    if (position < 0 && !variesByStratum(route)) return;
    const [floor, ceiling] = [position < 0 ? hazardOf(route, stratum) : floors.at(position), ceilingOf(route, stratum)];
    when(floor.is('<', ceiling), () => {
      const height = local(samplers.uniform().times(ceiling));
      when(height.is('>=', floor), () => {
        if (position >= 0) updateLive.call();
        when(height.is('>=', hazardOf(route, stratum)), refuse);
      });
    });
  }

  /** Does `body` for one position, chosen in proportion to weights that add up to `total`. */
  function choose(weights: readonly Value[], total: Value | number, body: (position: number) => void): void {
    if (weights.length === 1) return body(0);
    const rest = local(samplers.uniform().times(total));
    repeat((exit) =>
      weights.forEach((weight, i) => {
        const take = (): void => (body(i), exit());
        if (i === weights.length - 1) return take();
        rest.subtract(weight);
        when(rest.is('<', 0), take);
      }),
    );
  }

  /** Notes a change in a compartment, or with -1 among the living. */
  function note(compartment: number, stratum: Value, by: number): void {
    registers.at(compartment < 0 ? layout.living : layout.counts + compartment).add(by);
    const tallies = layout.tallies.filter((tally) => tally.compartment === compartment);
    for (const tally of tallies) when(stratum.is('==', tally.stratum), () => registers.at(tally.register).add(by));
    if (places) encounters.change(compartment, stratum, by, places.touch);
  }

  function move(flow: Flow, stratum: Value): void {
    const { transition, completes } = flow;
    const { from, index } = transition;
    const sources = isContagion(transition) ? census.stagesIn(from) : from === OUTSIDE ? [] : [flow.from];
    const people = sources.map((stage) => census.at(counts, stage, stratum));
    if (people.length > 0) choose(people, census.countIn(counts, from, stratum), (i) => people[i].subtract(1));
    const branches = flows.branchesOf(flow);
    if (branches.some(({ share }) => share.variation & WITH_TIME)) updateLive.call();
    choose(branches.map(({ share }) => share.at(stratum)), 1, (i) => {
      const { target } = branches[i];
      if (target !== OUTSIDE) census.at(counts, target, stratum).add(1);
      if (!completes) return;
      const { to } = transition.branches[i];
      if (to !== OUTSIDE) note(to, stratum, 1);
      const born = Number(to !== OUTSIDE && !dead[to]) - Number(from !== OUTSIDE && !dead[from]);
      if (born !== 0) note(-1, stratum, born);
    });
    if (!completes) return;
    if (from !== OUTSIDE) note(from, stratum, -1);
    registers.at(layout.totals + index).add(1);
  }

  const follow = observer.watched.has(TIME) ? observer.follower((moment) => time.set(moment)) : undefined;
  const cost = [strata.visits, strata.exposure].reduce((total, matrix) => total + (matrix?.values.length ?? 0), census.strata);

  function advance(stop: Value): void {
    updateHazards(stop, stop.is('>', 0));
    encounters.recount();
    places?.update(true);
    const [now, events, refusals] = [local(time), local(0), local(0)];
    repeat((exit, again) => {
      const end = timed.length > 0 ? local(stop.atMost(validity.at(0))) : stop;
      let sums = places ? [] : ratesIn(integer(0));
      const total = places?.total ?? sums.at(-1) ?? local(0);
      const next = local(now.plus(samplers.exponential().over(total)));
      const isEvent = local(next.is('<', end));
      now.set(isEvent.select(next, end));
      time.set(follow ? follow.call(time, now) : now);
      if (follow) observer.whenAlarmed(exit);
      when(isEvent.not(), exit);

      const point = local(samplers.uniform().times(total));
      const place = places?.find(point) ?? integer(0);
      if (places) sums = ratesIn(place);
      const refuse = (): void => {
        refusals.add(1);
        when(refusals.is('>', MOST_REFUSALS + census.strata), exit);
        again();
      };
      const fire = (first: number, count: number): void => {
        const half = count >> 1;
        if (half > 0)
          return when(point.is('<', sums[first + half - 1]), () => fire(first, half), () => fire(first + half, count - half));
        const { route, flow } = channels[first];
        const victim = route.source < 0 ? undefined : encounters.victimAt(route.transition.from, place, () => samplers.uniform());
        if (victim) when(victim.is('<', 0), again);
        thin(route, victim ?? place, refuse);
        move(flow, victim ?? place);
        places?.touch(victim ?? place);
      };
      // Rounding can leave the point past the last channel of a place.
      if (places && channels.length > 0) when(point.is('>=', sums[channels.length - 1]), again);
      if (channels.length > 0) fire(0, channels.length);

      refusals.set(0);
      events.add(1);
      observer.see();
      observer.whenAlarmed(exit);
      when(events.is('>=', EVENTS_PER_RECOUNT + cost), exit);
      if (rates.variation & WITH_STATE) updateHazards(stop, validity.at(1).is('>', 0));
      places?.update(Boolean(rates.variation & WITH_STATE));
    });
    for (const { index } of transitions) census.total(counts, index).set(registers.at(layout.totals + index));
    thinning.events.add(events);
    when(thinning.events.is('>=', EVENTS_PER_CHECK), () => HOST.checkRunaway.call());
    checkSize(parts);
  }

  return { advance, thinning };
}
