import type { Model } from '../../model/model.ts';
import { isContagion, type Transition } from '../../model/transition.ts';

/** One way for an event to come about: a contagion by one infectious compartment, or any other transition. */
export interface Channel {
  readonly transition: Transition;
  readonly from: number;
  /** The infectious compartment, or -1. */
  readonly by: number;
  /** Its position among the transition's sources. */
  readonly source: number;
}

/** The contagions first, then the rest. */
export function channelsOf({ transitions }: Model): { contagious: Channel[]; all: Channel[] } {
  const contagious = transitions.flatMap((transition) =>
    transition.sources.map(({ compartment }, source) => ({
      transition,
      from: transition.from,
      by: compartment,
      source,
    })),
  );
  const spontaneous = transitions
    .filter((transition) => !isContagion(transition))
    .map((transition) => ({ transition, from: transition.from, by: -1, source: -1 }));
  return { contagious, all: [...contagious, ...spontaneous] };
}
