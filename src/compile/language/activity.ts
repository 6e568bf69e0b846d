/** What the routines of a program read and write, whatever the order of their statements. */
import { cached } from '../../base/cached.ts';
import type { Routine, Statement, Value } from './code.ts';
import { DERIVATIVES } from './maths.ts';
import type { Block } from './memory.ts';

/** A variable, the result of a routine, or a stretch of memory. An indexed load or store may be anywhere in its block. */
export type Place = Value | Routine | Block;
export type BodyOf = (routine: Routine) => readonly Statement[];

/** The operations through which no derivative passes. */
const FLAT: ReadonlySet<string> = new Set(['floor', 'ceil']);

export function placeOf(cell: Value): Place {
  return cell.node.kind === 'load' ? (cell.node.block as Block) : cell;
}

/** A set of places. Memory is followed in cells of eight bytes. */
export class Places {
  private readonly others = new Set<Place>();
  private readonly cells = new Map<object, boolean[]>();

  constructor(places: Iterable<Place> = []) {
    for (const place of places) this.add(place);
  }

  /** Whether it has any part of a place. */
  has(place: Place): boolean {
    if (!('region' in place)) return this.others.has(place);
    const [cells, first, end] = this.spanOf(place);
    for (let i = first; i < end; i++) if (cells[i]) return true;
    return false;
  }

  /** Says whether any of it was new. */
  add(place: Place): boolean {
    if (!('region' in place)) return this.others.size < this.others.add(place).size;
    const [cells, first, end] = this.spanOf(place);
    let isNew = false;
    for (let i = first; i < end; i++) if (!cells[i]) cells[i] = isNew = true;
    return isNew;
  }

  private spanOf({ region, start, length, width }: Block): [cells: boolean[], first: number, end: number] {
    const cells = cached(this.cells, region, () =>
      new Array<boolean>(Math.ceil(region.bytes / 8)).fill(false),
    );
    return [cells, start >> 3, Math.ceil((start + length * width) / 8)];
  }
}

/** The places whose derivatives bear on that of a value. */
function sourcesOf(value: Value): Place[] {
  const { node, type } = value;
  if (type !== 'real' || node.kind === 'number') return [];
  if (node.kind === 'local' || node.kind === 'load') return [placeOf(value)];
  if (node.kind === 'call' && node.callee.body) return [node.callee];
  const isFlat = node.kind === 'call' ? !DERIVATIVES[node.callee.name] : FLAT.has(node.operator);
  return isFlat ? [] : node.operands.flatMap(sourcesOf);
}

/** Every assignment that a routine can come to: to a cell, a parameter or a result. */
export function assignmentsIn(
  routine: Routine,
  bodyOf: BodyOf = ({ body = [] }) => body,
): { target: Place; sources: Place[] }[] {
  const routines = new Set([routine]);
  const found: { target: Place; sources: Place[] }[] = [];
  const visit = (statement: Statement, owner: Routine): void => {
    if ('body' in statement) statement.body.forEach((inner) => visit(inner, owner));
    if (statement.kind === 'if') statement.otherwise.forEach((inner) => visit(inner, owner));
    if (!('value' in statement)) return;
    const { node } = statement.value;
    if (node.kind === 'call' && node.callee.body) {
      routines.add(node.callee);
      node.callee.parameters.forEach((target, i) =>
        found.push({ target, sources: sourcesOf(node.operands[i]) }),
      );
    }
    if (statement.kind === 'do') return;
    const target = statement.kind === 'set' ? placeOf(statement.target) : owner;
    found.push({ target, sources: sourcesOf(statement.value) });
  };
  for (const each of routines) for (const statement of bodyOf(each)) visit(statement, each);
  return found;
}

/** Tells the places that both depend on the inputs and bear on the outputs. Nothing passes through those `held`. */
export function activityOf(
  routine: Routine,
  bodyOf: BodyOf,
  { inputs, outputs, held }: Record<'inputs' | 'outputs' | 'held', readonly Place[]>,
): (place: Place) => boolean {
  const fixed = new Places(held);
  const assignments = assignmentsIn(routine, bodyOf).filter(
    ({ target, sources }) => sources.length > 0 && !fixed.has(target),
  );
  const [varied, useful] = [new Places(inputs), new Places(outputs)];
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const { target, sources } of assignments)
      if (sources.some((source) => varied.has(source)) && varied.add(target)) isGrowing = true;
    for (const { target, sources } of assignments.toReversed())
      if (useful.has(target)) for (const source of sources) if (useful.add(source)) isGrowing = true;
  }
  return (place) => varied.has(place) && useful.has(place);
}
