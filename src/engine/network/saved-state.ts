/** Something whose state is a list of numbers. */
export interface Saveable {
  save(): ArrayLike<number>;
  load(values: Float64Array): void;
}

type Part = Saveable | Uint8Array | Uint16Array | Int32Array | Float64Array;

/** The parts of a replicate that change as it runs, saved as one flat block. */
export class SavedState {
  private readonly parts: Part[] = [];

  /** Makes a part one of those saved, and gives it back. */
  keep<T extends Part>(part: T): T {
    this.parts.push(part);
    return part;
  }

  save(): Float64Array {
    return joined(this.parts.map((part) => ('save' in part ? part.save() : part)));
  }

  load(block: Float64Array): void {
    const saved = split(block, this.parts.length);
    if (this.parts.some((part, i) => 'length' in part && part.length !== saved[i].length)) refuse();
    this.parts.forEach((part, i) => ('load' in part ? part.load(saved[i]) : part.set(saved[i])));
  }
}

/** Lists of numbers in one block, each after its length. */
export function joined(lists: readonly ArrayLike<number>[]): Float64Array {
  const block = new Float64Array(lists.reduce((total, { length }) => total + 1 + length, 0));
  let at = 0;
  for (const values of lists) {
    block[at] = values.length;
    block.set(values, at + 1);
    at += 1 + values.length;
  }
  return block;
}

export function split(block: Float64Array, count: number): Float64Array[] {
  let at = 0;
  const lists = Array.from({ length: count }, () => block.subarray(at + 1, (at += 1 + block[at])));
  return at === block.length ? lists : refuse();
}

function refuse(): never {
  throw new RangeError('This was saved by another system.');
}
