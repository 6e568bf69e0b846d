/**
 * Proposed events, drawn a batch at a time.
 *
 * A lane is one channel acting on one list of the roster. For the length of a batch, each lane has a fixed number
 * of places, at least as many as its list has members, and every place proposes at the same rate. Proposals then do
 * not depend on the state, so they can be drawn and looked up in short loops without unpredictable branches, in
 * which the processor overlaps the cache misses. A batch holds only while no list outgrows its places.
 */
import type { Scratch } from '../../base/scratch.ts';
import { type Random, uniformOf } from '../../math/random.ts';
import type { Adjacency, Graph } from '../../population/graph/graph.ts';
import { type Kernels, kernelsFor } from '../../simd/arena.ts';
import type { Channel } from './channels.ts';
import type { People } from './people.ts';
import { edgeAt, type Strengths } from './strengths.ts';

export const LONGEST_BATCH = 512;
const FITS_IN_CACHE = 100_000;

/** What a lane's members do: change by themselves, infect a neighbour, or be infected by one. */
const ALONE = 0;
const OUTWARD = 1;
const INWARD = 2;

// The two records below are laid out as simd/assembly/proposals.ts reads them.
/**
 * A proposal: its lane, its place as a position in the roster, who had the place when the batch was drawn, whose state
 * decides, what that state must be, and which of the member's edges it takes, or -1.
 */
export const PROPOSAL = 8;
export const LANE = 0;
export const PLACE = 1;
export const MEMBER = 2;
export const PARTNER = 3;
export const WANTED = 4;
const SLOT = 5;
/** A lane, as doubles: its ends on the line of all rates, places per unit of that line, its bound on strength, and the rate of one place. */
const LANE_DOUBLES = 8;
const START = 0;
const END = 1;
const SCALE = 2;
const BOUND = 3;
const UNIT_RATE = 7;
/** A lane, as integers: its position in the roster, the compartment of a partner, -1 if it acts along edges, and what it is. */
export const LANE_INTEGERS = 16;
export const FIRST_PLACE = 8;
const LANE_WANTED = 9;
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
  readonly lanes: Int32Array;
  private readonly laneDoubles: Float64Array;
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
  private readonly kernels: Kernels | undefined;
  private readonly kernelsReachGraph: boolean;
  /** Addresses for the kernel that is called at every event, as asking an array for its own is slow. */
  private readonly batchAt: number;
  private readonly stateAt: number;
  private readonly membersAt: number;
  private laneCount = 0;

  constructor(people: People, strengths: Strengths, channels: readonly Channel[], scratch: Scratch) {
    const { graph, state, roster } = people;
    const most = channels.length * strengths.bounds.length;
    this.people = people;
    this.graph = graph;
    this.strengths = strengths;
    this.channels = channels;
    this.batch = scratch.integers('proposals', PROPOSAL * LONGEST_BATCH);
    this.lanes = scratch.integers('lanes', LANE_INTEGERS * most);
    this.laneDoubles = scratch.doubles('lanes', LANE_DOUBLES * most);
    this.points = scratch.doubles('points', LONGEST_BATCH);
    this.words = scratch.integers('points', 2 * LONGEST_BATCH);
    this.guide = scratch.integers('guide', LONGEST_BATCH);
    this.slack = new Float64Array(roster.limits.length).fill(LONGEST_BATCH);
    [this.batchAt, this.stateAt, this.membersAt] = [this.batch, state, roster.members].map(
      ({ byteOffset }) => byteOffset,
    );
    this.kernels = kernelsFor(this.batch, this.lanes, this.points, this.guide, state, roster.members);
    this.kernelsReachGraph =
      kernelsFor(this.batch, graph.outgoing.offsets, graph.outgoing.neighbours) !== undefined;
  }

  /** Draws `count` proposals, and sets the roster's limits. False if nothing can happen. */
  draw(count: number, hazards: Float64Array, random: Random): boolean {
    const total = this.allot(this.openLanes(hazards), count);
    if (total === 0) return false;
    this.meanWait = 1 / total;
    random.fillWords(this.words, 2 * count, this.kernels);
    this.scatter(count, total);
    this.lookUp(count);
    if (this.graph.size > FITS_IN_CACHE) this.warm(count);
    return true;
  }

  /** The first proposal from `start` on that may succeed as things stand, or `end`. */
  nextHopeful(start: number, end: number): number {
    if (this.kernels) return this.kernels.nextHopeful(this.batchAt, start, end, this.stateAt, this.membersAt);
    const { batch } = this;
    const { state, roster } = this.people;
    const { members } = roster;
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
    return this.lanes[LANE_INTEGERS * this.batch[PROPOSAL * proposal + LANE] + ROLE];
  }

  /** A contagion runs outward or inward, whichever side has fewer edges. Returns the rate without spare places. */
  private openLanes(hazards: Float64Array): number {
    const { lanes, laneDoubles } = this;
    const { roster } = this.people;
    const { classCount, bounds, sizes, starts } = roster;
    let lane = 0;
    let total = 0;
    for (let channel = 0; channel < hazards.length; channel++) {
      const { from, by } = this.channels[channel];
      const role = by < 0 ? ALONE : roster.reach(by) <= roster.reach(from) ? OUTWARD : INWARD;
      for (let kind = 0; kind < classCount; kind++) {
        const bound = role === ALONE ? 1 : bounds[kind];
        const unitRate = hazards[channel] * bound;
        if (unitRate === 0) continue;
        const list = (role === OUTWARD ? by : from) * classCount + kind;
        const at = LANE_INTEGERS * lane;
        lanes[at + CHANNEL] = channel;
        lanes[at + LIST] = list;
        lanes[at + ROLE] = role;
        lanes[at + FIRST_PLACE] = starts[list];
        lanes[at + LANE_WANTED] = role === INWARD ? by : from;
        lanes[at + USES_EDGE] = role === ALONE ? 0 : -1;
        laneDoubles[LANE_DOUBLES * lane + BOUND] = bound;
        laneDoubles[LANE_DOUBLES * lane++ + UNIT_RATE] = unitRate;
        total += unitRate * sizes[list];
      }
    }
    this.laneCount = lane;
    return total;
  }

  /** Gives each lane spare places to grow into: those it has lately needed, if they do not waste many proposals. */
  private allot(bareTotal: number, count: number): number {
    const { laneCount, lanes, laneDoubles, slack } = this;
    const { sizes, limits, classCount } = this.people.roster;
    for (let list = 0; list < limits.length; list++) {
      slack[list] = Math.min(
        LONGEST_BATCH,
        sizes[list] > limits[list] ? 2 * slack[list] + 2 : 0.95 * slack[list] + 0.1,
      );
      limits[list] = this.graph.size;
    }
    const spareRate = bareTotal / (4 * laneCount);
    let total = 0;
    for (let lane = 0, at = 0; lane < laneCount; lane++, at += LANE_DOUBLES) {
      const list = lanes[LANE_INTEGERS * lane + LIST];
      const unitRate = laneDoubles[at + UNIT_RATE];
      const spare = Math.min(count >> 1, spareRate / unitRate, slack[list]) | 0;
      const places = Math.min(sizes[list] + spare, this.strengths.sizes[list % classCount]);
      limits[list] = Math.min(limits[list], places);
      laneDoubles[at + SCALE] = 1 / unitRate;
      laneDoubles[at + START] = total;
      laneDoubles[at + END] = total += places * unitRate;
    }
    return total;
  }

  /**
   * One uniform number picks the lane, the place in it and the point along that member's edges. Rounding can give
   * the place after a lane's last, which is empty as far as that lane goes.
   */
  private scatter(count: number, total: number): void {
    const { batch, points, words, lanes, laneDoubles, guide, kernels } = this;
    // A power of two, so that a number's bin and the bin's start are worked out without rounding.
    const bins = 1 << (31 - Math.clz32((count >> 1) | 1));
    if (kernels)
      return kernels.scatter(
        batch.byteOffset,
        points.byteOffset,
        count,
        lanes.byteOffset,
        total,
        guide.byteOffset,
        bins,
      );
    for (let bin = 0, lane = 0; bin < bins; bin++) {
      while (laneDoubles[LANE_DOUBLES * lane + END] <= bin * (total / bins)) lane++;
      guide[bin] = lane;
    }
    for (let i = 0, at = 0; i < count; i++, at += PROPOSAL) {
      const uniform = uniformOf(words, 2 * i);
      let lane = guide[(uniform * bins) | 0];
      while (laneDoubles[LANE_DOUBLES * lane + END] <= uniform * total) lane++;
      const exactPlace =
        (uniform * total - laneDoubles[LANE_DOUBLES * lane + START]) *
        laneDoubles[LANE_DOUBLES * lane + SCALE];
      const place = exactPlace | 0;
      points[i] = (exactPlace - place) * laneDoubles[LANE_DOUBLES * lane + BOUND];
      batch[at + LANE] = lane;
      batch[at + PLACE] = lanes[LANE_INTEGERS * lane + FIRST_PLACE] + place;
      batch[at + WANTED] = lanes[LANE_INTEGERS * lane + LANE_WANTED];
      batch[at + SLOT] = points[i] | ~lanes[LANE_INTEGERS * lane + USES_EDGE];
    }
  }

  private lookUp(count: number): void {
    const { batch, kernels } = this;
    const { outgoing, incoming, size: nobody } = this.graph;
    const { offsets, neighbours, weights } = outgoing;
    const { members } = this.people.roster;
    const isPlain = outgoing === incoming && !weights && neighbours.length > 0;
    if (isPlain && kernels && this.kernelsReachGraph) {
      const shift = neighbours.BYTES_PER_ELEMENT >> 1;
      return kernels.lookUp(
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
    const { state, roster } = this.people;
    for (let at = 0; at < PROPOSAL * count; at += PROPOSAL) batch[at + SLOT] = state[batch[at + PARTNER]];
    let likely = 0;
    for (let i = 0, at = 0; i < count; i++, at += PROPOSAL) {
      movers[likely] = moverOf(this.roleOf(i), batch[at + MEMBER], batch[at + PARTNER]);
      likely -= ((batch[at + SLOT] ^ batch[at + WANTED]) - 1) >> 31;
    }
    let warmth = 0;
    for (let i = 0; i < likely; i++) warmth ^= state[movers[i]] ^ roster.warm(movers[i]);
    this.warmth = warmth;
  }
}

/** Who changes if a proposal succeeds. */
export function moverOf(role: number, member: number, partner: number): number {
  const inward = (OUTWARD - role) >> 31;
  return (member & inward) | (partner & ~inward);
}
