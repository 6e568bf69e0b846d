/** Writes small TIFF files from the specification, without the library that reads them. */
export const [ASCII, SHORT, LONG, DOUBLE] = [2, 3, 4, 12];
export const [SCALE, TIE_POINT, MATRIX, GEO_KEYS] = [33550, 33922, 34264, 34735];
export const [GEO_TEXT, GDAL_METADATA, GDAL_NODATA] = [34737, 42112, 42113];
export type Tag = [tag: number, type: number, values: number[] | string];

export interface Image {
  readonly tags: readonly Tag[];
  /** Two rows, with the bands of a cell side by side. Default: 1, 2, 3 and 4. */
  readonly cells?: readonly number[];
  readonly type?: keyof typeof SAMPLE_FORMATS;
  readonly bands?: number;
  readonly predictor?: number;
}

const SAMPLE_FORMATS = { Uint8: 1, Uint16: 1, Uint32: 1, Int16: 2, Int32: 2, Float32: 3, Float64: 3 };

export function placedAt(west: number, north: number, cell: number): Tag[] {
  return [
    [SCALE, DOUBLE, [cell, cell, 0]],
    [TIE_POINT, DOUBLE, [0, 0, 0, west, north, 0]],
  ];
}

export function geoKeys(keys: Record<number, number>): Tag {
  const entries = Object.entries(keys).map(([key, value]) => [Number(key), 0, 1, value]);
  return [GEO_KEYS, SHORT, [1, 1, 0, entries.length, ...entries.flat()]];
}

export function tiff(images: readonly Image[], littleEndian = true): Uint8Array {
  const bytes = new Uint8Array(4096 * images.length);
  const view = new DataView(bytes.buffer);
  bytes.set(littleEndian ? [0x49, 0x49, 42, 0] : [0x4d, 0x4d, 0, 42]);
  let [link, end] = [4, 8];
  for (const image of images) {
    const { cells = [1, 2, 3, 4], type = 'Uint8', bands = 1, predictor = 1 } = image;
    const strip = stripOf({ ...image, cells, type, bands, predictor }, littleEndian);
    const directory = end;
    const start = directory + 2048;
    const basics: [number, number[]][] = [
      [256, [cells.length / 2 / bands]],
      [257, [2]],
      [258, Array(bands).fill((8 * strip.length) / cells.length)],
      [259, [1]],
      [262, [1]],
      [273, [start]],
      [277, [bands]],
      [278, [2]],
      [279, [strip.length]],
      [317, [predictor]],
      [339, Array(bands).fill(SAMPLE_FORMATS[type])],
    ];
    const all = [...basics.map(([tag, values]): Tag => [tag, SHORT, values]), ...image.tags];
    const tags = [...new Map(all.map((tag) => [tag[0], tag])).values()].sort(([a], [b]) => a - b);
    view.setUint32(link, directory, littleEndian);
    view.setUint16(directory, tags.length, littleEndian);
    link = directory + 2 + 12 * tags.length;
    let free = link + 4;
    tags.forEach(([tag, kind, content], i) => {
      const entry = directory + 2 + 12 * i;
      const values = typeof content === 'string' ? [...Buffer.from(`${content}\0`)] : content;
      const [size, set] = (
        {
          [ASCII]: [1, 'setUint8'],
          [SHORT]: [2, 'setUint16'],
          [LONG]: [4, 'setUint32'],
          [DOUBLE]: [8, 'setFloat64'],
        } as const
      )[kind];
      const isInline = size * values.length <= 4;
      view.setUint16(entry, tag, littleEndian);
      view.setUint16(entry + 2, kind, littleEndian);
      view.setUint32(entry + 4, values.length, littleEndian);
      if (!isInline) view.setUint32(entry + 8, free, littleEndian);
      values.forEach((value, j) => view[set]((isInline ? entry + 8 : free) + size * j, value, littleEndian));
      if (!isInline) free += size * values.length;
    });
    bytes.set(strip, start);
    end = start + strip.length;
  }
  return bytes.subarray(0, end);
}

/** Predictor 2 stores differences between whole samples. Predictor 3 sorts a row's bytes by rank first. */
function stripOf({ cells, type, bands, predictor }: Required<Image>, littleEndian: boolean): number[] {
  const size = Number(/\d+/.exec(type)) / 8;
  const bigEndian = cells.map((value) => {
    const buffer = Buffer.alloc(size);
    new DataView(buffer.buffer, buffer.byteOffset)[`set${type}`](0, value);
    return buffer;
  });
  return [bigEndian.slice(0, cells.length / 2), bigEndian.slice(cells.length / 2)].flatMap((row) => {
    if (predictor === 3) {
      const ranked = Array.from({ length: size }, (_, rank) => row.map((sample) => sample[rank])).flat();
      return ranked.map((byte, i) => byte - (ranked[i - bands] ?? 0));
    }
    const whole = row.map((sample) => BigInt(`0x${sample.toString('hex')}`));
    return whole.flatMap((value, i) => {
      const stored = BigInt.asUintN(8 * size, value - ((predictor === 2 && whole[i - bands]) || 0n));
      const sample = [...Buffer.from(stored.toString(16).padStart(2 * size, '0'), 'hex')];
      return littleEndian ? sample.reverse() : sample;
    });
  });
}
