type Numbers = Uint8Array | Uint16Array | Int32Array | Float64Array;

/**
 * Buffers kept between replicates, because fresh memory costs a page fault for every 4 kB touched.
 * A buffer holds whatever its last user left, and is valid until the same name is asked for again.
 */
export class Scratch {
  private readonly blocks = new Map<string, Uint8Array>();

  bytes(name: string, length: number): Uint8Array {
    return this.block(name, length).subarray(0, length);
  }

  shorts(name: string, length: number): Uint16Array {
    const { buffer, byteOffset } = this.block(name, 2 * length);
    return new Uint16Array(buffer, byteOffset, length);
  }

  integers(name: string, length: number): Int32Array {
    const { buffer, byteOffset } = this.block(name, 4 * length);
    return new Int32Array(buffer, byteOffset, length);
  }

  doubles(name: string, length: number): Float64Array {
    const { buffer, byteOffset } = this.block(name, 8 * length);
    return new Float64Array(buffer, byteOffset, length);
  }

  copyOf<T extends Numbers>(name: string, array: T): T {
    const { buffer, byteOffset } = this.block(name, array.byteLength);
    const Kind = array.constructor as new (buffer: ArrayBufferLike, offset: number, length: number) => T;
    const copy = new Kind(buffer, byteOffset, array.length);
    copy.set(array);
    return copy;
  }

  /** Gives up all buffers. */
  release(): void {
    this.blocks.clear();
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- subclasses go by the name
  protected allocate(bytes: number, _name: string): Uint8Array {
    return new Uint8Array(new ArrayBuffer(bytes));
  }

  private block(name: string, bytes: number): Uint8Array {
    let block = this.blocks.get(name);
    if (block === undefined || block.length < bytes) {
      // Random graphs differ a little in size; the slack saves growing again for each new record.
      block = this.allocate(Math.ceil(bytes * 1.02) + 64, name);
      this.blocks.set(name, block);
    }
    return block;
  }
}

/** A copy of `array` with twice the room. */
export function doubled<T extends Numbers>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(16, 2 * array.length));
  larger.set(array);
  return larger;
}
