import type { SwitchedFactor } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import { factorsOf, isContagion, type Transition } from '../../model/transition.ts';
import { isIsolator } from './isolation-state.ts';

/** One way for an event to come at a hazard: a contagion by one compartment, another transition, or an isolation. */
export interface Channel {
  /** Undefined for an isolation. */
  readonly transition: Transition | undefined;
  /** For an isolation, its position among the isolators; otherwise -1. */
  readonly isolator: number;
  readonly from: number;
  /** The infectious compartment, or -1. */
  readonly by: number;
  /** Their product is the hazard. */
  readonly factors: readonly SwitchedFactor[];
}

/** The contagions first, then the other transitions, then the isolations. */
export function channelsOf({ transitions, interventions }: Model): Channel[] {
  const channel = (transition: Transition, source: number): Channel => ({
    transition,
    isolator: -1,
    from: transition.from,
    by: source < 0 ? -1 : transition.sources[source].compartment,
    factors: factorsOf(transition, source),
  });
  return [
    ...transitions.flatMap((transition) =>
      transition.sources.map((_, source) => channel(transition, source)),
    ),
    ...transitions
      .filter((transition) => !isContagion(transition) && !transition.duration)
      .map((transition) => channel(transition, -1)),
    ...interventions.filter(isIsolator).flatMap((each, isolator) =>
      each.type === 'isolate'
        ? each.who.map((from) => ({
            transition: undefined,
            isolator,
            from,
            by: -1,
            factors: [{ coefficient: each.hazard, active: each.counters.active }],
          }))
        : [],
    ),
  ];
}
