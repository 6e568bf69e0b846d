import type { Sampler } from '../../math/distribution.ts';
import type { Random } from '../../math/random.ts';
import type { Transition } from '../../model/transition.ts';
import type { Replicate } from '../replicate.ts';
import type { Saveable } from './saved-state.ts';

const MOST_AHEAD = 1024;

/** The durations of one transition, drawn ahead from a stream of their own, so that the next few have a known minimum. */
export class Durations implements Saveable {
  readonly transition: number;
  readonly strata: Transition['strata'];
  /** None of those drawn ahead is shorter. */
  shortest = 0;
  private readonly sample: Sampler;
  private readonly random: Random;
  private readonly values: Float64Array;
  private next: number;

  constructor(
    { index, name, from, strata }: Transition,
    sample: Sampler,
    people: number,
    replicate: Replicate,
  ) {
    this.transition = index;
    this.strata = strata;
    this.sample = sample;
    this.random = replicate.stream(`duration ${name} ${from}`);
    this.values = replicate.scratch.doubles(`durations ${index}`, Math.min(MOST_AHEAD, 4 + (people >> 4)));
    this.next = this.values.length;
    replicate.savedRandom.keep(this);
  }

  take(): number {
    if (this.next === this.values.length) this.refill();
    return this.values[this.next++];
  }

  /** Draws more if few are left, and gives the number drawn ahead. */
  topUp(): number {
    if (4 * this.next > 3 * this.values.length) this.refill();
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
    const { values, sample, random } = this;
    values.copyWithin(0, this.next);
    for (let i = values.length - this.next; i < values.length; i++) values[i] = sample(random);
    let shortest = Infinity;
    for (let i = 0; i < values.length; i++) if (values[i] < shortest) shortest = values[i];
    this.shortest = shortest;
    this.next = 0;
  }
}
