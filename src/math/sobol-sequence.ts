/**
 * Sobol's low-discrepancy sequence, with Owen's nested scrambling: every point is uniform, and each aligned run of 2^m
 * points covers the cube evenly. The free direction numbers are the best of a few tries at even pairs of dimensions.
 */
import { Random } from './random.ts';

const BITS = 32;
const TRIES = 24;
/** A dimension is tried against this many before it, on up to 2^TRIED_BITS points. */
const NEIGHBOURS = 12;
const TRIED_BITS = 13;

/** The direction numbers of each dimension, which are the same however many follow. */
let known: number[][] = [];

/** For each dimension, its coordinate of the first `count` points, between 0 and 1 and never either. */
export function sobolPoints(dimensions: number, count: number, random: Random): Float64Array[] {
  if (known.length < dimensions) known = directionNumbers(dimensions);
  return known.slice(0, dimensions).map((directions) => {
    const key = random.below(2 ** 31);
    return Float64Array.from({ length: count }, (_, index) => {
      let digits = 0;
      for (let bit = 0; index >>> bit; bit++) if ((index >>> bit) & 1) digits ^= directions[bit];
      return (scrambled(digits, key) + 0.5) / 2 ** BITS;
    });
  });
}

/** Each binary digit is flipped or not by a hash of those before it. */
function scrambled(digits: number, key: number): number {
  let flips = 0;
  for (let depth = 0; depth < BITS; depth++) {
    const node = depth === 0 ? 1 : (digits >>> (BITS - depth)) | (1 << depth);
    flips = (flips << 1) | (hash(hash(node) ^ key) >>> 31);
  }
  return (digits ^ flips) >>> 0;
}

/** The finaliser of MurmurHash3. */
function hash(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function directionNumbers(dimensions: number): number[][] {
  const random = new Random().restart(0, 0, 'direction numbers');
  const all = [Array.from({ length: BITS }, (_, bit) => 1 << (BITS - 1 - bit))];
  const rows = [rowsOf(all[0])];
  for (let polynomial = 3; all.length < dimensions; polynomial += 2) {
    if (!isPrimitive(polynomial)) continue;
    const [best] = Array.from({ length: Math.min(TRIES, 2 ** (2 * degreeOf(polynomial) - 2)) }, () => {
      const directions = extended(polynomial, random);
      const own = rowsOf(directions);
      const cost = rows.slice(-NEIGHBOURS).reduce((total, other) => total + unevenness(own, other), 0);
      return { directions, own, cost };
    }).sort((a, b) => a.cost - b.cost);
    all.push(best.directions);
    rows.push(best.own);
  }
  return all;
}

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/** Whether the powers of x, modulo a polynomial over GF(2), run through every remainder but 0. */
function isPrimitive(polynomial: number): boolean {
  const size = 1 << degreeOf(polynomial);
  let [power, order] = [1, 0];
  do {
    power <<= 1;
    if (power & size) power ^= polynomial;
    order++;
  } while (power !== 1);
  return order === size - 1;
}

/** Direction numbers that start at random, and go on by the polynomial's recurrence. */
function extended(polynomial: number, random: Random): number[] {
  const degree = degreeOf(polynomial);
  const directions = Array.from(
    { length: degree },
    (_, i) => (2 * random.below(2 ** i) + 1) << (BITS - 1 - i),
  );
  for (let i = degree; i < BITS; i++) {
    let next = directions[i - degree] >>> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial >>> (degree - back)) & 1) next ^= directions[i - back];
    directions.push(next);
  }
  return directions;
}

/** For each leading digit of a coordinate, the bits of the index that it depends on. */
function rowsOf(directions: readonly number[]): number[] {
  return Array.from({ length: TRIED_BITS }, (_, digit) =>
    directions
      .slice(0, TRIED_BITS)
      .reduce((row, number, bit) => row | (((number >>> (BITS - 1 - digit)) & 1) << bit), 0),
  );
}

/** How far the grids of 2^m boxes over two dimensions are from holding one of the first 2^m points each. */
function unevenness(first: readonly number[], second: readonly number[]): number {
  let total = 0;
  for (let m = 7; m <= TRIED_BITS; m += 2)
    for (let across = 1; across < m; across++) {
      const basis: number[] = [];
      for (let i = 0; i < m; i++) {
        let row = (i < across ? first[i] : second[i - across]) & ((1 << m) - 1);
        for (const other of basis) row = Math.min(row, row ^ other);
        if (row) basis.push(row);
      }
      total += 4 ** (m - basis.length);
    }
  return total;
}
