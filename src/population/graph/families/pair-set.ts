import type { Scratch } from '../../../base/scratch.ts';

const EMPTY = -1;

/** A set of unordered pairs of nodes, hashed with linear probing. A `Set` is slower and stops at 16 million. */
export class PairSet {
  private readonly slots: Int32Array;
  private readonly capacity: number;

  /** Never holds more than `most` pairs at once. */
  constructor(most: number, scratch: Scratch) {
    this.capacity = 2 * most + 1;
    this.slots = scratch.integers('pairs', 2 * this.capacity).fill(EMPTY);
  }

  has(a: number, b: number): boolean {
    return this.slots[this.find(a, b)] !== EMPTY;
  }

  /** Whether the pair was new. */
  add(a: number, b: number): boolean {
    const at = this.find(a, b);
    if (this.slots[at] !== EMPTY) return false;
    this.slots[at] = Math.min(a, b);
    this.slots[at + 1] = Math.max(a, b);
    return true;
  }

  delete(a: number, b: number): void {
    const { slots } = this;
    const gap = this.find(a, b);
    slots[gap] = EMPTY;
    // Pairs that had probed past this slot would be lost behind the gap.
    for (let at = this.after(gap); slots[at] !== EMPTY; at = this.after(at)) {
      const low = slots[at];
      slots[at] = EMPTY;
      this.add(low, slots[at + 1]);
    }
  }

  /** The slot that holds the pair, or else the empty one where it belongs. */
  private find(a: number, b: number): number {
    const { slots } = this;
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    const mixed = Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b);
    const hash = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 0;
    let at = 2 * Math.floor(hash * 2 ** -32 * this.capacity);
    while (slots[at] !== EMPTY && (slots[at] !== low || slots[at + 1] !== high)) at = this.after(at);
    return at;
  }

  private after(at: number): number {
    return at + 2 === this.slots.length ? 0 : at + 2;
  }
}
