/** The ways in which an event can come about, and how fast each does in a place. */
import type { Flow } from '../../../model/flows.ts';
import { WITH_STATE, WITH_TIME } from '../../../model/layout.ts';
import { factorsOf, isContagion, OUTSIDE, type Transition } from '../../../model/transition.ts';
import { HOST } from '../../host.ts';
import { type Cell, local, range, Routine, type Value, when } from '../../language/code.ts';
import type { Block } from '../../language/memory.ts';
import type { KernelParts } from '../../parts.ts';
import { Encounters } from './encounters.ts';

/** A transition, by one of its infectious compartments or with -1 by none. */
export interface Route {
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

export interface Channels {
  /** A contagion acts on all the stages of its compartment at once, and has the flow of the first. */
  readonly channels: readonly { readonly route: Route; readonly flow: Flow }[];
  readonly encounters: Encounters;
  readonly thinning: Thinning;
  /** Works out the rates that follow the state or `t`. */
  readonly updateLive: Routine;
  /** Brings the ceilings up to date. The host is asked for those that follow `t` if `renews` holds. */
  readonly updateHazards: (stop: Value, renews: Value) => void;
  /** For each channel, the sum of its rate in a place and of those before it. */
  readonly ratesIn: (place: Value) => Value[];
  /** Given the channel, the point is uniform from its start to its end, and so serves as a height under the ceiling. */
  readonly thin: (route: Route, stratum: Value, startPointEnd: readonly Value[], refuse: () => void) => void;
  /** In a single stratum, a compartment's register stands in for its only stage until the events are over. */
  readonly isInRegister: (stage: number) => boolean;
  readonly peopleAt: (stage: number, stratum: Value) => Cell;
}

export function channelsOf(parts: KernelParts): Channels {
  const { experiment, countState, rates, flows, terms, memory } = parts;
  const { counts, stages } = countState;
  const { registers } = terms;
  const { layout, transitions } = experiment.model;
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
  const channels = routes.flatMap((route) => {
    const own = everyFlow.filter(({ transition }) => transition === route.transition);
    return (route.source < 0 ? own : own.slice(0, 1)).map((flow) => ({ route, flow }));
  });
  const updateLive = new Routine('updateLive').define(() => rates.updateLive());
  const variesByStratum = ({ transition, source }: Route): boolean =>
    source >= 0 && rates.all[transition.index].hazard.byStratum;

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

  return {
    channels,
    encounters,
    thinning,
    updateLive,
    updateHazards,
    ratesIn,
    thin,
    isInRegister,
    peopleAt,
  };
}
