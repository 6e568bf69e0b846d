/**
 * Gillespie's direct method. The rate of a place is that of all transitions of people from its stratum, and of all
 * infections that happen in it. A hazard that follows `t`, or a contagion's that differs by stratum, is thinned:
 * events are proposed at a ceiling, and accepted with probability hazard / ceiling. The wait for the next event is drawn
 * afresh at the start of every day, which loses nothing and leaves no state beyond the counts.
 */
import type { Flow } from '../../model/flows.ts';
import { type StratumCount, WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import { factorsOf, isContagion, OUTSIDE, type Transition } from '../../model/transition.ts';
import { TIME } from '../../scenario/parameters.ts';
import { HOST } from '../host.ts';
import {
  type Cell,
  integer,
  local,
  range,
  real,
  repeat,
  Routine,
  sum,
  type Value,
  when,
} from '../language/code.ts';
import { type Block, mirroring } from '../language/memory.ts';
import { checkSize, type EngineCode, type KernelParts } from '../parts.ts';
import type { Samplers } from '../samplers.ts';
import { Encounters } from './encounters.ts';
import { placesOf } from './places.ts';

/** The sums by place are made afresh after this many events, and as many more as that costs. */
const EVENTS_PER_RECOUNT = 2 ** 14;
/** After a pulse, the ceiling is far above the rate. A new one may be taken at any proposal without bias. */
const MOST_REFUSALS = 100;

/** Beyond this many channels, doing the arithmetic of all costs more than branching to one. */
const MOST_MASKED = 16;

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
  readonly events: Block;
}

/** How many events an exact engine lets pass between two checks that it will end. */
export const EVENTS_PER_CHECK: number = 2 ** 20;

export function exact(parts: KernelParts, samplers: Samplers): EngineCode & { thinning: Thinning } {
  const { experiment, countState, rates, flows, terms, observer, memory, strata } = parts;
  const { counts, stages } = countState;
  const { registers, time } = terms;
  const { layout, dead, transitions } = experiment.model;
  const routes = transitions.flatMap((transition): Route[] =>
    isContagion(transition)
      ? transition.sources.map((_, source) => ({ transition, source }))
      : [{ transition, source: -1 }],
  );
  const timed = routes.filter(({ transition, source }) =>
    factorsOf(transition, source).some(({ coefficient }) => coefficient.variation & WITH_TIME),
  );
  const [ceilings, floors, validity] = [timed.length, timed.length, 2].map((length) =>
    memory.reals('work', length),
  );
  const thinning = { routes: timed, ceilings, floors, validity, events: memory.integers('state', 1) };
  const highest = memory.reals('work', transitions.length);
  const encounters = new Encounters(parts);
  const everyFlow = [...stages.exits.flat(), ...stages.arrivals];
  /** The ways for an event to come about. A contagion acts on all the stages of its compartment at once. */
  const channels = routes.flatMap((route) => {
    const own = everyFlow.filter(({ transition }) => transition === route.transition);
    return (route.source < 0 ? own : own.slice(0, 1)).map((flow) => ({ route, flow }));
  });
  const updateLive = new Routine('updateLive').define(() => rates.updateLive());
  const variesByStratum = ({ transition, source }: Route): boolean =>
    source >= 0 && rates.all[transition.index].hazard.byStratum;

  /** In a single stratum, a compartment's register stands in for its only stage until the events are over. */
  const isInRegister = (stage: number): boolean =>
    encounters.isSingle && countState.stagesIn(stages.compartmentOf[stage]).length === 1;
  const peopleAt = (stage: number, stratum: Value): Cell =>
    isInRegister(stage)
      ? registers.at(layout.counts + stages.compartmentOf[stage])
      : countState.at(counts, stage, stratum);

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
          ? encounters.rateAt(transition, source, place, (i) =>
              ceilingOf(routes[routes.indexOf(route) - source + i], place),
            )
          : flows
              .hazardOf(flow, place, ceilingOf(route, place))
              .times(flow.from === OUTSIDE ? 1 : peopleAt(flow.from, place));
      return (total = local(total ? total.plus(rate) : rate));
    });
  }

  const places = encounters.isSingle
    ? undefined
    : placesOf(parts, (place) => ratesIn(place).at(-1) ?? local(0));

  const isMasked = !places && channels.length <= MOST_MASKED;

  function updateHazards(stop: Value, renews: Value): void {
    if (rates.variation & WITH_STATE) updateLive.call();
    if (timed.length > 0) when(renews, () => HOST.renewCeilings.call(stop));
    for (const route of routes.filter((each) => each.source === 0 && variesByStratum(each))) {
      const [{ hazard }, most] = [rates.all[route.transition.index], local(0)];
      range(0, countState.strata, (s) => most.set(most.atLeast(hazard.at(s))));
      highest.at(route.transition.index).set(most);
    }
  }

  const isThinned = (route: Route): boolean => timed.includes(route) || variesByStratum(route);

  /** Given the channel, the point is uniform from its `start` to its `end`, and so serves as a height under the ceiling. */
  function thin(
    route: Route,
    stratum: Value,
    [start, point, end]: readonly Value[],
    refuse: () => void,
  ): void {
    if (!isThinned(route)) return;
    const position = timed.indexOf(route);
    const height = local(point.minus(start).times(ceilingOf(route, stratum)));
    const isWithin = point.is('>=', start).and(point.is('<', end));
    const reaches = (hazard: Value): Value => height.is('>=', hazard.times(end.minus(start))).and(isWithin);
    if (position < 0) return when(reaches(hazardOf(route, stratum)), refuse);
    when(reaches(floors.at(position)), () => {
      updateLive.call();
      when(reaches(hazardOf(route, stratum)), refuse);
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

  /** What one person's taking a branch of a flow changes in the compartments, and with -1 among the living. */
  function changesOf(
    { transition: { from, branches }, completes }: Flow,
    branch: number,
  ): [compartment: number, by: number][] {
    const { to } = branches[branch];
    const born = Number(to !== OUTSIDE && !dead[to]) - Number(from !== OUTSIDE && !dead[from]);
    const changes: [number, number][] = [
      [to, Number(to !== OUTSIDE)],
      [from, -Number(from !== OUTSIDE)],
      [-1, born],
    ];
    return changes.filter(([, by]) => completes && by !== 0);
  }

  const registerOf = (compartment: number): number =>
    compartment < 0 ? layout.living : layout.counts + compartment;
  const talliesOf = (compartment: number): StratumCount[] =>
    layout.stratumCounts.filter((stratumCount) => stratumCount.compartment === compartment);
  const sourcesOf = ({ transition, from }: Flow): number[] =>
    isContagion(transition) ? countState.stagesIn(transition.from) : from === OUTSIDE ? [] : [from];
  const hasTimedShares = (flow: Flow): boolean =>
    flows.branchesOf(flow).some(({ share }) => share.variation & WITH_TIME);

  function move(flow: Flow, stratum: Value): void {
    const { from, index } = flow.transition;
    const people = sourcesOf(flow)
      .filter((stage) => !isInRegister(stage))
      .map((stage) => peopleAt(stage, stratum));
    if (people.length > 0)
      choose(people, countState.countIn(counts, from, stratum), (i) => people[i].subtract(1));
    const branches = flows.branchesOf(flow);
    if (hasTimedShares(flow)) updateLive.call();
    choose(
      branches.map(({ share }) => share.at(stratum)),
      1,
      (i) => {
        const { target } = branches[i];
        if (target !== OUTSIDE && !isInRegister(target)) peopleAt(target, stratum).add(1);
        for (const [compartment, by] of changesOf(flow, i)) {
          registers.at(registerOf(compartment)).add(by);
          for (const stratumCount of talliesOf(compartment))
            when(stratum.is('==', stratumCount.stratum), () => registers.at(stratumCount.register).add(by));
          if (places) encounters.change(compartment, stratum, by, places.touch);
        }
      },
    );
    if (flow.completes) registers.at(layout.totals + index).add(1);
  }

  /** Halves the channels until one is left. Channel k reaches from `edges[k]` to the next edge. */
  function fireByBranching(
    edges: readonly Value[],
    point: Value,
    place: Value,
    refuse: () => void,
    miss: () => void,
  ): void {
    const fire = (first: number, count: number): void => {
      const half = count >> 1;
      if (half > 0)
        return when(
          point.is('<', edges[first + half]),
          () => fire(first, half),
          () => fire(first + half, count - half),
        );
      const { route, flow } = channels[first];
      const victim =
        route.source < 0
          ? undefined
          : encounters.victimAt(route.transition.from, place, () => samplers.uniform());
      if (victim) when(victim.is('<', 0), miss);
      thin(route, victim ?? place, [edges[first], point, edges[first + 1]], refuse);
      move(flow, victim ?? place);
      places?.touch(victim ?? place);
    };
    // Rounding can leave the point past the last channel of a place.
    when(point.is('>=', edges[channels.length]), miss);
    if (channels.length > 0) fire(0, channels.length);
  }

  /**
   * In one stratum, a mispredicted branch would take most of an event's time. Here each number changes by a step
   * function of the point, which takes none. Only a channel that needs a further random number is a branch.
   */
  function fireByMasks(edges: readonly Value[], point: Value, refuse: () => void): void {
    const stratum = integer(0);
    /** From each start on, what is added to the stages and then to the registers. */
    const pieces: { start: Value; changes: number[] }[] = [];
    channels.forEach(({ route }, k) => thin(route, stratum, [edges[k], point, edges[k + 1]], refuse));
    const afterwards = channels.flatMap(({ route, flow }, k) => {
      const [start, end, sources, branches] = [
        edges[k],
        edges[k + 1],
        sourcesOf(flow),
        flows.branchesOf(flow),
      ];
      if (sources.length > 1 || (branches.length > 1 && (isThinned(route) || hasTimedShares(flow)))) {
        pieces.push({ start, changes: [] });
        return [() => when(point.is('>=', start).and(point.is('<', end)), () => move(flow, stratum))];
      }
      branches.forEach(({ target }, i) => {
        const changes: number[] = [];
        const add = (position: number, by: number): unknown =>
          (changes[position] = (changes[position] ?? 0) + by);
        const rest = sum(branches.slice(i).map(({ share }) => share.at(stratum)));
        for (const stage of sources) if (!isInRegister(stage)) add(stage, -1);
        if (target !== OUTSIDE && !isInRegister(target)) add(target, 1);
        if (flow.completes) add(countState.totalsAt + layout.totals + flow.transition.index, 1);
        for (const [compartment, by] of changesOf(flow, i))
          for (const index of [
            registerOf(compartment),
            ...talliesOf(compartment).map(({ register }) => register),
          ])
            add(countState.totalsAt + index, by);
        pieces.push({
          start: i === 0 ? start : local(end.minus(end.minus(start).times(rest)).atLeast(start)),
          changes,
        });
      });
      return [];
    });
    for (const position of new Set(pieces.flatMap(({ changes }) => Object.keys(changes).map(Number)))) {
      const cell =
        position < countState.totalsAt ? counts.at(position) : registers.at(position - countState.totalsAt);
      const [first, ...later] = pieces.map(
        ({ changes }, i) => (changes[position] ?? 0) - (pieces[i - 1]?.changes[position] ?? 0),
      );
      const steps = later.flatMap((by, i) =>
        by === 0 ? [] : [point.is('>=', pieces[i + 1].start).blend(by, 0)],
      );
      cell.set(cell.plus(first).plus(sum(steps)));
    }
    for (const write of afterwards) write();
  }

  const follow = observer.watched.has(TIME) ? observer.follower((moment) => time.set(moment)) : undefined;
  const cost = [strata.visits, strata.exposure].reduce(
    (total, matrix) => total + (matrix?.values.length ?? 0),
    countState.strata,
  );

  function advance(stop: Value): void {
    updateHazards(stop, stop.is('>', 0));
    encounters.recount();
    places?.update(true);
    const [now, events, refusals] = [local(0), local(integer(0)), local(integer(0))];
    const event = (wait: Value, uniform: Value, exit: () => void, again: () => void): void => {
      const end = timed.length > 0 ? local(stop.atMost(validity.at(0))) : stop;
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
      if (!isMasked) fireByBranching([real(0), ...sums], point, place, refuse, again);
      else fireByMasks([real(0), ...sums], point, refuse);

      refusals.set(0);
      events.add(1);
      observer.observe();
      observer.whenTriggered(exit);
      when(events.is('>=', EVENTS_PER_RECOUNT + cost), exit);
      if (rates.variation & WITH_STATE) updateHazards(stop, validity.at(1).is('>', 0));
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
    thinning.events.at().add(events);
    when(thinning.events.at().is('>=', EVENTS_PER_CHECK), () => HOST.checkRunaway.call());
    checkSize(parts);
  }

  return { advance, thinning };
}
