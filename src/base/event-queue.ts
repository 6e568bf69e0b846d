import { doubled } from './scratch.ts';

const FIELDS = 4;

/** Events that happen to nodes at known times, soonest first, in a binary heap. */
export class EventQueue {
  /** The event last taken. The caller gives `what` its meaning, and tells by `stamp` whether the event is out of date. */
  what = 0;
  node = 0;
  stamp = 0;
  private entries = new Float64Array(16 * FIELDS);
  private size = 0;

  get nextTime(): number {
    return this.size > 0 ? this.entries[0] : Infinity;
  }

  clear(): void {
    this.size = 0;
  }

  add(time: number, what: number, node: number, stamp: number): void {
    if ((this.size + 1) * FIELDS > this.entries.length) this.entries = doubled(this.entries);
    const { entries } = this;
    let slot = this.size++;
    for (; slot > 0 && entries[((slot - 1) >> 1) * FIELDS] > time; slot = (slot - 1) >> 1)
      this.copy((slot - 1) >> 1, slot);
    entries[slot * FIELDS] = time;
    entries[slot * FIELDS + 1] = what;
    entries[slot * FIELDS + 2] = node;
    entries[slot * FIELDS + 3] = stamp;
  }

  take(): void {
    const { entries } = this;
    this.what = entries[1];
    this.node = entries[2] | 0;
    this.stamp = entries[3] | 0;
    const last = --this.size;
    let slot = 0;
    for (let child = 1; child < last; child = 2 * slot + 1) {
      // A branch here would be mispredicted half of the time.
      child += Number(child + 1 < last) & Number(entries[(child + 1) * FIELDS] < entries[child * FIELDS]);
      if (entries[child * FIELDS] >= entries[last * FIELDS]) break;
      this.copy(child, slot);
      slot = child;
    }
    this.copy(last, slot);
  }

  private copy(from: number, to: number): void {
    const { entries } = this;
    for (let field = 0; field < FIELDS; field++)
      entries[to * FIELDS + field] = entries[from * FIELDS + field];
  }
}
