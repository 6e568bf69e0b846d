import { execute, OPERATIONS } from './operations.ts';
import type { Term } from './term.ts';

/** A term as straight-line code. A lone constant or compartment needs no code at all. */
export interface Formula {
  readonly term: Term;
  readonly code: Int32Array;
  /** The register that holds the value once the code has run. */
  readonly result: number;
  /** The registers from outside that the value depends on. */
  readonly reads: ReadonlySet<number>;
}

/** Hands out the registers that a set of formulas share, and remembers their starting values. */
export class RegisterFile {
  readonly values: number[] = [];

  allocate(value = 0): number {
    return this.values.push(value) - 1;
  }

  /** Consecutive registers; returns the first. */
  allocateMany(count: number): number {
    const first = this.values.length;
    for (let i = 0; i < count; i++) this.allocate();
    return first;
  }

  startingValues(): Float64Array {
    return new Float64Array(this.values);
  }

  assemble(term: Term): Formula {
    const code: number[] = [];
    const reads = new Set<number>();
    // A parameter used twice is one term, and is worked out once.
    const placed = new Map<Term, number>();
    const place = (part: Term): number => {
      if (part.kind === 'register') {
        reads.add(part.register);
        return part.register;
      }
      let target = placed.get(part);
      if (target !== undefined) return target;
      if (part.kind === 'constant') {
        target = this.allocate(part.value);
      } else {
        const [a, b = a, c = a] = part.operands.map(place);
        target = this.allocate();
        code.push(OPERATIONS.indexOf(part.operation), target, a, b, c);
      }
      placed.set(part, target);
      return target;
    };
    const result = place(term);
    return { term, code: Int32Array.from(code), result, reads };
  }
}

export function evaluate(formula: Formula, registers: Float64Array): number {
  if (formula.code.length > 0) execute(formula.code, registers);
  return registers[formula.result];
}
