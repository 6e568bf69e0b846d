/** How people move in a counted population: from stage to stage, in every stratum alike. */
import { fail } from '../base/problem.ts';
import type { Model } from './model.ts';
import { OUTSIDE, type Transition } from './transition.ts';

/** A transition acting on one stage, or on OUTSIDE. */
export interface Flow {
  readonly transition: Transition;
  readonly from: number;
  /** The stage that each branch leads to, or OUTSIDE. */
  readonly targets: readonly number[];
  /** False where it leads on to the next stage of a duration. It then has one target, and adds to no total. */
  readonly completes: boolean;
}

/** A compartment is one stage, or the Erlang stages of the duration that leads out of it. */
export interface Stages {
  /** Compartment c has the stages from `first[c]` up to `first[c + 1]`. */
  readonly first: readonly number[];
  readonly compartmentOf: readonly number[];
  /** By stage, the flows out of it. */
  readonly exits: readonly (readonly Flow[])[];
  readonly arrivals: readonly Flow[];
  /** Whether the number of living people can change. */
  readonly isOpen: boolean;
}

export function stagesOf({ compartments, transitions, dead }: Model): Stages {
  const first = [0];
  const compartmentOf = compartments.flatMap((name, c) => {
    const [timed, second] = transitions.filter(({ from, duration }) => from === c && duration);
    if (second) {
      fail(
        [...second.path, 'after'],
        `two durations race to take people out of ${name}, which only a network can follow`,
        'Use one duration with several targets, as in to: {R: 0.9, D: 0.1}, or split the compartment.',
      );
    }
    const count = timed?.duration?.stages ?? 1;
    first.push(first[c] + count);
    return new Array<number>(count).fill(c);
  });
  const flowsFrom = (compartment: number, from: number): Flow[] =>
    transitions
      .filter((transition) => transition.from === compartment)
      .map((transition) => {
        const completes = !transition.duration || from + 1 === first[compartment + 1];
        const ends = transition.branches.map(({ to }) => (to === OUTSIDE ? OUTSIDE : first[to]));
        return { transition, from, completes, targets: completes ? ends : [from + 1] };
      });
  return {
    first,
    compartmentOf,
    exits: compartmentOf.map(flowsFrom),
    arrivals: flowsFrom(OUTSIDE, OUTSIDE),
    isOpen:
      dead.includes(true) ||
      transitions.some(({ from, branches }) => from === OUTSIDE || branches[0].to === OUTSIDE),
  };
}
