import { formatNumber } from '../../../base/format.ts';
import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';
import { linesOf } from './lines.ts';
import { NUMBER } from './weights.ts';

const BANNER =
  /^\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+(pattern|(?:unsigned-)?integer|real|double|complex)\s+(general|(?:skew-)?symmetric|hermitian)\b/i;

/** An adjacency matrix. An entry other than 0 in row i and column j is an edge from i to j. */
export function readMatrixMarket(builder: GraphBuilder): NetworkFile {
  const { text: whole } = builder.file;
  const [, layout, field, symmetry] = (
    BANNER.exec(whole) ??
    builder.refuse(
      0,
      'this kind of matrix cannot be read as a network',
      'It must be coordinate or array; pattern, integer, real or complex; and general, symmetric, skew-symmetric or hermitian.',
    )
  ).map((word) => word.toLowerCase());
  const [isArray, isArc] = [layout === 'array', symmetry === 'general'];
  const lines = linesOf(whole);
  const head = lines.next().value ?? { text: '', offset: 0 };
  if (!(isArray ? /^\d+\s+\d+$/ : /^\d+\s+\d+\s+\d+$/).test(head.text)) {
    const fix = `Give the numbers of ${isArray ? 'rows and columns' : 'rows, columns and entries'} on the first line after the comments.`;
    builder.refuse(head.offset, 'the size of the matrix is missing', fix);
  }
  const [size, columns, listed] = head.text.split(/\s+/).map(Number);
  if (size !== columns)
    builder.refuse(head.offset, 'the matrix is not square', 'Give one row and one column for each person.');
  builder.declareNumbered(size);
  // A skew-symmetric matrix has nothing on its diagonal.
  const below = Number(symmetry === 'skew-symmetric');
  const expected = !isArray ? listed : isArc ? size * size : (size * (size + 1 - 2 * below)) / 2;
  let found = 0;
  let [row, column] = [below - 1, 0];
  for (const { text, offset } of lines) {
    if (++found > expected) continue;
    const fields = text.split(/\s+/);
    // An array goes down each column, from the diagonal if it is symmetric.
    if (!isArray) [row, column] = [builder.numbered(fields[0], offset), builder.numbered(fields[1], offset)];
    else if (++row === size) [row, column] = [isArc ? 0 : column + 1 + below, column + 1];
    const [value = '', imaginary = ''] = fields.slice(isArray ? 0 : 2);
    // A pattern needs no values, but some files have them all the same.
    const hasValue = field !== 'pattern' || NUMBER.test(value);
    if (hasValue && !(NUMBER.test(value) && (field !== 'complex' || NUMBER.test(imaginary))))
      builder.refuse(offset, 'this entry has no number as its value', 'Write a number such as 2 or 0.5.');
    const isReal = field !== 'complex' || Number(imaginary) === 0;
    if (field !== 'pattern' && isReal && Number(value) === 0) continue;
    builder.addEdge(row, column, isArc, offset);
    if (hasValue) builder.setEdgeAttribute('weight', isReal ? value : `${value} + ${imaginary}i`, offset);
  }
  if (found !== expected) {
    const cause = `the matrix should have ${formatNumber(expected)} entries, and has ${formatNumber(found)}`;
    builder.refuse(head.offset, cause, 'Correct this line, or check that the file is whole.');
  }
  return builder.finish({ format: 'Matrix Market' });
}
