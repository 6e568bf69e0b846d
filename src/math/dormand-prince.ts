/** Writes the slope at `state` and `time` into `slope`. */
export type Derivative = (time: number, state: Float64Array, slope: Float64Array) => void;

/** Dormand and Prince's Runge-Kutta pair of orders 5 and 4, on typed arrays so that it copes with a million cells. */
export class DormandPrince {
  /** The state and its slope at the start of a step, and where the last attempt ended. */
  readonly state: Float64Array;
  readonly next: Float64Array;
  slope: Float64Array;
  nextSlope: Float64Array;
  /** After an attempt: the quartic term of the interpolant, which is otherwise Hermite's cubic. */
  readonly bulge: Float64Array;
  private readonly stages: Float64Array[];
  private readonly derivative: Derivative;

  constructor(state: Float64Array, derivative: Derivative, allocate: (name: string) => Float64Array) {
    this.state = state;
    this.derivative = derivative;
    [this.next, this.slope, this.nextSlope, this.bulge, ...this.stages] = [...'abcdefgh'].map(allocate);
  }

  /** Tries one step. Returns the error as a multiple of what is tolerated. */
  attempt(time: number, h: number, relative: number, absolute: number): number {
    const { state: y, next: z, slope: k1, nextSlope: k7, bulge: k2, derivative } = this;
    const [k3, k4, k5, k6] = this.stages;
    const n = y.length;
    for (let i = 0; i < n; i++) z[i] = y[i] + h * (1 / 5) * k1[i];
    derivative(time + h / 5, z, k2);
    for (let i = 0; i < n; i++) z[i] = y[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    derivative(time + 0.3 * h, z, k3);
    for (let i = 0; i < n; i++) z[i] = y[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    derivative(time + 0.8 * h, z, k4);
    for (let i = 0; i < n; i++) {
      z[i] =
        y[i] +
        h * ((19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i] - (212 / 729) * k4[i]);
    }
    derivative(time + (8 / 9) * h, z, k5);
    for (let i = 0; i < n; i++) {
      z[i] =
        y[i] +
        h *
          ((9017 / 3168) * k1[i] -
            (355 / 33) * k2[i] +
            (46732 / 5247) * k3[i] +
            (49 / 176) * k4[i] -
            (5103 / 18656) * k5[i]);
    }
    derivative(time + h, z, k6);
    for (let i = 0; i < n; i++) {
      z[i] =
        y[i] +
        h *
          ((35 / 384) * k1[i] +
            (500 / 1113) * k3[i] +
            (125 / 192) * k4[i] -
            (2187 / 6784) * k5[i] +
            (11 / 84) * k6[i]);
    }
    derivative(time + h, z, k7);
    let squares = 0;
    for (let i = 0; i < n; i++) {
      const error =
        (71 / 57600) * k1[i] -
        (71 / 16695) * k3[i] +
        (71 / 1920) * k4[i] -
        (17253 / 339200) * k5[i] +
        (22 / 525) * k6[i] -
        (1 / 40) * k7[i];
      const ratio = (h * error) / (absolute + relative * Math.max(Math.abs(y[i]), Math.abs(z[i])));
      squares += ratio * ratio;
      k2[i] =
        h *
        ((-12715105075 / 11282082432) * k1[i] +
          (87487479700 / 32700410799) * k3[i] -
          (10690763975 / 1880347072) * k4[i] +
          (701980252875 / 199316789632) * k5[i] -
          (1453857185 / 822651844) * k6[i] +
          (69997945 / 29380423) * k7[i]);
    }
    return Math.sqrt(squares / n);
  }

  /** Moves to the end of the last attempt. Nothing integrated here can be negative, so rounding below 0 is undone. */
  accept(): void {
    const { state, next } = this;
    for (let i = 0; i < state.length; i++) state[i] = Math.max(0, next[i]);
    [this.slope, this.nextSlope] = [this.nextSlope, this.slope];
  }
}

/** The value at `share` of the way through a step, from its ends, their slopes times the step, and the bulge. */
export function interpolate(
  start: number,
  end: number,
  startRise: number,
  endRise: number,
  bulge: number,
  share: number,
): number {
  const rise = end - start;
  const skew = startRise - rise;
  return (
    start + share * (rise + (1 - share) * (skew + share * (rise - endRise - skew + (1 - share) * bulge)))
  );
}
