/** The ways in which an event can come about, and how fast each does in a place. */
import type { Flow } from '../../../model/flows.ts';
import { WITH_STATE, WITH_TIME } from '../../../model/layout.ts';
import { type Factor, factorsOf, isContagion, OUTSIDE, type Transition } from '../../../model/transition.ts';
import { HOST } from '../../host.ts';
import { type Cell, local, range, Routine, type Value, when } from '../../language/code.ts';
import type { Block } from '../../language/memory.ts';
import type { KernelParts } from '../../parts.ts';
import { factorsOn, type Route } from '../../rates.ts';
import { Encounters } from './encounters.ts';

/** A transition, by one of its infectious compartments or with -1 by none, and by one of its routes. */
export interface Way {
  readonly transition: Transition;
  readonly source: number;
  readonly route: Route;
}

/** What the host and the kernel share. */
export interface Thinning {
  /** The factors of each hazard that follows `t`. The host writes a ceiling and a floor for each. */
  readonly hazards: readonly (readonly Factor[])[];
  readonly ceilings: Block;
  readonly floors: Block;
  /** The time up to which they hold, and 1 if they also lapse at every event. */
  readonly validity: Block;
  /** The events since the host last checked that the run will end. */
  readonly events: Block;
}

export interface Channels {
  /** A contagion acts on all the stages of its compartment at once, and has the flow of the first. */
  readonly channels: readonly { readonly way: Way; readonly flow: Flow }[];
  readonly encounters: Encounters;
  readonly thinning: Thinning;
  /** Works out the rates that follow the state or `t`. */
  readonly updateLive: Routine;
  /** Brings the ceilings up to date. The host is asked for those that follow `t` if `renews` holds. */
  readonly updateHazards: (stop: Value, renews: Value) => void;
  /** For each channel, the sum of its rate in a place and of those before it. */
  readonly ratesIn: (place: Value) => Value[];
  /** Given the channel, the point is uniform from its start to its end, and so serves as a height under the ceiling. */
  readonly thin: (way: Way, stratum: Value, startPointEnd: readonly Value[], refuse: () => void) => void;
  /** In a single stratum, a compartment's register stands in for its only stage until the events are over. */
  readonly isInRegister: (stage: number) => boolean;
  readonly peopleAt: (stage: number, stratum: Value) => Cell;
}

export function channelsOf(parts: KernelParts): Channels {
  const { experiment, countState, rates, flows, terms, memory } = parts;
  const { counts, stages } = countState;
  const { registers } = terms;
  const { layout, transitions } = experiment.model;
  const ways = transitions.flatMap((transition) =>
    rates.all[transition.index].routes.flatMap((route): Way[] =>
      isContagion(transition)
        ? transition.sources.map((_, source) => ({ transition, source, route }))
        : [{ transition, source: -1, route }],
    ),
  );
  const factorsIn = ({ transition, source, route }: Way): Factor[] =>
    factorsOn(factorsOf(transition, source), route.layers);
  const timed = ways.filter((way) =>
    factorsIn(way).some(({ coefficient }) => coefficient.variation & WITH_TIME),
  );
  const [ceilings, floors, validity] = [timed.length, timed.length, 2].map((length) =>
    memory.reals('work', length),
  );
  const thinning = {
    hazards: timed.map(factorsIn),
    ceilings,
    floors,
    validity,
    events: memory.integers('state', 1),
  };
  const highest = memory.reals('work', ways.length);
  const encounters = new Encounters(parts);
  const everyFlow = [...stages.exits.flat(), ...stages.arrivals];
  const channels = ways.flatMap((way) => {
    const own = everyFlow.filter(({ transition }) => transition === way.transition);
    return (way.source < 0 ? own : own.slice(0, 1)).map((flow) => ({ way, flow }));
  });
  const updateLive = new Routine('updateLive').define(() => rates.updateLive());
  const variesByStratum = ({ transition, source, route }: Way): boolean =>
    source >= 0 && (rates.all[transition.index].hazard.byStratum || route.factor.byStratum);

  const isInRegister = (stage: number): boolean =>
    encounters.isSingle && countState.stagesIn(stages.compartmentOf[stage]).length === 1;
  const peopleAt = (stage: number, stratum: Value): Cell =>
    isInRegister(stage)
      ? registers.at(layout.counts + stages.compartmentOf[stage])
      : countState.at(counts, stage, stratum);

  function hazardOf({ transition, source, route }: Way, stratum: Value, own?: Value): Value {
    const { hazard, weights } = rates.all[transition.index];
    return (own ?? hazard.at(stratum).times(route.factor.at(stratum))).times(
      weights[source]?.at(stratum) ?? 1,
    );
  }

  function ceilingOf(way: Way, place: Value): Value {
    if (timed.includes(way)) return ceilings.at(timed.indexOf(way));
    return hazardOf(
      way,
      place,
      variesByStratum(way) ? highest.at(ways.indexOf(way) - way.source) : undefined,
    );
  }

  function ratesIn(place: Value): Value[] {
    let total: Value | undefined;
    return channels.map(({ way, flow }) => {
      const { transition, source } = way;
      const rate =
        source >= 0
          ? encounters.rateAt(transition, source, way.route, place, (i) =>
              ceilingOf(ways[ways.indexOf(way) - source + i], place),
            )
          : flows
              .hazardOf(flow, place, ceilingOf(way, place))
              .times(flow.from === OUTSIDE ? 1 : peopleAt(flow.from, place));
      return (total = local(total ? total.plus(rate) : rate));
    });
  }

  function updateHazards(stop: Value, renews: Value): void {
    if (rates.variation & WITH_STATE) updateLive.call();
    if (timed.length > 0) when(renews, () => HOST.renewCeilings.call(stop));
    for (const way of ways.filter((each) => each.source === 0 && variesByStratum(each))) {
      const [{ hazard }, most] = [rates.all[way.transition.index], local(0)];
      range(0, countState.strata, (s) => most.set(most.atLeast(hazard.at(s).times(way.route.factor.at(s)))));
      highest.at(ways.indexOf(way)).set(most);
    }
  }

  const isThinned = (way: Way): boolean => timed.includes(way) || variesByStratum(way);

  function thin(way: Way, stratum: Value, [start, point, end]: readonly Value[], refuse: () => void): void {
    if (!isThinned(way)) return;
    const position = timed.indexOf(way);
    const height = local(point.minus(start).times(ceilingOf(way, stratum)));
    const isWithin = point.is('>=', start).and(point.is('<', end));
    const reaches = (hazard: Value): Value => height.is('>=', hazard.times(end.minus(start))).and(isWithin);
    if (position < 0) return when(reaches(hazardOf(way, stratum)), refuse);
    when(reaches(floors.at(position)), () => {
      updateLive.call();
      when(reaches(hazardOf(way, stratum)), refuse);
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
