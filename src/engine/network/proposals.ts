/**
 * Proposed events, drawn a batch at a time.
 *
 * A segment of the total rate is one channel acting on one compartment list. During a batch, it has a fixed number
 * of places, at least as many as its list has members, and every place proposes at the same rate. Proposals then do
 * not depend on the state, so they can be drawn and looked up in short loops without unpredictable branches, in
 * which the processor overlaps the cache misses. A batch holds only while no list outgrows its places.
 */
import type { Scratch } from '../../base/scratch.ts';
import { fillUniforms, GENERATOR_WORDS, type Random } from '../../math/random.ts';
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

// The two records below are laid out as simd/assembly/records.ts reads them.
/**
 * A proposal: its segment, its place in the compartment lists, who had that place when the batch was drawn, whose state
 * decides, what that state must be, and which of the member's edges it takes, or -1. Its last double is its time.
 */
export const PROPOSAL = 8;
export const SEGMENT = 0;
export const PLACE = 1;
export const MEMBER = 2;
export const PARTNER = 3;
export const WANTED = 4;
const SLOT = 5;
const PROPOSAL_DOUBLES = 4;
const PROPOSAL_TIME = 3;
/** A segment, as doubles: its ends on the line of all rates, places per unit of that line, its bound on strength, and the rate of one place. */
const SEGMENT_DOUBLES = 16;
const START = 0;
const END = 1;
const SCALE = 2;
const BOUND = 3;
const UNIT_RATE = 7;
/** A segment, as integers: its position in the compartment lists, the compartment of a partner, -1 if it acts along edges, and what it is. */
export const SEGMENT_INTEGERS = 32;
export const FIRST_PLACE = 8;
const SEGMENT_WANTED = 9;
const USES_EDGE = 10;
export const CHANNEL = 11;
export const LIST = 12;
export const ROLE = 13;
/** The transition that a success makes, if PlainEvents may carry it out, and otherwise -1. */
const PLAIN_TRANSITION = 16;

/** For each 256th of the numbers from 1 to 2, the inverse and the logarithm of its middle. Three terms then give a logarithm to 4e-12. */
const LOGARITHMS = Float64Array.from({ length: 512 }, (_, i) => {
  const middle = 1 + ((i >> 1) + 0.5) / 256;
  return i & 1 ? Math.log(middle) : 1 / middle;
});

export class Proposals {
  /** Loads that only warm the cache add up here, so that the compiler keeps them. */
  warmth = 0;
  readonly batch: Int32Array;
  readonly segments: Int32Array;
  private readonly segmentDoubles: Float64Array;
  private readonly batchDoubles: Float64Array;
  /** By proposal, two random numbers from 1 up to 2. The first then becomes where along its member's edges it falls. */
  private readonly points: Float64Array;
  private readonly words: Int32Array;
  private readonly generator: Int32Array;
  private readonly logarithms: Float64Array;
  private readonly guide: Int32Array;
  /** By list, the spare places that it has lately needed. */
  private readonly slack: Float64Array;
  private readonly people: People;
  private readonly graph: Graph;
  private readonly strengths: Strengths;
  private readonly channels: readonly Channel[];
  private readonly simd: SimdLoops | undefined;
  /** Whether an edge is found by counting, as the graph has no weights or direction. */
  readonly isPlain: boolean;
  private readonly simdReachesGraph: boolean;
  /** Whether edges may change during a batch, so that partners cannot be looked up ahead. */
  private readonly edgesChange: boolean;
  /** Addresses for the SIMD loops, as asking an array for its own is slow. */
  private readonly at: Record<
    | 'batch'
    | 'points'
    | 'generator'
    | 'segments'
    | 'guide'
    | 'logarithms'
    | 'members'
    | 'offsets'
    | 'neighbours',
    number
  >;
  private segmentCount = 0;

  constructor(
    people: People,
    strengths: Strengths,
    channels: readonly Channel[],
    random: Random,
    scratch: Scratch,
  ) {
    const { graph, lists } = people;
    const { offsets, neighbours } = graph.outgoing;
    const most = channels.length * strengths.bounds.length;
    this.people = people;
    this.graph = graph;
    this.strengths = strengths;
    this.channels = channels;
    this.batch = scratch.integers('proposals', PROPOSAL * LONGEST_BATCH);
    this.batchDoubles = scratch.doubles('proposals', PROPOSAL_DOUBLES * LONGEST_BATCH);
    this.segments = scratch.integers('lanes', SEGMENT_INTEGERS * most);
    this.segmentDoubles = scratch.doubles('lanes', SEGMENT_DOUBLES * most);
    this.points = scratch.doubles('points', 2 * LONGEST_BATCH);
    this.words = scratch.integers('points', 4 * LONGEST_BATCH);
    this.generator = scratch.integers('generator', GENERATOR_WORDS);
    random.fillWords(this.generator, GENERATOR_WORDS);
    this.logarithms = scratch.copyOf('logarithms', LOGARITHMS);
    this.guide = scratch.integers('guide', LONGEST_BATCH);
    this.slack = new Float64Array(lists.limits.length).fill(LONGEST_BATCH);
    lists.limits.fill(0);
    const { batch, points, generator, segments, guide, logarithms } = this;
    const { members } = lists;
    this.at = {
      batch: batch.byteOffset,
      points: points.byteOffset,
      generator: generator.byteOffset,
      segments: segments.byteOffset,
      guide: guide.byteOffset,
      logarithms: logarithms.byteOffset,
      members: members.byteOffset,
      offsets: offsets.byteOffset,
      neighbours: neighbours.byteOffset,
    };
    this.simd = simdLoopsFor(batch, points, generator, segments, guide, logarithms, members);
    this.isPlain = graph.outgoing === graph.incoming && !strengths.outgoingSums && neighbours.length > 0;
    this.simdReachesGraph = simdLoopsFor(batch, offsets, neighbours) !== undefined;
    this.edgesChange = graph.partnerships !== undefined;
  }

  /**
   * Draws an even `count` of proposals after the time `now`, and sets the limits of the compartment lists. `plain` is
   * PLAIN_TRANSITION by channel. Returns how many there are: if nothing can happen, one that never comes.
   */
  draw(count: number, hazards: Float64Array, plain: Int32Array | undefined, now: number): number {
    const total = this.allot(this.openSegments(hazards, plain), count);
    if (total === 0) {
      this.batchDoubles[PROPOSAL_TIME] = Infinity;
      return 1;
    }
    if (this.simd) this.simd.fillUniforms(this.at.generator, this.at.points, 2 * count);
    else fillUniforms(this.generator, this.words.subarray(0, 4 * count));
    this.scatter(count, total, now);
    this.lookUp(count);
    if (this.graph.size > FITS_IN_CACHE && !this.edgesChange) this.warm(count);
    return count;
  }

  timeOf(proposal: number): number {
    return this.batchDoubles[PROPOSAL_DOUBLES * proposal + PROPOSAL_TIME];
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
    return role === ALONE
      ? -1
      : edgeAt(this.sideOf(proposal).offsets, sums, member, this.points[2 * proposal]);
  }

  private roleOf(proposal: number): number {
    return this.segments[SEGMENT_INTEGERS * this.batch[PROPOSAL * proposal + SEGMENT] + ROLE];
  }

  /** A contagion runs outward or inward, whichever side has fewer edges. Returns the rate without spare places. */
  private openSegments(hazards: Float64Array, plain: Int32Array | undefined): number {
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
        segments[at + PLAIN_TRANSITION] = plain ? plain[channel] : -1;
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
   * the place after a segment's last, which is empty as far as that segment goes. Another number x gives the wait,
   * -ln(x / 2^(z + 1)), where z is the count of zeros that x ends in; that quotient is uniform from 0 to 1.
   */
  private scatter(count: number, total: number, now: number): void {
    const { batch, batchDoubles, points, words, segments, segmentDoubles, guide, simd } = this;
    // A power of two, so that a number's bin and the bin's start are worked out without rounding.
    const bins = 1 << (31 - Math.clz32((count >> 1) | 1));
    if (simd) {
      const { at } = this;
      simd.scatter(at.batch, at.points, count, at.segments, total, at.guide, bins);
      return simd.time(at.batch, at.points, count, at.logarithms, now, 1 / total);
    }
    for (let i = 0, time = now, meanWait = 1 / total; i < count; i++) {
      const low = words[4 * i + 2] | (1 << 31);
      const entry = (words[4 * i + 3] >> 11) & 510;
      const rest = points[2 * i + 1] * LOGARITHMS[entry] - 1;
      const logarithm = LOGARITHMS[entry + 1] + rest * (1 + rest * (-1 / 2 + rest * (1 / 3)));
      time += meanWait * Math.abs((32 - Math.clz32(low & -low)) * Math.LN2 - logarithm);
      batchDoubles[PROPOSAL_DOUBLES * i + PROPOSAL_TIME] = time;
    }
    for (let bin = 0, segment = 0; bin < bins; bin++) {
      while (segmentDoubles[SEGMENT_DOUBLES * segment + END] <= bin * (total / bins)) segment++;
      guide[bin] = segment;
    }
    for (let i = 0, at = 0; i < count; i++, at += PROPOSAL) {
      const uniform = points[2 * i] - 1;
      let segment = guide[(uniform * bins) | 0];
      while (segmentDoubles[SEGMENT_DOUBLES * segment + END] <= uniform * total) segment++;
      const exactPlace =
        (uniform * total - segmentDoubles[SEGMENT_DOUBLES * segment + START]) *
        segmentDoubles[SEGMENT_DOUBLES * segment + SCALE];
      const place = exactPlace | 0;
      points[2 * i] = (exactPlace - place) * segmentDoubles[SEGMENT_DOUBLES * segment + BOUND];
      batch[at + SEGMENT] = segment;
      batch[at + PLACE] = segments[SEGMENT_INTEGERS * segment + FIRST_PLACE] + place;
      batch[at + WANTED] = segments[SEGMENT_INTEGERS * segment + SEGMENT_WANTED];
      batch[at + SLOT] = points[2 * i] | ~segments[SEGMENT_INTEGERS * segment + USES_EDGE];
    }
  }

  private lookUp(count: number): void {
    const { batch, simd, at, graph } = this;
    const { members } = this.people.lists;
    const end = PROPOSAL * count;
    if (this.edgesChange) {
      for (let i = 0; i < end; i += PROPOSAL) batch[i + MEMBER] = -1;
    } else if (this.isPlain && simd && this.simdReachesGraph) {
      const shift = graph.outgoing.neighbours.BYTES_PER_ELEMENT >> 1;
      simd.lookUp(at.batch, count, at.members, at.offsets, at.neighbours, shift, graph.size);
    } else {
      for (let i = 0; i < end; i += PROPOSAL) batch[i + MEMBER] = members[batch[i + PLACE]];
      if (this.isPlain) return this.lookUpPlain(end);
      for (let i = 0; i < count; i++)
        batch[PROPOSAL * i + PARTNER] = this.partnerOf(i, batch[PROPOSAL * i + MEMBER]);
    }
  }

  /** The same as partnerOf, with masks in place of branches. In between, PARTNER is an edge or the complement of a person. */
  private lookUpPlain(end: number): void {
    const { batch } = this;
    const {
      outgoing: { offsets, neighbours },
      size: nobody,
    } = this.graph;
    for (let at = 0; at < end; at += PROPOSAL) {
      const alone = batch[at + SLOT] >> 31;
      const row = batch[at + MEMBER] & ~alone;
      const edge = (offsets[row] + batch[at + SLOT]) | 0;
      const exists = ((edge - offsets[row + 1]) >> 31) & ~alone;
      batch[at + PARTNER] = (edge & exists) | (~((batch[at + MEMBER] & alone) | (nobody & ~alone)) & ~exists);
    }
    for (let at = 0; at < end; at += PROPOSAL) {
      const edge = batch[at + PARTNER];
      const missing = edge >> 31;
      batch[at + PARTNER] = (neighbours[edge & ~missing] & ~missing) | (~edge & missing);
    }
  }

  /** Reads ahead what the proposals that look likely to succeed will need. */
  private warm(count: number): void {
    const { batch, guide: movers } = this;
    const { state, lists } = this.people;
    for (let i = 0; i < count; i++) movers[i] = state[batch[PROPOSAL * i + PARTNER]];
    let likely = 0;
    for (let i = 0, at = 0; i < count; i++, at += PROPOSAL) {
      const found = movers[i];
      movers[likely] = moverOf(this.roleOf(i), batch[at + MEMBER], batch[at + PARTNER]);
      likely -= ((found ^ batch[at + WANTED]) - 1) >> 31;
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
