/** Which transitions infect, and which states carry infection, as the shape of a model shows it. */
import { evaluate } from '../scenario/expression/formula.ts';
import { type Coefficient, distinctIn } from './coefficient.ts';
import { OUTSIDE } from './expansion.ts';
import type { Layout } from './layout.ts';
import type { Quantity } from './quantities.ts';
import { isContagion, type Transition } from './transition.ts';

interface Shape {
  readonly layout: Layout;
  readonly transitions: readonly Transition[];
  readonly quantities: readonly Quantity[];
}

export interface Infection {
  readonly routes: readonly Transition[];
  /** The compartments and quantities from being infected up to the last that infects others, in order. */
  readonly states: readonly number[];
}

type Link = readonly [from: number, to: number];

/** The compartments and quantities that coefficients read. N is none of them. */
export function statesReadBy(coefficients: readonly Coefficient[], layout: Layout): number[] {
  const reads = coefficients.flatMap(distinctIn).flatMap(({ formula }) => [...formula.reads]);
  return [...new Set(reads.map((index) => layout.stateAt(index)))].filter((state) => state >= 0);
}

/** The states that a transition's rate and shares read. */
function statesFollowedBy({ hazard, branches }: Transition, layout: Layout): number[] {
  return statesReadBy([hazard, ...branches.map(({ share }) => share)], layout);
}

function along(starts: Iterable<number>, links: readonly Link[]): Set<number> {
  const reached = new Set(starts);
  for (const state of reached) for (const [from, to] of links) if (from === state) reached.add(to);
  return reached;
}

function targetsOf({ branches }: Transition): number[] {
  return branches.map(({ to }) => to).filter((to) => to !== OUTSIDE);
}

/** The compartments that people in `starts` can come to along these transitions, `starts` included. */
export function reachable(starts: Iterable<number>, transitions: readonly Transition[]): Set<number> {
  return along(starts, transitions.flatMap(movesOf));
}

function movesOf(transition: Transition): Link[] {
  return targetsOf(transition).map((to) => [transition.from, to]);
}

/**
 * The contagions, and the transitions whose rates rise with a quantity that their own victims add to. With `byHand`,
 * also those whose rates rise with a compartment in that way, as beta * I / N does.
 */
export function infectionIn({ layout, transitions, quantities }: Shape, byHand: boolean): Infection {
  const arrivals = byHand ? transitions.filter(({ from }) => from === OUTSIDE) : [];
  const feeds = (coefficients: readonly Coefficient[], targets: readonly number[]): Link[] =>
    statesReadBy(coefficients, layout)
      .filter((state) => risesWith(coefficients, state, new Set(), layout))
      .flatMap((from) => targets.map((to): Link => [from, to]));
  const shedding = [
    ...quantities.flatMap(({ change, state }) => feeds([change], [state])),
    ...arrivals.flatMap((each) =>
      feeds([each.hazard, ...each.branches.map(({ share }) => share)], targetsOf(each)),
    ),
  ];
  const drivers = new Map(
    transitions.filter(isContagion).map((each) => [each, each.sources.map(({ compartment }) => compartment)]),
  );
  const contagious = [...drivers.keys()].map(({ from }) => from);
  const moves = transitions.filter((each) => !isContagion(each) && each.from !== OUTSIDE);
  // Hosts raise the rate at which vectors are infected, and vectors that of hosts.
  const passing = (byHand ? transitions : []).flatMap((each) => [
    ...(each.from === OUTSIDE ? [] : feeds([each.hazard], targetsOf(each))),
    ...each.sources.flatMap(({ compartment }) => targetsOf(each).map((to): Link => [compartment, to])),
  ]);
  for (const transition of moves) {
    const followed = statesFollowedBy(transition, layout);
    if (followed.length === 0) continue;
    const isOnward = ([from, to]: Link): boolean =>
      [from, to].every((state) => state > 0 && state !== transition.from && !contagious.includes(state));
    const links = [...moves.flatMap(movesOf), ...shedding, ...passing].filter(isOnward);
    const later = along(
      targetsOf(transition).filter((to) => isOnward([to, to])),
      links,
    );
    const own = followed.filter(
      (state) =>
        later.has(state) &&
        (byHand || state >= layout.compartments.length) &&
        risesWith(
          [
            transition.hazard,
            ...transition.branches.filter(({ to }) => later.has(to)).map(({ share }) => share),
          ],
          state,
          later,
          layout,
        ),
    );
    if (own.length > 0) drivers.set(transition, own);
  }
  const infectious = [...drivers.values()].flat();
  // Someone who is susceptible again has left this infection behind, even if importation can start another.
  const susceptible = [...drivers.keys()]
    .map(({ from }) => from)
    .filter((from) => !infectious.includes(from));
  const progression = moves
    .filter((each) => !drivers.has(each) && !susceptible.includes(each.from))
    .flatMap(movesOf);
  const links = [
    ...progression,
    ...shedding.filter((link) => link.every((state) => !susceptible.includes(state))),
  ];
  const entries = [...drivers.keys()].flatMap(targetsOf);
  const states = [...along([...entries, ...infectious], links)]
    .filter((state) => [...along([state], links)].some((other) => infectious.includes(other)))
    .sort((a, b) => a - b);
  // Births to the infected, and anything else that follows them into their own compartments, infect too.
  const ofPeople = along(entries, progression);
  const isFurtherRoute = (each: Transition): boolean =>
    byHand &&
    !states.includes(each.from) &&
    targetsOf(each).some((to) => states.includes(to) && ofPeople.has(to)) &&
    statesFollowedBy(each, layout).some((state) => states.includes(state));
  return { routes: transitions.filter((each) => drivers.has(each) || isFurtherRoute(each)), states };
}

/** Whether a trace in one state raises any of some coefficients, while all the `empty` states hold nothing else. */
function risesWith(
  coefficients: readonly Coefficient[],
  state: number,
  empty: ReadonlySet<number>,
  layout: Layout,
): boolean {
  const registersAt = (trace: number): Float64Array => {
    const counts = layout.states.map((_, other) => (other === state ? trace : empty.has(other) ? 0 : 1000));
    return layout.registersWith(counts, []);
  };
  const [before, after] = [0, 1].map(registersAt);
  return coefficients
    .flatMap(distinctIn)
    .some(({ formula }) => evaluate(formula, after) > (evaluate(formula, before) || 0));
}
