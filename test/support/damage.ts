import fc from 'fast-check';

/** What tends to upset a parser. */
const INTRUDERS = [
  ...['', ' ', '\t', '\n', '\r', '\0', '\uFEFF', 'é', '\u{1F9A0}', ...',;:"\'#&*!|<>[]{}()\\/%?^=+-.'],
  ...[
    '0',
    '-1',
    '1e308',
    '1e-320',
    '99999999999999999999',
    '4294967296',
    '0.5',
    'NaN',
    '.inf',
    'null',
    'true',
  ],
  ...[
    '__proto__',
    'constructor',
    'toString',
    '2020-02-30',
    '9999-12-31',
    '0001-01-01',
    '[]',
    '{}',
    '<<: *a',
    '&a ',
  ],
].map((text) => Buffer.from(text));

type Edit = (bytes: Buffer) => Buffer;

/** The sample after one to three edits: bits flipped, pieces cut, repeated or moved, and words or numbers replaced. */
export function damaged(sample: string | Uint8Array): fc.Arbitrary<Buffer> {
  const position = fc.noBias(fc.nat(1e9));
  const length = fc.oneof(fc.nat(4), fc.nat(60), fc.nat(3000));
  const intruder = fc.noBias(fc.constantFrom(...INTRUDERS));
  const splice = (bytes: Buffer, at: number, cut: number, insert: Uint8Array) => {
    const start = at % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, start), insert, bytes.subarray(start + cut)]);
  };
  const replacing = (pattern: RegExp) =>
    fc.tuple(position, fc.oneof(intruder, position)).map(([which, by]): Edit => (bytes) => {
      const found = [...bytes.toString('latin1').matchAll(pattern)];
      if (found.length === 0) return bytes;
      const { index, 0: word } = found[which % found.length];
      return splice(
        bytes,
        index,
        word.length,
        typeof by === 'number' ? Buffer.from(found[by % found.length][0], 'latin1') : by,
      );
    });
  const edit = fc.oneof(
    fc.tuple(position, fc.nat(7)).map(
      ([at, bit]): Edit =>
        (bytes) =>
          Buffer.from(bytes.map((byte, i) => (i === at % bytes.length ? byte ^ (1 << bit) : byte))),
    ),
    position.map(
      (at): Edit =>
        (bytes) =>
          bytes.subarray(0, at % (bytes.length + 1)),
    ),
    fc.tuple(position, length, intruder).map(
      ([at, cut, insert]): Edit =>
        (bytes) =>
          splice(bytes, at, cut, insert),
    ),
    fc.tuple(position, position, length).map(
      ([at, from, count]): Edit =>
        (bytes) =>
          splice(bytes, at, 0, bytes.subarray(from % (bytes.length + 1)).subarray(0, count)),
    ),
    { weight: 3, arbitrary: replacing(/\d+(\.\d+)?/g) },
    { weight: 2, arbitrary: replacing(/[A-Za-z_]+/g) },
    replacing(/.*\n/g),
  );
  const edits = fc.oneof(fc.tuple(edit), fc.array(edit, { minLength: 1, maxLength: 3 }));
  return edits.map((all) => all.reduce<Buffer>((bytes, apply) => apply(bytes), Buffer.from(sample)));
}
