import type { Slope } from '../../compile/engines/slope.ts';
import type { Kernel } from '../../compile/kernel.ts';
import type { Callable } from '../../compile/language/interpreter.ts';
import type { Block } from '../../compile/language/memory.ts';
import type { DifferentialEquations } from '../../math/rosenbrock.ts';

/** A kernel's differential equations and their exact derivatives, at its current parameters. Vectors are its count state's. */
export class Equations implements DifferentialEquations {
  readonly length: number;
  private readonly routines: Record<string, Callable>;
  /** The first of the kernel's slopes is free between explicit steps. */
  private readonly point: Float64Array;
  private readonly result: Float64Array;
  private readonly direction: Float64Array;
  private readonly change: Float64Array;

  constructor(
    { memory, countState }: Kernel,
    { point, slopes }: Slope,
    routines: Record<string, Callable>,
    buffer: ArrayBufferLike,
  ) {
    const blocks = [point, slopes.slice(0, countState.length)];
    this.length = countState.length;
    this.routines = routines;
    [this.point, this.result] = blocks.map((block) => block.doubles(buffer));
    [this.direction, this.change] = blocks.map((block) => (memory.tangentOf(block) as Block).doubles(buffer));
  }

  /** Works out the rates that stand still, which a run does by itself. */
  derive(): void {
    this.routines.derive();
  }

  slopeAt(time: number, state: Float64Array, slope: Float64Array): void {
    this.point.set(state);
    this.routines.slope(time, 0);
    slope.set(this.result);
  }

  /** The Jacobian times a direction. */
  derivativeAlong(time: number, state: Float64Array, direction: Float64Array, result: Float64Array): void {
    this.point.set(state);
    this.direction.set(direction);
    this.routines.slopeTangent(time, 0, 0);
    result.set(this.change);
  }

  jacobianAt(time: number, state: Float64Array, jacobian: Float64Array, byTime: Float64Array): void {
    const { length, direction, change } = this;
    this.point.set(state);
    direction.fill(0);
    this.routines.slopeTangent(time, 0, 1);
    byTime.set(change);
    for (let column = 0; column < length; column++) {
      direction[column] = 1;
      this.routines.slopeTangent(time, 0, 0);
      direction[column] = 0;
      for (let row = 0; row < length; row++) jacobian[row * length + column] = change[row];
    }
  }
}
