/** How people move in a counted population: from stage to stage, and from stratum to stratum. */
import { fail } from '../base/problem.ts';
import type { Layout } from './layout.ts';
import type { Model } from './model.ts';
import { OUTSIDE, type Transition } from './transition.ts';

/** A transition acting on one stage, or on OUTSIDE. */
export interface Flow {
  readonly transition: Transition;
  readonly from: number;
  /** The stage that each branch leads to, or OUTSIDE. */
  readonly targets: readonly number[];
  /** By stratum, the stratum that it leads to, unless people stay in theirs. */
  readonly becomes: Int32Array | undefined;
  /** False where it leads on to the next stage of a duration. It then has one target, and adds to no total. */
  readonly completes: boolean;
  /** The stages that tally it: in the stratum that people leave, or for a strain in the one that they enter. */
  readonly tallies: readonly number[];
}

/**
 * A compartment is one stage, or the Erlang stages of the durations that lead out of it. Each quantity and then each
 * tally follows as a stage that no flow leaves.
 */
export interface Stages {
  /** Compartment c has the stages from `first[c]` up to `first[c + 1]`. */
  readonly first: readonly number[];
  readonly compartmentOf: readonly number[];
  /** By stage, the flows out of it. */
  readonly exits: readonly (readonly Flow[])[];
  readonly arrivals: readonly Flow[];
  /** Whether the number of living people in a stratum can change. */
  readonly isOpen: boolean;
}

export function stagesOf({ layout, transitions, dead, ageingSteps, interventions }: Model): Stages {
  const { states, tallies, context } = layout;
  const first = [0];
  const compartmentOf = [...states, ...tallies].flatMap((_, c) => {
    const timed = transitions.filter(({ from, duration }) => from === c && duration);
    const rival = timed.find((each, i) => timed.slice(0, i).some((other) => overlap(each, other)));
    if (rival) {
      fail(
        [...rival.path, 'after'],
        `two durations race to take people out of ${states[c]}, which only a network can follow`,
        'Use one duration with several targets, as in to: {R: 0.9, D: 0.1}, or split the compartment.',
      );
    }
    const count = Math.max(1, ...timed.map(({ duration }) => duration?.stages ?? 1));
    first.push(first[c] + count);
    return new Array<number>(count).fill(c);
  });
  const flowsFrom = (compartment: number, from: number): Flow[] =>
    transitions
      .filter((transition) => transition.from === compartment)
      .map((transition) => {
        const { duration, branches, keepsStage, becomes, name } = transition;
        if (duration && from + 1 < first[compartment] + duration.stages)
          return { transition, from, completes: false, targets: [from + 1], becomes: undefined, tallies: [] };
        const targets = branches.map(({ to }) => (keepsStage ? from : to === OUTSIDE ? OUTSIDE : first[to]));
        return {
          transition,
          from,
          completes: true,
          targets,
          becomes,
          tallies: talliesOf(name, layout, first),
        };
      });
  return {
    first,
    compartmentOf,
    exits: compartmentOf.map(flowsFrom),
    arrivals: flowsFrom(OUTSIDE, OUTSIDE),
    isOpen:
      dead.includes(true) ||
      ageingSteps.length > 0 ||
      context.dimensions.list.some(({ startsInFirst }) => startsInFirst) ||
      interventions.some((each) => each.type === 'move' && each.becomes) ||
      transitions.some(
        ({ from, branches, becomes }) => from === OUTSIDE || branches[0].to === OUTSIDE || becomes,
      ),
  };
}

/** The stages that tally a transition or a move. */
export function talliesOf(name: string, { states, tallies }: Layout, first: readonly number[]): number[] {
  return tallies.flatMap((names, k) => (names.includes(name) ? [first[states.length + k]] : []));
}

function overlap({ strata: a }: Transition, { strata: b }: Transition): boolean {
  return !a || !b || a.some((isCovered, s) => isCovered && b[s]);
}

/**
 * The share of an arrival's rate that each stratum gets, by size among those that it covers. If those are empty, people
 * with the same other labels stand in for them. If nobody is there at all, they come to the first.
 */
export function intakeOf(
  { strata, wholeBy = [] }: Transition,
  sizes: Float64Array,
  { context }: Layout,
): Float64Array {
  const { dimensions } = context;
  const named = strata ? dimensions.varying(strata) : [];
  const others = [...dimensions.list.keys()].filter((d) => !named.includes(d) && !wholeBy.includes(d));
  const sumsBy = (varying: readonly number[], values: Float64Array): Float64Array => {
    const sums = new Float64Array(sizes.length);
    values.forEach((value, s) => (sums[dimensions.firstLike(s, varying)] += value));
    return sums.map((_, s) => sums[dimensions.firstLike(s, varying)]);
  };
  const intake = new Float64Array(sizes.length);
  const firsts = sizes.map((_, s) =>
    Number(s === 0 || (strata !== undefined && dimensions.firstLike(s, others) === 0)),
  );
  for (const weights of [sizes, ...(strata ? [sumsBy(others, sizes)] : []), firsts]) {
    const covered = weights.map((weight, s) => (strata?.[s] === false ? 0 : weight));
    const [totals, given] = [sumsBy(wholeBy, covered), sumsBy(wholeBy, intake)];
    covered.forEach((weight, s) => given[s] === 0 && weight > 0 && (intake[s] = weight / totals[s]));
  }
  return intake;
}
