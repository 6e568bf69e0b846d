import type { BulkSampler } from '../../math/distribution.ts';
import type { Random } from '../../math/random.ts';
import type { Duration } from '../../model/duration.ts';
import type { Transition } from '../../model/transition.ts';
import type { Replicate } from '../replicate.ts';
import type { Saveable } from './saved-state.ts';

const LARGEST_BLOCK = 1024;

/**
 * The durations of one transition, drawn ahead from a stream of their own, so that the next few have a known minimum.
 * They are drawn in blocks of one size, so their values do not depend on when they are asked for.
 */
export class Durations implements Saveable {
  readonly transition: number;
  readonly strata: Transition['strata'];
  /** Where this is given, it is read for the person, and nothing is drawn. */
  readonly own: Duration['own'];
  /** None of those drawn ahead is shorter. */
  shortest = 0;
  private readonly fill: BulkSampler;
  private readonly random: Random;
  /** Room for what is left of one block, and then the `block` that was drawn last. */
  private readonly values: Float64Array;
  private readonly block: Float64Array;
  private readonly room: number;
  private next: number;

  constructor(
    { index, name, from, strata }: Transition,
    { sample, fillerIn, own }: Duration,
    people: number,
    { scratch, stream, savedRandom }: Replicate,
  ) {
    const length = Math.min(LARGEST_BLOCK, 4 + (people >> 4));
    this.transition = index;
    this.strata = strata;
    this.own = own;
    this.fill =
      length === LARGEST_BLOCK && fillerIn
        ? fillerIn(scratch, `durations ${index}`)
        : (random, values) => {
            for (let i = 0; i < values.length; i++) values[i] = sample(random);
          };
    this.random = stream(`duration ${name} ${from}`);
    this.room = length >> 2;
    this.values = scratch.doubles(`durations ${index}`, this.room + length);
    this.block = this.values.subarray(this.room);
    this.next = this.values.length;
    savedRandom.keep(this);
  }

  take(): number {
    if (this.next === this.values.length) this.refill();
    return this.values[this.next++];
  }

  /** Draws more if few are left, and gives the number drawn ahead. */
  topUp(): number {
    if (this.next >= this.block.length) this.refill();
    return this.values.length - this.next;
  }

  save(): Float64Array {
    return this.values.subarray(this.next);
  }

  load(saved: Float64Array): void {
    this.next = this.values.length - saved.length;
    this.values.set(saved, this.next);
    this.shortest = Math.min(...saved);
  }

  private refill(): void {
    const { values, block } = this;
    const first = this.next - block.length;
    values.copyWithin(first, this.next);
    this.fill(this.random, block);
    let shortest = Infinity;
    for (let i = first; i < values.length; i++) if (values[i] < shortest) shortest = values[i];
    this.shortest = shortest;
    this.next = first;
  }
}
