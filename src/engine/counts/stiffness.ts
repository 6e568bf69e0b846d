import { formatNumber } from '../../base/format.ts';
import { fail, findingAt, type Warn } from '../../base/problem.ts';
import { type Solver, STEPS_PER_REVIEW } from '../../compile/engines/ode.ts';
import type { Kernel } from '../../compile/kernel.ts';
import { viewOf } from '../../compile/language/memory.ts';
import { Rosenbrock } from '../../math/rosenbrock.ts';
import { distinctIn, read } from '../../model/coefficient.ts';
import type { Transition } from '../../model/transition.ts';
import type { Equations } from './equations.ts';

const MOST_STEPS_PER_DAY = 30_000;
/** A step times the fastest rate. Explicit steps are stable up to 3.5, and one this short is held back by accuracy. */
const LEAST_STIFFNESS = 1;

const [LAST_REVIEW, FIRST_OF_DAY, STEPS_IN_DAY] = [0, 1, 2];

/** With fewer explicit steps a day than this, a day of implicit ones with their dense matrices would cost more. */
function breakEven(length: number): number {
  return Math.min(100 + length ** 2 / 8, MOST_STEPS_PER_DAY / 2);
}

/** Switches the ode engine to implicit steps while explicit ones are held back by stability, and takes those steps. */
export class Stiffness {
  private readonly kernel: Kernel;
  private readonly equations: () => Equations | undefined;
  private readonly registers: Float64Array;
  private readonly solution: Float64Array;
  private readonly point: Float64Array;
  private readonly floors: Float64Array;
  private readonly reviews: Float64Array;
  private readonly isStiff: Float64Array;
  private readonly interpolant: readonly Float64Array[];
  private method: Rosenbrock | undefined;

  constructor(
    kernel: Kernel,
    solver: Solver,
    buffer: ArrayBufferLike,
    equations: () => Equations | undefined,
  ) {
    const blocks = [
      kernel.terms.registers,
      solver.solution,
      solver.slope.point,
      solver.floors,
      solver.reviews,
      ...solver.interpolant,
    ];
    this.kernel = kernel;
    this.equations = equations;
    [this.registers, this.solution, this.point, this.floors, this.reviews, ...this.interpolant] = blocks.map(
      (block) => block.doubles(buffer),
    );
    this.isStiff = viewOf(solver.isStiff, buffer);
  }

  review(time: number, length: number, warn: Warn): void {
    const { reviews } = this;
    const stepsPerDay = STEPS_PER_REVIEW / (time - reviews[LAST_REVIEW]);
    if (time >= reviews[FIRST_OF_DAY] + 1) reviews.set([time, 0], FIRST_OF_DAY);
    reviews[LAST_REVIEW] = time;
    reviews[STEPS_IN_DAY] += STEPS_PER_REVIEW;
    const isPossible = this.kernel.equations !== undefined;
    if (stepsPerDay < (isPossible ? breakEven(this.solution.length) : STEPS_PER_REVIEW)) return;
    const equations = this.equations();
    if (equations && !this.isStiff[0]) {
      this.method ??= new Rosenbrock(equations);
      this.isStiff[0] = Number(this.method.linearise(time, this.solution) * length > 2 * LEAST_STIFFNESS);
    }
    const isHopeless = reviews[STEPS_IN_DAY] >= MOST_STEPS_PER_DAY;
    if (isHopeless || !equations) this.complain(time, isHopeless ? undefined : warn);
  }

  /** Leaves the end of the step and its interpolant where the kernel's own steps do. Gives the square of its error. */
  step(time: number, length: number): number {
    const { solution, floors } = this;
    const { countState, experiment } = this.kernel;
    const method = (this.method ??= new Rosenbrock(this.equations() as Equations));
    if (method.linearise(time, solution) * length < LEAST_STIFFNESS) this.isStiff[0] = 0;
    method.step(time, solution, length);
    const { end, error } = method;
    const [start, rise, third, fourth, fifth] = this.interpolant;
    let squares = 0;
    for (let i = 0; i < end.length; i++) {
      const floor =
        floors[
          i < countState.totalsAt
            ? countState.stages.compartmentOf[Math.floor(i / countState.stride)]
            : floors.length - 1
        ];
      squares +=
        (error[i] / (floor + experiment.tolerance * Math.max(Math.abs(solution[i]), Math.abs(end[i])))) ** 2;
      rise[i] = end[i] - solution[i];
    }
    start.set(solution);
    method.interpolant(third, fourth);
    fifth.fill(0);
    this.point.set(end);
    return squares / end.length;
  }

  /** Without `warn`, this stops the run. */
  private complain(time: number, warn: Warn | undefined): void {
    const speedOf = ({ hazard }: Transition): number =>
      distinctIn(hazard).reduce((most, each) => Math.max(most, read(each, this.registers)), 0);
    const fastest = this.kernel.experiment.model.transitions.reduce((a, b) =>
      speedOf(b) > speedOf(a) ? b : a,
    );
    const site = { path: fastest.path, onKey: true };
    const fix =
      'Check that rates are per day, merge compartments that people pass through in minutes, and smooth rates that jump with the state.';
    const slow =
      'the model is stiff and too large for the implicit solver, which makes it slow; this is its fastest transition';
    if (warn) return warn(findingAt(site, slow, fix));
    const speed = `${fastest.name}, the fastest transition, has the rate ${formatNumber(speedOf(fastest))}`;
    const cause = `the model is too stiff to solve: day ${Math.floor(time)} needs over ${formatNumber(MOST_STEPS_PER_DAY)} steps; ${speed}`;
    fail(site, cause, fix);
  }
}
