import type { Random } from '../../math/random.ts';
import { read } from '../../model/coefficient.ts';
import type { Move } from '../../model/interventions.ts';
import type { Graph } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';
import type { People } from './people.ts';

/** Chooses whom a `move` intervention takes, and moves them. */
export class Campaign {
  private readonly move: Move;
  private readonly people: People;
  private readonly registers: Float64Array;
  private readonly random: Random;
  /** By stratum, the position of its list among those of all batches, or -1. */
  private readonly listOf: Int32Array;
  /** By batch, the part of a person left over from earlier days. */
  private readonly owed: Float64Array;
  private ranking: Int32Array | undefined;

  constructor(move: Move, people: People, { registers, stream, saved }: Replicate) {
    this.move = move;
    this.people = people;
    this.registers = registers;
    this.random = stream(`intervention ${move.name}`);
    this.listOf = new Int32Array(people.model.layout.context.dimensions.count).fill(-1);
    move.batches.flat().forEach((strata, list) => strata.forEach((stratum) => (this.listOf[stratum] = list)));
    this.owed = saved.keep(new Float64Array(move.batches.length));
    saved.keep({
      save: () => this.ranking ?? [],
      load: (ranking) => (this.ranking = ranking.length > 0 ? Int32Array.from(ranking) : undefined),
    });
  }

  /** Moves the named nodes if there are any, and otherwise each batch. Returns how many were served. */
  run(named: readonly number[] | undefined): number {
    const { move, people, random } = this;
    const lists = move.batches.flat().length;
    if (named) return this.serve(named, new Array<number>(lists).fill(Infinity));
    const counts = move.from.map((compartment) => people.lists.countOf(compartment));
    const leaves = move.branches.length > 0 && move.branches.every(({ to }) => to !== move.from[0]);
    if (move.order === 'random' && lists === 1 && !move.strata && move.from.length === 1 && leaves) {
      const [quota] = this.quotasFor(counts);
      for (let i = 0; i < quota; i++)
        this.take(people.lists.memberAt(move.from[0], random.below(counts[0] - i)));
      return quota;
    }
    const candidates = new Int32Array(counts.reduce((a, b) => a + b));
    const eligible = new Array<number>(lists).fill(0);
    let count = 0;
    move.from.forEach((compartment, k) => {
      for (let i = 0; i < counts[k]; i++) {
        const node = people.lists.memberAt(compartment, i);
        const list = this.listOf[people.stratumOf(node)];
        if (list < 0) continue;
        eligible[list]++;
        candidates[count++] = node;
      }
    });
    const quotas = this.quotasFor(eligible);
    if (quotas.every((quota) => quota === 0)) return 0;
    if (move.order !== 'random')
      return this.serve((this.ranking ??= rank(people.graph, move.order, random)), quotas);
    random.shuffle(candidates.subarray(0, count));
    return this.serve(candidates.subarray(0, count), quotas);
  }

  /** How many each list gives, of those who are eligible in it. A share is rounded at random. */
  private quotasFor(eligible: readonly number[]): number[] {
    const { move, registers, owed } = this;
    let first = 0;
    return move.batches.flatMap((lists, batch) => {
      const own = eligible.slice(first, (first += lists.length));
      const asked = move.people ? read(move.people, registers, lists[0][0]) : 0;
      let left = Math.floor(
        move.isShare
          ? asked * own.reduce((a, b) => a + b) + this.random.uniform()
          : asked + owed[batch] + (move.isDaily ? 1e-9 : 0.5),
      );
      if (move.isDaily) owed[batch] += asked - left;
      const quotas = own.map((people) => left - (left -= Math.min(left, people)));
      if (!move.isShare) registers[move.counters.unmet] += left;
      return quotas;
    });
  }

  private serve(nodes: ArrayLike<number>, quotas: number[]): number {
    const { move, people } = this;
    const wanted = quotas.reduce((a, b) => a + b);
    let served = 0;
    for (let i = 0; i < nodes.length && served < wanted; i++) {
      const list = this.listOf[people.stratumOf(nodes[i])];
      if (list < 0 || quotas[list] === 0 || !move.from.includes(people.state[nodes[i]])) continue;
      quotas[list]--;
      served++;
      this.take(nodes[i]);
    }
    return served;
  }

  private take(node: number): void {
    this.people.counted.emit(this.move.counters.total, node);
    this.people.reassign(node, this.move, this.random);
  }
}

/**
 * Everyone in order of priority, with ties at random. By acquaintance, that is the order in which people are first
 * named when random people each name a random contact: a race of exponentials, at the rate of being named.
 */
function rank(
  { size, outgoing: { offsets, neighbours } }: Graph,
  order: 'degree' | 'acquaintance',
  random: Random,
): Int32Array {
  const scores = new Float64Array(size);
  for (let node = 0; node < size; node++) {
    let degree = 0;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++)
      degree += Number(neighbours[edge] < size);
    if (order === 'degree') scores[node] = degree;
    else
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++)
        if (neighbours[edge] < size) scores[neighbours[edge]] += 1 / degree;
  }
  for (let node = 0; order === 'acquaintance' && node < size; node++) scores[node] /= random.exponential();
  const nodes = Int32Array.from(scores.keys());
  random.shuffle(nodes);
  return nodes.sort((a, b) => scores[b] - scores[a]);
}
