import type { RegisterFile } from './expression/formula.ts';
import { constant, readsOf, register, type Term, valueOf } from './expression/term.ts';

/**
 * Parameters that keep one value through a replicate, and can be given another for the next with no compiling.
 * Each has a register. Whatever is worked out from a slot ahead of the run must be made by `following`.
 */
export class Slots {
  private readonly file: RegisterFile;
  private readonly byName = new Map<string, number>();
  private readonly registers = new Set<number>();
  /** The registers that have decided something that cannot be redone, such as the size of a grid. */
  private readonly shaping = new Set<number>();
  /** Whether everything that follows the slots is up to date. */
  private isCurrent = true;
  /** Each redoes something after slots have changed, and says whether the model has kept its shape. */
  private readonly updates: (() => boolean)[] = [];
  /** Within `following` and its updates, whether a slot has been used. */
  private isUsed: boolean | undefined;

  constructor(file: RegisterFile) {
    this.file = file;
  }

  add(name: string, value: number): Term {
    const index = this.file.allocate(value);
    this.byName.set(name, index);
    this.registers.add(index);
    return register(index);
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  holds(index: number): boolean {
    return this.registers.has(index);
  }

  /** Whether a term is one number throughout a replicate. */
  isFixed(term: Term): boolean {
    return term.kind === 'constant' || [...readsOf(term)].every((index) => this.holds(index));
  }

  /** The current value of a fixed term, for a check or a message only. */
  peek(term: Term): number {
    return valueOf(term, this.file.values);
  }

  /** The current value of a fixed term, where the run depends on it. */
  use(term: Term): number {
    if (term.kind !== 'constant') {
      if (this.isUsed === undefined) for (const index of readsOf(term)) this.shaping.add(index);
      else this.isUsed = true;
    }
    return this.peek(term);
  }

  /** What `make` gives, kept up to date in place if it uses a slot. The model changes shape if `shapeOf` it does. */
  following<T extends object>(make: () => T, shapeOf: (made: T) => unknown = () => 0): T {
    return this.within(false, () => {
      const made = make();
      const shape = shapeOf(made);
      if (this.isUsed) this.updates.push(() => shapeOf(Object.assign(made, make())) === shape);
      return made;
    });
  }

  /** For work that is done afresh in each replicate, and so may use any slot. */
  afresh<T>(work: () => T): T {
    return this.within(false, work);
  }

  /** For work that is done once, even if it is first needed within `following`. */
  once<T>(work: () => T): T {
    return this.within(undefined, work);
  }

  /** Calls `update` whenever slots have changed, after all that was made before it. */
  onChange(update: () => void): void {
    this.updates.push(() => (update(), true));
  }

  /** A term for a number that may depend on something that follows the slots. */
  derived(compute: () => number): Term {
    if (this.updates.length === 0) return constant(compute());
    const index = this.file.allocate(compute());
    this.registers.add(index);
    this.onChange(() => (this.file.values[index] = compute()));
    return register(index);
  }

  /** Gives slots new values, by name. False if the model must be compiled again for them, as for a name that has no slot. */
  assign(values: Readonly<Record<string, number>>): boolean {
    const held = this.file.values;
    const changes: [index: number, value: number][] = [];
    for (const name in values) {
      const index = this.byName.get(name);
      if (index === undefined) return false;
      if (Object.is(held[index], values[name])) continue;
      if (this.shaping.has(index)) return false;
      changes.push([index, values[name]]);
    }
    if (this.isCurrent && changes.length === 0) return true;
    for (const [index, value] of changes) held[index] = value;
    this.isCurrent = false;
    return (this.isCurrent = this.afresh(() => this.updates.every((update) => update())));
  }

  private within<T>(isUsed: false | undefined, work: () => T): T {
    const outer = this.isUsed;
    this.isUsed = isUsed;
    try {
      return work();
    } finally {
      this.isUsed = outer;
    }
  }
}
