import { Scratch } from '../base/scratch.ts';
import { BINARY } from './generated/binary.ts';
import type * as Exports from './generated/loops.d.ts';

/** The loops in `assembly/`, which take the `byteOffset` of an array. */
export type SimdLoops = typeof Exports;

const PAGE = 65_536;
/** What WebAssembly can address. Scratch buffers keep to half, so that each address is a positive 32-bit number. */
const MOST_BYTES = 2 ** 32 - PAGE;
/** A SIMD loop may read, but not write, this far past an array. */
const MARGIN = 64;

/** The SIMD loops keep a few words of their own at the start. */
export const FIRST_ADDRESS = 2048;

const loopsByMemory = new WeakMap<ArrayBufferLike, SimdLoops>();
/** Arenas that were released, until the garbage collector takes them. */
let spares: WeakRef<Arena>[] = [];
const MOST_SPARES = 16;
let compiled: WebAssembly.Module | undefined;

/**
 * Scratch buffers in a WebAssembly memory of fixed size, where SIMD loops can work on them. What does not fit gets
 * ordinary memory, as does everything where WebAssembly is missing or refused. The plain loops then take over, and
 * give the same bits. Copy a buffer before sending it to another thread, or the whole memory goes with it.
 */
export class Arena extends Scratch {
  readonly capacity: number;
  /** Undefined where there is no WebAssembly. `buffer` is then ordinary memory, for the reserved bytes alone. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly buffer: ArrayBuffer;
  private used: number;

  /** The bytes from FIRST_ADDRESS up to `reserved` are left to the caller. */
  constructor(capacity: number, reserved: number = FIRST_ADDRESS) {
    super();
    const bytes = Math.min(capacity + PAGE, reserved > FIRST_ADDRESS ? MOST_BYTES : MOST_BYTES / 2);
    this.capacity = capacity;
    this.used = reserved + MARGIN;
    this.memory =
      bytes < this.used
        ? undefined
        : memoryWithLoops(Math.floor(bytes / PAGE) + Number(bytes < MOST_BYTES / 2));
    this.buffer = this.memory?.buffer ?? new ArrayBuffer(reserved);
  }

  /** One that was released, if there is one of about this size. New memory costs page faults and garbage collections. */
  static reusing(capacity: number): Arena {
    const found = spares.findLast((spare) => {
      const own = spare.deref()?.capacity ?? -1;
      return own >= capacity && own <= 2 * capacity;
    });
    spares = spares.filter((spare) => spare !== found);
    return found?.deref() ?? new Arena(capacity);
  }

  /** Offers the memory to `reusing`. No buffer of it may be used afterwards. */
  override release(): void {
    super.release();
    this.used = FIRST_ADDRESS + MARGIN;
    if (this.memory) spares = [...spares.slice(1 - MOST_SPARES), new WeakRef(this)];
  }

  protected override allocate(bytes: number, name: string): Uint8Array {
    const end = this.used + MARGIN * Math.ceil(bytes / MARGIN + 1);
    if (end > this.buffer.byteLength) return super.allocate(bytes, name);
    const block = new Uint8Array(this.buffer, this.used, bytes);
    this.used = end;
    return block;
  }
}

/** The SIMD loops that can reach all these arrays, if they lie in one arena. */
export function simdLoopsFor(
  { buffer }: ArrayBufferView,
  ...others: ArrayBufferView[]
): SimdLoops | undefined {
  const simd = loopsByMemory.get(buffer);
  return simd && others.every((other) => other.buffer === buffer) ? simd : undefined;
}

function memoryWithLoops(pages: number): WebAssembly.Memory | undefined {
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0)));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
    loopsByMemory.set(memory.buffer, exports as unknown as SimdLoops);
    return memory;
  } catch {
    // A cap on virtual memory, a content security policy, or an engine without SIMD.
    return undefined;
  }
}
