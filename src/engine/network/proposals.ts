/**
 * Proposed events, drawn a batch at a time.
 *
 * A segment of the total rate is one channel acting on one compartment list. During a batch, it has a fixed number
 * of places, at least as many as its list has members, and every place proposes at the same rate. Proposals then do
 * not depend on the state, so they can be drawn and looked up in short loops without unpredictable branches, in
 * which the processor overlaps the cache misses. A batch holds only while no list outgrows its places.
 */
import type { Scratch } from '../../base/scratch.ts';
import { type Random, uniformOf } from '../../math/random.ts';
import type { Adjacency, Graph } from '../../population/graph/graph.ts';
import { type SimdLoops, simdLoopsFor } from '../../simd/arena.ts';
import type { Channel } from './channels.ts';
import type { People } from './people.ts';
import { edgeAt, type Strengths } from './strengths.ts';

export const LONGEST_BATCH = 512;
const FITS_IN_CACHE = 100_000;

/** What a segment's members do: change by themselves, infect a neighbour, or be infected by one. */
const ALONE = 0;
const OUTWARD = 1;
const INWARD = 2;

// The two records below are laid out as simd/assembly/proposals.ts reads them.
/**
 * A proposal: its segment, its place in the compartment lists, who had that place when the batch was drawn, whose state
 * decides, what that state must be, and which of the member's edges it takes, or -1.
 */
export const PROPOSAL = 8;
export const SEGMENT = 0;
export const PLACE = 1;
export const MEMBER = 2;
export const PARTNER = 3;
export const WANTED = 4;
const SLOT = 5;
/** A segment, as doubles: its ends on the line of all rates, places per unit of that line, its bound on strength, and the rate of one place. */
const SEGMENT_DOUBLES = 8;
const START = 0;
const END = 1;
const SCALE = 2;
const BOUND = 3;
const UNIT_RATE = 7;
/** A segment, as integers: its position in the compartment lists, the compartment of a partner, -1 if it acts along edges, and what it is. */
export const SEGMENT_INTEGERS = 16;
export const FIRST_PLACE = 8;
const SEGMENT_WANTED = 9;
const USES_EDGE = 10;
export const CHANNEL = 11;
export const LIST = 12;
export const ROLE = 13;

export class Proposals {
  /** The mean time between proposals in this batch. */
  meanWait = 0;
  /** Loads that only warm the cache add up here, so that the compiler keeps them. */
  warmth = 0;
  readonly batch: Int32Array;
  readonly segments: Int32Array;
  private readonly segmentDoubles: Float64Array;
  /** By proposal, where along its member's edges it falls. The same memory first holds its two random words. */
  private readonly points: Float64Array;
  private readonly words: Int32Array;
  private readonly guide: Int32Array;
  /** By list, the spare places that it has lately needed. */
  private readonly slack: Float64Array;
  private readonly people: People;
  private readonly graph: Graph;
  private readonly strengths: Strengths;
  private readonly channels: readonly Channel[];
  private readonly simd: SimdLoops | undefined;
  private readonly simdReachesGraph: boolean;
  /** Addresses for the SIMD loop that is called at every event, as asking an array for its own is slow. */
  private readonly batchAt: number;
  private readonly stateAt: number;
  private readonly membersAt: number;
  private segmentCount = 0;

  constructor(people: People, strengths: Strengths, channels: readonly Channel[], scratch: Scratch) {
    const { graph, state, lists } = people;
    const most = channels.length * strengths.bounds.length;
    this.people = people;
    this.graph = graph;
    this.strengths = strengths;
    this.channels = channels;
    this.batch = scratch.integers('proposals', PROPOSAL * LONGEST_BATCH);
    this.segments = scratch.integers('lanes', SEGMENT_INTEGERS * most);
    this.segmentDoubles = scratch.doubles('lanes', SEGMENT_DOUBLES * most);
    this.points = scratch.doubles('points', LONGEST_BATCH);
    this.words = scratch.integers('points', 2 * LONGEST_BATCH);
    this.guide = scratch.integers('guide', LONGEST_BATCH);
    this.slack = new Float64Array(lists.limits.length).fill(LONGEST_BATCH);
    [this.batchAt, this.stateAt, this.membersAt] = [this.batch, state, lists.members].map(
      ({ byteOffset }) => byteOffset,
    );
    this.simd = simdLoopsFor(this.batch, this.segments, this.points, this.guide, state, lists.members);
    this.simdReachesGraph =
      simdLoopsFor(this.batch, graph.outgoing.offsets, graph.outgoing.neighbours) !== undefined;
  }

  /** Draws `count` proposals, and sets the limits of the compartment lists. False if nothing can happen. */
  draw(count: number, hazards: Float64Array, random: Random): boolean {
    const total = this.allot(this.openSegments(hazards), count);
    if (total === 0) return false;
    this.meanWait = 1 / total;
    random.fillWords(this.words, 2 * count, this.simd);
    this.scatter(count, total);
    this.lookUp(count);
    if (this.graph.size > FITS_IN_CACHE) this.warm(count);
    return true;
  }

  /** The first proposal from `start` on that may succeed as things stand, or `end`. */
  nextHopeful(start: number, end: number): number {
    if (this.simd) return this.simd.nextHopeful(this.batchAt, start, end, this.stateAt, this.membersAt);
    const { batch } = this;
    const { state, lists } = this.people;
    const { members } = lists;
    let i = start;
    for (let at = PROPOSAL * i; i < end; i++, at += PROPOSAL)
      if (
        state[batch[at + PARTNER]] === batch[at + WANTED] ||
        members[batch[at + PLACE]] !== batch[at + MEMBER]
      )
        break;
    return i;
  }

  /** The partner in a proposal if `member` has its place. The size of the graph stands for nobody. */
  partnerOf(proposal: number, member: number): number {
    if (this.roleOf(proposal) === ALONE) return member;
    const edge = this.edgeOf(proposal, member);
    return edge < 0 ? this.graph.size : this.sideOf(proposal).neighbours[edge];
  }

  sideOf(proposal: number): Adjacency {
    return this.roleOf(proposal) === INWARD ? this.graph.incoming : this.graph.outgoing;
  }

  /** The edge of `member` that a proposal goes along, or -1. */
  edgeOf(proposal: number, member: number): number {
    const role = this.roleOf(proposal);
    const sums = role === OUTWARD ? this.strengths.outgoingSums : this.strengths.incomingSums;
    return role === ALONE ? -1 : edgeAt(this.sideOf(proposal).offsets, sums, member, this.points[proposal]);
  }

  private roleOf(proposal: number): number {
    return this.segments[SEGMENT_INTEGERS * this.batch[PROPOSAL * proposal + SEGMENT] + ROLE];
  }

  /** A contagion runs outward or inward, whichever side has fewer edges. Returns the rate without spare places. */
  private openSegments(hazards: Float64Array): number {
    const { segments, segmentDoubles } = this;
    const { lists } = this.people;
    const { classCount, bounds, sizes, starts } = lists;
    let segment = 0;
    let total = 0;
    for (let channel = 0; channel < hazards.length; channel++) {
      const { from, by } = this.channels[channel];
      const role = by < 0 ? ALONE : lists.reach(by) <= lists.reach(from) ? OUTWARD : INWARD;
      for (let kind = 0; kind < classCount; kind++) {
        const bound = role === ALONE ? 1 : bounds[kind];
        const unitRate = hazards[channel] * bound;
        if (unitRate === 0) continue;
        const list = (role === OUTWARD ? by : from) * classCount + kind;
        const at = SEGMENT_INTEGERS * segment;
        segments[at + CHANNEL] = channel;
        segments[at + LIST] = list;
        segments[at + ROLE] = role;
        segments[at + FIRST_PLACE] = starts[list];
        segments[at + SEGMENT_WANTED] = role === INWARD ? by : from;
        segments[at + USES_EDGE] = role === ALONE ? 0 : -1;
        segmentDoubles[SEGMENT_DOUBLES * segment + BOUND] = bound;
        segmentDoubles[SEGMENT_DOUBLES * segment++ + UNIT_RATE] = unitRate;
        total += unitRate * sizes[list];
      }
    }
    this.segmentCount = segment;
    return total;
  }

  /** Gives each segment spare places to grow into: those it has lately needed, if they do not waste many proposals. */
  private allot(bareTotal: number, count: number): number {
    const { segmentCount, segments, segmentDoubles, slack } = this;
    const { sizes, limits, classCount } = this.people.lists;
    for (let list = 0; list < limits.length; list++) {
      slack[list] = Math.min(
        LONGEST_BATCH,
        sizes[list] > limits[list] ? 2 * slack[list] + 2 : 0.95 * slack[list] + 0.1,
      );
      limits[list] = this.graph.size;
    }
    const spareRate = bareTotal / (4 * segmentCount);
    let total = 0;
    for (let segment = 0, at = 0; segment < segmentCount; segment++, at += SEGMENT_DOUBLES) {
      const list = segments[SEGMENT_INTEGERS * segment + LIST];
      const unitRate = segmentDoubles[at + UNIT_RATE];
      const spare = Math.min(count >> 1, spareRate / unitRate, slack[list]) | 0;
      const places = Math.min(sizes[list] + spare, this.strengths.sizes[list % classCount]);
      limits[list] = Math.min(limits[list], places);
      segmentDoubles[at + SCALE] = 1 / unitRate;
      segmentDoubles[at + START] = total;
      segmentDoubles[at + END] = total += places * unitRate;
    }
    return total;
  }

  /**
   * One uniform number picks the segment, the place in it and the point along that member's edges. Rounding can give
   * the place after a segment's last, which is empty as far as that segment goes.
   */
  private scatter(count: number, total: number): void {
    const { batch, points, words, segments, segmentDoubles, guide, simd } = this;
    // A power of two, so that a number's bin and the bin's start are worked out without rounding.
    const bins = 1 << (31 - Math.clz32((count >> 1) | 1));
    if (simd)
      return simd.scatter(
        batch.byteOffset,
        points.byteOffset,
        count,
        segments.byteOffset,
        total,
        guide.byteOffset,
        bins,
      );
    for (let bin = 0, segment = 0; bin < bins; bin++) {
      while (segmentDoubles[SEGMENT_DOUBLES * segment + END] <= bin * (total / bins)) segment++;
      guide[bin] = segment;
    }
    for (let i = 0, at = 0; i < count; i++, at += PROPOSAL) {
      const uniform = uniformOf(words, 2 * i);
      let segment = guide[(uniform * bins) | 0];
      while (segmentDoubles[SEGMENT_DOUBLES * segment + END] <= uniform * total) segment++;
      const exactPlace =
        (uniform * total - segmentDoubles[SEGMENT_DOUBLES * segment + START]) *
        segmentDoubles[SEGMENT_DOUBLES * segment + SCALE];
      const place = exactPlace | 0;
      points[i] = (exactPlace - place) * segmentDoubles[SEGMENT_DOUBLES * segment + BOUND];
      batch[at + SEGMENT] = segment;
      batch[at + PLACE] = segments[SEGMENT_INTEGERS * segment + FIRST_PLACE] + place;
      batch[at + WANTED] = segments[SEGMENT_INTEGERS * segment + SEGMENT_WANTED];
      batch[at + SLOT] = points[i] | ~segments[SEGMENT_INTEGERS * segment + USES_EDGE];
    }
  }

  private lookUp(count: number): void {
    const { batch, simd } = this;
    const { outgoing, incoming, size: nobody } = this.graph;
    const { offsets, neighbours, weights } = outgoing;
    const { members } = this.people.lists;
    const isPlain = outgoing === incoming && !weights && neighbours.length > 0;
    if (isPlain && simd && this.simdReachesGraph) {
      const shift = neighbours.BYTES_PER_ELEMENT >> 1;
      return simd.lookUp(
        batch.byteOffset,
        count,
        members.byteOffset,
        offsets.byteOffset,
        neighbours.byteOffset,
        shift,
        nobody,
      );
    }
    const end = PROPOSAL * count;
    for (let at = 0; at < end; at += PROPOSAL) batch[at + MEMBER] = members[batch[at + PLACE]];
    if (!isPlain) {
      for (let i = 0; i < count; i++)
        batch[PROPOSAL * i + PARTNER] = this.partnerOf(i, batch[PROPOSAL * i + MEMBER]);
      return;
    }
    // The same as partnerOf, with masks in place of branches: first "acts alone", then "the edge exists".
    for (let at = 0; at < end; at += PROPOSAL) {
      const alone = batch[at + SLOT] >> 31;
      const row = batch[at + MEMBER] & ~alone;
      const edge = (offsets[row] + batch[at + SLOT]) | 0;
      const exists = ((edge - offsets[row + 1]) >> 31) & ~alone;
      batch[at + PARTNER] = (batch[at + MEMBER] & alone) | (nobody & ~alone & ~exists);
      batch[at + SLOT] = edge | ~exists;
    }
    for (let at = 0; at < end; at += PROPOSAL) {
      const exists = ~(batch[at + SLOT] >> 31);
      batch[at + PARTNER] |= neighbours[batch[at + SLOT] & exists] & exists;
    }
  }

  /** Reads ahead what the proposals that look likely to succeed will need. */
  private warm(count: number): void {
    const { batch, guide: movers } = this;
    const { state, lists } = this.people;
    for (let at = 0; at < PROPOSAL * count; at += PROPOSAL) batch[at + SLOT] = state[batch[at + PARTNER]];
    let likely = 0;
    for (let i = 0, at = 0; i < count; i++, at += PROPOSAL) {
      movers[likely] = moverOf(this.roleOf(i), batch[at + MEMBER], batch[at + PARTNER]);
      likely -= ((batch[at + SLOT] ^ batch[at + WANTED]) - 1) >> 31;
    }
    let warmth = 0;
    for (let i = 0; i < likely; i++) warmth ^= state[movers[i]] ^ lists.warm(movers[i]);
    this.warmth = warmth;
  }
}

/** Who changes if a proposal succeeds. */
export function moverOf(role: number, member: number, partner: number): number {
  const inward = (OUTWARD - role) >> 31;
  return (member & inward) | (partner & ~inward);
}
