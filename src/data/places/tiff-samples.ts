/**
 * The stored numbers of a TIFF. The library undoes predictors, unpacks bits and fills absent blocks as if every file
 * were little-endian, so each block is made little-endian here before the library reads it.
 */
import type { GeoTIFFImage, Pool } from 'geotiff';

const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];
const [NO_PREDICTOR, HORIZONTAL, FLOATING_POINT] = [1, 2, 3];
const LERC = 34887;

/** One band, row by row. */
export async function readSamples(
  image: GeoTIFFImage,
  band: number,
  fileBytes: number,
): Promise<ArrayLike<number>> {
  const { getDecoder } = await import('geotiff');
  const bits = image.getBitsPerSample(band);
  const format = image.getSampleFormat(band);
  const isKnown =
    format === UNSIGNED
      ? bits <= 16 || bits === 32
      : (format === SIGNED ? [8, 16, 32] : format === FLOAT ? [16, 32, 64] : []).includes(bits);
  if (!isKnown) throw new Error(`its cells are of an unusual type, with ${bits} bits: Float32 can be read`);
  await checkIsWhole(image, fileBytes);
  const size = bits % 8 === 0 ? bits / 8 : 1;
  const stride = size * (image.planarConfiguration === 1 ? image.getSamplesPerPixel() : 1);
  const { littleEndian } = image;
  const bindParameters: Pool['bindParameters'] = (compression, parameters) => {
    const { predictor, tileWidth } = parameters;
    const rowBytes = stride * tileWidth;
    if (predictor > FLOATING_POINT || (predictor !== NO_PREDICTOR && bits % 8 !== 0))
      throw new Error(`it has an unknown predictor, ${predictor}`);
    // The floating-point predictor has one byte order in all files, and the library's result is little-endian.
    const isOwn = predictor !== FLOATING_POINT;
    const decoder = getDecoder(compression, isOwn ? { ...parameters, predictor: NO_PREDICTOR } : parameters);
    return {
      decode: async (packed) => {
        const block = await (await decoder).decode(packed);
        // The library's LERC decoder is wrong for these, and for blocks of bytes that were stored unpacked.
        const isPlain = littleEndian && bits % 8 === 0 && !(format === FLOAT && bits === 16);
        if (compression === LERC && (!isPlain || (bits === 8 && startsWithLercHeader(block))))
          throw new Error('this form of LERC compression is not supported: Deflate is');
        if (isOwn && !littleEndian) reverseEach(new Uint8Array(block), size);
        if (predictor === HORIZONTAL) accumulate(new Uint8Array(block), size, stride, rowBytes);
        return block;
      },
    };
  };
  image.littleEndian = true;
  try {
    return (await image.readRasters({ samples: [band], pool: { bindParameters } as Pool }))[0];
  } finally {
    image.littleEndian = littleEndian;
  }
}

/** Some decoders take a block that is cut short for a whole one. */
async function checkIsWhole({ fileDirectory, isTiled }: GeoTIFFImage, fileBytes: number): Promise<void> {
  const offsets = (await fileDirectory.loadValue(isTiled ? 'TileOffsets' : 'StripOffsets')) ?? [];
  const lengths = (await fileDirectory.loadValue(isTiled ? 'TileByteCounts' : 'StripByteCounts')) ?? [];
  for (let block = 0; block < offsets.length; block++)
    if (Number(offsets[block]) + Number(lengths[block]) > fileBytes) throw new Error('it is cut short');
}

function startsWithLercHeader(block: ArrayBufferLike): boolean {
  return String.fromCharCode(...new Uint8Array(block).subarray(0, 5)) === 'Lerc2';
}

function reverseEach(bytes: Uint8Array, size: number): void {
  for (let start = 0; start + size <= bytes.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

/** Adds to each little-endian integer of `size` bytes the one that lies `stride` bytes before it in its row. */
function accumulate(bytes: Uint8Array, size: number, stride: number, rowBytes: number): void {
  for (let row = 0; row < bytes.length; row += rowBytes) {
    const end = Math.min(row + rowBytes, bytes.length);
    for (let start = row + stride; start < end; start += size) {
      for (let at = start, sum = 0; at < start + size; at++) {
        sum = (sum >> 8) + bytes[at] + bytes[at - stride];
        bytes[at] = sum;
      }
    }
  }
}
