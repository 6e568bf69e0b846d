/** Tsitouras's Runge-Kutta pair of orders 5 and 4 (2011), with his interpolant of order 4. */
import type { CountState } from '../count-state.ts';
import { each, integer, laneSum, local, type Operand, range, sum, type Value } from '../language/code.ts';
import type { Block, Memory } from '../language/memory.ts';
import type { Slope } from './slope.ts';

const NODES = [0.161, 0.327, 0.9, 0.9800255409045097, 1, 1];
const STAGES = [
  [0.161],
  [-0.008480655492356989, 0.335480655492357],
  [2.8971530571054935, -6.359448489975075, 4.3622954328695815],
  [5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525],
  [5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383],
  [0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774],
];
// prettier-ignore
const ERROR = [
  -0.001780011052225777, -0.0008164344596567469, 0.007880878010261995, -0.1447110071732629, 0.5823571654525552,
  -0.45808210592918697, 1 / 66,
];
/** The interpolant's term in the fourth power. The others follow from the values and slopes at both ends. */
const QUARTIC = [
  -1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928, -34.87065786149661,
  2.5,
];

export const SLOPES = 7;
/** The interpolant of a step has this many terms, which take the places of the slopes from the second on. */
export const TERMS = 5;

/** A loop over more entries than this is not written out. */
const MOST_UNROLLED = 12;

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

/** Whether the interpolant surely rises or falls all the way: the other terms cannot outweigh `rise` in its slope. */
export function isMonotone([, rise, third, fourth, fifth]: readonly Value[]): Value {
  const bends = [third, fourth, fifth].map((term) => term.apply('abs'));
  return rise.apply('abs').is('>', sum(bends).times(1.001));
}

function shifted(position: Value, by: number): Value {
  return position.node.kind === 'number' ? integer(position.node.number + by) : position.plus(by);
}

export class Tsitouras {
  /** The solution at the end of the last step. Its slope is the first of the slopes. */
  readonly solution: Block;
  readonly interpolant: readonly Block[];
  private readonly countState: CountState;
  private readonly slope: Slope;
  private readonly vectors: readonly Block[];
  private readonly memory: Memory;

  constructor(countState: CountState, slope: Slope, memory: Memory) {
    this.countState = countState;
    this.slope = slope;
    this.memory = memory;
    this.solution = memory.reals('state', countState.length);
    this.vectors = Array.from({ length: SLOPES }, (_, i) =>
      slope.slopes.slice(i * countState.length, countState.length),
    );
    this.interpolant = this.vectors.slice(1, 1 + TERMS);
  }

  /** A loop over some entries of a vector. With one stratum they are written singly, and so are best read singly. */
  over(count: number, body: (position: Value) => void): void {
    if (this.countState.stride > 1) each(count, body);
    else if (count > MOST_UNROLLED) range(0, count, body);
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
    return this.errorOf(length, tolerance, floors);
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

  private errorOf(length: Value, tolerance: Value, floors: Block): Value {
    const { stages, stride, strata, totalsAt, model } = this.countState;
    const { compartmentOf } = stages;
    const errorAt = this.combination(ERROR, length);
    const [relative, squares] = [local(tolerance, stride > 1), laneSum(stride)];
    const addErrors = (first: Value, count: number, part: Operand): void => {
      const floor = local(floors.at(part), stride > 1);
      this.over(count, (offset) => {
        const i = offset.node.kind === 'number' ? shifted(first, offset.node.number) : first.plus(offset);
        const [before, after] = [this.solution, this.slope.point].map((vector) =>
          model.quantities.length > 0 ? vector.at(i).apply('abs') : vector.at(i),
        );
        const ratio = local(errorAt(i).over(floor.plus(relative.times(before.atLeast(after)))));
        squares.add(ratio.times(ratio));
      });
    };
    if (totalsAt <= MOST_UNROLLED)
      compartmentOf.forEach((part, i) => addErrors(integer(i * stride), stride, part));
    else {
      const parts = this.memory.table(Int32Array.from(compartmentOf));
      range(0, compartmentOf.length, (stage) =>
        addErrors(local(stage.times(stride)), stride, parts.at(stage)),
      );
    }
    if (this.countState.length > totalsAt)
      addErrors(integer(totalsAt), this.countState.length - totalsAt, floors.length - 1);
    return local(squares.across().times(1 / (compartmentOf.length * strata + model.transitions.length)));
  }

  /** No count can be negative, so rounding below 0 is undone. */
  private moveOn(i: Value, isSigned: boolean): void {
    const end = this.slope.point.at(i);
    this.solution.at(i).set((isSigned ? end.apply('abs') : end).is('>', LEAST_COUNT).select(end, 0));
  }

  /** The slopes times these weights and the length of the step. The latest slope is added last, as it comes last. */
  private combination(weights: readonly number[], length: Value): (position: Value, base?: Value) => Value {
    const factors = weights.map((weight) => local(length.times(weight), this.countState.stride > 1));
    return (i, base) => {
      const products = factors.map((factor, k) => factor.times(this.vectors[k].at(i)));
      return sum([...(base ? [base] : []), ...products.slice(0, -1)]).plus(products[products.length - 1]);
    };
  }
}
