/**
 * The likelihood of a stochastic model, by a particle filter. A particle is the part of the kernel's state that a run
 * can change. The kernel takes them in turn, and they all draw on one stream of random numbers.
 */
import { type Finding, findingAt, InputError, mention } from '../base/problem.ts';
import { assignmentsIn, Places } from '../compile/language/activity.ts';
import { type Cell, local, range, Routine, type Value } from '../compile/language/code.ts';
import type { Block } from '../compile/language/memory.ts';
import { checkOf, legStream, seedingStream } from '../ensemble/simulation/histories.ts';
import type { Simulation } from '../ensemble/simulation/simulation.ts';
import { type Filtered, runFilter } from '../infer/filter.ts';
import { Random } from '../math/random.ts';
import { dayText } from '../observation/reports.ts';
import { type ObservedCode, type ObservedSystem, observedSystem } from './observed-system.ts';
import type { Target } from './target.ts';

const MOST_BYTES = 2e9;
/** A longer run of cells is copied by a loop. */
const MOST_UNROLLED = 24;

interface Store {
  readonly routines: readonly Routine[];
  /** There is room for two generations of this many. */
  readonly capacity: number;
}

/** One run of the model that is likely, given the data. */
export interface Trace {
  readonly seeds: number[];
  readonly check: number;
  /** The values of each random walk after its steps. */
  readonly steps: number[];
}

/** Unlike other refusals, this one says nothing of the likelihood. */
class NoRoom extends InputError {}

const ignore = (): void => undefined;

function storeCode({ kernel, follow }: ObservedCode, capacity: number): Store {
  const { memory, parameterSchedule, experiment, isStale } = kernel;
  const state = memory.region('state');
  const walks = experiment.model.layout.parameters.walks.map(
    ({ input }) => parameterSchedule.stepValues.get(input) as Block,
  );
  const written = new Places([...walks, ...assignmentsIn(follow).map(({ target }) => target)]);
  const given = new Places(
    memory.contents.flatMap(({ block, contents }) => (typeof contents === 'function' ? [block] : [])),
  );
  const runs: { first: number; length: number; at: number }[] = [];
  let width = 0;
  for (let cell = 0; cell < state.length; cell++) {
    if (given.has(state.slice(cell, 1)) && !written.has(state.slice(cell, 1))) continue;
    const last = runs.at(-1);
    if (last && last.first + last.length === cell) last.length++;
    else runs.push({ first: cell, length: 1, at: width });
    width++;
  }
  if (16 * capacity * width > MOST_BYTES)
    throw new NoRoom({
      cause: `${capacity} particles of this model do not fit in memory`,
      fix: `Give at most ${Math.floor(MOST_BYTES / 16 / width)} with ${mention('particles')}.`,
    });
  const store = memory.reals('output', 2 * capacity * width);
  const forCells = (slot: Value, copy: (own: Cell, stored: Cell) => void): void => {
    const base = local(slot.times(width));
    for (const { first, length, at } of runs)
      if (length > MOST_UNROLLED)
        range(0, length, (i) => copy(state.slice(first).at(i), store.slice(at).at(base.plus(i))));
      else for (let i = 0; i < length; i++) copy(state.at(first + i), store.slice(at + i).at(base));
  };
  const load = new Routine('load', ['integer']).define((slot) => {
    forCells(slot, (own, stored) => own.set(stored));
    isStale.set(1);
  });
  const advance = new Routine('advanceInto', ['integer', 'integer', 'integer']).define((slot, first, end) => {
    follow.call(first, end);
    forCells(slot, (own, stored) => stored.set(own));
  });
  return { routines: [load, advance], capacity };
}

export class ParticleFilter {
  /** The days of the data. */
  readonly days: readonly number[];
  private readonly target: Target;
  /** By stage, the positions of its observations. */
  private readonly stages: readonly (readonly number[])[];
  /** For each observation in the last run: the highest log-likelihood of any particle, and what one expected. */
  private readonly best: Float64Array;
  private readonly sample: Float64Array;
  private readonly systems = new WeakMap<Simulation, ObservedSystem<Store>>();
  private refusal: Finding | undefined;

  constructor(target: Target) {
    const { observations } = target;
    const byDay = new Map<number, number[]>();
    observations.forEach(({ day }, i) => byDay.set(day, [...(byDay.get(day) ?? []), i]));
    this.target = target;
    this.days = [...byDay.keys()].sort((a, b) => a - b);
    this.stages = this.days.map((day) => byDay.get(day) ?? []);
    this.best = new Float64Array(observations.length);
    this.sample = new Float64Array(2 * observations.length);
  }

  /** With `traces`, each particle has a seed for each stage, so that its history can be run again. */
  run(
    values: ArrayLike<number>,
    count: number,
    random: Random,
    traces = false,
  ): Filtered & { trace?: Trace } {
    this.refusal = undefined;
    try {
      return this.filter(this.target.at(values), count, random, traces);
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof NoRoom) throw error;
      this.refusal = error.problem;
      return { logLikelihood: -Infinity, worstStage: 0, fewest: 0 };
    }
  }

  /** What was hardest to match in the last run. */
  trouble({ worstStage, fewest }: Filtered): Finding {
    if (this.refusal) return this.refusal;
    const worst = this.stages[worstStage].reduce((a, b) => (this.best[b] < this.best[a] ? b : a));
    const { stream, day } = this.target.observations[worst];
    if (this.best[worst] === -Infinity) {
      const finding = this.target.impossible(worst, this.sample[2 * worst], this.sample[2 * worst + 1]);
      return { ...finding, cause: `${finding.cause}, and no particle can give that` };
    }
    return findingAt(
      { path: ['calibrate', 'observe', stream.entry], onKey: true },
      `${fewest > 0 ? 'hardly any' : 'no'} particle matches "${stream.name}" on ${dayText(day, this.target.origin)}`,
      'Check that value, allow larger errors as with negative_binomial, or let transmission vary as a random walk.',
    );
  }

  private filter(
    simulation: Simulation,
    count: number,
    random: Random,
    traces: boolean,
  ): Filtered & { trace?: Trace } {
    const { days, stages, best, target } = this;
    let compiled = this.systems.get(simulation);
    if (!compiled || compiled.extension.capacity < count) {
      compiled = observedSystem(simulation, (code) =>
        storeCode(code, Math.max(count, Math.min(2 * count, 4096))),
      );
      this.systems.set(simulation, compiled);
    }
    const { system, results, routines, extension } = compiled;
    const { load, advanceInto } = routines;
    const { kernel, arena } = system;
    const { parameters, experiment } = simulation;
    const walks = parameters.walks.map(({ input, settings }) => ({
      ...settings,
      values: (kernel.parameterSchedule.stepValues.get(input) as Block).doubles(arena.buffer),
    }));
    const [own, seeds] = [new Random(), days.map(() => random.below(2 ** 31))];
    const startsAlike = kernel.countState.strata === 1;
    const hasDailyDraws = parameters.daily.length > 0;
    const slotOf = (stage: number, particle: number): number => (stage & 1) * extension.capacity + particle;
    const start = (particle: number): void =>
      system.reset(
        () => (purpose) =>
          purpose === 'seeding'
            ? seedingStream(seeds[0] + particle, own)
            : own.restart(seeds[0], particle, purpose),
        ignore,
      );
    start(0);
    advanceInto(slotOf(1, 0), 0, 0);

    const advance = (stage: number, parents: Int32Array, logWeights: Float64Array): void => {
      const [after, until, observed] = [days[stage - 1] ?? -1, days[stage], stages[stage]];
      const likelihoods = observed.map((i) => target.observations[i].likelihood.log);
      const steps = walks.flatMap(({ days: changes, values, sd }) =>
        changes.flatMap((day, step) =>
          step > 0 && day > after && day <= until ? [{ values, step, sd }] : [],
        ),
      );
      const [from, to] = [slotOf(stage + 1, 0), slotOf(stage, 0)];
      for (const i of observed) best[i] = -Infinity;
      for (let particle = 0; particle < count; particle++) {
        if (stage > 0 || startsAlike) load(from + (stage > 0 ? parents[particle] : 0));
        else start(particle);
        if (traces) system.startLeg({ after, until, random: legStream(seeds[stage] + particle, own) });
        else if (hasDailyDraws) system.redraw(random, after, until);
        for (let k = 0; k < steps.length; k++) {
          const { values, step, sd } = steps[k];
          values[step] = values[step - 1] * Math.exp(sd * random.normal());
        }
        if (kernel.thinning) system.host.resume();
        advanceInto(to + particle, after + 1, until + 1);
        let total = 0;
        for (let k = 0; k < observed.length; k++) {
          const i = observed[k];
          const log = likelihoods[k](results[2 * i], results[2 * i + 1]);
          if (log > best[i]) best[i] = log;
          total += log;
        }
        logWeights[particle] = total;
      }
      for (const i of observed) this.sample.set(results.subarray(2 * i, 2 * i + 2), 2 * i);
    };
    const filtered = runFilter({ stages: days.length, advance }, count, random, traces);
    const { lineage } = filtered;
    if (!lineage) return filtered;
    load(slotOf(days.length - 1, lineage[days.length - 1]));
    const { layout } = experiment.model;
    const { compartments } = target.nominal.experiment.model;
    const trace = {
      seeds: lineage.map((particle, stage) => seeds[stage] + particle),
      check: checkOf(compartments.length, (c) => system.registers[layout.counts + c]),
      steps: walks.flatMap(({ values }) => [...values.subarray(1)]),
    };
    return { ...filtered, trace };
  }
}
