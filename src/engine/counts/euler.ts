import { findingAt } from '../../base/problem.ts';
import type { Replicate } from '../job.ts';
import type { Stepper } from '../steps.ts';
import type { Census } from './census.ts';
import type { Kinetics } from './kinetics.ts';
import type { Rates } from './rates.ts';

/** Euler's method, with no more people leaving a compartment in a step than it holds. */
export class Euler implements Stepper {
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly kinetics: Kinetics;
  private readonly replicate: Replicate;
  private readonly slope: Float64Array;
  private warned = false;

  constructor(census: Census, rates: Rates, kinetics: Kinetics, replicate: Replicate) {
    this.census = census;
    this.rates = rates;
    this.kinetics = kinetics;
    this.replicate = replicate;
    this.slope = replicate.scratch.doubles('slope', census.state.length);
  }

  step(from: number, to: number): void {
    const { slope, kinetics } = this;
    const { state } = this.census;
    const length = to - from;
    this.rates.update();
    kinetics.slopeAt(state, slope, 1 / length);
    for (let i = 0; i < state.length; i++) {
      const count = state[i] + length * slope[i];
      state[i] = count < 0 ? 0 : count;
    }
    this.census.refresh();
    if (kinetics.capped === undefined || this.warned || kinetics.capped.duration) return;
    this.warned = true;
    const cause = `in some steps ${kinetics.capped.name} would have moved more people than there were, and was held to them`;
    this.replicate.warn(
      findingAt({ path: kinetics.capped.path, onKey: true }, cause, 'Lower run.step, or use the ode engine.'),
    );
  }
}
