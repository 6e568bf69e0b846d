/** Exact sums over replicates, for math/exact-moments.ts. */
import { doubles, prefetch } from './vectors';

/** Masks that clear the lowest 24 and 23 bits. As plain constants, the engine would build them anew at every turn. */
const MASKS = memory.data<i64>([-1 << 24, -1 << 23]);

/** Adding and then subtracting this rounds to a multiple of 2 to the power given. */
function rounder(power: i32): v128 {
  return f64x2.splat(reinterpret<f64>(((<i64>(1023 + 52 + power)) << 52) | ((<i64>1) << 51)));
}

function rounded(values: v128, by: v128): v128 {
  return f64x2.sub(f64x2.add(values, by), by);
}

function addAt(at: usize, amount: v128): void {
  v128.store(at, f64x2.add(v128.load(at), amount));
}

/** Adds to a limb as much of the amount as is a multiple of its unit, and returns the rest. */
function carry(at: usize, amount: v128, power: i32): v128 {
  const part = rounded(amount, rounder(power));
  addAt(at, part);
  return f64x2.sub(amount, part);
}

/** As `carry`, for two amounts whose sum would be rounded. */
function carryBoth(at: usize, one: v128, other: v128, power: i32): v128 {
  const first = rounded(one, rounder(power));
  const second = rounded(other, rounder(power));
  addAt(at, f64x2.add(first, second));
  return f64x2.add(f64x2.sub(one, first), f64x2.sub(other, second));
}

/**
 * Adds up to 32 rows of `values`, `stride` apart, to the sums of `series` series, an even number. Limb k of series i
 * is at `k * stride + i`. None of the additions rounds, so their order is free.
 */
export function addRows(values: usize, rows: i32, stride: i32, series: i32, limbs: usize): void {
  const step = doubles(stride);
  for (let column: usize = 0, last = doubles(series); column < last; column += 16) {
    const first = values + column;
    if ((column & 255) === 0 && column + 512 <= last) prefetch(first + 256, rows, step);
    // The first row suggests the quickest way that will do.
    const size = load<f64>(first) + load<f64>(first, 8);
    if (size < 100 && addTiny(first, rows, step, limbs + column)) continue;
    if (size < 1e9 && addSmall(first, rows, step, limbs + column)) continue;
    addLarge(first, first + <usize>rows * step, step, limbs + column);
  }
}

/**
 * Values that have had a rounder added share one exponent, so their bits can be added as integers, which leaves the
 * processor's adders free for the rest. This gives the sum of the values, which must be below 2^51 units.
 */
function sumOfBits(bits: v128, by: v128, count: i32): v128 {
  return f64x2.sub(i64x2.sub(bits, i64x2.splat(i64x2.extract_lane(by, 0) * (count - 1))), by);
}

/** Values below about 60 split into two parts, a + b, whose products are exact. False if they are larger. */
function addTiny(first: usize, rows: i32, step: usize, limbs: usize): bool {
  // prettier-ignore
  const low = rounder(-40), high = v128.load64_splat(MASKS), zero = f64x2.splat(0);
  // prettier-ignore
  let bits = zero, aa = zero, ab = zero, bb = zero;
  for (let at = first, end = first + <usize>rows * step; at < end; at += step) {
    const shifted = f64x2.add(v128.load(at), low);
    const cut = v128.and(shifted, high);
    const a = f64x2.sub(cut, low);
    const b = f64x2.sub(shifted, cut);
    bits = i64x2.add(bits, shifted);
    aa = f64x2.add(aa, f64x2.mul(a, a));
    ab = f64x2.add(ab, f64x2.mul(a, b));
    bb = f64x2.add(bb, f64x2.mul(b, b));
  }
  // The sum of squares bounds each value, and their sum.
  if (!i64x2.all_true(f64x2.lt(aa, f64x2.splat(1.3e5)))) return false;
  addAt(limbs + 2 * step, carry(limbs + step, sumOfBits(bits, low, rows), -12));
  const squares = limbs + 5 * step;
  const left = carryBoth(squares + step, carry(squares, aa, 4), f64x2.add(ab, ab), -24);
  addAt(squares + 3 * step, carryBoth(squares + 2 * step, left, bb, -52));
  return true;
}

/** Values below about 2^29 split into multiples of 2^7, 2^-16 and 2^-40, a + b + c. False if they are larger. */
function addSmall(first: usize, rows: i32, step: usize, limbs: usize): bool {
  // prettier-ignore
  const middle = rounder(-16), low = rounder(-40), high = v128.load64_splat(MASKS, 8), zero = f64x2.splat(0);
  // prettier-ignore
  let heads = zero, tails = zero, aa = zero, ab = zero, acbb = zero, bc = zero, cc = zero;
  for (let at = first, end = first + <usize>rows * step; at < end; at += step) {
    const x = v128.load(at);
    const head = f64x2.add(x, middle);
    const tail = f64x2.add(f64x2.sub(x, f64x2.sub(head, middle)), low);
    const cut = v128.and(head, high);
    const a = f64x2.sub(cut, middle);
    const b = f64x2.sub(head, cut);
    const c = f64x2.sub(tail, low);
    heads = i64x2.add(heads, head);
    tails = i64x2.add(tails, tail);
    aa = f64x2.add(aa, f64x2.mul(a, a));
    ab = f64x2.add(ab, f64x2.mul(a, b));
    acbb = f64x2.add(acbb, f64x2.add(f64x2.mul(a, f64x2.add(c, c)), f64x2.mul(b, b)));
    bc = f64x2.add(bc, f64x2.mul(b, c));
    cc = f64x2.add(cc, f64x2.mul(c, c));
  }
  if (!i64x2.all_true(f64x2.lt(aa, f64x2.splat(1.8e19)))) return false;
  const rest = carry(limbs + step, carry(limbs, sumOfBits(heads, middle, rows), 16), -12);
  addAt(limbs + 2 * step, f64x2.add(rest, sumOfBits(tails, low, rows)));
  const squares = limbs + 3 * step;
  let left = carryBoth(squares + step, carry(squares, aa, 60), f64x2.add(ab, ab), 32);
  left = carryBoth(squares + 2 * step, left, acbb, 4);
  left = carryBoth(squares + 3 * step, left, f64x2.add(bc, bc), -24);
  addAt(squares + 5 * step, carryBoth(squares + 4 * step, left, cc, -52));
  return true;
}

function addLarge(first: usize, end: usize, step: usize, limbs: usize): void {
  // prettier-ignore
  const r44 = rounder(44), r0 = rounder(0), r_40 = rounder(-40), r_43 = rounder(-43), zero = f64x2.splat(0);
  // prettier-ignore
  let wholes = zero, fractions = zero, top = zero, upper = zero, lower = zero, bottom = zero;
  const splitter = f64x2.splat(134217729);
  for (let at = first; at < end; at += step) {
    const whole = rounded(v128.load(at), r0);
    const fraction = rounded(f64x2.sub(v128.load(at), whole), r_40);
    wholes = f64x2.add(wholes, whole);
    fractions = f64x2.add(fractions, fraction);
    const x = f64x2.add(whole, fraction);
    const spread = f64x2.mul(splitter, x);
    const head = f64x2.sub(spread, f64x2.sub(spread, x));
    const tail = f64x2.sub(x, head);
    let rest = f64x2.mul(x, x);
    const crossed = f64x2.mul(f64x2.add(head, head), tail);
    let lost = f64x2.add(f64x2.add(f64x2.sub(f64x2.mul(head, head), rest), crossed), f64x2.mul(tail, tail));
    let part = rounded(rest, r44);
    top = f64x2.add(top, part);
    rest = f64x2.sub(rest, part);
    part = rounded(rest, r0);
    let other = rounded(lost, r0);
    upper = f64x2.add(upper, f64x2.add(part, other));
    rest = f64x2.sub(rest, part);
    lost = f64x2.sub(lost, other);
    part = rounded(rest, r_43);
    other = rounded(lost, r_43);
    lower = f64x2.add(lower, f64x2.add(part, other));
    bottom = f64x2.add(bottom, f64x2.add(f64x2.sub(rest, part), f64x2.sub(lost, other)));
  }
  addAt(limbs + step, carry(limbs, wholes, 16));
  addAt(limbs + 2 * step, carry(limbs + step, fractions, -12));
  const squares = limbs + 3 * step;
  addAt(squares + step, carry(squares, top, 60));
  addAt(squares + 3 * step, carry(squares + 2 * step, carry(squares + step, upper, 32), 4));
  addAt(squares + 4 * step, carry(squares + 3 * step, lower, -24));
  addAt(squares + 5 * step, carry(squares + 4 * step, bottom, -52));
}
