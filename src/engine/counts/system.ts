import { findingAt, type Warn } from '../../base/problem.ts';
import type { Kernel } from '../../compile/kernel.ts';
import type { Callable, Functions } from '../../compile/language/interpreter.ts';
import { prepare, viewOf } from '../../compile/language/memory.ts';
import type { Program } from '../../compile/language/program.ts';
import type { Random } from '../../math/random.ts';
import type { BulkSampler } from '../../math/distribution.ts';
import { read } from '../../model/coefficient.ts';
import type { StrataSeeding } from '../../population/strata/seeding.ts';
import { evaluate, type Formula } from '../../scenario/expression/formula.ts';
import { Arena } from '../../simd/arena.ts';
import { dailyDrawer, type Leg, type Streams } from '../replicate.ts';
import { KernelHost } from './host.ts';

/**
 * Replicates of a compiled model, which advance together by whole days. All that a replicate needs in order to go on
 * is one flat block of numbers: its parameters, counts, interventions, metrics so far and solver. Its random numbers
 * are kept apart, so that copies of one state go their own ways.
 */
export class System {
  /** These four are views of the replicate that ran last. */
  readonly registers: Float64Array;
  readonly counts: Float64Array;
  readonly daily: Float64Array;
  readonly snapshots: Float64Array;
  readonly host: KernelHost;
  readonly arena: Arena;
  readonly kernel: Kernel;
  private legs: Leg[] = [];
  private readonly dailyDraws: readonly Float64Array[];
  private readonly seeding: StrataSeeding;
  private readonly size: number;
  private readonly routines: Record<string, Callable>;
  private readonly clear: () => void;
  private readonly drawDaily: (streams: Streams) => void;
  private readonly isStale: Float64Array;
  private readonly generator: Int32Array | undefined;
  private readonly buffered: Int32Array | undefined;
  private readonly capped: Float64Array | undefined;
  /** The state and the random numbers where the kernel works on them, and those of all replicates, one after another. */
  private readonly working: readonly [state: Float64Array, random: Float64Array];
  private readonly kept: readonly [state: Float64Array, random: Float64Array];

  /** `size` is the number of replicates. */
  constructor(kernel: Kernel, seeding: StrataSeeding, size = 1) {
    const { memory, strata, experiment, samplers, observer } = kernel;
    const { daily } = experiment.model.layout.parameters;
    const spreadBytes = strata.spread ? strata.spread.bytes + 32 * strata.sizes.length + 1e6 : 0;
    const arena = new Arena(memory.bytes + 1.05 * spreadBytes + 2e5 * daily.length, memory.bytes);
    const { buffer } = arena;
    this.arena = arena;
    this.dailyDraws = kernel.parameterSchedule.draws.map((block) => block.doubles(buffer));
    this.kernel = kernel;
    this.seeding = seeding;
    this.size = size;
    this.registers = kernel.terms.registers.doubles(buffer);
    this.counts = kernel.countState.counts.doubles(buffer);
    this.daily = observer.daily.doubles(buffer);
    this.snapshots = observer.snapshots.doubles(buffer);
    this.isStale = viewOf(kernel.isStale, buffer);
    this.generator = samplers?.generator.view(buffer) as Int32Array | undefined;
    this.buffered = samplers?.left.view(buffer) as Int32Array | undefined;
    this.capped = kernel.capped?.doubles(buffer);
    this.working = [memory.region('state').doubles(buffer), memory.region('random').doubles(buffer)];
    const room = (block: Float64Array): Float64Array =>
      size > 1 ? new Float64Array(size * block.length) : block;
    this.kept = [room(this.working[0]), room(this.working[1])];
    this.clear = prepare(memory, buffer);
    this.clear();
    const fillerOf = (fill: BulkSampler, name: string): BulkSampler => fill.in?.(arena, name) ?? fill;
    this.drawDaily = dailyDrawer(
      experiment.model.layout.parameters,
      kernel.parameterSchedule,
      buffer,
      fillerOf,
    );
    this.host = new KernelHost(kernel, arena);
    this.routines = kernel.program.instantiate(arena, this.host.functions);
  }

  /** Takes effect at the next `reset`. False if the values change the model's shape, so that it must be compiled again. */
  setParameters(values: Readonly<Record<string, number>>): boolean {
    return this.kernel.experiment.model.layout.parameters.slots.assign(values);
  }

  /** Further routines on the kernel's memory. */
  instantiate(program: Program, functions: Functions = {}): Record<string, Callable> {
    return program.instantiate(this.arena, { ...this.host.functions, ...functions });
  }

  /** Draws the daily parameters of the days after one and up to another, for the replicate that ran last. */
  redraw(random: Random, after: number, until: number): void {
    const { daily } = this.kernel.experiment.model.layout.parameters;
    for (let i = 0; i < daily.length; i++)
      daily[i].fill(random, this.dailyDraws[i].subarray(after + 1, until + 1));
  }

  /** Makes all that is random in a leg follow from its own stream. */
  startLeg({ random, after, until }: Leg): void {
    if (this.generator) random.fillWords(this.generator, this.generator.length);
    this.buffered?.fill(0);
    this.redraw(random, after, until);
  }

  /** Puts every replicate at the start, before day 0 is recorded. A single one can be given the `legs` of its run. */
  reset(streamsOf: (replicate: number) => Streams, warn: Warn, legs: readonly Leg[] = []): void {
    this.legs = legs.toReversed();
    const { counts, generator, buffered } = this;
    const { strata, stride, stages, model } = this.kernel.countState;
    const put = (compartment: number, stratum: number, people: number, target = stratum): void => {
      counts[stratum] -= people;
      counts[stages.first[compartment] * stride + target] += people;
    };
    for (let replicate = 0; replicate < this.size; replicate++) {
      const streams = streamsOf(replicate);
      this.clear();
      counts.set(this.kernel.strata.sizes);
      this.seeding.apply(counts.subarray(0, strata), put, streams);
      for (const { state, initial } of model.quantities) {
        const registers = model.layout.parameters.registers.startingValues();
        for (let s = 0; s < strata; s++)
          counts[stages.first[state] * stride + s] = read(initial, registers, s);
      }
      this.drawDaily(streams);
      if (generator) streams('dynamics').fillWords(generator, generator.length);
      buffered?.fill(0);
      this.host.reset(streams, warn);
      this.routines.start();
      this.keep(replicate);
    }
  }

  /** Runs up to a whole day and records it. Interventions act on that day when the run goes on. */
  runTo(day: number): void {
    const { days, model } = this.kernel.experiment;
    if (!Number.isInteger(day) || day > days)
      throw new RangeError(`Day ${day} is not a whole day up to ${days}.`);
    for (let replicate = 0; replicate < this.size; replicate++) {
      this.resume(replicate);
      for (let leg; (leg = this.legs.at(-1)) && leg.after < day; this.legs.pop()) {
        if (leg.after >= 0) this.routines.runTo(leg.after);
        this.startLeg(leg);
      }
      this.routines.runTo(day);
      this.keep(replicate);
      const capped = this.capped?.indexOf(1) ?? -1;
      if (capped < 0) continue;
      const { name, path } = model.transitions[capped];
      const cause = `in some steps ${name} would have moved more people than there were, and was held to them`;
      this.host.warn(findingAt({ path, onKey: true }, cause, 'Lower run.step, or use the ode engine.'));
    }
  }

  /** The value of one of the model's formulas in each replicate. */
  read(formula: Formula): Float64Array {
    const [state] = this.working;
    const first = (this.registers.byteOffset - state.byteOffset) / 8;
    return Float64Array.from({ length: this.size }, (_, replicate) => {
      const registers = this.kernel.experiment.model.layout.parameters.registers.startingValues();
      const start = replicate * state.length + first;
      registers.set(this.kept[0].subarray(start, start + this.registers.length));
      return evaluate(formula, registers);
    });
  }

  getState(): Float64Array {
    return this.kept[0].slice();
  }

  setState(state: Float64Array): void {
    this.replace(0, state);
  }

  /** With the state, this is all that it takes to repeat the rest of a run. */
  getRandom(): Float64Array {
    return this.kept[1].slice();
  }

  setRandom(random: Float64Array): void {
    this.replace(1, random);
  }

  /** Gives replicate i the state of replicate `ancestors[i]`. Each keeps its own random numbers. */
  reorder(ancestors: ArrayLike<number>): void {
    const [before, { length }] = [this.getState(), this.working[0]];
    for (let i = 0; i < this.size; i++)
      this.kept[0].set(before.subarray(ancestors[i] * length, (ancestors[i] + 1) * length), i * length);
  }

  private replace(part: 0 | 1, values: Float64Array): void {
    if (values.length !== this.kept[part].length) throw new RangeError('This was saved by another system.');
    this.kept[part].set(values);
    this.isStale[0] = 1;
    if (part === 1) this.host.resume();
  }

  private keep(replicate: number): void {
    if (this.size > 1)
      this.working.forEach((block, part) => this.kept[part].set(block, replicate * block.length));
  }

  private resume(replicate: number): void {
    if (this.size === 1) return;
    this.working.forEach((block, part) =>
      block.set(this.kept[part].subarray(replicate * block.length, (replicate + 1) * block.length)),
    );
    this.isStale[0] = 1;
    this.host.resume();
  }
}
