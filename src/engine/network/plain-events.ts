/**
 * The exact engine's fast path. A move is plain if it has one destination, changes no label, is not thinned, and has no subscriber,
 * and so is the end of an isolation that has none.
 * A SIMD loop makes a stretch of such moves and logs them; the registers, peaks and new durations are then brought up
 * to date from the log. The invariant: a stretch ends before anything else could happen, be it a day's record, the end
 * of a duration begun within it, or a condition coming true. So the results are those of the general path, bit for bit.
 */
import type { Formula } from '../../scenario/expression/formula.ts';
import { operate } from '../../scenario/expression/term.ts';
import { TIME } from '../../scenario/parameters.ts';
import { type SimdLoops, simdLoopsFor } from '../../simd/arena.ts';
import type { Ceilings } from '../ceilings.ts';
import type { Replicate } from '../replicate.ts';
import { FIELDS } from './calendar.ts';
import type { Channel } from './channels.ts';
import type { Durations } from './durations.ts';
import { type LinearForm, linearFormOf, valueOfForm } from './linear-form.ts';
import type { Observer } from './observer.ts';
import type { People } from './people.ts';
import type { Proposals } from './proposals.ts';

/** A linear form, with what each transition adds to it and the most that any adds or takes away. */
interface Gauge extends LinearForm {
  readonly changes: Int32Array;
  readonly step: number;
}

/** A move in the log, as doubles and as integers: its time, transition, person and their count of visits. */
const [LOG_DOUBLES, LOG_INTEGERS] = [3, 6];
const [TRANSITION, NODE, VISIT] = [2, 3, 4];
const LOG_ROOM = 1024;
/** The context holds addresses and sizes, then the kind of event that is a plain release, and then what the loop leaves. */
const [RELEASE, REACHED, FIRST_DUE, OUTGROWN] = [22, 23, 24, 25];
const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const DUE_AHEAD = 256;

export class PlainEvents {
  readonly isPossible: boolean;
  /** By channel, its transition if that is plain, and otherwise -1. */
  readonly byChannel: Int32Array;
  /** The first proposal that the last stretch did not use. */
  reached = 0;
  private readonly people: People;
  private readonly proposals: Proposals;
  private readonly channels: readonly Channel[];
  private readonly observer: Observer;
  private readonly registers: Float64Array;
  private readonly simd: SimdLoops | undefined;
  private readonly context: Int32Array;
  private readonly contextAt: number;
  /** By transition: its destination if it is plain, or -1; and how often it was made in this stretch. */
  private readonly targets: Int32Array;
  private readonly tallies: Int32Array;
  private readonly log: Int32Array;
  private readonly logTimes: Float64Array;
  private readonly logAt: number;
  private readonly dueTimes: Float64Array | undefined;
  private readonly durations: readonly Durations[];
  /** One for each of the observer's peaks, with the address of its changes. Undefined unless all are sums of counts. */
  private readonly peaks: readonly (Gauge & { at: number })[] | undefined;
  /** For each comparison of linear forms, their difference; null for any other condition. */
  private readonly conditions = new Map<Formula, Gauge | null>();

  constructor(
    people: People,
    proposals: Proposals,
    channels: readonly Channel[],
    observer: Observer,
    { registers, scratch }: Replicate,
  ) {
    const { graph, state, lists, calendar, visits, isolation, model } = people;
    const { offsets, neighbours, layers } = graph.outgoing;
    const { length } = model.transitions;
    this.people = people;
    this.proposals = proposals;
    this.channels = channels;
    this.observer = observer;
    this.registers = registers;
    this.byChannel = new Int32Array(channels.length).fill(-1);
    this.context = scratch.integers('plain context', OUTGROWN + 1);
    this.contextAt = this.context.byteOffset;
    this.targets = scratch.integers('plain targets', length);
    this.tallies = scratch.integers('plain tallies', length).fill(0);
    this.log = scratch.integers('plain log', LOG_INTEGERS * LOG_ROOM);
    this.logTimes = scratch.doubles('plain log', LOG_DOUBLES * LOG_ROOM);
    this.logAt = this.log.byteOffset;
    this.durations = people.durations.flat();
    const changes = scratch.integers('plain changes', length * observer.peaks.length);
    const { members, positions, classOf, starts, sizes, limits } = lists;
    const arrays = [
      proposals.batch,
      proposals.segments,
      state,
      members,
      positions,
      classOf,
      starts,
      sizes,
      limits,
    ];
    arrays.push(this.targets, this.tallies, this.log);
    this.simd = simdLoopsFor(this.context, changes, visits, isolation.holds, ...arrays);
    this.isPossible = this.simd !== undefined && !this.durations.some(({ own }) => own);
    if (!this.simd) return;

    const reaches = (...others: ArrayBufferView[]): boolean =>
      simdLoopsFor(this.context, ...others) !== undefined;
    this.dueTimes = reaches(calendar.times, calendar.events) ? calendar.times : undefined;
    const countsEdges = proposals.isPlain && reaches(offsets, neighbours);
    this.context.set([
      ...[...arrays, calendar.times, calendar.events].map(({ byteOffset }) => byteOffset),
      ...[visits, isolation.holds].map((array) => (array.length > 0 ? array.byteOffset : 0)),
      countsEdges ? offsets.byteOffset : 0,
      neighbours.byteOffset,
      neighbours.BYTES_PER_ELEMENT >> 1,
      lists.classCount,
      length,
      Number(layers !== undefined),
    ]);
    const peaks = observer.peaks.flatMap(({ formula }, i) => {
      const gauge = this.gaugeOf(formula.term);
      const isWhole = gauge?.multiples.every(
        ([index, by]) => Math.abs(by) === 1 && model.layout.isState(index),
      );
      if (!gauge || !isWhole || !Number.isInteger(gauge.constant)) return [];
      changes.set(gauge.changes, i * length);
      return [{ ...gauge, at: changes.byteOffset + 4 * i * length }];
    });
    this.peaks = peaks.length === observer.peaks.length ? peaks : undefined;
  }

  /** Works out which moves are plain, as the hazards and the subscribers now stand. */
  choose(ceilings: Ceilings): void {
    const { people, targets, channels } = this;
    const canBePlain = this.peaks !== undefined && !ceilings.followsState;
    for (const { index, branches, becomes } of people.model.transitions)
      targets[index] =
        canBePlain && branches.length === 1 && !becomes && !people.isFollowed(index) ? branches[0].to : -1;
    this.context[RELEASE] = people.isFollowed(-1) ? -1 : people.isolation.release;
    for (let channel = 0; channel < channels.length; channel++) {
      const index = channels[channel].transition?.index ?? -1;
      this.byChannel[channel] = index >= 0 && targets[index] >= 0 && !ceilings.isLoose(channel) ? index : -1;
    }
  }

  /** Makes a stretch of events from the proposal `start` on, before the time `end`. Returns how many. */
  run(start: number, count: number, end: number): number {
    const { people, context, durations, observer } = this;
    const { calendar } = people;
    let limit = Math.min(end, observer.nextStop);
    let most = observer.needsEveryEvent ? 0 : this.movesWithoutCondition();
    const soonest = Math.min(
      this.proposals.timeOf(start),
      calendar.times[calendar.first],
      calendar.openUntil,
    );
    for (let i = 0; i < durations.length && most > 0; i++) {
      most = Math.min(most, durations[i].topUp());
      limit = Math.min(limit, Math.max(soonest, this.registers[TIME]) + durations[i].shortest);
    }
    if (people.visits.length > 0) {
      calendar.open(Math.min(limit, this.proposals.timeOf(count - 1)), DUE_AHEAD);
      limit = Math.min(limit, calendar.openUntil);
    }
    const reachesDue = calendar.times === this.dueTimes;
    if (!reachesDue) limit = Math.min(limit, calendar.times[calendar.first]);
    const moves = (this.simd as SimdLoops).runPlain(
      this.contextAt,
      start,
      count,
      reachesDue ? calendar.first : -1,
      limit,
      most,
    );
    this.reached = context[REACHED];
    const releases = reachesDue ? this.countReleases(context[FIRST_DUE]) : 0;
    if (moves === 0) return releases;
    if (context[OUTGROWN]) people.outgrown = true;
    this.recordPeaks(moves);
    this.catchUp(moves);
    return moves + releases;
  }

  /** Passes the due events that the loop has taken. */
  private countReleases(end: number): number {
    const { calendar, isolation } = this.people;
    const { times, events } = calendar;
    let releases = 0;
    for (let i = isolation.isolators.length > 0 ? calendar.first : end; i < end; i++) {
      if (events[FIELDS * i] !== isolation.release) continue;
      isolation.count(events[FIELDS * i + 2], -1, times[i]);
      releases++;
    }
    calendar.first = end;
    return releases;
  }

  private recordPeaks(moves: number): void {
    const { registers, peaks = [] } = this;
    for (let i = 0; i < peaks.length; i++) {
      const { value, day } = this.observer.peaks[i];
      const before = valueOfForm(peaks[i], registers);
      if (before + moves * peaks[i].step <= registers[value]) continue;
      const key = (this.simd as SimdLoops).highestIn(this.logAt, moves, peaks[i].at, LOG_ROOM);
      const highest = before + Math.floor(key / LOG_ROOM);
      if (highest <= registers[value]) continue;
      registers[value] = highest;
      registers[day] = this.logTimes[LOG_DOUBLES * (LOG_ROOM - 1 - (key & (LOG_ROOM - 1)))];
    }
  }

  private catchUp(moves: number): void {
    const { people, tallies, targets, log, logTimes } = this;
    const { transitions } = people.model;
    for (let i = 0; i < tallies.length; i++) {
      if (tallies[i] > 0) people.count(transitions[i].from, targets[i], i, tallies[i]);
      tallies[i] = 0;
    }
    for (let i = 0, at = 0; this.durations.length > 0 && i < moves; i++, at += LOG_INTEGERS) {
      people.now = logTimes[LOG_DOUBLES * i];
      people.startDurations(log[at + NODE], targets[log[at + TRANSITION]], log[at + VISIT]);
    }
    this.registers[TIME] = logTimes[LOG_DOUBLES * (moves - 1)];
  }

  /** How many moves can be made before any condition that is waited for could come true. */
  private movesWithoutCondition(): number {
    const { firsts, triggers } = this.observer;
    let most = LOG_ROOM;
    for (let i = 0; i < firsts.length; i++) most = Math.min(most, this.movesWithout(firsts[i].formula));
    for (let i = 0; i < triggers.length; i++) most = Math.min(most, this.movesWithout(triggers[i]));
    return most;
  }

  private movesWithout(condition: Formula): number {
    let gauge = this.conditions.get(condition);
    if (gauge === undefined) {
      const { term } = condition;
      const compares = term.kind === 'operation' && COMPARISONS.includes(term.operation);
      gauge = (compares ? this.gaugeOf(operate('-', ...term.operands)) : undefined) ?? null;
      this.conditions.set(condition, gauge);
    }
    if (!gauge) return 0;
    if (gauge.step === 0) return LOG_ROOM;
    const moves = Math.floor(Math.abs(valueOfForm(gauge, this.registers)) / gauge.step) - 1;
    return moves > 0 ? moves : 0;
  }

  private gaugeOf(term: Formula['term']): Gauge | undefined {
    const { layout, transitions, dead } = this.people.model;
    const form = linearFormOf(term, this.registers, (index) => layout.parameters.slots.holds(index));
    if (!form) return undefined;
    const changes = transitions.map(({ index, from, branches: [{ to }] }) =>
      form.multiples.reduce((change, [register, by]) => {
        const own =
          Number(register === layout.totals + index) +
          Number(register === layout.counts + to) -
          Number(register === layout.counts + from);
        return change + by * (register === layout.living ? Number(dead[from]) - Number(dead[to]) : own);
      }, 0),
    );
    return { ...form, changes: Int32Array.from(changes), step: Math.max(0, ...changes.map(Math.abs)) };
  }
}
