import { doubled } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { Adjacency } from '../../population/graph/graph.ts';
import type { Channel } from './channels.ts';
import type { People } from './people.ts';

/** Edges whose weights are within a factor of two below `bound`: source, target, edge and when listed. */
interface Bucket {
  readonly bound: number;
  entries: Float64Array;
  size: number;
}

/** An edge is a position among the outgoing ones, or as its complement, among the incoming ones. */
const FIELDS = 4;

/**
 * For each contagion channel, a list that holds every edge from an infectious person to a susceptible one exactly
 * once. An entry goes stale when either end changes, and is dropped when next drawn or when room runs out.
 */
export class OpenEdges {
  /** The edge last drawn: its ends, and its position among the edges of `owner` on a `side`. */
  source = -1;
  target = -1;
  owner = -1;
  edge = -1;
  side: Adjacency;
  private readonly people: People;
  private readonly channels: readonly Channel[];
  private readonly buckets: Bucket[][];
  private readonly changedAt: Float64Array;
  private changes = 0;

  constructor(people: People, channels: readonly Channel[], changedAt: Float64Array) {
    this.people = people;
    this.side = people.graph.outgoing;
    this.channels = channels;
    this.buckets = channels.map(() => []);
    this.changedAt = changedAt.fill(0);
    const { state, graph } = people;
    channels.forEach(({ from, by }, channel) => {
      for (let node = 0; node < graph.size; node++)
        if (state[node] === by) this.list(channel, graph.outgoing, node, from, true);
    });
  }

  /** The sum of the bounds of a channel's entries. */
  reach(channel: number): number {
    const buckets = this.buckets[channel];
    let reach = 0;
    for (let i = 0; i < buckets.length; i++) reach += buckets[i].size * buckets[i].bound;
    return reach;
  }

  /** Call after a person has changed. */
  update(node: number): void {
    const { state, graph } = this.people;
    this.changedAt[node] = ++this.changes;
    for (let channel = 0; channel < this.channels.length; channel++) {
      const { from, by } = this.channels[channel];
      if (state[node] === by) this.list(channel, graph.outgoing, node, from, true);
      if (state[node] === from) this.list(channel, graph.incoming, node, by, false);
    }
  }

  /** Tries the entry at `point`, from 0 to the channel's reach. True if infection passes along it. */
  draw(channel: number, point: number, random: Random): boolean {
    let rest = point;
    for (const bucket of this.buckets[channel]) {
      const { bound, entries, size } = bucket;
      if (rest >= size * bound) {
        rest -= size * bound;
        continue;
      }
      const at = FIELDS * Math.min(size - 1, Math.floor(rest / bound));
      if (this.isStale(entries, at)) {
        const last = FIELDS * --bucket.size;
        entries.copyWithin(at, last, last + FIELDS);
        return false;
      }
      this.source = entries[at] | 0;
      this.target = entries[at + 1] | 0;
      const code = entries[at + 2] | 0;
      this.side = code >= 0 ? this.people.graph.outgoing : this.people.graph.incoming;
      this.owner = code >= 0 ? this.source : this.target;
      this.edge = code >= 0 ? code : ~code;
      const weight =
        (this.side.weights?.[this.edge] ?? 1) *
        this.people.individuals.shareBetween(this.source, this.target);
      return weight === bound || random.uniform() * bound < weight;
    }
    return false;
  }

  private isStale(entries: Float64Array, at: number): boolean {
    return Math.max(this.changedAt[entries[at]], this.changedAt[entries[at + 1]]) > entries[at + 3];
  }

  private list(
    channel: number,
    { offsets, neighbours, weights }: Adjacency,
    node: number,
    wanted: number,
    isSource: boolean,
  ): void {
    const { state, individuals } = this.people;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      const other = neighbours[edge];
      if (state[other] !== wanted) continue;
      const weight =
        (weights ? weights[edge] : 1) *
        individuals.shareBetween(isSource ? node : other, isSource ? other : node);
      if (weight === 0) continue;
      const bucket = this.bucketFor(channel, weight);
      if (FIELDS * bucket.size === bucket.entries.length) this.makeRoom(bucket);
      const at = FIELDS * bucket.size++;
      bucket.entries[at] = isSource ? node : other;
      bucket.entries[at + 1] = isSource ? other : node;
      bucket.entries[at + 2] = isSource ? edge : ~edge;
      bucket.entries[at + 3] = this.changes;
    }
  }

  private bucketFor(channel: number, weight: number): Bucket {
    const buckets = this.buckets[channel];
    for (let i = 0; i < buckets.length; i++) {
      if (weight <= buckets[i].bound && 2 * weight > buckets[i].bound) return buckets[i];
    }
    const power = 2 ** Math.ceil(Math.log2(weight));
    const bucket = {
      bound: power < weight ? 2 * power : power,
      entries: new Float64Array(4 * FIELDS),
      size: 0,
    };
    buckets.push(bucket);
    return bucket;
  }

  private makeRoom(bucket: Bucket): void {
    const { entries } = bucket;
    let kept = 0;
    for (let at = 0; at < entries.length; at += FIELDS) {
      if (this.isStale(entries, at)) continue;
      for (let field = 0; field < FIELDS; field++) entries[kept++] = entries[at + field];
    }
    bucket.size = kept / FIELDS;
    if (2 * kept > entries.length) bucket.entries = doubled(entries);
  }
}
