/**
 * Proposed events, drawn a batch at a time.
 *
 * A lane is one channel acting on one list of the roster. For the length of a batch, each lane has a fixed number
 * of places, at least as many as its list has members, and every place proposes at the same rate. Proposals then do
 * not depend on the state, so they can be drawn and looked up in short loops without unpredictable branches, in
 * which the processor overlaps the cache misses. A batch holds only while no list outgrows its places.
 */
import { LIMITS } from '../../base/limits.ts';
import type { Random } from '../../math/random.ts';
import type { Adjacency, Graph } from '../../population/graph/graph.ts';
import type { Channel } from './channels.ts';
import type { People } from './people.ts';
import { edgeAt, MOST_CLASSES, type Strengths } from './strengths.ts';

export const LONGEST_BATCH = 512;
const MOST_LANES = LIMITS.channels * MOST_CLASSES;
const FITS_IN_CACHE = 100_000;

/** What a lane's members do: change by themselves, infect a neighbour, or be infected by one. */
const ALONE = 0;
const OUTWARD = 1;
const INWARD = 2;

// A batch is drawn and used up in one call, so all replicates on a thread can share these buffers. As constants
// of the module they have a known address and length, which makes the loops over them about twice as fast.
/** By proposal: the lane, the place as a position in the roster, and where along that member's edges it falls. */
export const lanes = new Int32Array(LONGEST_BATCH);
export const places = new Int32Array(LONGEST_BATCH);
const points = new Float64Array(LONGEST_BATCH);
/** By proposal: who had the place when the batch was drawn, whose state decides, and what that state must be. */
export const members = new Int32Array(LONGEST_BATCH);
export const partners = new Int32Array(LONGEST_BATCH);
export const wanted = new Int32Array(LONGEST_BATCH);
const masks = new Int32Array(LONGEST_BATCH);
const targets = new Int32Array(LONGEST_BATCH);
const guide = new Int32Array(LONGEST_BATCH);
/** By lane: its channel, list and role. Memory is taken only for the part in use. */
export const channelOf = new Int32Array(MOST_LANES);
export const listOf = new Int32Array(MOST_LANES);
export const roleOf = new Int32Array(MOST_LANES);
/** By lane: its position in the roster, the compartment that a partner must be in, and its bound on strength. */
const firstPlaces = new Int32Array(MOST_LANES);
const wantedBy = new Int32Array(MOST_LANES);
const laneBounds = new Float64Array(MOST_LANES);
/** By lane: the rate of one place, its inverse, and where the lane starts on the line of all rates. */
const unitRates = new Float64Array(MOST_LANES);
const scales = new Float64Array(MOST_LANES);
const edges = new Float64Array(MOST_LANES + 1);

export class Proposals {
  /** The mean time between proposals in this batch. */
  meanWait = 0;
  /** Loads that only warm the cache add up here, so that the compiler keeps them. */
  warmth = 0;
  private readonly people: People;
  private readonly graph: Graph;
  private readonly strengths: Strengths;
  private readonly channels: readonly Channel[];
  /** By list, the spare places that it has lately needed. */
  private readonly slack: Float64Array;
  private laneCount = 0;

  constructor(people: People, strengths: Strengths, channels: readonly Channel[]) {
    this.people = people;
    this.graph = people.graph;
    this.strengths = strengths;
    this.channels = channels;
    this.slack = new Float64Array(people.roster.limits.length).fill(LONGEST_BATCH);
  }

  /** Draws `count` proposals, and sets the roster's limits. False if nothing can happen. */
  draw(count: number, hazards: Float64Array, random: Random): boolean {
    const total = this.allot(this.openLanes(hazards), count);
    if (total === 0) return false;
    this.meanWait = 1 / total;
    random.fillUniform(points, count);
    scatter(count, total);
    this.lookUp(count);
    if (this.graph.size > FITS_IN_CACHE) this.warm(count);
    return true;
  }

  /** The first proposal from `start` on that may succeed as things stand, or `end`. */
  nextHopeful(start: number, end: number): number {
    const { state, roster } = this.people;
    const current = roster.members;
    let i = start;
    while (i < end && state[partners[i]] !== wanted[i] && current[places[i]] === members[i]) i++;
    return i;
  }

  /** The partner in a proposal if `member` has its place. The size of the graph stands for nobody. */
  partnerOf(proposal: number, member: number): number {
    if (roleOf[lanes[proposal]] === ALONE) return member;
    const edge = this.edgeOf(proposal, member);
    return edge < 0 ? this.graph.size : this.sideOf(proposal).neighbours[edge];
  }

  sideOf(proposal: number): Adjacency {
    return roleOf[lanes[proposal]] === INWARD ? this.graph.incoming : this.graph.outgoing;
  }

  /** The edge of `member` that a proposal goes along, or -1. */
  edgeOf(proposal: number, member: number): number {
    const role = roleOf[lanes[proposal]];
    const sums = role === OUTWARD ? this.strengths.outgoingSums : this.strengths.incomingSums;
    return role === ALONE ? -1 : edgeAt(this.sideOf(proposal).offsets, sums, member, points[proposal]);
  }

  /** A contagion runs outward or inward, whichever side has fewer edges. Returns the rate without spare places. */
  private openLanes(hazards: Float64Array): number {
    const { roster } = this.people;
    const { classCount, bounds, sizes, starts } = roster;
    let lane = 0;
    let total = 0;
    for (let channel = 0; channel < hazards.length; channel++) {
      const { from, by } = this.channels[channel];
      const role = by < 0 ? ALONE : roster.reach(by) <= roster.reach(from) ? OUTWARD : INWARD;
      for (let kind = 0; kind < classCount; kind++) {
        const unitRate = hazards[channel] * (role === ALONE ? 1 : bounds[kind]);
        if (unitRate === 0) continue;
        const list = (role === OUTWARD ? by : from) * classCount + kind;
        channelOf[lane] = channel;
        listOf[lane] = list;
        roleOf[lane] = role;
        firstPlaces[lane] = starts[list];
        wantedBy[lane] = role === INWARD ? by : from;
        laneBounds[lane] = bounds[kind];
        unitRates[lane++] = unitRate;
        total += unitRate * sizes[list];
      }
    }
    this.laneCount = lane;
    return total;
  }

  /** Gives each lane spare places to grow into: those it has lately needed, if they do not waste many proposals. */
  private allot(bareTotal: number, count: number): number {
    const { laneCount, slack } = this;
    const { sizes, limits, classCount } = this.people.roster;
    for (let list = 0; list < limits.length; list++) {
      slack[list] = Math.min(LONGEST_BATCH, sizes[list] > limits[list] ? 2 * slack[list] + 2 : 0.98 * slack[list]);
      limits[list] = this.graph.size;
    }
    const spareRate = bareTotal / (4 * laneCount);
    let total = 0;
    for (let lane = 0; lane < laneCount; lane++) {
      const list = listOf[lane];
      scales[lane] = 1 / unitRates[lane];
      const spare = Math.min(count >> 1, spareRate * scales[lane], slack[list] + 2) | 0;
      const places = Math.min(sizes[list] + spare, this.strengths.sizes[list % classCount]);
      limits[list] = Math.min(limits[list], places);
      edges[lane + 1] = total += places * unitRates[lane];
    }
    return total;
  }

  private lookUp(count: number): void {
    const { outgoing, incoming, size: nobody } = this.graph;
    const { offsets, neighbours, weights } = outgoing;
    const current = this.people.roster.members;
    for (let i = 0; i < count; i++) members[i] = current[places[i]];
    if (outgoing !== incoming || weights || neighbours.length === 0) {
      for (let i = 0; i < count; i++) partners[i] = this.partnerOf(i, members[i]);
      return;
    }
    // The same as partnerOf, with masks in place of branches: first "acts along an edge", then "the edge exists".
    for (let i = 0; i < count; i++) {
      const usesEdge = masks[i];
      const member = members[i] & usesEdge;
      const edge = (offsets[member] + (points[i] | 0)) | 0;
      const exists = ((edge - offsets[member + 1]) >> 31) & usesEdge;
      partners[i] = (members[i] & ~usesEdge) | (nobody & usesEdge & ~exists);
      targets[i] = edge & exists;
      masks[i] = exists;
    }
    for (let i = 0; i < count; i++) partners[i] |= neighbours[targets[i]] & masks[i];
  }

  /** Reads ahead what the proposals that look likely to succeed will need. */
  private warm(count: number): void {
    const { state, roster } = this.people;
    for (let i = 0; i < count; i++) masks[i] = state[partners[i]];
    let likely = 0;
    for (let i = 0; i < count; i++) {
      targets[likely] = moverOf(roleOf[lanes[i]], members[i], partners[i]);
      likely -= ((masks[i] ^ wanted[i]) - 1) >> 31;
    }
    let warmth = 0;
    for (let i = 0; i < likely; i++) warmth ^= state[targets[i]] ^ roster.warm(targets[i]);
    this.warmth = warmth;
  }
}

/**
 * One uniform number picks the lane, the place in it and the point along that member's edges. Rounding can give the
 * place after a lane's last, which is empty as far as that lane goes.
 */
function scatter(count: number, total: number): void {
  // A power of two, so that a number's bin and the bin's start are worked out without rounding.
  const bins = 1 << (31 - Math.clz32((count >> 2) | 1));
  const width = total / bins;
  for (let bin = 0, lane = 0; bin < bins; bin++) {
    while (edges[lane + 1] <= bin * width) lane++;
    guide[bin] = lane;
  }
  for (let i = 0; i < count; i++) {
    const along = points[i] * total;
    let lane = guide[(points[i] * bins) | 0];
    while (edges[lane + 1] <= along) lane++;
    const exactPlace = (along - edges[lane]) * scales[lane];
    const place = exactPlace | 0;
    lanes[i] = lane;
    wanted[i] = wantedBy[lane];
    masks[i] = -roleOf[lane] >> 31;
    places[i] = firstPlaces[lane] + place;
    points[i] = (exactPlace - place) * laneBounds[lane];
  }
}

/** Who changes if a proposal succeeds. */
export function moverOf(role: number, member: number, partner: number): number {
  const inward = (OUTWARD - role) >> 31;
  return (member & inward) | (partner & ~inward);
}
