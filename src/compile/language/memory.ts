/** The plan of a kernel's memory: named regions, cut into blocks whose addresses are fixed when it is compiled. */
import { Cell, integer, type Operand, type Span } from './code.ts';

/**
 * `state` is all that a replicate needs in order to go on, and `random` its generator. `work` can be made again from
 * those two. `tables` are the same for every replicate, and `output` is only written. `tangent` mirrors `state` and
 * `work`, for derivatives.
 */
const REGIONS = ['state', 'work', 'tangent', 'random', 'tables', 'output'] as const;
type RegionName = (typeof REGIONS)[number];

interface Region {
  readonly name: RegionName;
  address: number;
  bytes: number;
  /** By start, the cells that are read from variables just now. */
  readonly mirrored: Map<number, Cell>;
}

/** A variable whose changes are written through to memory. */
class Mirror extends Cell {
  private readonly home: Cell;

  constructor(home: Cell) {
    super(home.type, { kind: 'local' }, false);
    this.home = home;
    super.set(home);
  }

  override set(value: Operand): void {
    super.set(value);
    this.home.set(this);
  }
}

/** What a block starts with. In `state` and `random`, a function is asked again for each replicate. */
type Contents = ArrayLike<number> | (() => ArrayLike<number>);

const LINE = 64;

/** An array of doubles or of 32-bit integers. */
export class Block implements Span {
  readonly region: Region;
  readonly start: number;
  readonly type: 'real' | 'integer';
  readonly length: number;

  constructor(region: Region, start: number, type: Block['type'], length: number) {
    this.region = region;
    this.start = start;
    this.type = type;
    this.length = length;
  }

  get width(): number {
    return this.type === 'real' ? 8 : 4;
  }

  get address(): number {
    return this.region.address + this.start;
  }

  at(position: Operand = 0): Cell {
    const index = integer(position);
    if (index.node.kind !== 'number')
      return new Cell(this.type, { kind: 'load', block: this, index }, index.varies);
    const block = this.slice(index.node.number, 1);
    return (
      this.region.mirrored.get(block.start) ??
      new Cell(this.type, { kind: 'load', block, index: undefined }, false)
    );
  }

  slice(first: number, length: number = this.length - first): Block {
    return new Block(this.region, this.start + first * this.width, this.type, length);
  }

  /** The same bytes, as twice as many integers. */
  words(): Block {
    return new Block(this.region, this.start, 'integer', 2 * this.length);
  }

  doubles(buffer: ArrayBufferLike): Float64Array {
    return new Float64Array(buffer, this.address, this.length);
  }

  view(buffer: ArrayBufferLike): Float64Array | Int32Array {
    return this.type === 'real' ? this.doubles(buffer) : new Int32Array(buffer, this.address, this.length);
  }
}

export class Memory {
  /** The end of the last region, once they are laid out. */
  bytes = 0;
  readonly contents: { block: Block; contents: Contents }[] = [];
  private readonly regions = Object.fromEntries(
    REGIONS.map((name) => [name, { name, address: 0, bytes: 0, mirrored: new Map() }]),
  ) as Record<RegionName, Region>;

  reals(region: RegionName, length: number, contents?: Contents): Block {
    return this.allocate(region, 'real', length, contents);
  }

  integers(region: RegionName, length: number, contents?: Contents): Block {
    return this.allocate(region, 'integer', length, contents);
  }

  /** One double. */
  cell(region: RegionName, initial = 0): Cell {
    return this.reals(region, 1, initial === 0 ? undefined : [initial]).at();
  }

  table(values: ArrayLike<number>, length: number = values.length): Block {
    return this.allocate('tables', values instanceof Int32Array ? 'integer' : 'real', length, values);
  }

  /** A whole region, as doubles. */
  region(name: RegionName): Block {
    return new Block(this.regions[name], 0, 'real', Math.ceil(this.regions[name].bytes / 8));
  }

  /** Where the derivatives of a block are kept; undefined for one that has none. */
  tangentOf({ region, start, type, length }: Span): Block | undefined {
    const { state, work, tangent } = this.regions;
    if (type !== 'real' || (region !== state && region !== work)) return undefined;
    return new Block(tangent, (region === work ? work.address - state.address : 0) + start, type, length);
  }

  /** Fixes the addresses, from `first` on. No block may be added afterwards. */
  layOut(first: number, withTangents: boolean): void {
    this.bytes = first;
    for (const region of Object.values(this.regions)) {
      region.address = this.bytes;
      if (region.name === 'tangent' && withTangents) region.bytes = this.bytes - first;
      this.bytes += LINE * Math.ceil(region.bytes / LINE);
    }
  }

  private allocate(name: RegionName, type: Block['type'], length: number, contents?: Contents): Block {
    const region = this.regions[name];
    const alignment = length > 16 ? LINE : length > 1 ? 16 : 8;
    const block = new Block(region, alignment * Math.ceil(region.bytes / alignment), type, length);
    region.bytes = block.start + length * block.width;
    if (contents) this.contents.push({ block, contents });
    return block;
  }
}

/**
 * Writes code in which these blocks are read from variables, which spares a loop the wait for its own stores. That
 * code must reach them by fixed positions alone, and may not call a routine that changes them.
 */
export function mirroring(blocks: readonly Block[], write: () => void): void {
  for (const block of blocks)
    for (let i = 0; i < block.length; i++)
      block.region.mirrored.set(block.slice(i).start, new Mirror(block.at(i)));
  write();
  for (const { region } of blocks) region.mirrored.clear();
}

/** A cell in memory, as the host sees it: an array of one number. */
export function viewOf({ node }: Cell, buffer: ArrayBufferLike): Float64Array {
  if (node.kind !== 'load') throw new Error('A local variable has no address.');
  return node.block.doubles(buffer);
}

/** Writes the tables, and returns a function that makes `state` and `random` ready for a new replicate. */
export function prepare(memory: Memory, buffer: ArrayBufferLike): () => void {
  const fillers = memory.contents.map(({ block, contents }) => {
    const view = block.view(buffer);
    const fill = (): void => view.set(typeof contents === 'function' ? contents() : contents);
    return { fill, isTable: block.region.name === 'tables' };
  });
  for (const { fill, isTable } of fillers) if (isTable) fill();
  const each = fillers.filter(({ isTable }) => !isTable);
  const state = memory.region('state').doubles(buffer);
  return () => {
    state.fill(0);
    for (const { fill } of each) fill();
  };
}
