/**
 * The small language in which kernels are written. Calling these functions builds a tree of statements, which
 * `webassembly.ts` encodes and `interpreter.ts` runs. Both give the same bits.
 */

export type Type = 'real' | 'integer' | 'truth';
export type Operand = Value | number;

// prettier-ignore
export type Operator =
  | '+' | '-' | '*' | '/' | 'min' | 'max' | 'atMost' | 'atLeast' | 'abs' | 'negate' | 'sqrt' | 'floor' | 'ceil'
  | '<' | '<=' | '>' | '>=' | '==' | '!=' | 'and' | 'or' | 'not' | 'half' | 'select' | 'blend' | 'truncate' | 'across' | 'any';

/** A stretch of memory, as a `Block` is. */
export interface Span {
  readonly region: object;
  readonly start: number;
  readonly type: 'real' | 'integer';
  readonly length: number;
  readonly width: number;
  readonly address: number;
  doubles(buffer: ArrayBufferLike): Float64Array;
  view(buffer: ArrayBufferLike): Float64Array | Int32Array;
}

export type Node =
  | { readonly kind: 'number'; readonly number: number }
  | { readonly kind: 'local' }
  | { readonly kind: 'load'; readonly block: Span; readonly index: Value | undefined }
  | { readonly kind: 'call'; readonly callee: Routine; readonly operands: readonly Value[] }
  | { readonly kind: 'operation'; readonly operator: Operator; readonly operands: readonly Value[] };

export type Statement =
  | { readonly kind: 'set'; readonly target: Cell; readonly value: Value }
  | { readonly kind: 'do' | 'return'; readonly value: Value }
  | {
      readonly kind: 'if';
      readonly condition: Value;
      readonly body: Statement[];
      readonly otherwise: Statement[];
    }
  | { readonly kind: 'loop'; readonly label: object; readonly body: Statement[] }
  | { readonly kind: 'exit' | 'again'; readonly label: object }
  | { readonly kind: 'lanes'; readonly index: Cell; readonly count: number; readonly body: Statement[] };

/** An expression. It is worked out wherever a statement uses it, so `local` is needed to keep a value. */
export class Value {
  readonly type: Type;
  readonly node: Node;
  /** Whether it differs between the two lanes of an `each` loop. */
  readonly varies: boolean;

  constructor(type: Type, node: Node, varies: boolean) {
    this.type = type;
    this.node = node;
    this.varies = varies;
  }

  plus(other: Operand): Value {
    return isNumber(other, 0) ? this : isNumber(this, 0) ? like(this, other) : binary('+', this, other);
  }
  minus(other: Operand): Value {
    return isNumber(other, 0) ? this : binary('-', this, other);
  }
  times(other: Operand): Value {
    return isNumber(other, 1) ? this : isNumber(this, 1) ? like(this, other) : binary('*', this, other);
  }
  over(other: Operand): Value {
    return isNumber(other, 1) ? this : binary('/', this, other);
  }
  /** Quicker than `min` and `max`, as a NaN in `limit` is passed over. */
  atMost(limit: Operand): Value {
    return binary('atMost', this, limit);
  }
  atLeast(limit: Operand): Value {
    return binary('atLeast', this, limit);
  }
  is(relation: '<' | '<=' | '>' | '>=' | '==' | '!=', other: Operand): Value {
    return operation(relation, 'truth', this, like(this, other));
  }
  and(other: Operand): Value {
    return binary('and', this, other);
  }
  or(other: Operand): Value {
    return binary('or', this, other);
  }
  not(): Value {
    return operation('not', 'truth', this);
  }
  apply(operator: 'abs' | 'negate' | 'sqrt' | 'floor' | 'ceil' | 'half'): Value {
    return operation(operator, this.type, this);
  }
  /** One of two real numbers, by this condition. Both are worked out. */
  select(yes: Operand, no: Operand): Value {
    return operation('select', 'real', this, real(yes), real(no));
  }
  /** As `select` by a comparison of real numbers, but with no branch, for a choice that cannot be foreseen. */
  blend(yes: Operand, no: Operand): Value {
    return operation('blend', 'real', this, real(yes), real(no));
  }
  truncate(): Value {
    return operation('truncate', 'integer', this);
  }
  /** The sum of a `laneSum`, or whether a condition holds in either lane. */
  across(): Value {
    const operator = this.type === 'truth' ? 'any' : 'across';
    return this.varies
      ? new Value(this.type, { kind: 'operation', operator, operands: [this] }, false)
      : this;
  }
}

/** A local variable or a place in memory. */
export class Cell extends Value {
  set(value: Operand): void {
    current.push({ kind: 'set', target: this, value: like(this, value) });
  }
  add(value: Operand): void {
    this.set(this.plus(value));
  }
  subtract(value: Operand): void {
    this.set(this.minus(value));
  }
}

/** A function of a kernel, or without a body one that the host supplies by this name. */
export class Routine {
  readonly name: string;
  readonly parameters: readonly Cell[];
  readonly result: Type | undefined;
  body: Statement[] | undefined;

  constructor(name: string, parameters: readonly Type[] = [], result?: Type) {
    this.name = name;
    this.parameters = parameters.map((type) => new Cell(type, { kind: 'local' }, false));
    this.result = result;
  }

  define(write: (...parameters: Cell[]) => Value | void): this {
    this.body = statementsOf(() => {
      const value = write(...this.parameters);
      if (this.result && value) leave(value);
    });
    return this;
  }

  /** Calls it here, and keeps its result. */
  call(...values: Operand[]): Value {
    const operands = values.map((value, i) => like(this.parameters[i], value));
    const varies = operands.some((operand) => operand.varies);
    const value = new Value(this.result ?? 'real', { kind: 'call', callee: this, operands }, varies);
    if (this.result) return local(value);
    current.push({ kind: 'do', value });
    return value;
  }
}

let current: Statement[] = [];

export function statementsOf(write: () => void): Statement[] {
  const outer = current;
  const statements = (current = []);
  try {
    write();
  } finally {
    current = outer;
  }
  return statements;
}

export function emit(statement: Statement): void {
  current.push(statement);
}

export function isNumber(value: Operand, number: number): boolean {
  return typeof value === 'number'
    ? value === number
    : value.node.kind === 'number' && value.node.number === number;
}

function typed(type: Type, value: Operand): Value {
  return typeof value === 'number' ? new Value(type, { kind: 'number', number: value }, false) : value;
}

function like({ type }: Value, value: Operand): Value {
  return typed(type, value);
}

export function real(value: Operand): Value {
  return typed('real', value);
}

export function integer(value: Operand): Value {
  return typed('integer', value);
}

export function truth(holds: boolean): Value {
  return typed('truth', Number(holds));
}

export function operation(operator: Operator, type: Type, ...operands: Value[]): Value {
  const varies = operands.some((operand) => operand.varies);
  return new Value(type, { kind: 'operation', operator, operands }, varies);
}

function binary(operator: Operator, left: Value, right: Operand): Value {
  return operation(operator, left.type, left, like(left, right));
}

/** Adds in pairs, which keeps a long sum shallow. */
export function sum(values: readonly Value[]): Value {
  if (values.length < 2) return values[0] ?? real(0);
  const half = values.length >> 1;
  return sum(values.slice(0, half)).plus(sum(values.slice(half)));
}

/** A new variable. If the value varies by lane, so does the variable. */
export function local(initial: Operand, varies = false): Cell {
  const value = real(initial);
  const cell = new Cell(value.type, { kind: 'local' }, varies || value.varies);
  cell.set(value);
  return cell;
}

/** A sum to add to in `each(count)`. Even and odd positions are added up apart, until `across`. */
export function laneSum(count: number): Cell {
  return local(0, count > 1);
}

/** Returns from the routine. */
export function leave(value: Operand): void {
  current.push({ kind: 'return', value: real(value) });
}

/** If the condition varies, `body` is done in both lanes when it holds in either, and must be harmless in the other. */
export function when(condition: Value, body: () => void, otherwise?: () => void): void {
  if (condition.node.kind === 'number') return condition.node.number ? body() : otherwise?.();
  current.push({
    kind: 'if',
    condition: condition.across(),
    body: statementsOf(body),
    otherwise: otherwise ? statementsOf(otherwise) : [],
  });
}

/** Repeats until `exit`. `again` goes back to the top. */
export function repeat(body: (exit: () => void, again: () => void) => void): void {
  const label = {};
  const jump = (kind: 'exit' | 'again') => (): void => emit({ kind, label });
  emit({ kind: 'loop', label, body: statementsOf(() => body(jump('exit'), jump('again'))) });
}

export function repeatWhile(condition: Value, body: (exit: () => void) => void): void {
  repeat((exit) => {
    when(condition.not(), exit);
    body(exit);
  });
}

/** The whole numbers from `from` up to `to`, one at a time. */
export function range(from: Operand, to: Operand, body: (index: Value) => void, step = 1): void {
  if (typeof from === 'number' && to === from + step) return body(integer(from));
  const index = local(integer(from));
  repeatWhile(index.is('<', typeof to === 'number' ? to : local(to)), () => {
    body(index);
    index.add(step);
  });
}

/** The positions up to `count`, which is 1 or even, two at a time with SIMD. No turn may read what another writes. */
export function each(count: number, body: (index: Value) => void): void {
  if (count === 1) return body(integer(0));
  const index = new Cell('integer', { kind: 'local' }, true);
  emit({ kind: 'lanes', index, count, body: statementsOf(() => body(index)) });
}
