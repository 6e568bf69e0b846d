/** Runs routines without WebAssembly, one number at a time. Tests hold compiled code to it, bit for bit. */
import type { Cell, Operator, Routine, Statement, Value } from './code.ts';

export type Callable = (...values: number[]) => number;
export type Functions = Readonly<Record<string, (...values: number[]) => number | void>>;

type Getter = () => number;
/** Gives the statement that cut it short, if one did. */
type Action = () => Statement | undefined;

// prettier-ignore
const OPERATORS: Record<Exclude<Operator, 'across'>, (a: Getter, b: Getter, c: Getter) => Getter> = {
  '+': (a, b) => () => a() + b(),
  '-': (a, b) => () => a() - b(),
  '*': (a, b) => () => a() * b(),
  '/': (a, b) => () => a() / b(),
  min: (a, b) => () => Math.min(a(), b()),
  max: (a, b) => () => Math.max(a(), b()),
  atMost: (a, b) => () => { const x = a(), limit = b(); return limit < x ? limit : x; },
  atLeast: (a, b) => () => { const x = a(), limit = b(); return x < limit ? limit : x; },
  abs: (a) => () => Math.abs(a()),
  negate: (a) => () => -a(),
  sqrt: (a) => () => Math.sqrt(a()),
  floor: (a) => () => Math.floor(a()),
  ceil: (a) => () => Math.ceil(a()),
  '<': (a, b) => () => Number(a() < b()),
  '<=': (a, b) => () => Number(a() <= b()),
  '>': (a, b) => () => Number(a() > b()),
  '>=': (a, b) => () => Number(a() >= b()),
  '==': (a, b) => () => Number(a() === b()),
  '!=': (a, b) => () => Number(a() !== b()),
  and: (a, b) => () => a() & b(),
  or: (a, b) => () => a() | b(),
  not: (a) => () => 1 - a(),
  half: (a) => () => a() >>> 1,
  select: (a, b, c) => () => (a() ? b() : c()),
  blend: (a, b, c) => () => (a() ? b() : c()),
  truncate: (a) => () => a() | 0,
  any: (a) => a,
};

export function interpret(
  exported: readonly Routine[],
  buffer: ArrayBufferLike,
  host: Functions,
): Record<string, Callable> {
  const doubles = new Float64Array(buffer);
  const callables = new Map<Routine, Callable>();
  /** A variable has a place for each lane. No routine calls itself, so it needs no more. */
  const locals = new Map<Value, number[]>();
  let lane = 0;
  let result = 0;

  function placesOf(cell: Value): number[] {
    const places = locals.get(cell) ?? [NaN, NaN];
    locals.set(cell, places);
    return places;
  }

  /** The array that holds a cell, and its position there. */
  function locate(cell: Value): [Record<number, number>, Getter] {
    const { node } = cell;
    if (node.kind !== 'load') return [placesOf(cell), cell.varies ? () => lane : () => 0];
    const [array, first] =
      cell.type === 'real' ? [doubles, node.block.address / 8] : [node.block.view(buffer), 0];
    const index = node.index && getterOf(node.index);
    return [array, index ? () => first + index() : () => first];
  }

  function getterOf(value: Value): Getter {
    const { node } = value;
    if (node.kind === 'number') return () => node.number;
    if (node.kind === 'local' || node.kind === 'load') {
      const [array, position] = locate(value);
      if (value.varies || (node.kind === 'load' && node.index)) return () => array[position()];
      const at = position();
      return () => array[at];
    }
    const operands = node.operands.map(getterOf);
    if (node.kind === 'call') {
      const callee = callableOf(node.callee);
      return () => callee(...operands.map((operand) => operand()));
    }
    if (node.operator !== 'across') return OPERATORS[node.operator](operands[0], operands[1], operands[2]);
    const places = placesOf(node.operands[0]);
    return () => places[0] + places[1];
  }

  function assignment(target: Cell, value: Getter, inLanes: boolean): Action {
    const [array, position] = locate(target);
    if (target.varies && !inLanes) return () => void (array[0] = array[1] = value());
    return () => void (array[position()] = value());
  }

  function actionOf(statement: Statement, inLanes: boolean): Action {
    switch (statement.kind) {
      case 'set':
        return assignment(statement.target, getterOf(statement.value), inLanes);
      case 'do':
      case 'return': {
        const value = getterOf(statement.value);
        return statement.kind === 'do' ? () => void value() : () => ((result = value()), statement);
      }
      case 'if': {
        const condition = getterOf(statement.condition);
        const [body, otherwise] = [statement.body, statement.otherwise].map((part) =>
          sequence(part, inLanes),
        );
        return () => (condition() ? body() : otherwise());
      }
      case 'loop': {
        const body = sequence(statement.body, inLanes);
        return () => {
          for (;;) {
            const jump = body();
            if (jump && !('label' in jump && jump.label === statement.label)) return jump;
            if (jump?.kind === 'exit') return undefined;
          }
        };
      }
      case 'exit':
      case 'again':
        return () => statement;
      case 'lanes': {
        const [body, index] = [sequence(statement.body, true), placesOf(statement.index)];
        return () => {
          for (let i = 0; i < statement.count; i++) {
            index[(lane = i & 1)] = i;
            body();
          }
          return undefined;
        };
      }
    }
  }

  function sequence(statements: readonly Statement[], inLanes: boolean): Action {
    const actions = statements.map((statement) => actionOf(statement, inLanes));
    return () => {
      for (let i = 0; i < actions.length; i++) {
        const jump = actions[i]();
        if (jump) return jump;
      }
      return undefined;
    };
  }

  function callableOf(routine: Routine): Callable {
    if (!routine.body) return host[routine.name] as Callable;
    let callable = callables.get(routine);
    if (callable) return callable;
    const [body, parameters] = [sequence(routine.body, false), routine.parameters.map(placesOf)];
    callable = (...values) => {
      for (let i = 0; i < parameters.length; i++) parameters[i][0] = values[i];
      body();
      return result;
    };
    callables.set(routine, callable);
    return callable;
  }

  return Object.fromEntries(exported.map((routine) => [routine.name, callableOf(routine)]));
}
