/** Transmission trees: who infected whom, and what that says over all replicates. */
import type { InfectionLog } from '../../engine/network/infection-log.ts';
import type { Model } from '../../model/model.ts';
import { edgesOf, type Graph } from '../../population/graph/graph.ts';
import type { NetworkOutbreak, Transmission, TreeRow } from '../result.ts';
import { snapshotAt } from './network-snapshot.ts';

/** Whole numbers only, so that adding replicates up in any order gives the same. Keys are counts or whole days. */
export interface TreeTally {
  readonly offspring: Map<number, number>;
  readonly generationDays: Map<number, number>;
  readonly casesByDay: Map<number, number>;
  readonly offspringByDay: Map<number, number>;
  readonly unfinishedByDay: Map<number, number>;
  /** Has the one key 0. */
  readonly generationMillidays: Map<number, number>;
}

export function emptyTally(): TreeTally {
  return {
    offspring: new Map(),
    generationDays: new Map(),
    casesByDay: new Map(),
    offspringByDay: new Map(),
    unfinishedByDay: new Map(),
    generationMillidays: new Map(),
  };
}

function add(counts: Map<number, number>, key: number, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

export function tallyOf({ infections }: InfectionLog): TreeTally {
  const tally = emptyTally();
  for (const { day, parent, offspring, open } of infections) {
    add(tally.casesByDay, Math.ceil(day), 1);
    add(tally.offspringByDay, Math.ceil(day), offspring);
    if (open) add(tally.unfinishedByDay, Math.ceil(day), 1);
    else add(tally.offspring, offspring, 1);
    if (parent < 0) continue;
    add(tally.generationDays, Math.round(day - infections[parent].day), 1);
    add(tally.generationMillidays, 0, Math.round(1000 * (day - infections[parent].day)));
  }
  return tally;
}

export function addTally(total: TreeTally, part: TreeTally): void {
  for (const name of Object.keys(total) as (keyof TreeTally)[])
    for (const [key, amount] of part[name]) add(total[name], key, amount);
}

export function transmissionOf(tally: TreeTally): Transmission {
  const sorted = (counts: Map<number, number>): [number, number][] => [...counts].sort(([a], [b]) => a - b);
  const sumOf = (counts: Map<number, number>, term: (key: number) => number): number =>
    sorted(counts).reduce((total, [key, count]) => total + count * term(key), 0);
  const finished = sumOf(tally.offspring, () => 1);
  const mean = sumOf(tally.offspring, (offspring) => offspring) / finished;
  const generations = sumOf(tally.generationDays, () => 1);
  return {
    offspring: {
      mean: finished > 0 ? mean : null,
      variance:
        finished > 1 ? sumOf(tally.offspring, (offspring) => (offspring - mean) ** 2) / (finished - 1) : null,
      counts: sorted(tally.offspring),
    },
    generation_time: {
      mean: generations > 0 ? sumOf(tally.generationMillidays, () => 1) / 1000 / generations : null,
      counts: sorted(tally.generationDays),
    },
    by_day: sorted(tally.casesByDay).map(([day, cases]) => ({
      day,
      cases,
      r: (tally.offspringByDay.get(day) ?? 0) / cases,
      unfinished: tally.unfinishedByDay.get(day) ?? 0,
    })),
  };
}

export function treeOf({ infections }: InfectionLog, { labels }: Graph, { transitions }: Model): TreeRow[] {
  const labelOf = (node: number): string => labels?.[node] ?? String(node);
  const generations: number[] = [];
  return infections.map(({ day, node, parent, transition, offspring }, i) => ({
    day,
    person: labelOf(node),
    infector: parent < 0 ? undefined : labelOf(infections[parent].node),
    transition: transition < 0 ? undefined : transitions[transition].name,
    generation: (generations[i] = parent < 0 ? 0 : generations[parent] + 1),
    offspring,
  }));
}

/** The network on day 0, when most people are infected, and at the end. */
export function networkOutbreakOf(
  { infections, changes = [] }: InfectionLog,
  graph: Graph,
  { infected }: Model,
  replicate: number,
  days: number,
): NetworkOutbreak {
  const current = new Uint8Array(graph.size);
  let active = 0;
  let peak = { active: -1, day: 0 };
  changes.forEach(({ day, node, compartment }, i) => {
    const isInfected = Number(infected.includes(compartment));
    active += isInfected - current[node];
    current[node] = isInfected;
    if (changes[i + 1]?.day !== day && active > peak.active) peak = { active, day };
  });
  const course = {
    changes: Float64Array.from(
      changes.flatMap(({ day, node, compartment, isCutOff }) => [day, node, compartment, Number(isCutOff)]),
    ),
    routes: Float64Array.from(
      infections.flatMap(({ day, node, parent }) => (parent < 0 ? [] : [day, infections[parent].node, node])),
    ),
  };
  // The log opens with everyone as they were seeded.
  const seeded = { ...course, changes: course.changes.subarray(0, 4 * graph.size) };
  const scenes = [0, peak.day, days].map((day, i) => snapshotAt(i === 0 ? seeded : course, graph.size, day));
  return {
    replicate,
    infections: infections.length,
    edges: edgesOf(graph).ends.slice(),
    labels: graph.labels,
    scenes,
    ...course,
  };
}
