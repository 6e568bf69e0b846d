/** The states without infection about which a model is linearised. */
import type { CountState } from '../compile/count-state.ts';
import type { Equations } from '../engine/counts/equations.ts';
import { solveLinear } from '../math/linear.ts';
import { sum } from '../math/statistics.ts';
import { type Infection, reachable, statesReadBy } from '../model/infection.ts';
import type { Model } from '../model/model.ts';
import { coefficientsOf, isContagion, OUTSIDE, type Transition } from '../model/transition.ts';
import { kindsOf } from './mean-field.ts';

const MOST_UNKNOWNS = 260;
/** In days. */
const LONGEST_STEP = 1e9;

/** The first compartment that some routes infect. */
export function firstSusceptible(routes: readonly Transition[], { states }: Infection): number {
  return Math.min(
    ...routes.map(({ from }) => from).filter((from) => from !== OUTSIDE && !states.includes(from)),
  );
}

/**
 * The sets of compartments that are not the same people as those in `first`, such as vectors. Nothing leads between
 * them and those people, and they catch infection from other sources or a rate reads them.
 */
export function otherSpecies(model: Model, { routes }: Infection, first: number): number[][] {
  const sourcesOf = (members: readonly number[]): string =>
    String(
      [
        ...new Set(
          routes.flatMap(({ from, sources }) =>
            (members.includes(from) ? sources : []).map(({ compartment }) => compartment),
          ),
        ),
      ].sort(),
    );
  const moves = model.interventions.flatMap((each) =>
    each.type === 'move' ? [[...each.from, ...each.branches.map(({ to }) => to)]] : [],
  );
  const read = statesReadBy(
    model.transitions.flatMap((each) => coefficientsOf({ ...each, scalings: [] })),
    model.layout,
  );
  const kinds = kindsOf(model);
  const own = kinds.find((members) => members.includes(first)) ?? [];
  return kinds.filter((members) => {
    if (
      members === own ||
      moves.some((ends) => [members, own].every((kind) => kind.some((each) => ends.includes(each))))
    )
      return false;
    const infecting = routes.filter(({ from }) => members.includes(from));
    if (infecting.length === 0) return members.some((each) => read.includes(each));
    return !infecting.every(isContagion) || sourcesOf(members) !== sourcesOf(own);
  });
}

/**
 * The people of day 0 all in `first`, and each other species in its first susceptible compartment. Of another species,
 * those who have yet to become susceptible, as larvae have, stay where they are.
 */
export function diseaseFreeOf(
  countState: CountState,
  counts: Float64Array,
  infection: Infection,
  first: number,
  sizes: Float64Array,
): Float64Array {
  const { model, stages, stride, strata } = countState;
  const state = counts.slice();
  const rowOf = (compartment: number): Float64Array =>
    state.subarray(stages.first[compartment] * stride).subarray(0, strata);
  const species = otherSpecies(model, infection, first);
  const rest = sizes.slice();
  for (const members of species) {
    const own = firstSusceptible(
      infection.routes.filter(({ from }) => members.includes(from)),
      infection,
    );
    for (const compartment of members) rowOf(compartment).forEach((people, s) => (rest[s] -= people));
    for (const compartment of members.filter(
      (each) => each !== own && reachable([own], model.transitions).has(each),
    )) {
      rowOf(compartment).forEach((people, s) => (rowOf(own)[s] += people));
      rowOf(compartment).fill(0);
    }
  }
  for (const each of [
    ...infection.states,
    ...countState.living.filter((each) => !species.flat().includes(each)),
  ])
    rowOf(each).fill(0);
  rowOf(first).set(rest.map((people) => Math.max(0, people)));
  return state;
}

/**
 * Where the `unknowns` of a state come to rest, by implicit Euler steps of growing length. Undefined if they are too
 * many, or if the people among them dwindle away or grow without end.
 */
export function steadyFrom(
  equations: Equations,
  start: Float64Array,
  unknowns: readonly number[],
): Float64Array | undefined {
  if (unknowns.length > MOST_UNKNOWNS) return undefined;
  const state = start.slice();
  const [slope, column] = [0, 0].map(() => new Float64Array(state.length));
  const totalOf = (values: Float64Array): number => sum(unknowns.map((at) => Math.abs(values[at])));
  for (let length = 1; length <= LONGEST_STEP; length *= 4) {
    const columns = unknowns.map((at) => {
      equations.derivativeAlong(0, state, new Float64Array(state.length).fill(1, at, at + 1), column);
      return unknowns.map((row) => column[row]);
    });
    equations.slopeAt(0, state, slope);
    const change = solveLinear(
      unknowns.map((_, i) => columns.map((own, j) => Number(i === j) / length - own[i])),
      unknowns.map((at) => [slope[at]]),
    ).flat();
    unknowns.forEach((at, i) => (state[at] = Math.max(0, state[at] + change[i])));
    if (length > 1e5 && sum(change.map(Math.abs)) <= 1e-7 * totalOf(state))
      return totalOf(state) > 1e-6 * totalOf(start) ? state : undefined;
  }
  return undefined;
}
