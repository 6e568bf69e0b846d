import { WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import type { Model } from '../../model/model.ts';
import { coefficientsOf } from '../../model/transition.ts';
import { Bounds } from '../../scenario/expression/bounds.ts';
import { evaluate, type Formula } from '../../scenario/expression/formula.ts';
import { readsOf, type Term } from '../../scenario/expression/term.ts';
import { TIME } from '../../scenario/parameters.ts';

const MOST_PROBES = 400;
const MOST_SPIKE_PROBES = 200;

/** The operations that cannot make a narrow spike of what changes slowly. A jump is not a spike. */
const GENTLE: ReadonlySet<string> = new Set(
  '+ - * negate sin cos mod floor ceil round ? < <= > >= == != && || !'.split(' '),
);

function maySpike(term: Term, seen = new Set<Term>()): boolean {
  if (term.kind !== 'operation' || seen.has(term) || !readsOf(term).has(TIME)) return false;
  seen.add(term);
  const isGentle =
    GENTLE.has(term.operation) || (term.operation === '/' && !readsOf(term.operands[1]).has(TIME));
  return !isGentle || term.operands.some((operand) => maySpike(operand, seen));
}

/**
 * A function that says where a step of the ode engine must end at the latest. It writes to `clearance` the time up to
 * which it need not be asked again, and the two times around the next jump.
 */
export function stepLimiter(
  model: Model,
  registers: Float64Array,
  clearance: Float64Array,
): (from: number, to: number) => number {
  const timed = model.transitions
    .flatMap(coefficientsOf)
    .flatMap((coefficient) => coefficient.byStratum ?? [coefficient])
    .filter(({ variation }) => variation & WITH_TIME);
  // Strata that have no value of their own share one term.
  const formulas = [...new Map(timed.map(({ formula }) => [formula.term, formula])).values()];
  const [all, spiky] = [formulas, formulas.filter(({ term }) => maySpike(term))].map(
    (each) => new Jumps(each, registers),
  );
  const isWatched =
    formulas.some(({ term }) => maySpike(term)) || timed.some(({ variation }) => variation & WITH_STATE);
  return (from, to) => {
    const end = isWatched ? Math.min(to, from + 1) : to;
    let horizon = isWatched ? end : from + Math.max(1, 8 * (to - from));
    let jump = all.next(from, horizon);
    if (!jump && all.gaveUp && horizon > from + 1) jump = all.next(from, (horizon = from + 1));
    clearance[0] = isWatched ? 0 : horizon;
    [clearance[1], clearance[2]] = jump ?? [Infinity, Infinity];
    const last = Math.min(end, horizon, clearance[1]);
    return spiky.spike(from, last) ?? last;
  };
}

/** Finds what a solver could step over in an expression in t: jumps, as in `t < 30 ? a : b`, and narrow spikes. */
class Jumps {
  private readonly formulas: readonly Formula[];
  private readonly bounds: Bounds;
  private readonly registers: Float64Array;
  private probes = 0;

  constructor(formulas: readonly Formula[], registers: Float64Array) {
    this.registers = registers;
    this.bounds = new Bounds(registers);
    this.formulas = formulas;
  }

  /** Whether the last search ran out of probes. */
  get gaveUp(): boolean {
    return this.probes > MOST_PROBES;
  }

  /** Two times, next to each other but for rounding, between which the first jump from `from` to `to` lies. */
  next(from: number, to: number): [before: number, after: number] | undefined {
    this.probes = 0;
    return this.formulas.length > 0 ? this.search(from, to) : undefined;
  }

  /** A time in between at which a smooth expression lies far outside the values that a coarse look finds. */
  spike(from: number, to: number): number | undefined {
    const now = this.registers[TIME];
    let found: number | undefined;
    for (const formula of this.formulas) found = this.spikeOf(formula, from, found ?? to) ?? found;
    this.registers[TIME] = now;
    return found;
  }

  private spikeOf(formula: Formula, from: number, to: number): number | undefined {
    const valueAt = (time: number): number => {
      this.registers[TIME] = time;
      return evaluate(formula, this.registers);
    };
    const seen = [from, (from + to) / 2, to].map(valueAt);
    const [least, greatest] = [Math.min(...seen), Math.max(...seen)];
    const margin = (greatest - least) / 2 + 1e-3 * Math.abs(greatest) + 1e-12;
    const isUsual = (value: number): boolean => value >= least - margin && value <= greatest + margin;
    const spans = [[from, to]];
    for (let i = 0; i < spans.length && i < MOST_SPIKE_PROBES; i++) {
      const [start, end] = spans[i];
      const { low, high } = this.bounds.over(formula, TIME, start, end);
      if (isUsual(low) && isUsual(high)) continue;
      const middle = (start + end) / 2;
      if (!isUsual(valueAt(middle))) return middle > from && middle < to ? middle : undefined;
      spans.push([start, middle], [middle, end]);
    }
    return undefined;
  }

  private search(from: number, to: number): [number, number] | undefined {
    // Interval bounds can cry wolf, as for t - t > 0. Step control then has to find the jumps.
    if (++this.probes > MOST_PROBES) return undefined;
    if (!this.formulas.some((formula) => this.bounds.over(formula, TIME, from, to).mayJump)) return undefined;
    if (to - from < 1e-14 * Math.max(1, to)) return [from, to];
    const middle = (from + to) / 2;
    return this.search(from, middle) ?? this.search(middle, to);
  }
}
