/**
 * R0 from a model's own Jacobian, as the largest eigenvalue of F / V (van den Driessche and Watmough 2002). F is what
 * the routes of infection add to the Jacobian, and V what is left without them. Neither is ever written out.
 */
import { InputError } from '../base/problem.ts';
import type { Equations } from '../engine/counts/equations.ts';
import { perronRoot } from '../math/perron.ts';
import { distinctIn, read } from '../model/coefficient.ts';
import { type Infection, statesReadBy } from '../model/infection.ts';
import type { Model } from '../model/model.ts';
import { CERTAIN, coefficientsOf } from '../model/transition.ts';
import { diseaseFreeOf, firstSusceptible, steadyFrom } from './disease-free.ts';
import { type CountedPopulation, meanField } from './mean-field.ts';
import type { Invasion } from './reproduction.ts';

/** The work after which an iteration stops, in counts gone through. */
const BUDGET = 1e8;
/** Derivatives are taken this far inside the range of the counts, as a share of each stratum. */
const TRACE = 1e-30;
const MOST_REMEMBERED = 64;

export class Linearisation {
  private readonly model: Model;
  private readonly infection: Infection;
  private readonly population: CountedPopulation;
  private readonly known: Map<string, number>;
  private parts:
    | (ReturnType<typeof meanField> & { equations: Equations; dials: Float64Array[]; inputs: number[] })
    | undefined;

  /** `model` has no rate yet for any `r0`. `known` keeps results, and may be shared with others of the same model. */
  constructor(model: Model, infection: Infection, population: CountedPopulation, known: Map<string, number>) {
    this.known = known;
    this.model = model;
    this.infection = infection;
    this.population = population;
  }

  /** The R0 of some routes with the others shut. NaN if it cannot be worked out. */
  reproduction(invasion: Invasion, registers: Float64Array): number {
    const { inputs } = this.built();
    const hazards = invasion.map(({ index, timing, hazard }) =>
      timing === 'r0' ? [index, ...distinctIn(hazard).map((each) => read(each, registers))] : index,
    );
    const key = JSON.stringify([
      hazards,
      inputs.map((index) => registers[index]),
      this.population.seeding.expected,
    ]);
    let r0 = this.known.get(key);
    if (r0 === undefined) {
      try {
        r0 = this.solve(invasion, registers, this.diseaseFree(invasion));
      } catch (error) {
        // A rate may make no sense without infection, where the run itself never is.
        if (!(error instanceof InputError)) throw error;
        r0 = NaN;
      }
      if (this.known.size === MOST_REMEMBERED) this.known.clear();
      this.known.set(key, r0);
    }
    return r0;
  }

  /** Whether, without infection, the people of the disease-free state would stay as they are, to a hundredth a year. */
  isSteady(registers: Float64Array): boolean {
    const { equations, kernel } = this.built();
    const state = this.diseaseFree(this.infection.routes);
    const slope = new Float64Array(state.length);
    this.open([], registers);
    equations.slopeAt(0, state, slope);
    const living = this.positionsOf(kernel.countState.living);
    const total = (values: Float64Array): number => living.reduce((sum, at) => sum + Math.abs(values[at]), 0);
    return 365 * total(slope) <= 0.01 * total(state);
  }

  /** The reproduction number in the steady state that the population would reach without infection; NaN if it has none. */
  reproductionAtRest(invasion: Invasion, registers: Float64Array): number {
    const { equations, kernel } = this.built();
    const { quantities, transitions, layout } = this.model;
    const read = statesReadBy(transitions.flatMap(coefficientsOf), layout);
    const states = [
      ...kernel.countState.living,
      ...quantities.map(({ state }) => state).filter((state) => read.includes(state)),
    ];
    const unknowns = this.positionsOf(states.filter((state) => !this.infection.states.includes(state)));
    try {
      const start = this.diseaseFree(invasion);
      this.open([], registers);
      const state = steadyFrom(equations, start, unknowns);
      return state ? this.solve(invasion, registers, state) : NaN;
    } catch (error) {
      if (error instanceof InputError) return NaN;
      throw error;
    }
  }

  private built(): NonNullable<Linearisation['parts']> {
    if (this.parts) return this.parts;
    const { model } = this;
    const { system, kernel } = meanField(model, this.population, 1, true);
    const coefficients = [
      ...model.transitions.flatMap((each) =>
        coefficientsOf({ ...each, scalings: [] }).slice(Number(each.timing === 'r0')),
      ),
      ...model.quantities.flatMap(({ initial, change }) => [initial, change]),
    ];
    return (this.parts = {
      system,
      kernel,
      equations: system.host.equations() as Equations,
      dials: kernel.rates.dials.map((block) => block.doubles(system.counts.buffer)),
      inputs: [...new Set(coefficients.flatMap(distinctIn).flatMap(({ formula }) => [...formula.reads]))],
    });
  }

  private positionsOf(states: readonly number[]): number[] {
    const { countState } = this.built().kernel;
    return states
      .flatMap((state) => countState.stagesIn(state))
      .flatMap((stage) => Array.from({ length: countState.strata }, (_, s) => stage * countState.stride + s));
  }

  private diseaseFree(invasion: Invasion): Float64Array {
    const { system, kernel, equations } = this.built();
    system.reset(
      () => this.population.streams,
      () => undefined,
    );
    equations.derive();
    return diseaseFreeOf(
      kernel.countState,
      system.counts,
      this.infection,
      firstSusceptible(invasion, this.infection),
      this.population.strata.sizes,
    );
  }

  /** Sets the dials so that, of the routes, only these infect. */
  private open(invasion: Invasion, registers: Float64Array): void {
    const { dials, kernel } = this.built();
    dials.forEach((dial, i) => dial.fill(Number(!this.infection.routes.some(({ index }) => index === i))));
    for (const { index, timing, hazard, strata } of invasion) {
      dials[index].fill(Number(timing !== 'r0'));
      for (let s = 0; timing === 'r0' && s < kernel.countState.strata; s++)
        if (strata?.[s] !== false) dials[index][s] = Math.min(CERTAIN, read(hazard, registers, s));
    }
  }

  private solve(invasion: Invasion, registers: Float64Array, state: Float64Array): number {
    const { equations, dials, kernel } = this.built();
    const { stride, length } = kernel.countState;
    const sizes = new Float64Array(stride);
    for (const at of this.positionsOf(kernel.countState.living)) sizes[at % stride] += state[at];
    const unknowns = this.positionsOf(this.infection.states);
    // This refuses a rate such as I / (I + R), which a trace of infection would give a value.
    this.open([], registers);
    equations.slopeAt(0, state, new Float64Array(length));
    for (const at of unknowns) state[at] = TRACE * sizes[at % stride];
    const [opened, shut] = [invasion, []].map(
      (routes) => (this.open(routes, registers), dials.map((dial) => dial.slice())),
    );
    const set = (values: Float64Array[]): void => dials.forEach((dial, i) => dial.set(values[i]));
    const [x, change, before] = [0, 0, 0].map(() => new Float64Array(length));

    const leaving = this.leavingRates(unknowns, state, registers);
    set(opened.map((dial) => dial.map((value) => Math.min(1, value))));
    if (!isLinear(equations, state, unknowns, (at) => sizes[at % stride])) return NaN;
    let work = 0;
    /** Jacobi's iteration for the days that some infections spend in each state, and then the infections of those days. */
    const generation = (infections: Float64Array, next: Float64Array): void => {
      set(shut);
      x.fill(0);
      before.fill(0);
      const size = infections.reduce((total, value) => total + Math.abs(value), 0);
      for (;;) {
        let [residual, outflow] = [0, 0];
        for (let i = 0; i < unknowns.length; i++) {
          const missing = infections[i] + before[unknowns[i]];
          if (leaving[i] > 0) x[unknowns[i]] += missing / leaving[i];
          else if (missing !== 0 && sizes[unknowns[i] % stride] > 0) return void next.fill(Infinity);
          residual += leaving[i] > 0 ? Math.abs(missing) : 0;
          outflow += Math.abs(x[unknowns[i]] * leaving[i]);
        }
        equations.derivativeAlong(0, state, x, before);
        if (residual <= 1e-11 * size + 1e-12 * outflow) break;
        if ((work += length + 50) > 4 * BUDGET + 500 * length || !(residual < Infinity))
          return void next.fill(NaN);
      }
      set(opened);
      equations.derivativeAlong(0, state, x, change);
      unknowns.forEach((at, i) => (next[i] = change[at] - before[at]));
    };
    return perronRoot(generation, unknowns.length, Math.max(18, BUDGET / 10 / length));
  }

  /** The diagonal of V, or more. The dials must be shut. */
  private leavingRates(
    unknowns: readonly number[],
    state: Float64Array,
    registers: Float64Array,
  ): Float64Array {
    const { equations, kernel } = this.built();
    const { stages, stride, length, strata, model } = kernel.countState;
    const rates = new Float64Array(length);
    const change = new Float64Array(length);
    for (const stage of new Set(unknowns.map((at) => Math.floor(at / stride)))) {
      const first = stage * stride;
      equations.derivativeAlong(0, state, new Float64Array(length).fill(1, first, first + strata), change);
      // The probe also sees people come from the same stage of other strata, which hides as much of what leaves.
      const relabelling = stages.exits[stage].filter(
        ({ becomes, transition }) => becomes && !model.layout.infections.includes(transition.index),
      );
      for (let s = 0; s < strata; s++) rates[first + s] -= change[first + s];
      for (const { transition, becomes = [], targets } of relabelling)
        for (let s = 0; targets.includes(stage) && s < strata; s++)
          rates[first + becomes[s]] += Math.min(CERTAIN, read(transition.hazard, registers, s));
    }
    return Float64Array.from(unknowns, (at) => rates[at]);
  }
}

/** Whether a little infection grows as the derivatives say, which it does not at a rate such as I^0.97. */
function isLinear(
  equations: Equations,
  state: Float64Array,
  unknowns: readonly number[],
  sizeAt: (at: number) => number,
): boolean {
  const [direction, derivative, near, further] = [0, 0, 0, 0].map(() => new Float64Array(state.length));
  for (const at of unknowns) direction[at] = 1e-11 * sizeAt(at);
  equations.derivativeAlong(0, state, direction, derivative);
  equations.slopeAt(0, state, near);
  equations.slopeAt(
    0,
    state.map((count, at) => count + direction[at]),
    further,
  );
  let [gap, size] = [0, 0];
  for (const at of unknowns) {
    gap += Math.abs(further[at] - near[at] - derivative[at]);
    size += Math.abs(derivative[at]);
  }
  return gap <= 1e-2 * size;
}
