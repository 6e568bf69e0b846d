/**
 * The likelihood of a deterministic model, and its gradient.
 *
 * The kernel is differentiated in reverse, which gives the derivative by each number of its starting state. Most
 * parameters are such numbers. Those that go through the host first, such as an initial count or the periods behind an
 * `r0`, are followed from there by a difference of the starting state alone.
 */
import { type Finding, InputError } from '../base/problem.ts';
import { placeOf } from '../compile/language/activity.ts';
import { type Adjoint, adjointOf } from '../compile/language/adjoint.ts';
import { Routine } from '../compile/language/code.ts';
import type { Simulation } from '../ensemble/simulation/simulation.ts';
import type { SmoothDensity } from '../infer/density.ts';
import { Random } from '../math/random.ts';
import { type ObservedSystem, observedSystem } from './observed-system.ts';
import type { Placed } from './priors.ts';
import type { Target } from './target.ts';

/** Shifts of a coordinate: for the starting state, which is exact, and for a whole solution, which is not. */
const START_SHIFT = 1e-6;
const SOLUTION_SHIFT = 1e-4;
const PROBES = 4;
/** The tape takes strata one by one, and outgrows the cache. It costs about a solution for each stratum, up to this many. */
const MOST_TAPE_COST = 12;

/** Thrown when the tape is full, or the solver turns to implicit steps, which the host takes. */
const OFF_TAPE = new Error('The solution cannot be taped.');
const leaveTape = (): never => {
  throw OFF_TAPE;
};
const ignore = (): void => undefined;

interface Taped extends ObservedSystem<Adjoint> {
  readonly simulation: Simulation;
  /** The cells of the state that depend on the values. */
  readonly cells: Int32Array;
  /** For each value, the positions among those of the cells that are copies of it; undefined if it changes others. */
  readonly copies: readonly (readonly number[] | undefined)[];
  readonly weights: Float64Array;
  readonly byCell: Float64Array;
  readonly start: Float64Array;
}

export class Solution implements SmoothDensity {
  readonly size: number;
  /** The values whose derivatives the tape misses, as it does the moment at which a trigger fires. */
  differenced: readonly number[] = [];
  /** Whether the tape is quicker than one more solution for each value. */
  prefersTape: boolean;
  /** Why the likelihood was last zero. */
  failure: (() => Finding) | undefined;
  private readonly target: Target;
  private readonly placed: Placed;
  private readonly byValue: Float64Array;
  private readonly plain = new WeakMap<Simulation, ObservedSystem<unknown>>();
  /** The results of the last solution, and the derivatives of its log-likelihood by them. */
  private readonly results: Float64Array;
  private readonly weights: Float64Array;
  private taped: Taped | undefined;

  constructor(target: Target) {
    this.target = target;
    this.size = target.priors.names.length;
    this.placed = target.priors.placed();
    this.byValue = new Float64Array(this.size);
    [this.results, this.weights] = [0, 1].map(() => new Float64Array(2 * target.observations.length));
    const { count } = target.nominal.parameters.dimensions;
    this.prefersTape = this.size >= Math.min(count, MOST_TAPE_COST);
  }

  logDensity(point: Float64Array): number {
    const prior = this.target.priors.place(point, this.placed);
    return prior > -Infinity ? prior + this.logLikelihood(this.placed.values) : prior;
  }

  gradient(point: Float64Array, gradient: Float64Array): number {
    const { priors } = this.target;
    let total = priors.place(point, this.placed);
    if (total > -Infinity) total += this.differentiate();
    if (total > -Infinity) priors.pullBack(point, this.placed, this.byValue, gradient);
    for (let i = 0; i < gradient.length; i++) total += 0 * gradient[i];
    if (total > -Infinity) return total;
    gradient.fill(0);
    return -Infinity;
  }

  logLikelihood(values: ArrayLike<number>, keepsSlopes = false): number {
    try {
      return this.score(this.solved(values), keepsSlopes);
    } catch (error) {
      return this.refused(error);
    }
  }

  /** At a point, the derivatives of the log-likelihood by each value's own coordinate: from the tape, and from differences. */
  compare(point: ArrayLike<number>): [taped: number, measured: number][] {
    const { scales } = this.placed;
    if (!(this.target.priors.place(point, this.placed) + this.differentiate() > -Infinity)) return [];
    return Array.from(this.byValue, (slope, i) => [slope * scales[i], this.difference(i) * scales[i]]);
  }

  private solved(values: ArrayLike<number>): Float64Array {
    const { routines, results } = this.started(values);
    routines.followDays(0, this.target.nominal.experiment.days + 1);
    return results;
  }

  private started(values: ArrayLike<number>): ObservedSystem<unknown> {
    const simulation = this.target.at(values);
    let plain = this.plain.get(simulation);
    if (!plain)
      this.plain.set(
        simulation,
        (plain = observedSystem(simulation, ({ follow }) => ({ routines: [follow] }))),
      );
    plain.system.reset(() => this.target.streams, ignore);
    return plain;
  }

  private refused(error: unknown): number {
    if (!(error instanceof InputError)) throw error;
    this.failure = () => error.problem;
    return -Infinity;
  }

  private score(results: Float64Array, keepsSlopes: boolean): number {
    const { target, weights } = this;
    const { observations } = target;
    if (keepsSlopes) this.results.set(results);
    let total = 0;
    for (let i = 0; i < observations.length; i++) {
      const { likelihood } = observations[i];
      const [expected, spread] = [results[2 * i], results[2 * i + 1]];
      total += likelihood.log(expected, spread);
      if (!(total > -Infinity)) {
        this.failure = () => this.target.impossible(i, expected, spread);
        return -Infinity;
      }
      if (keepsSlopes) [weights[2 * i], weights[2 * i + 1]] = likelihood.slopes(expected, spread);
    }
    return total;
  }

  /** The log-likelihood at the values that are placed. It writes `byValue`. */
  private differentiate(): number {
    let total: number | undefined;
    try {
      if (this.prefersTape && this.differenced.length < this.size)
        total = this.sweep((this.taped ??= this.tape()));
    } catch (error) {
      if (error !== OFF_TAPE) return this.refused(error);
    }
    const missing = total === undefined ? this.byValue.keys() : this.differenced;
    total ??= this.logLikelihood(this.placed.values, true);
    if (total > -Infinity) for (const i of missing) this.byValue[i] = this.difference(i);
    return total;
  }

  private sweep({
    simulation,
    system,
    routines,
    state,
    results,
    cells,
    copies,
    weights,
    byCell,
    start,
  }: Taped): number {
    const { target, byValue } = this;
    const { values, scales } = this.placed;
    const reset = (): void =>
      target.at(values) === simulation ? system.reset(() => target.streams, ignore) : leaveTape();
    reset();
    for (let k = 0; k < cells.length; k++) start[k] = state[cells[k]];
    routines.record();
    const total = this.score(results, true);
    if (total === -Infinity) return total;
    weights.set(this.weights);
    routines.sweep();
    for (let i = 0; i < this.size; i++) {
      const [own, value] = [copies[i], values[i]];
      byValue[i] = 0;
      if (own) {
        for (const k of own) byValue[i] += byCell[k];
        continue;
      }
      const shift = (values[i] += START_SHIFT * scales[i]) - value;
      try {
        reset();
      } finally {
        values[i] = value;
      }
      for (let k = 0; k < cells.length && shift !== 0; k++)
        if (byCell[k] !== 0 && state[cells[k]] !== start[k])
          byValue[i] += (byCell[k] * (state[cells[k]] - start[k])) / shift;
    }
    return total;
  }

  /** The results are far closer to linear than the log-likelihood is, so a difference on one side is enough for them. */
  private difference(i: number): number {
    const { values, scales } = this.placed;
    const shift = SOLUTION_SHIFT * scales[i];
    const { results, weights } = this;
    try {
      const shifted = this.solved(values.with(i, values[i] + shift));
      let change = 0;
      for (let k = 0; k < results.length; k++)
        if (shifted[k] !== results[k]) change += weights[k] * (shifted[k] - results[k]);
      return change / shift;
    } catch (error) {
      return this.refused(error);
    }
  }

  /** Finds which cells of the starting state each value bears on, at a few draws from the prior, and differentiates by those. */
  private tape(): Taped {
    const { target } = this;
    const { priors } = target;
    const random = new Random().restart(0, 0, 'probes');
    const { values, scales } = priors.placed();
    const touched = priors.names.map(() => ({ cells: new Set<number>(), isCopied: true }));
    let simulation: Simulation | undefined;
    let delays: number[][] = [];
    for (let probes = 0, tries = 0; probes < PROBES && tries < 1000; tries++) {
      priors.place(priors.draw(random), { values, scales, slopes: values.slice() });
      try {
        const plain = this.started(values);
        if ((simulation ??= target.at(values)) !== target.at(values)) continue;
        const { observed } = simulation;
        delays = plain.system.kernel.memory.contents
          .filter(({ contents }) => observed.some(({ delay }) => delay === contents))
          .map(({ block }) => Array.from({ length: block.length }, (_, k) => block.start / 8 + k));
        const before = plain.state.slice();
        touched.forEach((own, i) => {
          const shifted = values.with(i, values[i] + SOLUTION_SHIFT * scales[i]);
          if (this.started(shifted) !== plain) return;
          plain.state.forEach((number, cell) => {
            if (Object.is(number, before[cell])) return;
            own.cells.add(cell);
            own.isCopied &&= number === shifted[i] && before[cell] === values[i];
          });
        });
        probes++;
      } catch (error) {
        this.refused(error);
      }
    }
    if (!simulation) leaveTape();
    const found = new Set(touched.flatMap((own) => [...own.cells]));
    // A delay can move to days that no probe has reached.
    for (const own of delays) if (own.some((cell) => found.has(cell))) own.forEach((cell) => found.add(cell));
    const cells = Int32Array.from(found);
    const taped = observedSystem(
      simulation as Simulation,
      ({ kernel: { memory, solver, experiment }, follow, results }) => {
        const adjoint = adjointOf(
          new Routine('solve').define(() => void follow.call(0, experiment.days + 1)),
          memory,
          {
            inputs: Array.from(cells, (cell) => memory.region('state').slice(cell, 1)),
            outputs: results,
            held: solver ? [placeOf(solver.nextLength)] : [],
            overflow: new Routine('tapeIsFull'),
          },
        );
        return { ...adjoint, routines: [adjoint.record, adjoint.sweep] };
      },
      { tapeIsFull: leaveTape, implicitStep: leaveTape },
    );
    const { buffer } = taped.system.arena;
    return {
      ...taped,
      simulation: simulation as Simulation,
      cells,
      copies: touched.map((own) =>
        own.isCopied ? [...own.cells].map((cell) => cells.indexOf(cell)) : undefined,
      ),
      weights: taped.extension.weights.doubles(buffer),
      byCell: taped.extension.gradient.doubles(buffer),
      start: new Float64Array(cells.length),
    };
  }
}
