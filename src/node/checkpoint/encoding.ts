/** Plain data to bytes and back: JSON, with the typed arrays after it, compressed. */
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint8Array };
const FAST = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 }, chunkSize: 1 << 18 };

/** What JSON has no word for stands as `{$: tag}`. */
type Tag =
  | [kind: 'number', text: string]
  | [kind: 'Map' | 'Object', entries: [string, unknown][]]
  | [kind: keyof typeof ARRAYS, offset: number, bytes: number];

export function encode(data: unknown): Buffer {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const tagOf = (value: unknown): Tag | undefined => {
    if (typeof value === 'number') return Number.isFinite(value) ? undefined : ['number', String(value)];
    if (typeof value !== 'object' || value === null) return undefined;
    if (value instanceof Map) return ['Map', [...(value as Map<string, unknown>)]];
    if (!ArrayBuffer.isView(value)) return '$' in value ? ['Object', Object.entries(value)] : undefined;
    const kind = value.constructor.name;
    if (!(kind in ARRAYS)) throw new Error(`A checkpoint cannot hold a ${kind}.`);
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    offset += value.byteLength;
    return [kind as keyof typeof ARRAYS, offset - value.byteLength, value.byteLength];
  };
  const json = Buffer.from(
    JSON.stringify(data, (_, value: unknown) => {
      const tag = tagOf(value);
      return tag ? { $: tag } : value;
    }),
  );
  const length = Buffer.alloc(4);
  length.writeUInt32LE(json.length);
  return brotliCompressSync(Buffer.concat([length, json, ...arrays]), FAST);
}

export function decode(packed: Uint8Array): unknown {
  const bytes = brotliDecompressSync(packed, { chunkSize: FAST.chunkSize });
  const start = 4 + bytes.readUInt32LE();
  return JSON.parse(bytes.toString('utf8', 4, start), (_, value: unknown) => {
    if (typeof value !== 'object' || value === null || !('$' in value)) return value;
    const tag = value.$ as Tag;
    switch (tag[0]) {
      case 'number':
        return Number(tag[1]);
      case 'Map':
        return new Map(tag[1]);
      case 'Object':
        return Object.fromEntries(tag[1]);
      default:
        // The copy is aligned, which its place among the bytes need not be.
        return new ARRAYS[tag[0]](
          new Uint8Array(bytes.subarray(start + tag[1], start + tag[1] + tag[2])).buffer,
        );
    }
  });
}
