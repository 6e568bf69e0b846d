/** Encodes routines as a WebAssembly module, which imports its memory and the host's functions from "env". */
import {
  type Cell,
  isNumber,
  type Operator,
  type Routine,
  type Statement,
  type Type,
  type Value,
} from './code.ts';
import { Variables } from './variables.ts';

/** Up to this many variables, each has a local of its own. */
const MOST_UNSHARED = 200;

const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];
const [BLOCK, LOOP, IF, ELSE, END, BR, BR_IF, RETURN, CALL, SELECT] = [2, 3, 4, 5, 11, 12, 13, 15, 16, 27];
const [GET, SET, TEE, I32_CONST, F64_CONST, NO_RESULT, SIMD] = [0x20, 0x21, 0x22, 0x41, 0x44, 0x40, 0xfd];
const [SPLAT, SPLAT_I32, EXTRACT, REPLACE, ANY_TRUE] = [20, 17, 33, 34, 83];

type Opcodes = Partial<Record<Operator, number>>;
// prettier-ignore
const REAL: Opcodes = {
  '==': 0x61, '!=': 0x62, '<': 0x63, '>': 0x64, '<=': 0x65, '>=': 0x66, abs: 0x99, negate: 0x9a, ceil: 0x9b,
  floor: 0x9c, sqrt: 0x9f, '+': 0xa0, '-': 0xa1, '*': 0xa2, '/': 0xa3, min: 0xa4, max: 0xa5,
};
// prettier-ignore
const INTEGER: Opcodes = {
  not: 0x45, '==': 0x46, '!=': 0x47, '<': 0x48, '>': 0x4a, '<=': 0x4c, '>=': 0x4e, '+': 0x6a, '-': 0x6b, '*': 0x6c,
  and: 0x71, or: 0x72,
};
// prettier-ignore
const VECTOR: Opcodes = {
  '==': 71, '!=': 72, '<': 73, '>': 74, '<=': 75, '>=': 76, not: 77, and: 78, or: 80, select: 82, ceil: 116, floor: 117,
  abs: 236, negate: 237, sqrt: 239, '+': 240, '-': 241, '*': 242, '/': 243, min: 244, max: 245, atMost: 246, atLeast: 247,
};

const double = new Float64Array(1);
const doubleBytes = new Uint8Array(double.buffer);

function unsigned(bytes: number[], value: number): number[] {
  let rest = value >>> 0;
  for (; rest >= 128; rest >>>= 7) bytes.push(128 | (rest & 127));
  bytes.push(rest & 127);
  return bytes;
}

const sized = (bytes: readonly number[]): number[] => unsigned([], bytes.length).concat(bytes);
const list = (items: readonly number[][]): number[] => unsigned([], items.length).concat(...items);
const text = (name: string): number[] => sized(Array.from(name, (letter) => letter.charCodeAt(0)));
const scalarType = (type: Type): number => (type === 'real' ? F64 : I32);

/** The routines that these call, and they themselves, with the host's first. */
function reachable(routines: readonly Routine[]): Routine[] {
  const found = new Set(routines);
  const visit = (statements: readonly Statement[]): void => {
    for (const statement of statements) {
      if ('value' in statement && statement.value.node.kind === 'call')
        found.add(statement.value.node.callee);
      if ('body' in statement) visit(statement.body);
      if (statement.kind === 'if') visit(statement.otherwise);
    }
  };
  for (const { body = [] } of found) visit(body);
  return [...found].sort((a, b) => Number(Boolean(a.body)) - Number(Boolean(b.body)));
}

export function encode(exported: readonly Routine[]): Uint8Array<ArrayBuffer> {
  const all = reachable(exported);
  const indices = new Map(all.map((routine, i) => [routine, i]));
  const indexOf = (routine: Routine): number[] => unsigned([], indices.get(routine) ?? 0);
  const own = all.filter(({ body }) => body);
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
  const signatures = all.map(({ parameters, result }) =>
    [0x60].concat(
      sized(parameters.map(({ type }) => scalarType(type))),
      sized(result ? [scalarType(result)] : []),
    ),
  );
  const imports = all
    .filter(({ body }) => !body)
    .map((routine) => [...text('env'), ...text(routine.name), 0, ...indexOf(routine)]);
  // The names show in profiles.
  const names = list(all.map((routine) => [...indexOf(routine), ...text(routine.name)]));
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, signatures),
      section(2, [[...text('env'), ...text('memory'), 2, 0, 1], ...imports]),
      section(3, own.map(indexOf)),
      section(
        7,
        exported.map((routine) => [...text(routine.name), 0, ...indexOf(routine)]),
      ),
      section(
        10,
        own.map((routine) => sized(new BodyEncoder(routine, indices).finish())),
      ),
      [0].concat(sized(text('name').concat(1, sized(names)))),
    ),
  );
}

class BodyEncoder {
  private readonly bytes: number[] = [];
  private readonly routine: Routine;
  private readonly routines: ReadonlyMap<Routine, number>;
  private readonly variables: Variables;
  /** For each construct that is open, the label of its loop if it is one. */
  private readonly open: (object | undefined)[] = [];

  constructor(routine: Routine, routines: ReadonlyMap<Routine, number>) {
    this.routine = routine;
    this.routines = routines;
    this.variables = new Variables(routine.parameters);
  }

  finish(): number[] {
    const { body = [] } = this.routine;
    this.statements(body);
    if (this.variables.types.length > MOST_UNSHARED) {
      this.variables.share();
      this.bytes.length = 0;
      this.statements(body);
    }
    // A routine with a result has returned by now, which the validator must be told.
    if (this.routine.result) this.bytes.push(0);
    return unsigned([], this.variables.types.length).concat(
      this.variables.types.flatMap((type) => [1, type]),
      this.bytes,
      END,
    );
  }

  private op(opcode: number, immediate?: number): void {
    this.bytes.push(opcode);
    if (immediate !== undefined) unsigned(this.bytes, immediate);
  }

  private integer(value: number): void {
    this.bytes.push(I32_CONST);
    let rest = value | 0;
    for (; rest >= 64 || rest < -64; rest >>= 7) this.bytes.push(128 | (rest & 127));
    this.bytes.push(rest & 127);
  }

  private lane(opcode: number, lane: number): void {
    this.bytes.push(SIMD, opcode, lane);
  }

  /** An integer that varies is the position of the first lane. */
  private local(opcode: number, cell: Value): void {
    this.op(
      opcode,
      this.variables.use(cell, cell.varies && cell.type !== 'integer' ? V128 : scalarType(cell.type)),
    );
  }

  private statements(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private nested(opcode: number, label: object | undefined, write: () => void): void {
    this.bytes.push(opcode, NO_RESULT);
    this.open.push(label);
    if (opcode === LOOP) this.variables.loop(write);
    else write();
    this.open.pop();
    this.op(END);
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case 'set':
        return this.assign(statement.target, statement.value);
      case 'do':
        return this.value(statement.value);
      case 'return':
        this.value(statement.value);
        return this.op(RETURN);
      case 'if':
        this.value(statement.condition);
        return this.nested(IF, undefined, () => {
          this.statements(statement.body);
          if (statement.otherwise.length > 0) this.op(ELSE);
          this.statements(statement.otherwise);
        });
      case 'loop':
        return this.nested(BLOCK, undefined, () =>
          this.nested(LOOP, statement.label, () => {
            this.statements(statement.body);
            this.op(BR, 0);
          }),
        );
      case 'exit':
      case 'again':
        return this.op(
          BR,
          this.open.length - this.open.lastIndexOf(statement.label) - Number(statement.kind === 'again'),
        );
      case 'lanes':
        this.integer(0);
        this.local(SET, statement.index);
        if (statement.count === 2) return this.statements(statement.body);
        return this.nested(LOOP, undefined, () => {
          this.statements(statement.body);
          this.local(GET, statement.index);
          this.integer(2);
          this.op(INTEGER['+'] as number);
          this.local(TEE, statement.index);
          this.integer(statement.count);
          this.op(INTEGER['<'] as number);
          this.op(BR_IF, 0);
        });
    }
  }

  private assign(target: Cell, value: Value): void {
    if (value.varies && !target.varies) throw new Error('Two lanes cannot be kept in one place.');
    const write = (): void =>
      target.varies && target.type !== 'integer' ? this.vector(value) : this.value(value);
    if (target.node.kind === 'load') return this.access(target, [0x36, 0x39, 11], write);
    write();
    this.local(SET, target);
  }

  /** A load, or with `write` a store, by one of the opcodes for an integer, a double and a vector. */
  private access({ node, type, varies }: Value, opcodes: readonly number[], write?: () => void): void {
    if (node.kind !== 'load') return;
    if (node.index) {
      this.value(node.index);
      this.integer(Math.log2(node.block.width));
      this.op(0x74);
    } else this.integer(0);
    write?.();
    if (varies) this.op(SIMD, opcodes[2]);
    else this.op(opcodes[Number(type === 'real')]);
    this.op(2, node.block.address);
  }

  /** The value in both lanes. A condition becomes a mask. */
  private vector(value: Value): void {
    if (value.varies) return this.value(value);
    if (value.type === 'real') {
      this.value(value);
      return this.op(SIMD, SPLAT);
    }
    this.integer(0);
    this.value(value);
    this.op(INTEGER['-'] as number);
    this.op(SIMD, SPLAT_I32);
  }

  private value(value: Value): void {
    const { node } = value;
    switch (node.kind) {
      case 'number':
        if (value.type !== 'real') return this.integer(node.number);
        double[0] = node.number;
        this.bytes.push(F64_CONST);
        for (let i = 0; i < 8; i++) this.bytes.push(doubleBytes[i]);
        return;
      case 'local':
        return this.local(GET, value);
      case 'load':
        return this.access(value, [0x28, 0x2b, 0]);
      case 'call':
        return this.call(node.callee, node.operands, value.varies);
      case 'operation':
        return this.operation(node.operator, node.operands, value);
    }
  }

  private call(callee: Routine, operands: readonly Value[], varies: boolean): void {
    for (let lane = 0; lane <= Number(varies); lane++) {
      for (const operand of operands) {
        this.value(operand);
        if (operand.varies) this.lane(EXTRACT, lane);
      }
      this.op(CALL, this.routines.get(callee));
      if (lane === 1) this.lane(REPLACE, 1);
      else if (varies) this.op(SIMD, SPLAT);
    }
  }

  private operation(operator: Operator, operands: readonly Value[], { type, varies }: Value): void {
    const [first] = operands;
    if (operator === 'blend' && first.node.kind === 'operation') {
      const chosen = isNumber(operands[2], 0) ? [operands[1]] : operands.slice(1);
      for (const operand of [...chosen, ...first.node.operands]) this.vector(operand);
      this.op(SIMD, VECTOR[first.node.operator]);
      this.op(SIMD, chosen.length > 1 ? VECTOR.select : VECTOR.and);
      if (!varies) this.lane(EXTRACT, 0);
      return;
    }
    const inOrder = operator === 'select' ? [operands[1], operands[2], first] : operands;
    // Only vectors have a minimum and a maximum that take one instruction.
    if ((varies && type !== 'integer') || operator === 'atMost' || operator === 'atLeast') {
      for (const operand of inOrder) this.vector(operand);
      this.op(SIMD, VECTOR[operator]);
      if (!varies) this.lane(EXTRACT, 0);
      return;
    }
    for (const operand of inOrder) this.value(operand);
    switch (operator) {
      case 'select':
        return this.op(SELECT);
      case 'truncate':
        return this.op(0xfc, 2);
      case 'half':
        this.integer(1);
        return this.op(0x76);
      case 'any':
        return this.op(SIMD, ANY_TRUE);
      case 'across':
        this.lane(EXTRACT, 0);
        this.value(first);
        this.lane(EXTRACT, 1);
        return this.op(REAL['+'] as number);
      default:
        return this.op((first.type === 'real' ? REAL : INTEGER)[operator] as number);
    }
  }
}
