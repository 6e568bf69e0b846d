import type { Parameters } from '../../scenario/parameters.ts';
import { evaluate, type Formula } from '../../scenario/expression/formula.ts';
import type { Streams } from '../replicate.ts';
import type { NetworkReplicate } from './replicate.ts';
import { joined, split } from './saved-state.ts';

/**
 * Replicates on one graph, which advance together by whole days, as those of engine/counts/system.ts do. The state of
 * each is a block of numbers whose length varies with what is planned. Its random numbers are kept apart, so that
 * copies of one state go their own ways. Stopping on a day changes the random numbers used, and no probability.
 */
export class NetworkSystem {
  private readonly parameters: Parameters;
  private readonly days: number;
  private readonly start: (streams: Streams, replicate: number) => NetworkReplicate;
  private readonly size: number;
  private working: NetworkReplicate | undefined;
  private states: Float64Array[] = [];
  private randoms: Float64Array[] = [];

  /** `size` is the number of replicates. */
  constructor(
    parameters: Parameters,
    days: number,
    start: (streams: Streams, replicate: number) => NetworkReplicate,
    size: number,
  ) {
    this.parameters = parameters;
    this.days = days;
    this.start = start;
    this.size = size;
  }

  /** Takes effect at the next `reset`. False if the values change the model's shape, so that it must be compiled again. */
  setParameters(values: Readonly<Record<string, number>>): boolean {
    return this.parameters.slots.assign(values);
  }

  /** Puts every replicate at the start, before day 0 is recorded. */
  reset(streamsOf: (replicate: number) => Streams): void {
    for (let i = 0; i < this.size; i++) this.keep(i, (this.working = this.start(streamsOf(i), i)));
  }

  /** Runs up to a whole day and records it. Interventions act on that day when the run goes on. */
  runTo(day: number): void {
    if (!Number.isInteger(day) || day > this.days)
      throw new RangeError(`Day ${day} is not a whole day up to ${this.days}.`);
    for (let i = 0; i < this.size; i++) {
      const replicate = this.resume(i);
      replicate.runTo(day);
      this.keep(i, replicate);
    }
  }

  /** The value of one of the model's formulas in each replicate. */
  read(formula: Formula): Float64Array {
    return Float64Array.from(this.states, (_, i) => {
      const replicate = this.resume(i);
      replicate.prepareFor(formula);
      const registers = this.parameters.registers.startingValues();
      registers.set(replicate.registers);
      return evaluate(formula, registers);
    });
  }

  getState(): Float64Array {
    return joined(this.states);
  }

  setState(state: Float64Array): void {
    this.states = split(state.slice(), this.size);
  }

  /** With the state, this is all that it takes to repeat the rest of a run. */
  getRandom(): Float64Array {
    return joined(this.randoms);
  }

  setRandom(random: Float64Array): void {
    this.randoms = split(random.slice(), this.size);
  }

  /** Gives replicate i the state of replicate `ancestors[i]`. Each keeps its own random numbers. */
  reorder(ancestors: ArrayLike<number>): void {
    this.states = this.states.map((_, i, before) => before[ancestors[i]]);
  }

  private keep(i: number, { saved, savedRandom }: NetworkReplicate): void {
    this.states[i] = saved.save();
    this.randoms[i] = savedRandom.save();
  }

  private resume(i: number): NetworkReplicate {
    if (!this.working) throw new RangeError('Call reset first.');
    this.working.saved.load(this.states[i]);
    this.working.savedRandom.load(this.randoms[i]);
    return this.working;
  }
}
