import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import type { Random } from '../math/random.ts';
import { sum } from '../math/statistics.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { PopulationContext } from './context.ts';
import type { Network } from './network.ts';
import { checkSelection, Headcount, peopleOf, seedingsOf, shareOf } from './seeding.ts';
import { labelledAmong } from './strata/seeding.ts';

const FREE = 255;

/** People to start in a compartment: named ones, or a number chosen at random, perhaps among those with some labels. */
export interface NodeSeed {
  readonly compartment: number;
  readonly count: number;
  readonly nodes?: readonly number[];
  readonly within?: {
    readonly covers: readonly boolean[];
    /** By stratum, where they go, if they are given labels that nobody starts with. */
    readonly becomes?: Int32Array;
    readonly path: Path;
    /** Where the number with the labels differs between replicates, the share of them that `count` stands for. */
    readonly share?: number;
  };
}

export function nodeSeedsOf(
  definition: Definition,
  network: Network,
  { parameters, warn }: PopulationContext,
): NodeSeed[] {
  const {
    size,
    people: { dimensions, sizes },
  } = network;
  const headcount = new Headcount(size, warn);
  const taken = new Set<number>();
  const { seedings, confirm } = seedingsOf(definition, size, parameters);
  const seeds = seedings.map(({ compartment, spec, path }): NodeSeed => {
    if (typeof spec !== 'object') {
      return {
        compartment,
        count: headcount.addWhole(peopleOf(spec, size, parameters, path), parameters.blame(spec, path)),
      };
    }
    checkSelection(spec, path, dimensions.list.length > 0 ? ['nodes', 'in'] : ['nodes']);
    if (spec.nodes) {
      const nodes = findNodes(spec.nodes, network, [...path, 'nodes'], taken);
      return { compartment, nodes, count: headcount.addWhole(nodes.length, path) };
    }
    const { count, share } = spec;
    if (typeof share === 'object')
      fail([...path, 'share'], 'on a network a share is one number', 'Draw it as a parameter.');
    const { strata, becomes } = labelledAmong(spec.in ?? [], dimensions, [...path, 'in']);
    const members = Number(sum(strata.map((stratum) => sizes[stratum])).toPrecision(12));
    const covers = Array.from(sizes, () => false);
    for (const stratum of strata) covers[stratum] = true;
    const people =
      count === undefined
        ? members * shareOf(share ?? 0, parameters, [...path, 'share'])
        : peopleOf(count, members, parameters, [...path, 'count']);
    if (people > members) {
      const cause = `this asks for ${formatNumber(people)} people in a group of ${formatNumber(members)}`;
      fail(path, cause, 'Lower the count.');
    }
    // Rounded on its own, as a remainder carried from elsewhere could overfill the group.
    const whole = compartment === 0 && becomes ? Math.round(people) : headcount.add(Math.round(people), path);
    const varies =
      network.people.areDrawn && members > 0 && (count === undefined || String(count).includes('%'));
    return {
      compartment,
      count: whole,
      within: { covers, becomes, path, share: varies ? people / members : undefined },
    };
  });
  confirm(headcount);
  return seeds;
}

/** The nodes with these labels, none of them in `taken`, to which they are added. A generated graph counts from 0. */
export function findNodes(
  labels: readonly (string | number)[],
  network: Network,
  path: Path,
  taken = new Set<number>(),
): number[] {
  const wanted = new Map(labels.map((label) => [String(label).normalize(), -1]));
  network.labels?.forEach((label, node) => wanted.has(label) && wanted.set(label, node));
  return labels.map((given, i) => {
    const label = String(given).normalize();
    const node = network.labels ? (wanted.get(label) ?? -1) : /^\d+$/.test(label) ? Number(label) : -1;
    if (node < 0 || node >= network.size) {
      const fix = network.labels
        ? suggest(label, network.labels.slice(0, 1e5))
        : `Nodes of a generated graph are numbered from 0 to ${network.size - 1}.`;
      fail([...path, i], `there is no node "${label}"`, fix);
    }
    if (taken.has(node)) fail([...path, i], `node "${label}" is named twice`, 'Name each person once.');
    taken.add(node);
    return node;
  });
}

/** Fills `state` with each person's first compartment, and changes the `strata` of those who are given labels. `order` is working space of the same length. */
export function seedNodes(
  seeds: readonly NodeSeed[],
  strata: Int32Array | undefined,
  state: Uint8Array,
  order: Int32Array,
  random: Random,
): void {
  state.fill(FREE);
  for (const { compartment, nodes = [] } of seeds) for (const node of nodes) state[node] = compartment;
  let free = 0;
  const gather = (covers?: readonly boolean[]): number => {
    let members = 0;
    free = 0;
    for (let node = 0; node < state.length; node++) {
      if (covers && !covers[strata?.[node] ?? 0]) continue;
      members++;
      if (state[node] === FREE) order[free++] = node;
    }
    return members;
  };
  const draw = (compartment: number, count: number, path: Path, becomes?: Int32Array): void => {
    if (count > free)
      fail(path, `this asks for ${count} people where ${free} are left`, 'Lower the count or the share.');
    for (let i = 0; i < count; i++) {
      const pick = random.below(free);
      // Someone who only takes labels may yet be chosen for another compartment.
      state[order[pick]] = compartment === 0 && becomes ? FREE : compartment;
      if (strata && becomes) strata[order[pick]] = becomes[strata[order[pick]]];
      order[pick] = order[--free];
    }
  };
  for (const { compartment, count, within } of seeds) {
    if (!within) continue;
    const { covers, share, path, becomes } = within;
    const members = gather(covers);
    draw(
      compartment,
      share === undefined ? count : Math.min(free, Math.round(share * members)),
      path,
      becomes,
    );
  }
  gather();
  for (const { compartment, count, nodes, within } of seeds)
    if (!nodes && !within) draw(compartment, count, ['initial']);
  for (let i = 0; i < free; i++) state[order[i]] = 0;
}
