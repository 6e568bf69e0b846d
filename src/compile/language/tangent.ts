/** Forward differentiation of a routine. */
import { Cell, emit, local, real, Routine, type Statement, statementsOf, type Value } from './code.ts';
import { DERIVATIVES } from './maths.ts';
import type { Memory } from './memory.ts';

/** Undefined stands for zero. */
type Tangent = Value | undefined;

/**
 * A routine that does what `routine` does, and also carries a derivative along with every number. It finds those of
 * its inputs in the `tangent` region, and leaves those of its outputs there. The first parameter has the derivative
 * given in an added last one.
 */
export function tangentOf(routine: Routine, memory: Memory): Routine {
  const locals = new Map<Value, Cell>();

  function cellFor(cell: Value): Cell | undefined {
    const { node, type, varies } = cell;
    if (type !== 'real') return undefined;
    if (node.kind === 'load') return memory.tangentOf(node.block)?.at(node.index);
    const own = locals.get(cell) ?? new Cell(type, node, varies);
    locals.set(cell, own);
    return own;
  }

  const add = (a: Tangent, b: Tangent): Tangent => (a && b ? a.plus(b) : (a ?? b));
  const pick = (condition: Value, a: Tangent, b: Tangent): Tangent =>
    (a ?? b) && condition.select(a ?? 0, b ?? 0);
  /** An infinite slope, as of a root at 0, counts as none. */
  const chain = (slope: Value, inner: Tangent): Tangent => {
    const kept = inner && local(slope);
    return inner && kept?.apply('abs').is('<', Infinity).select(kept.times(inner), 0);
  };

  function derivative(value: Value): Tangent {
    const { node } = value;
    if (node.kind === 'number' || value.type !== 'real') return undefined;
    if (node.kind === 'local' || node.kind === 'load') return cellFor(value);
    const [a, b] = node.operands;
    const [da, db, dc] = node.operands.map(derivative);
    if (node.kind === 'call') {
      const slopes = DERIVATIVES[node.callee.name]?.(local(value), a, b) ?? [];
      return slopes.map((slope, i) => chain(slope, [da, db][i])).reduce(add, undefined);
    }
    switch (node.operator) {
      case '+':
        return add(da, db);
      case '-':
        return add(da, db?.apply('negate'));
      case '*':
        return add(da?.times(b), db?.times(a));
      case '/':
        return add(da, db?.times(value).apply('negate'))?.over(b);
      case 'min':
      case 'atMost':
        return pick(b.is('<', a), db, da);
      case 'max':
      case 'atLeast':
        return pick(a.is('<', b), db, da);
      case 'abs':
        return pick(a.is('<', 0), da?.apply('negate'), da);
      case 'negate':
        return da?.apply('negate');
      case 'sqrt':
        return chain(real(0.5).over(value), da);
      case 'select':
      case 'blend':
        return pick(a, db, dc);
      case 'across':
        return da?.across();
      default:
        return undefined;
    }
  }

  function differentiate(statements: readonly Statement[]): Statement[] {
    return statementsOf(() => {
      for (const statement of statements) {
        // The derivative goes first, as it may need the value that is about to be replaced.
        if (statement.kind === 'set') cellFor(statement.target)?.set(derivative(statement.value) ?? 0);
        if (statement.kind === 'if')
          emit({
            ...statement,
            body: differentiate(statement.body),
            otherwise: differentiate(statement.otherwise),
          });
        else emit('body' in statement ? { ...statement, body: differentiate(statement.body) } : statement);
      }
    });
  }

  const types = routine.parameters.map(({ type }) => type);
  return new Routine(`${routine.name}Tangent`, [...types, 'real']).define((...given) => {
    routine.parameters.forEach((parameter, i) => {
      parameter.set(given[i]);
      cellFor(parameter)?.set(i === 0 ? given[types.length] : 0);
    });
    differentiate(routine.body ?? []).forEach(emit);
  });
}
