import { fail, type Path } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import type { Random } from '../math/random.ts';
import { compartmentIndex } from '../scenario/names.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { Network, PopulationContext } from './network.ts';
import { Headcount, peopleOf } from './seeding.ts';

/** People to start in a compartment: named ones, or a number chosen at random. */
export interface NodeSeed {
  readonly compartment: number;
  readonly count: number;
  readonly nodes?: readonly number[];
}

export function nodeSeedsOf(
  { initial = {}, model }: Definition,
  network: Network,
  { parameters, warn }: PopulationContext,
): NodeSeed[] {
  const headcount = new Headcount(network.size, warn);
  const taken = new Set<number>();
  const seeds: NodeSeed[] = [];
  for (const [name, spec] of Object.entries(initial)) {
    const path = ['initial', name];
    const compartment = compartmentIndex(name, model.compartments, { path, onKey: true });
    if (typeof spec === 'object') {
      const nodes = findNodes(spec.nodes, network, [...path, 'nodes'], taken);
      seeds.push({ compartment, nodes, count: headcount.addWhole(nodes.length, path) });
    } else if (compartment > 0) {
      const people = peopleOf(spec, network.size, parameters, path);
      seeds.push({ compartment, count: headcount.addWhole(people, parameters.blame(spec, path)) });
    }
  }
  const rest = initial[model.compartments[0]];
  const restPath = ['initial', model.compartments[0]];
  if (typeof rest === 'number' || typeof rest === 'string')
    headcount.confirmRest(peopleOf(rest, network.size, parameters, restPath), restPath);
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

/** Fills `state` with each person's first compartment. `order` is working space of the same length. */
export function seedNodes(
  seeds: readonly NodeSeed[],
  state: Uint8Array,
  order: Int32Array,
  random: Random,
): void {
  state.fill(0);
  for (const { nodes = [] } of seeds) for (const node of nodes) state[node] = 1;
  let free = 0;
  for (let node = 0; node < state.length; node++) if (state[node] === 0) order[free++] = node;
  for (const { compartment, count, nodes } of seeds) {
    for (let i = 0; i < count; i++) {
      if (nodes) {
        state[nodes[i]] = compartment;
        continue;
      }
      const pick = random.below(free);
      state[order[pick]] = compartment;
      order[pick] = order[--free];
    }
  }
}
