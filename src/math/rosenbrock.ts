import { LuFactors } from './linear.ts';

export interface DifferentialEquations {
  readonly length: number;
  slopeAt(time: number, state: Float64Array, slope: Float64Array): void;
  /** The derivatives of the slope by the state, row after row, and by time. */
  jacobianAt(time: number, state: Float64Array, jacobian: Float64Array, byTime: Float64Array): void;
}

// The coefficients are those of Hairer and Wanner's RODAS.
const GAMMA = 0.25;
const NODES = [0, 0.386, 0.21, 0.63, 1, 1];
const BY_TIME = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const POINTS = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  FIFTH,
  [...FIFTH, 1],
];
const COUPLINGS = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];
const INTERPOLANT = [
  [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
  [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
];

/** A Rosenbrock method of order 4, which is stable for any step however fast a rate is. */
export class Rosenbrock {
  /** After `step`: where it ended, and the estimate of its error. */
  readonly end: Float64Array;
  readonly error: Float64Array;
  private readonly equations: DifferentialEquations;
  private readonly jacobian: Float64Array;
  private readonly byTime: Float64Array;
  private readonly factors: LuFactors;
  private readonly stages: Float64Array[];

  constructor(equations: DifferentialEquations) {
    const { length } = equations;
    this.equations = equations;
    this.jacobian = new Float64Array(length * length);
    this.factors = new LuFactors(length);
    [this.end, this.byTime, ...this.stages] = Array.from({ length: 8 }, () => new Float64Array(length));
    this.error = this.stages[5];
  }

  /** Comes before a step from this point. Gives a bound on the fastest rate there: the Jacobian's largest column sum. */
  linearise(time: number, state: Float64Array): number {
    const { jacobian, end: sums } = this;
    this.equations.jacobianAt(time, state, jacobian, this.byTime);
    sums.fill(0);
    for (let at = 0; at < jacobian.length; at += sums.length)
      for (let column = 0; column < sums.length; column++) sums[column] += Math.abs(jacobian[at + column]);
    return Math.max(...sums);
  }

  step(time: number, state: Float64Array, length: number): void {
    const { jacobian, factors, stages, end } = this;
    for (let at = 0; at < jacobian.length; at++) factors.entries[at] = -jacobian[at];
    for (let i = 0; i < state.length; i++) factors.entries[i * (state.length + 1)] += 1 / (GAMMA * length);
    factors.factorise();
    stages.forEach((stage, k) => {
      end.set(state);
      this.addStages(end, POINTS[k], 1);
      this.equations.slopeAt(time + NODES[k] * length, end, stage);
      this.addStages(stage, COUPLINGS[k], 1 / length);
      for (let i = 0; i < stage.length; i++) stage[i] += BY_TIME[k] * length * this.byTime[i];
      factors.solve(stage);
    });
    for (let i = 0; i < end.length; i++) end[i] += this.error[i];
  }

  /** At share s of the last step, the solution is start + s (rise + (1 - s) (third + s fourth)). */
  interpolant(third: Float64Array, fourth: Float64Array): void {
    [third, fourth].forEach((term, i) => this.addStages(term.fill(0), INTERPOLANT[i], 1));
  }

  private addStages(sum: Float64Array, weights: readonly number[], scale: number): void {
    for (let k = 0; k < weights.length; k++) {
      const [stage, weight] = [this.stages[k], weights[k] * scale];
      for (let i = 0; i < sum.length; i++) sum[i] += weight * stage[i];
    }
  }
}
