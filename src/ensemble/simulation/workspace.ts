import type { Path } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { Arena } from '../../simd/arena.ts';

const BYTES_WORTH_SIMD = 1e5;
const MOST_SPARE_BYTES = 5e7;

/** What one thread keeps from replicate to replicate, and from case to case. */
export class Workspace {
  readonly scratch = new Scratch();
  /** Refuses a need for more memory than there is, before any of it is taken. */
  readonly afford: (bytes: number, path: Path, advice: string) => void;
  /** Makes a large value an input, which all threads then hold once. False if another is shared already. */
  readonly share: (key: string, bytes: number, make: () => unknown) => boolean;
  private arena: Arena | undefined;
  private readonly slots = new Map<string, { key: unknown; value: unknown }>();

  constructor(afford: Workspace['afford'] = () => undefined, share: Workspace['share'] = () => false) {
    this.share = share;
    this.afford = afford;
  }

  /** Scratch buffers for a replicate that needs about this many bytes, in reach of the SIMD loops unless it is tiny. */
  scratchFor(bytes: number): Scratch {
    if (bytes < BYTES_WORTH_SIMD) return this.scratch;
    // A buffer that grows leaves its old place unused. The spare room is limited, as `ulimit -d` counts all of it.
    const spare = Math.min(bytes, MOST_SPARE_BYTES);
    if (!this.arena || this.arena.capacity < bytes + spare / 2) this.arena = new Arena(bytes + spare);
    return this.arena;
  }

  /** The value last made for `slot` if its key is unchanged, and otherwise a new one. */
  latest<T>(slot: string, key: unknown, make: () => T): T {
    if (this.slots.get(slot)?.key !== key) {
      this.slots.delete(slot);
      this.slots.set(slot, { key, value: make() });
    }
    return this.slots.get(slot)?.value as T;
  }
}
