import { Bounds } from './expression/bounds.ts';
import { evaluate, type Formula } from './expression/formula.ts';
import { readsOf, type Term } from './expression/term.ts';
import { TIME } from './parameters.ts';

const MOST_PROBES = 400;
const MOST_SPIKE_PROBES = 200;

/** The operations that cannot make a narrow spike of what changes slowly. A jump is not a spike. */
const GENTLE: ReadonlySet<string> = new Set(
  '+ - * negate sin cos mod floor ceil round ? < <= > >= == != && || !'.split(' '),
);

export function maySpike(term: Term, seen = new Set<Term>()): boolean {
  if (term.kind !== 'operation' || seen.has(term) || !readsOf(term).has(TIME)) return false;
  seen.add(term);
  const isGentle =
    GENTLE.has(term.operation) || (term.operation === '/' && !readsOf(term.operands[1]).has(TIME));
  return !isGentle || term.operands.some((operand) => maySpike(operand, seen));
}

/** The operations that rise or fall steadily with any one of their operands. */
const STEADY: ReadonlySet<string> = new Set('+ - * / negate exp log log1p sqrt tanh'.split(' '));

/** Whether a term only rises or only falls with `t`, and smoothly, as a logistic curve does. It then needs no search. */
export function isSteady(term: Term): boolean {
  if (term.kind !== 'operation') return true;
  const timed = term.operands.filter((operand) => readsOf(operand).has(TIME));
  const isSwitch = term.operation === '?' && timed[0] !== term.operands[0];
  return (
    timed.length === 0 ||
    (timed.length === 1 && (isSwitch || STEADY.has(term.operation)) && isSteady(timed[0]))
  );
}

/** Finds what a solver could step over in an expression in t: jumps, as in `t < 30 ? a : b`, and narrow spikes. */
export class Jumps {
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

  /** A time in between at which a smooth expression lies far outside its values at `looks` even times. */
  spike(from: number, to: number, looks: 2 | 3 = 3): number | undefined {
    const now = this.registers[TIME];
    let found: number | undefined;
    for (const formula of this.formulas) found = this.spikeOf(formula, from, found ?? to, looks) ?? found;
    this.registers[TIME] = now;
    return found;
  }

  private spikeOf(formula: Formula, from: number, to: number, looks: number): number | undefined {
    const valueAt = (time: number): number => {
      this.registers[TIME] = time;
      return evaluate(formula, this.registers);
    };
    const seen = [from, to, (from + to) / 2].slice(0, looks).map(valueAt);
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
