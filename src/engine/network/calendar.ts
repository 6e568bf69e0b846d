/**
 * Planned events, soonest first and ties in the order planned: a calendar queue. Time is cut into slots on a wheel,
 * each an unsorted chain of pages. Slots are opened in turn and sorted, by counting and then by insertion, onto one run.
 * The invariant: every event before `openUntil` is in the run, and every other one is on the wheel.
 */
import { doubled, type Scratch } from '../../base/scratch.ts';
import type { Saveable } from './saved-state.ts';

/** What happens when an event falls due. `stamp` is the planner's own, as for telling whether it is out of date. */
export type Handler = (node: number, stamp: number) => void;

/** An event is its kind, node and stamp, and while it is being sorted, its bin. simd/assembly/events.ts reads the run. */
export const FIELDS = 4;
const BIN = 3;
const PAGE = 16;
const DAYS_ON_WHEEL = 64;
const PEOPLE_PER_DAILY_SLOT = 2048;
const LONGEST_RUN_IN_SCRATCH = 8192;
const BINS_PER_EVENT = 3;

export class Calendar implements Saveable {
  /** The run is positions `first` up to `end`, where the time is Infinity. */
  times: Float64Array;
  events: Int32Array;
  first = 0;
  end = 0;
  openUntil = 0;
  private readonly handlers: Handler[] = [];
  private readonly slotsPerDay: number;
  /** By slot: its first page, and the position after its last event. Both are 0 for an empty slot. */
  private readonly wheel: Int32Array;
  private readonly mask: number;
  private wheelTimes: Float64Array;
  private wheelEvents: Int32Array;
  /** By page, the next of its chain, or of the free pages. Page 0 is not used. */
  private nextPages: Int32Array;
  private bins: Int32Array;
  private onWheel = 0;
  private usedPages = 1;
  private freePage = 0;

  /** `people` is how many may have something planned. It sets the speed, and has no effect on the order. */
  constructor(people: number, scratch: Scratch) {
    const pages = 2 + Math.ceil(people / PAGE);
    const run = Math.min(LONGEST_RUN_IN_SCRATCH, 16 + 4 * people);
    this.slotsPerDay = 1 << (31 - Math.clz32((people / PEOPLE_PER_DAILY_SLOT) | 1));
    this.mask = DAYS_ON_WHEEL * this.slotsPerDay - 1;
    this.wheel = scratch.integers('wheel', 2 * (this.mask + 1)).fill(0);
    this.wheelTimes = scratch.doubles('wheel times', PAGE * pages);
    this.wheelEvents = scratch.integers('wheel events', FIELDS * PAGE * pages);
    this.nextPages = scratch.integers('wheel pages', pages);
    this.bins = scratch.integers('run bins', run);
    this.times = scratch.doubles('run times', run);
    this.events = scratch.integers('run events', FIELDS * run);
    this.times[0] = Infinity;
  }

  /** Makes a new kind of event, numbered from 0. */
  kindFor(handler: Handler): number {
    return this.handlers.push(handler) - 1;
  }

  add(time: number, kind: number, node: number, stamp: number): void {
    if (time < this.openUntil) {
      this.makeRoom(1);
      this.times[++this.end] = Infinity;
      return this.insert(this.end - 1, time, kind, node, stamp);
    }
    const slotAt = 2 * ((time * this.slotsPerDay) & this.mask);
    let event = this.wheel[slotAt + 1];
    if (event % PAGE === 0) event = this.addPage(slotAt);
    this.wheel[slotAt + 1] = event + 1;
    const { wheelEvents } = this;
    this.wheelTimes[event] = time;
    wheelEvents[FIELDS * event] = kind;
    wheelEvents[FIELDS * event + 1] = node;
    wheelEvents[FIELDS * event + 2] = stamp;
    this.onWheel++;
  }

  /** The time of the next event if that is no later than `limit`, and otherwise some later time. */
  nextBy(limit: number): number {
    if (this.first === this.end) this.open(limit, 1);
    return this.times[this.first];
  }

  /** Carries out every event up to a time, and gives their number. */
  runUntil(time: number): number {
    let count = 0;
    for (; this.nextBy(time) <= time; count++) {
      const { events } = this;
      const at = FIELDS * this.first++;
      this.handlers[events[at]](events[at + 1], events[at + 2]);
    }
    return count;
  }

  /** Opens slots until the run holds `wanted` events, or all up to `limit`. */
  open(limit: number, wanted: number): void {
    const { slotsPerDay } = this;
    while (this.openUntil <= limit && this.end - this.first < wanted) {
      const slot = this.onWheel > 0 ? this.openUntil * slotsPerDay : Math.floor(limit * slotsPerDay);
      this.openUntil = (slot + 1) / slotsPerDay;
      if (this.wheel[2 * (slot & this.mask)] > 0) this.openSlot(2 * (slot & this.mask), slot / slotsPerDay);
    }
  }

  save(): number[] {
    const saved: number[] = [];
    const add = (times: Float64Array, events: Int32Array, from: number, to: number): void => {
      for (let i = from; i < to; i++)
        saved.push(times[i], events[FIELDS * i], events[FIELDS * i + 1], events[FIELDS * i + 2]);
    };
    add(this.times, this.events, this.first, this.end);
    for (let slotAt = 0; slotAt < this.wheel.length; slotAt += 2)
      for (let page = this.wheel[slotAt]; page > 0; page = this.nextPages[page])
        add(this.wheelTimes, this.wheelEvents, PAGE * page, this.endOf(page, this.wheel[slotAt + 1]));
    return saved;
  }

  load(saved: Float64Array): void {
    this.wheel.fill(0);
    this.first = this.end = this.openUntil = this.onWheel = this.freePage = 0;
    this.usedPages = 1;
    this.times[0] = Infinity;
    for (let at = 0; at < saved.length; at += 4)
      this.add(saved[at], saved[at + 1], saved[at + 2], saved[at + 3]);
  }

  private endOf(page: number, endOfSlot: number): number {
    return this.nextPages[page] > 0 ? PAGE * (page + 1) : endOfSlot;
  }

  /** Returns the position of its first event. */
  private addPage(slotAt: number): number {
    const { wheel } = this;
    let page = this.freePage;
    if (page > 0) this.freePage = this.nextPages[page];
    else if ((page = this.usedPages++) === this.nextPages.length) {
      this.wheelTimes = doubled(this.wheelTimes);
      this.wheelEvents = doubled(this.wheelEvents);
      this.nextPages = doubled(this.nextPages).subarray(0, 2 * page);
    }
    this.nextPages[page] = 0;
    if (wheel[slotAt] === 0) wheel[slotAt] = page;
    else this.nextPages[wheel[slotAt + 1] / PAGE - 1] = page;
    return PAGE * page;
  }

  /** Events of a later turn of the wheel take the last bin, and go back into the slot. */
  private openSlot(slotAt: number, start: number): void {
    const { wheel, wheelTimes, wheelEvents, nextPages } = this;
    const firstPage = wheel[slotAt];
    const endOfSlot = wheel[slotAt + 1];
    let count = 0;
    for (let page = firstPage; page > 0; page = nextPages[page])
      count += this.endOf(page, endOfSlot) - PAGE * page;
    this.makeRoom(count);
    const later = BINS_PER_EVENT * count;
    if (this.bins.length <= later) this.bins = new Int32Array(2 * later);
    const { times, events, bins, end } = this;
    const scale = later * this.slotsPerDay;
    for (let bin = 0; bin <= later; bin++) bins[bin] = 0;
    for (let page = firstPage; page > 0; page = nextPages[page]) {
      for (let i = PAGE * page, stop = this.endOf(page, endOfSlot); i < stop; i++) {
        const bin =
          wheelTimes[i] < this.openUntil ? Math.min(later - 1, ((wheelTimes[i] - start) * scale) | 0) : later;
        bins[(wheelEvents[FIELDS * i + BIN] = bin)]++;
      }
    }
    const due = count - bins[later];
    for (let bin = 0, position = end; bin <= later; bin++) {
      const size = bins[bin];
      bins[bin] = position;
      position += size;
    }
    for (let page = firstPage, next; page > 0; page = next) {
      for (let i = PAGE * page, stop = this.endOf(page, endOfSlot); i < stop; i++) {
        const position = bins[wheelEvents[FIELDS * i + BIN]]++;
        times[position] = wheelTimes[i];
        events[FIELDS * position] = wheelEvents[FIELDS * i];
        events[FIELDS * position + 1] = wheelEvents[FIELDS * i + 1];
        events[FIELDS * position + 2] = wheelEvents[FIELDS * i + 2];
      }
      next = nextPages[page];
      nextPages[page] = this.freePage;
      this.freePage = page;
    }
    wheel[slotAt] = wheel[slotAt + 1] = 0;
    this.onWheel -= count;
    for (let i = end + 1; i < end + due; i++)
      if (times[i] < times[i - 1])
        this.insert(i, times[i], events[FIELDS * i], events[FIELDS * i + 1], events[FIELDS * i + 2]);
    for (let i = end + due; i < end + count; i++)
      this.add(times[i], events[FIELDS * i], events[FIELDS * i + 1], events[FIELDS * i + 2]);
    times[(this.end += due)] = Infinity;
  }

  /** Puts an event into the sorted part of the run, which ends at the free position `gap`. */
  private insert(gap: number, time: number, kind: number, node: number, stamp: number): void {
    const { times, events, first } = this;
    let i = gap;
    let at = FIELDS * i;
    for (; i > first && times[i - 1] > time; i--, at -= FIELDS) {
      times[i] = times[i - 1];
      events[at] = events[at - FIELDS];
      events[at + 1] = events[at + 1 - FIELDS];
      events[at + 2] = events[at + 2 - FIELDS];
    }
    times[i] = time;
    events[at] = kind;
    events[at + 1] = node;
    events[at + 2] = stamp;
  }

  private makeRoom(count: number): void {
    const { first, end } = this;
    if (end + count < this.times.length) return;
    while (1.5 * (end - first) + count >= this.times.length)
      [this.times, this.events] = [doubled(this.times), doubled(this.events)];
    this.times.copyWithin(0, first, end + 1);
    this.events.copyWithin(0, FIELDS * first, FIELDS * end);
    this.first = 0;
    this.end = end - first;
  }
}
