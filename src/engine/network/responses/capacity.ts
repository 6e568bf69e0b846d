import { type Coefficient, read } from '../../../model/coefficient.ts';
import type { Response } from '../../../model/responses.ts';
import type { Replicate } from '../../replicate.ts';

/** The day that the places are for, or -1 before the first; the places left, with a part of one; the head of the queue. */
const [DAY, PLACES, HEAD] = [0, 1, 2];

/** So many places for each whole day, and a queue, first come first served, in which nobody stands twice. */
export class Capacity {
  private readonly perDay: Coefficient;
  private readonly registers: Float64Array;
  private readonly active: number;
  /** The register that holds the length of the queue. */
  private readonly backlog: number;
  private readonly status: Float64Array;
  private readonly ring: Int32Array;
  private readonly isWaiting: Uint8Array;

  constructor({ name, counters }: Response, perDay: Coefficient, size: number, replicate: Replicate) {
    const { registers, scratch, saved } = replicate;
    this.perDay = perDay;
    this.registers = registers;
    this.active = counters.active;
    this.backlog = counters.backlog;
    this.status = saved.keep(Float64Array.of(-1, 0, 0));
    this.ring = saved.keep(scratch.integers(`queue ${name}`, size).fill(0));
    this.isWaiting = saved.keep(scratch.bytes(`waiting ${name}`, size).fill(0));
  }

  /** Opens the day's places, once the intervention has come on. Unused ones lapse. Returns when it is next due. */
  renew(time: number): number {
    const { status } = this;
    const day = Math.floor(time);
    if (status[DAY] < 0 && !this.registers[this.active]) return Infinity;
    if (day > status[DAY]) {
      const part = Math.max(0, status[PLACES] - Math.floor(status[PLACES] + 1e-9));
      status[PLACES] = part + read(this.perDay, this.registers);
      status[DAY] = day;
    }
    return day + 1;
  }

  /** Whether a newcomer must wait. */
  isFull(): boolean {
    return !this.hasPlace() || this.registers[this.backlog] > 0;
  }

  canServeQueue(): boolean {
    return this.registers[this.backlog] > 0 && this.hasPlace();
  }

  use(): void {
    this.status[PLACES]--;
  }

  enqueue(node: number): void {
    if (this.isWaiting[node]) return;
    this.isWaiting[node] = 1;
    this.ring[(this.status[HEAD] + this.registers[this.backlog]++) % this.ring.length] = node;
  }

  dequeue(): number {
    const { status, ring } = this;
    const node = ring[status[HEAD]];
    status[HEAD] = (status[HEAD] + 1) % ring.length;
    this.registers[this.backlog]--;
    this.isWaiting[node] = 0;
    return node;
  }

  private hasPlace(): boolean {
    return this.status[PLACES] >= 1 - 1e-9;
  }
}
