import { CONDITIONS, execute, type Operation, OPERATIONS } from './operations.ts';

/** An expression whose names have been resolved and whose constant parts have been worked out. */
export type Term =
  | { readonly kind: 'constant'; readonly value: number; readonly isCondition: boolean }
  | { readonly kind: 'register'; readonly register: number; readonly isCondition: boolean }
  | {
      readonly kind: 'operation';
      readonly operation: Operation;
      readonly operands: readonly Term[];
      readonly isCondition: boolean;
    };

export function constant(value: number, isCondition = false): Term {
  return { kind: 'constant', value, isCondition };
}

export function register(index: number, isCondition = false): Term {
  return { kind: 'register', register: index, isCondition };
}

export function operate(operation: Operation, ...operands: Term[]): Term {
  const isCondition =
    CONDITIONS.has(operation) || (operation === '?' && operands[1].isCondition && operands[2].isCondition);
  const term: Term = { kind: 'operation', operation, operands, isCondition };
  return operands.every(({ kind }) => kind === 'constant') ? constant(valueOf(term, []), isCondition) : term;
}

const instruction = Int32Array.of(0, 3, 0, 1, 2);
const operandValues = new Float64Array(4);

/** Evaluates a term directly, where it is not needed often enough to assemble a formula. */
export function valueOf(term: Term, registers: ArrayLike<number>, known = new Map<Term, number>()): number {
  if (term.kind !== 'operation') return term.kind === 'constant' ? term.value : registers[term.register];
  let value = known.get(term);
  if (value !== undefined) return value;
  operandValues.set(term.operands.map((operand) => valueOf(operand, registers, known)));
  instruction[0] = OPERATIONS.indexOf(term.operation);
  execute(instruction, operandValues);
  known.set(term, (value = operandValues[3]));
  return value;
}

const registersRead = new WeakMap<Term, ReadonlySet<number>>();

/** The registers that a term depends on. */
export function readsOf(term: Term): ReadonlySet<number> {
  if (term.kind !== 'operation') return new Set(term.kind === 'register' ? [term.register] : []);
  const reads = registersRead.get(term) ?? new Set(term.operands.flatMap((operand) => [...readsOf(operand)]));
  registersRead.set(term, reads);
  return reads;
}

export function sumOf(terms: readonly Term[]): Term {
  return terms.length === 0 ? constant(0) : terms.reduce((total, term) => operate('+', total, term));
}
