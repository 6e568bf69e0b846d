/** A square table of numbers, as R, NumPy and spreadsheets save one. */
import { positionOf } from '../../../math/running-totals.ts';
import { looksNumeric, readNumbers } from '../../numbers.ts';
import { Rows } from '../../rows.ts';
import type { TextFile } from '../../text.ts';
import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';

interface Shape {
  readonly size: number;
  readonly top?: readonly string[];
  readonly hasSide: boolean;
}

const SAMPLE_ROWS = 12;
const MOST_TITLE_ROWS = 4;

/** The same labels along the top and the side. Spreadsheets leave cells of these empty. */
function labelledShape([first, second, third]: readonly string[][]): Shape | undefined {
  const hasCorner = first[0] !== second[0];
  const top = first.slice(Number(hasCorner));
  const isHeader = !looksNumeric(first[0]) || first.length < second.length;
  const isMatch = top.length > 2 && top[0] === second[0] && top[1] === third[0];
  const words = second.filter((text) => text !== '' && !looksNumeric(text));
  // Where a matrix has the first cell of its diagonal, an edge list has a second name.
  const namesTarget = /\p{L}/u.test(second[1] ?? '') && !/^(x|na|nan)$/i.test(second[1]);
  return isHeader && isMatch && !namesTarget && words.length <= 1 + top.length / 4
    ? { size: top.length, top, hasSide: true }
    : undefined;
}

/** An edge list can be square by chance, so it must also be symmetric or have zeros down its diagonal. */
function plainShape(head: readonly string[][], isWhole: boolean): Shape | undefined {
  const [first, second] = head;
  const hasTop = first[0] === '' || first.length < second.length || !first.slice(1).every(looksNumeric);
  const hasSide = !looksNumeric(second[0]) || first[0] === '' || first.length < second.length;
  const cells = head.slice(Number(hasTop)).map((fields) => fields.slice(Number(hasSide)));
  const size = second.length - Number(hasSide);
  const isSquare = isWhole ? cells.length === size : cells.length <= size;
  if (size < 3 || !isSquare || !cells.every((row) => row.length === size && row.every(looksNumeric)))
    return undefined;
  const isHollow = cells.every((row, i) => Number(row[i]) === 0);
  const isSymmetric = size > 3 && cells.every((row, i) => cells.every((other, j) => row[j] === other[i]));
  return isHollow || isSymmetric
    ? { size, hasSide, top: hasTop ? first.slice(-size) : undefined }
    : undefined;
}

/** Undefined for what may be an edge list. */
function shapeOf(rows: Rows): (Shape & { titles: number }) | undefined {
  const head: string[][] = [];
  for (const { fields } of rows) if (head.push(fields) === SAMPLE_ROWS) break;
  if (head.length < 3 || head[0].some((name) => /^(source|from)$/i.test(name))) return undefined;
  for (let titles = 0; titles <= Math.min(MOST_TITLE_ROWS, head.length - 3); titles++) {
    const below = head.slice(titles);
    const isTitled = titles === 0 || head[titles - 1].length === 1;
    const shape =
      labelledShape(below) ?? (isTitled ? plainShape(below, head.length < SAMPLE_ROWS) : undefined);
    if (shape) return { ...shape, titles };
  }
  return undefined;
}

export function isAdjacencyMatrix(file: TextFile): boolean {
  return shapeOf(new Rows(file)) !== undefined;
}

/** A value other than 0 in row i and column j is an edge from i to j. A symmetric matrix has no direction. */
export function readAdjacencyMatrix(builder: GraphBuilder): NetworkFile {
  const rows: Rows = new Rows(builder.file);
  const { size, top, hasSide, titles } = shapeOf(rows) ?? { size: 0, hasSide: false, titles: 0 };
  const fix = 'An adjacency matrix has one row and one column for each person, in the same order.';
  builder.declareNumbered(size);
  const cells: number[] = [];
  const texts: string[] = [];
  const lines: number[] = [];
  let row = -1 - titles - (top ? 1 : 0);
  for (const { fields, line } of rows) {
    if (++row < 0) continue;
    lines.push(line);
    const own = fields.slice(Number(hasSide));
    if (row >= size || own.length > size || (own.length < size && !(top && hasSide)))
      rows.refuse(line, `this row does not fit a matrix of ${size} by ${size}`, fix);
    if (hasSide && top && top[row] !== fields[0] && top.includes(fields[0]))
      rows.refuse(line, `the row "${fields[0]}" is in the place of the column "${top[row]}"`, fix);
    const label = hasSide ? fields[0] : top?.[row];
    if (label) builder.setAttribute(row, 'label', label);
    own.forEach((text, column) => {
      if (Number(text) === 0 || (column === row && !looksNumeric(text))) return;
      cells.push(row * size + column);
      texts.push(text);
    });
  }
  if (lines.length < size) rows.refuse(lines[row], `the matrix ends after ${row + 1} of ${size} rows`, fix);
  const lineOf = (i: number): number => lines[Math.floor(cells[i] / size)];
  const values = readNumbers(rows, { texts, lineOf, noun: 'the weight' });
  const valueAt = (cell: number): number => {
    const at = positionOf(cells, cell - 1);
    return cells[at] === cell ? values[at] : 0;
  };
  const mirror = (cell: number): number => (cell % size) * size + Math.floor(cell / size);
  const isDirected = builder.options.directed || cells.some((cell, i) => values[i] !== valueAt(mirror(cell)));
  cells.forEach((cell, i) => {
    if (values[i] === 0 || (!isDirected && mirror(cell) < cell)) return;
    builder.addEdge(Math.floor(cell / size), cell % size, isDirected, 0);
    builder.setEdgeAttribute('weight', String(values[i]), 0);
  });
  return builder.finish({ format: 'an adjacency matrix', label: 'label' });
}
