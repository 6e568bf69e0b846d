type Numbers = Uint8Array | Int32Array | Float64Array;

/**
 * Buffers kept between replicates, because fresh memory costs a page fault for every 4 kB touched.
 * A buffer holds whatever its last user left, and is valid until the same name is asked for again.
 */
export class Scratch {
  private readonly buffers = new Map<string, ArrayBuffer>();

  bytes(name: string, length: number): Uint8Array {
    return new Uint8Array(this.buffer(name, length), 0, length);
  }

  shorts(name: string, length: number): Uint16Array {
    return new Uint16Array(this.buffer(name, 2 * length), 0, length);
  }

  integers(name: string, length: number): Int32Array {
    return new Int32Array(this.buffer(name, 4 * length), 0, length);
  }

  doubles(name: string, length: number): Float64Array {
    return new Float64Array(this.buffer(name, 8 * length), 0, length);
  }

  private buffer(name: string, bytes: number): ArrayBuffer {
    let buffer = this.buffers.get(name);
    if (buffer === undefined || buffer.byteLength < bytes) {
      // Random graphs differ a little in size; the slack saves growing again for each new record.
      buffer = new ArrayBuffer(Math.ceil(bytes * 1.02) + 64);
      this.buffers.set(name, buffer);
    }
    return buffer;
  }
}

/** A copy of `array` with twice the room. */
export function doubled<T extends Numbers>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(16, 2 * array.length));
  larger.set(array);
  return larger;
}
