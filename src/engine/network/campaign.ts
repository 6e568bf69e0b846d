import type { Random } from '../../math/random.ts';
import type { Move } from '../../model/interventions.ts';
import type { Graph } from '../../population/graph/graph.ts';
import type { People } from './people.ts';

/** Chooses whom a `move` intervention takes, and moves them. */
export class Campaign {
  private readonly move: Move;
  private readonly people: People;
  private readonly random: Random;
  private ranking: Int32Array | undefined;

  constructor(move: Move, people: People, random: Random) {
    this.move = move;
    this.people = people;
    this.random = random;
  }

  /** Moves the named nodes if there are any, and otherwise up to `count` people. Returns how many moved. */
  run(count: number, named: readonly number[] | undefined): number {
    const { move, people, random } = this;
    if (named) return this.moveFirst(named, named.length);
    const wanted = Math.min(count, people.lists.countOf(move.from[0]));
    if (wanted === 0) return 0;
    if (move.order !== 'random')
      return this.moveFirst((this.ranking ??= rank(people.graph, move.order, random)), wanted);
    if (move.strata || move.batches[0].length > 1) {
      const members = Int32Array.from({ length: people.lists.countOf(move.from[0]) }, (_, i) =>
        people.lists.memberAt(move.from[0], i),
      );
      random.shuffle(members);
      let moved = 0;
      for (const strata of move.batches[0])
        moved += this.moveFirst(
          members.filter((node) => strata.includes(people.groupOf(node))),
          wanted - moved,
        );
      return moved;
    }
    for (let i = 0; i < wanted; i++)
      people.move(
        people.lists.memberAt(move.from[0], random.below(people.lists.countOf(move.from[0]))),
        move.branches[0].to,
        -1,
        -1,
      );
    return wanted;
  }

  private moveFirst(nodes: ArrayLike<number>, count: number): number {
    const { move, people } = this;
    let moved = 0;
    for (let i = 0; i < nodes.length && moved < count; i++) {
      if (people.state[nodes[i]] !== move.from[0] || move.strata?.[people.groupOf(nodes[i])] === false)
        continue;
      people.move(nodes[i], move.branches[0].to, -1, -1);
      moved++;
    }
    return moved;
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
    const degree = offsets[node + 1] - offsets[node];
    if (order === 'degree') scores[node] = degree;
    else
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) scores[neighbours[edge]] += 1 / degree;
  }
  for (let node = 0; order === 'acquaintance' && node < size; node++) scores[node] /= random.exponential();
  const nodes = Int32Array.from(scores.keys());
  random.shuffle(nodes);
  return nodes.sort((a, b) => scores[b] - scores[a]);
}
