/** How an event changes the state, once a point under the total rate has been drawn. */
import { cached } from '../../../base/cached.ts';
import type { Flow } from '../../../model/flows.ts';
import { type StratumCount, WITH_TIME } from '../../../model/layout.ts';
import { isContagion, OUTSIDE } from '../../../model/transition.ts';
import { local, repeat, sum, type Value, when } from '../../language/code.ts';
import type { Block } from '../../language/memory.ts';
import type { KernelParts } from '../../parts.ts';
import type { Samplers } from '../../samplers.ts';
import type { Channels, Way } from './channels.ts';
import type { Places } from './places.ts';

/** Channel k reaches from `edges[k]` to the next edge. `refuse` follows thinning, and `miss` a point lost to rounding. */
export type Fire = (
  edges: readonly Value[],
  point: Value,
  place: Value,
  refuse: () => void,
  miss: () => void,
) => void;

export function firingOf(
  { experiment, countState, flows, memory, terms: { registers } }: KernelParts,
  { channels, encounters, updateLive, thin, isInRegister, peopleAt }: Channels,
  places: Places | undefined,
  samplers: Samplers,
): { fireByBranching: Fire; fireByMasks: Fire } {
  const { counts } = countState;
  const { layout, dead } = experiment.model;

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
    { transition: { from, branches }, completes, becomes }: Flow,
    branch: number,
  ): [compartment: number, by: number][] {
    const { to } = branches[branch];
    const [enters, leaves] = [to, from].map((compartment) =>
      Number(compartment !== OUTSIDE && !dead[compartment]),
    );
    const changes: [number, number][] = [
      [to, Number(to !== OUTSIDE)],
      [from, -Number(from !== OUTSIDE)],
      [-1, becomes ? enters : enters - leaves],
      [-1, becomes ? -leaves : 0],
    ];
    return changes.filter(([, by]) => completes && by !== 0);
  }

  const registerOf = (compartment: number): number =>
    compartment < 0 ? layout.living : layout.counts + compartment;
  const stratumCountsOf = (compartment: number): StratumCount[] =>
    layout.stratumCounts.filter((stratumCount) => stratumCount.compartment === compartment);
  const sourcesOf = ({ transition, from }: Flow): number[] =>
    isContagion(transition) ? countState.stagesIn(transition.from) : from === OUTSIDE ? [] : [from];
  const hasTimedShares = (flow: Flow): boolean =>
    flows.branchesOf(flow).some(({ share }) => share.variation & WITH_TIME);

  const tables = new Map<object, Block>();

  /** Notes one more or one fewer in a stratum: of a compartment, of a tally, or with -1 of the living. */
  function change(compartment: number, stratum: Value, by: number): void {
    for (const { register, strata } of stratumCountsOf(compartment)) {
      const maskOf = (): Block => {
        const mask = new Float64Array(countState.strata);
        for (const s of strata) mask[s] = 1;
        return memory.table(mask);
      };
      if (strata.length === 1) when(stratum.is('==', strata[0]), () => registers.at(register).add(by));
      else registers.at(register).add(cached(tables, strata, maskOf).at(stratum).times(by));
    }
    if (places) encounters.change(compartment, stratum, by, places.touch);
  }

  function move(flow: Flow, stratum: Value): void {
    const { from, index, strain } = flow.transition;
    const { becomes } = flow;
    const destination = becomes
      ? local(cached(tables, becomes, () => memory.table(becomes)).at(stratum))
      : stratum;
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
        if (target !== OUTSIDE && !isInRegister(target)) peopleAt(target, destination).add(1);
        for (const [compartment, by] of changesOf(flow, i)) {
          registers.at(registerOf(compartment)).add(by);
          change(compartment, by > 0 ? destination : stratum, by);
        }
      },
    );
    for (const tally of flow.tallies) {
      countState.at(counts, tally, strain ? destination : stratum).add(1);
      change(countState.stages.compartmentOf[tally], strain ? destination : stratum, 1);
    }
    if (becomes) places?.touch(destination);
    if (flow.completes) registers.at(layout.totals + index).add(1);
  }

  /** Halves the channels until one is left. */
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
      const { way, flow } = channels[first];
      const victim =
        way.source < 0
          ? undefined
          : encounters.victimAt(way.transition, way.route, place, () => samplers.uniform());
      if (victim) when(victim.is('<', 0), miss);
      thin(way, victim ?? place, [edges[first], point, edges[first + 1]], refuse);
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
  function fireByMasks(edges: readonly Value[], point: Value, stratum: Value, refuse: () => void): void {
    /** From each start on, what is added to the stages and then to the registers. */
    const pieces: { start: Value; changes: number[] }[] = [];
    const ways: Way[] = [];
    const afterwards = channels.flatMap(({ way, flow }, k) => {
      const [start, end, sources, branches] = [
        edges[k],
        edges[k + 1],
        sourcesOf(flow),
        flows.branchesOf(flow),
      ];
      if (sources.length > 1 || (branches.length > 1 && hasTimedShares(flow))) {
        ways.push(way);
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
            ...stratumCountsOf(compartment).map(({ register }) => register),
          ])
            add(countState.totalsAt + index, by);
        ways.push(way);
        pieces.push({
          start: i === 0 ? start : local(end.minus(end.minus(start).times(rest)).atLeast(start)),
          changes,
        });
      });
      return [];
    });
    ways.forEach((way, i) =>
      thin(way, stratum, [pieces[i].start, point, pieces[i + 1]?.start ?? edges[channels.length]], refuse),
    );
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

  return { fireByBranching, fireByMasks };
}
