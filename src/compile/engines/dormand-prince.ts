/** Dormand and Prince's Runge-Kutta pair of orders 5 and 4, with Shampine's interpolant. */
import type { CountState } from '../count-state.ts';
import { each, integer, laneSum, local, range, sum, type Value } from '../language/code.ts';
import type { Block } from '../language/memory.ts';
import type { Slope } from './slope.ts';

const NODES = [1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
// prettier-ignore
const QUARTIC = [
  -12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072, 701980252875 / 199316789632,
  -1453857185 / 822651844, 69997945 / 29380423,
];

export const SLOPES = 7;
/** The interpolant of a step has this many terms, which take the places of the slopes from the second on. */
export const TERMS = 5;

/** Less than this counts as none, which also keeps the processor from its slow arithmetic for tiny numbers. */
const LEAST_COUNT = 1e-290;

/** The value at `share` of the way through a step, from the terms of its interpolant. */
export function interpolate(
  [start, rise, third, fourth, fifth]: readonly Value[],
  share: Value,
  rest: Value,
  isSigned: boolean,
): Value {
  const value = start.plus(
    share.times(rise.plus(rest.times(third.plus(share.times(fourth.plus(rest.times(fifth))))))),
  );
  return isSigned ? value : value.atLeast(0);
}

function shifted(position: Value, by: number): Value {
  return position.node.kind === 'number' ? integer(position.node.number + by) : position.plus(by);
}

export class DormandPrince {
  /** The solution at the end of the last step. Its slope is the first of the slopes. */
  readonly solution: Block;
  readonly interpolant: readonly Block[];
  private readonly countState: CountState;
  private readonly slope: Slope;
  private readonly vectors: readonly Block[];

  constructor(countState: CountState, slope: Slope, solution: Block) {
    this.countState = countState;
    this.slope = slope;
    this.solution = solution;
    this.vectors = Array.from({ length: SLOPES }, (_, i) =>
      slope.slopes.slice(i * countState.length, countState.length),
    );
    this.interpolant = this.vectors.slice(1, 1 + TERMS);
  }

  /** A loop over some entries of a vector. With one stratum they are written singly, and so are best read singly. */
  over(count: number, body: (position: Value) => void): void {
    if (this.countState.stride > 1) each(count, body);
    else if (count > 12) range(0, count, body);
    else for (let i = 0; i < count; i++) body(integer(i));
  }

  /** A loop over a whole vector, which is told whether the entries can be negative. */
  overAll(body: (position: Value, isSigned: boolean) => void): void {
    for (const { first, length, isSigned } of this.countState.spans)
      if (length > 0) this.over(length, (i) => body(shifted(i, first), isSigned));
  }

  /** Works out the slope of the solution. */
  start(time: Value): void {
    this.over(this.countState.length, (i) => this.slope.point.at(i).set(this.solution.at(i)));
    this.slope.routine.call(time, 0);
  }

  /**
   * Tries one step, and gives the square of its error as a multiple of what is tolerated. `floors` has the absolute
   * tolerance of each state and tally, and then that of the totals.
   */
  attempt(time: Value, length: Value, tolerance: Value, floors: Block): Value {
    const { countState, solution } = this;
    const { point, routine } = this.slope;
    STAGES.forEach((weights, stage) => {
      const combine = this.combination(weights, length);
      const count = stage < STAGES.length - 1 ? this.slope.reads : countState.length;
      this.over(count, (i) => point.at(i).set(combine(i, solution.at(i))));
      routine.call(time.plus(length.times(NODES[stage])), (stage + 1) * countState.length);
    });
    // No later sum reads the second slope.
    const ratios = this.vectors[1];
    const errorAt = this.combination(ERROR, length);
    this.over(countState.length, (i) => ratios.at(i).set(errorAt(i)));
    const [relative, squares] = [local(tolerance, countState.stride > 1), laneSum(countState.stride)];
    const edges = [...countState.stages.first.map((stage) => stage * countState.stride), countState.length];
    edges.slice(1).forEach((end, part) => {
      const floor = local(floors.at(part), countState.stride > 1);
      const [errors, before, after] = [ratios, solution, point].map((vector) => vector.slice(edges[part]));
      if (end === edges[part]) return;
      this.over(end - edges[part], (i) => {
        const [start, last] = [before, after].map((vector) =>
          countState.isSigned(part) ? vector.at(i).apply('abs') : vector.at(i),
        );
        const size = start.atLeast(last);
        const ratio = local(errors.at(i).over(floor.plus(relative.times(size))));
        squares.add(ratio.times(ratio));
      });
    });
    return local(
      squares
        .across()
        .times(
          1 /
            (countState.stages.compartmentOf.length * countState.strata +
              countState.model.transitions.length),
        ),
    );
  }

  /** Makes the interpolant of the last attempt, and moves to its end. */
  accept(length: Value): void {
    const { solution, vectors } = this;
    const quartic = this.combination(QUARTIC, length);
    const step = local(length, this.countState.stride > 1);
    this.overAll((i, isSigned) => {
      const [start, last, fifth] = [solution.at(i), vectors[SLOPES - 1].at(i), quartic(i)].map((value) =>
        local(value),
      );
      const rise = local(this.slope.point.at(i).minus(start));
      const third = local(step.times(vectors[0].at(i)).minus(rise));
      const terms = [start, rise, third, rise.minus(step.times(last)).minus(third), fifth];
      terms.forEach((term, k) => this.interpolant[k].at(i).set(term));
      vectors[0].at(i).set(last);
      this.moveOn(i, isSigned);
    });
  }

  /** Moves to the end of a step whose interpolant is made already. */
  acceptGiven(): void {
    this.overAll((i, isSigned) => this.moveOn(i, isSigned));
  }

  /** No count can be negative, so rounding below 0 is undone. */
  private moveOn(i: Value, isSigned: boolean): void {
    const end = this.slope.point.at(i);
    this.solution.at(i).set((isSigned ? end.apply('abs') : end).is('>', LEAST_COUNT).select(end, 0));
  }

  /** The slopes times these weights and the length of the step. The latest slope is added last, as it comes last. */
  private combination(weights: readonly number[], length: Value): (position: Value, base?: Value) => Value {
    const factors = weights.flatMap((weight, k) =>
      weight === 0
        ? []
        : [{ vector: this.vectors[k], factor: local(length.times(weight), this.countState.stride > 1) }],
    );
    return (i, base) => {
      const products = factors.map(({ vector, factor }) => factor.times(vector.at(i)));
      return sum([...(base ? [base] : []), ...products.slice(0, -1)]).plus(products[products.length - 1]);
    };
  }
}
