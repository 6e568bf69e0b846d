/** Rewrites code so that it works on one number at a time: whatever varies by lane is written out for each. */
import { cached } from '../../base/cached.ts';
import { Cell, emit, integer, operation, range, type Statement, statementsOf, Value } from './code.ts';
import type { Block } from './memory.ts';

export function withoutLanes(body: readonly Statement[]): Statement[] {
  const pairs = new Map<Value, readonly Value[]>();

  function inLane(value: Value, lane: number): Value {
    const { node, type, varies } = value;
    if (node.kind === 'number') return value;
    if (node.kind === 'local')
      return varies ? cached(pairs, value, () => [0, 1].map(() => new Cell(type, node, false)))[lane] : value;
    if (node.kind === 'load') return node.index ? (node.block as Block).at(inLane(node.index, lane)) : value;
    if (node.kind === 'operation' && (node.operator === 'across' || node.operator === 'any'))
      return operation(
        node.operator === 'any' ? 'or' : '+',
        type,
        ...[0, 1].map((each) => inLane(node.operands[0], each)),
      );
    return new Value(
      type,
      { ...node, operands: node.operands.map((operand) => inLane(operand, lane)) },
      false,
    );
  }

  function rewrite(statement: Statement): void {
    switch (statement.kind) {
      case 'set':
        for (const lane of statement.target.varies ? [0, 1] : [0])
          emit({
            kind: 'set',
            target: inLane(statement.target, lane) as Cell,
            value: inLane(statement.value, lane),
          });
        return;
      case 'do':
      case 'return':
        return emit({ ...statement, value: inLane(statement.value, 0) });
      case 'if':
        return emit({
          kind: 'if',
          condition: inLane(statement.condition, 0),
          body: rewritten(statement.body),
          otherwise: rewritten(statement.otherwise),
        });
      case 'loop':
        return emit({ ...statement, body: rewritten(statement.body) });
      case 'lanes': {
        const turn = (first: Value): void => {
          pairs.set(statement.index, [first, first.plus(integer(1))]);
          statement.body.forEach(rewrite);
        };
        return range(0, statement.count, turn, 2);
      }
      default:
        return emit(statement);
    }
  }

  const rewritten = (statements: readonly Statement[]): Statement[] =>
    statementsOf(() => statements.forEach(rewrite));
  return rewritten(body);
}
