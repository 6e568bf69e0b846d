import type { Random } from '../../math/random.ts';
import type { Move } from '../../model/interventions.ts';
import type { Graph } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';
import type { People } from './people.ts';

/** Chooses whom a `move` intervention takes, and moves them. */
export class Campaign {
  private readonly move: Move;
  private readonly people: People;
  private readonly random: Random;
  private ranking: Int32Array | undefined;

  constructor(move: Move, people: People, { stream, saved }: Replicate) {
    this.move = move;
    this.people = people;
    this.random = stream(`intervention ${move.name}`);
    saved.keep({
      save: () => this.ranking ?? [],
      load: (ranking) => (this.ranking = ranking.length > 0 ? Int32Array.from(ranking) : undefined),
    });
  }

  /** Moves the named nodes if there are any, and otherwise up to `count` people. Returns how many moved. */
  run(count: number, named: readonly number[] | undefined): number {
    const { move, people, random } = this;
    if (named) return this.moveFirst(named, named.length);
    const wanted = Math.min(count, people.lists.countOf(move.from));
    if (wanted === 0) return 0;
    if (move.order !== 'random')
      return this.moveFirst((this.ranking ??= rank(people.graph, move.order, random)), wanted);
    if (move.strata || move.priority.length > 0) {
      const members = Int32Array.from({ length: people.lists.countOf(move.from) }, (_, i) =>
        people.lists.memberAt(move.from, i),
      );
      random.shuffle(members);
      let moved = 0;
      for (const group of [...move.priority, -1])
        moved += this.moveFirst(
          group < 0 ? members : members.filter((node) => people.groupOf(node) === group),
          wanted - moved,
        );
      return moved;
    }
    for (let i = 0; i < wanted; i++)
      people.move(
        people.lists.memberAt(move.from, random.below(people.lists.countOf(move.from))),
        move.to,
        -1,
        -1,
      );
    return wanted;
  }

  private moveFirst(nodes: ArrayLike<number>, count: number): number {
    const { move, people } = this;
    let moved = 0;
    for (let i = 0; i < nodes.length && moved < count; i++) {
      if (people.state[nodes[i]] !== move.from || move.strata?.[people.groupOf(nodes[i])] === false) continue;
      people.move(nodes[i], move.to, -1, -1);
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
    let degree = 0;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) degree += Number(neighbours[edge] < size);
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
