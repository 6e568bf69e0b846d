import type { SwitchedFactor } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import { isResponse } from '../../model/responses.ts';
import { factorsOf, isContagion, type Transition } from '../../model/transition.ts';

/** One way for an event to come at a hazard: a contagion by one compartment, another transition, or a response. */
export interface Channel {
  /** Undefined for a response. */
  readonly transition: Transition | undefined;
  /** For a response, its position among the responses; otherwise -1. */
  readonly response: number;
  readonly from: number;
  /** The infectious compartment, or -1. */
  readonly by: number;
  /** Their product is the hazard. */
  readonly factors: readonly SwitchedFactor[];
}

const listed = new WeakMap<Model, readonly Channel[]>();

/** The contagions first, then the other transitions, then the responses. */
export function channelsOf(model: Model): readonly Channel[] {
  const channels = listed.get(model) ?? listChannels(model);
  listed.set(model, channels);
  return channels;
}

function listChannels({ transitions, interventions }: Model): Channel[] {
  const channel = (transition: Transition, source: number): Channel => {
    const { compartment: by = -1, byLabel } = source < 0 ? {} : transition.sources[source];
    const own = byLabel ? [{ coefficient: byLabel, isOfSource: true }] : [];
    return {
      transition,
      response: -1,
      from: transition.from,
      by,
      factors: [...factorsOf(transition, source), ...own],
    };
  };
  return [
    ...transitions.flatMap((transition) =>
      transition.sources.map((_, source) => channel(transition, source)),
    ),
    ...transitions
      .filter((transition) => !isContagion(transition) && !transition.duration)
      .map((transition) => channel(transition, -1)),
    ...interventions.filter(isResponse).flatMap(({ hazard, who, counters }, response) =>
      hazard
        ? who.map((from) => ({
            transition: undefined,
            response,
            from,
            by: -1,
            factors: [{ coefficient: hazard, active: counters.active }],
          }))
        : [],
    ),
  ];
}
