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
  const registers = new Float64Array(4);
  for (const [i, operand] of operands.entries()) {
    if (operand.kind !== 'constant') return { kind: 'operation', operation, operands, isCondition };
    registers[i] = operand.value;
  }
  execute(Int32Array.of(OPERATIONS.indexOf(operation), 3, 0, 1, 2), registers);
  return constant(registers[3], isCondition);
}

export function sumOf(terms: readonly Term[]): Term {
  return terms.length === 0 ? constant(0) : terms.reduce((total, term) => operate('+', total, term));
}
