/**
 * Reverse differentiation of a routine and of all that it calls, through any loops and branches.
 *
 * Every number that matters carries a tag. A statement that works one out writes an entry to a tape for each number
 * that it reads: the two tags, and the partial derivative. The new tag is the position of its first entry, and tag 0
 * means a constant. One pass back over the tape then gives the derivative by every input at once.
 */
import { cached } from '../../base/cached.ts';
import { activityOf, type Place, placeOf } from './activity.ts';
import {
  Cell,
  emit,
  integer,
  isNumber,
  local,
  operation,
  real,
  repeatWhile,
  Routine,
  type Statement,
  statementsOf,
  Value,
  when,
} from './code.ts';
import { withoutLanes } from './lanes.ts';
import { DERIVATIVES } from './maths.ts';
import type { Block, Memory } from './memory.ts';

/** The tape's entries. Memory that is never written costs nothing. */
const CAPACITY = 8e6;

export interface Adjoint {
  /** Does what the routine does, and writes the tape. */
  readonly record: Routine;
  /** Follows `record`. It turns `weights` into the `gradient` of the weighted sum of the outputs. */
  readonly sweep: Routine;
  /** One for each cell of the outputs. */
  readonly weights: Block;
  /** One for each input, as it was before the routine. */
  readonly gradient: Block;
}

export interface AdjointRequest {
  /** Single cells. */
  readonly inputs: readonly Block[];
  readonly outputs: Block;
  /** Cells that count as constants, such as the length of a solver's next step. */
  readonly held: readonly Place[];
  /** A function of the host's that throws. */
  readonly overflow: Routine;
}

/** By the cell that it is taken by, a partial derivative. */
type Partials = ReadonlyMap<unknown, { readonly tag: Value; readonly partial: Value }>;
const NONE: Partials = new Map();

/** `routine` has no parameters. The memory must be laid out again afterwards. */
export function adjointOf(
  routine: Routine,
  memory: Memory,
  { inputs, outputs, held, overflow }: AdjointRequest,
): Adjoint {
  const bodies = new Map<Routine, Statement[]>();
  const bodyOf = (each: Routine): Statement[] => cached(bodies, each, () => withoutLanes(each.body ?? []));
  const isActive = activityOf(routine, bodyOf, { inputs, outputs: [outputs], held });
  const [partials, adjoints] = [0, 1].map(() => memory.reals('output', CAPACITY));
  const [sources, targets] = [0, 1].map(() => memory.integers('output', CAPACITY));
  const [end, limit, resultTag] = [0, 1, 2].map(() => memory.integers('output', 1).at());
  const [weights, gradient] = [outputs, inputs].map(({ length }) => memory.reals('output', length));
  const shadows = new Map<object, Block>();
  const localTags = new Map<Value, Cell>();
  const recorders = new Map<Routine, Routine>();
  /** The entries in all the code, which is the most that can be written between two looks at the room left. */
  let entries = 0;

  function tagsOf({ region, start, length }: Block): Block {
    return cached(shadows, region, () => memory.integers('output', Math.ceil(region.bytes / 8) + 2)).slice(
      start / 8,
      length,
    );
  }

  function tagOf(cell: Value): Cell {
    const { node } = cell;
    if (node.kind === 'load') return tagsOf(node.block as Block).at(node.index);
    return cached(localTags, cell, () => new Cell('integer', { kind: 'local' }, false));
  }

  /** A value kept in a variable, and its partial derivatives. */
  function linearised(value: Value): [Value, Partials] {
    const { node, type } = value;
    if (node.kind === 'number' || type !== 'real') return [value, NONE];
    if (node.kind === 'local' || node.kind === 'load') {
      const key =
        node.kind === 'load' && !node.index
          ? `${(node.block as Block).region.name} ${node.block.start}`
          : value;
      return [
        value,
        isActive(placeOf(value)) ? new Map([[key, { tag: tagOf(value), partial: real(1) }]]) : NONE,
      ];
    }
    const parts = node.operands.map(linearised);
    const operands = parts.map(([operand]) => operand);
    const result = local(new Value(type, { ...node, operands }, false));
    return [
      result,
      chained(
        result,
        node,
        operands,
        parts.map(([, own]) => own),
      ),
    ];
  }

  function recorderOf(original: Routine): Routine {
    return cached(recorders, original, () => {
      const { name, parameters, result } = original;
      const tagged = parameters.filter(isActive);
      const types = [...parameters.map(({ type }) => type), ...tagged.map(() => 'integer' as const)];
      return new Routine(`${name}Recorded`, types, result).define((...given) => {
        [...parameters, ...tagged.map(tagOf)].forEach((cell, i) => cell.set(given[i]));
        const position = local(end);
        const checkRoom = (): void => when(position.is('>', limit), () => overflow.call());

        /** Writes the entries of a value, and gives it with its tag. */
        function taped(value: Value, isWanted: boolean): [Value, Value] {
          const { node } = value;
          if (node.kind === 'call' && node.callee.body) {
            const { callee } = node;
            const parts = node.operands.map((operand, i) => taped(operand, isActive(callee.parameters[i])));
            const tags = parts.filter((_, i) => isActive(callee.parameters[i])).map(([, tag]) => tag);
            end.set(position);
            const returned = recorderOf(callee).call(...parts.map(([operand]) => operand), ...tags);
            position.set(end);
            checkRoom();
            return [returned, isActive(callee) ? resultTag : integer(0)];
          }
          const [kept, all] = isWanted ? linearised(value) : [value, NONE];
          const list = [...all.values()];
          if (list.length === 0) return [kept, integer(0)];
          if (list.length === 1 && isNumber(list[0].partial, 1)) return [kept, list[0].tag];
          const tag = local(position);
          list.forEach((entry, i) => {
            partials.slice(i).at(tag).set(entry.partial);
            sources.slice(i).at(tag).set(entry.tag);
            targets.slice(i).at(tag).set(tag);
          });
          adjoints.at(tag).set(0);
          position.add(list.length);
          entries += list.length;
          return [kept, tag];
        }

        function record(statement: Statement): void {
          const inner = (statements: readonly Statement[]): Statement[] =>
            statementsOf(() => statements.forEach(record));
          switch (statement.kind) {
            case 'set': {
              const isWanted = statement.target.type === 'real' && isActive(placeOf(statement.target));
              const [value, tag] = taped(statement.value, isWanted);
              if (isWanted) tagOf(statement.target).set(tag);
              return emit({ ...statement, value });
            }
            case 'do': {
              const { node } = statement.value;
              return node.kind === 'call' && node.callee.body
                ? void taped(statement.value, false)
                : emit(statement);
            }
            case 'return': {
              const [value, tag] = taped(statement.value, isActive(original));
              resultTag.set(tag);
              end.set(position);
              return emit({ ...statement, value });
            }
            case 'if':
              return emit({
                ...statement,
                body: inner(statement.body),
                otherwise: inner(statement.otherwise),
              });
            case 'loop':
              return emit({ ...statement, body: [...statementsOf(checkRoom), ...inner(statement.body)] });
            default:
              return emit(statement);
          }
        }

        bodyOf(original).forEach(record);
        end.set(position);
      });
    });
  }

  const recorder = recorderOf(routine);
  const inputCells = memory.table(Int32Array.from(inputs, ({ start }) => start / 8));
  const outputTags = tagsOf(outputs);
  const first = inputs.length + 1;
  const upTo = (count: number, body: (i: Value) => void): void => {
    const i = local(integer(0));
    repeatWhile(i.is('<', count), () => (body(i), i.add(1)));
  };
  const record = new Routine('record').define(() => {
    const inputTags = tagsOf(memory.region('state'));
    for (const shadow of shadows.values()) upTo(shadow.length, (i) => shadow.at(i).set(0));
    upTo(inputs.length, (i) => {
      inputTags.at(inputCells.at(i)).set(i.plus(1));
      adjoints.slice(1).at(i).set(0);
    });
    end.set(first);
    limit.set(CAPACITY - entries);
    recorder.call();
  });
  const sweep = new Routine('sweep').define(() => {
    upTo(outputs.length, (i) => adjoints.at(outputTags.at(i)).add(weights.at(i)));
    const at = local(end);
    repeatWhile(at.is('>', first), () => {
      at.subtract(1);
      const adjoint = local(adjoints.at(targets.at(at)));
      // What was worked out and thrown away, such as a rejected step, may have infinite partial derivatives.
      when(adjoint.is('!=', 0), () => adjoints.at(local(sources.at(at))).add(adjoint.times(partials.at(at))));
    });
    upTo(inputs.length, (i) => gradient.at(i).set(adjoints.slice(1).at(i)));
  });
  return { record, sweep, weights, gradient };
}

/** The chain rule for one operation or function. */
function chained(
  result: Value,
  node: Extract<Value['node'], { operands: unknown }>,
  [a, b]: readonly Value[],
  [da, db = NONE, dc = NONE]: readonly Partials[],
): Partials {
  if (!da || da.size + db.size + dc.size === 0) return NONE;
  const merged = (x: Partials, y: Partials, join: (p: Value, q: Value) => Value): Partials =>
    new Map(
      [...new Map([...x, ...y])].map(([key, { tag }]) => {
        const partial = join(x.get(key)?.partial ?? real(0), y.get(key)?.partial ?? real(0));
        return [key, { tag, partial: partial.node.kind === 'operation' ? local(partial) : partial }];
      }),
    );
  const add = (x: Partials, y: Partials): Partials => merged(x, y, (p, q) => p.plus(q));
  const scaled = (x: Partials, factor: Value): Partials => merged(x, NONE, (p) => p.times(factor));
  const pick = (condition: Value, x: Partials, y: Partials): Partials =>
    merged(x, y, (p, q) => condition.select(p, q));
  /** An infinite slope, as of a root at 0, counts as none. */
  const finite = (x: Partials, slope: Value): Partials => {
    if (x.size === 0) return x;
    const kept = local(slope);
    return scaled(x, local(kept.apply('abs').is('<', Infinity).select(kept, 0)));
  };
  if (node.kind === 'call') {
    const slopes = DERIVATIVES[node.callee.name]?.(result, a, b) ?? [];
    return slopes.map((slope, i) => finite([da, db][i], slope)).reduce(add, NONE);
  }
  switch (node.operator) {
    case '+':
      return add(da, db);
    case '-':
      return add(da, scaled(db, real(-1)));
    case '*':
      return add(scaled(da, b), scaled(db, a));
    case '/':
      return scaled(add(da, scaled(db, result.apply('negate'))), local(operation('/', 'real', real(1), b)));
    case 'min':
    case 'atMost':
      return pick(b.is('<', a), db, da);
    case 'max':
    case 'atLeast':
      return pick(a.is('<', b), db, da);
    case 'abs':
      return scaled(da, a.is('<', 0).select(-1, 1));
    case 'negate':
      return scaled(da, real(-1));
    case 'sqrt':
      return finite(da, real(0.5).over(result));
    case 'select':
    case 'blend':
      return pick(a, db, dc);
    default:
      return NONE;
  }
}
