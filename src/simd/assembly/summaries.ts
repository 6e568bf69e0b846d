/** Sums, bins and ranks over replicates, for math/exact-moments.ts and math/log-histogram.ts. */
import { doubles, greaterOf } from './vectors';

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

/**
 * Adds up to 256 rows of `values`, `stride` apart, to the sums of `series` series, an even number. Limb k of series i
 * is at `k * stride + i`. None of the additions rounds, so their order is free.
 */
export function addRows(values: usize, rows: i32, stride: i32, series: i32, limbs: usize): void {
  const step = doubles(stride);
  const limit = f64x2.splat(67108864);
  for (let column: usize = 0, last = doubles(series); column < last; column += 16) {
    const first = values + column;
    const end = first + <usize>rows * step;
    if (v128.any_true(f64x2.ge(v128.load(first), limit)) || !addSmall(first, end, step, limbs + column))
      addLarge(first, end, step, limbs + column);
  }
}

/** Values below 2^26 split into three parts of 22 bits, whose products are exact. False if there is a larger one. */
function addSmall(first: usize, end: usize, step: usize, limbs: usize): bool {
  // prettier-ignore
  const high = rounder(4), middle = rounder(-18), low = rounder(-40), zero = f64x2.splat(0);
  // prettier-ignore
  let heads = zero, tails = zero, aa = zero, ab = zero, acbb = zero, bc = zero, cc = zero;
  for (let at = first; at < end; at += step) {
    const x = v128.load(at);
    const a = rounded(x, high);
    const head = rounded(x, middle);
    const b = f64x2.sub(head, a);
    const c = rounded(f64x2.sub(x, head), low);
    const twiceC = f64x2.add(c, c);
    heads = f64x2.add(heads, head);
    tails = f64x2.add(tails, c);
    aa = f64x2.add(aa, f64x2.mul(a, a));
    ab = f64x2.add(ab, f64x2.mul(a, b));
    acbb = f64x2.add(acbb, f64x2.add(f64x2.mul(a, twiceC), f64x2.mul(b, b)));
    bc = f64x2.add(bc, f64x2.mul(b, twiceC));
    cc = f64x2.add(cc, f64x2.mul(c, c));
  }
  // The sum of squares bounds each value.
  if (v128.any_true(f64x2.ge(aa, f64x2.splat(4503599627370496.0)))) return false;
  addAt(limbs + 2 * step, f64x2.add(tails, carry(limbs + step, carry(limbs, heads, 16), -12)));
  const squares = limbs + 3 * step;
  addAt(squares + 2 * step, carry(squares + step, aa, 32));
  const upper = f64x2.add(
    carry(squares + 2 * step, f64x2.add(ab, ab), 4),
    carry(squares + 2 * step, acbb, 4),
  );
  const lower = f64x2.add(carry(squares + 3 * step, upper, -24), carry(squares + 3 * step, bc, -24));
  addAt(
    squares + 5 * step,
    f64x2.add(carry(squares + 4 * step, lower, -52), carry(squares + 4 * step, cc, -52)),
  );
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

/** Writes the least and the greatest of an even number of values to `ends`. True if all are whole numbers. */
export function survey(values: usize, length: i32, ends: usize): bool {
  let least = v128.load(values);
  let greatest = least;
  let fractions = f64x2.splat(0);
  for (let at = values, end = values + doubles(length); at < end; at += 16) {
    const pair = v128.load(at);
    least = f64x2.pmin(least, pair);
    greatest = f64x2.pmax(greatest, pair);
    fractions = v128.or(fractions, f64x2.ne(pair, f64x2.floor(pair)));
  }
  store<f64>(ends, -greaterOf(f64x2.neg(least)));
  store<f64>(ends, greaterOf(greatest), 8);
  return !v128.any_true(fractions);
}

/** Overwrites the values. */
export function countInBins(values: usize, length: i32, counts: usize, shift: i32, firstBin: i32): void {
  const origin = counts - ((<usize>firstBin) << 2);
  const bits = 32 + shift;
  const one = f64x2.splat(1);
  const start = i64x2.splat(<i64>origin);
  const end = values + doubles(length);
  // All addresses are worked out first, so that no load has to guess whether an earlier store is to its bin.
  for (let at = values; at < end; at += 16)
    v128.store(at, i64x2.add(i64x2.shl(i64x2.shr_u(f64x2.add(v128.load(at), one), bits), 2), start));
  for (let at = values; at < end; at += 16) {
    const first = load<usize>(at);
    const second = load<usize>(at, 8);
    store<i32>(first, load<i32>(first) + 1);
    store<i32>(second, load<i32>(second) + 1);
  }
}

/** Copies eight neighbouring columns of `rows` rows, `stride` apart, to `columns`, where they lie `room` apart. */
export function gatherColumns(values: usize, rows: i32, stride: i32, columns: usize, room: i32): void {
  const step = doubles(stride);
  const apart = doubles(room);
  for (let from = values, to = columns, end = columns + doubles(rows); to < end; from += step, to += 8) {
    store<u64>(to, load<u64>(from));
    store<u64>(to + apart, load<u64>(from, 8));
    store<u64>(to + 2 * apart, load<u64>(from, 16));
    store<u64>(to + 3 * apart, load<u64>(from, 24));
    store<u64>(to + 4 * apart, load<u64>(from, 32));
    store<u64>(to + 5 * apart, load<u64>(from, 40));
    store<u64>(to + 6 * apart, load<u64>(from, 48));
    store<u64>(to + 7 * apart, load<u64>(from, 56));
  }
}

/**
 * Hoare's quickselect, which stands in for sorting: afterwards each of the rising `ranks`, from address `first` up to
 * `last`, holds what it would if the values from `start` up to `end` were sorted.
 */
export function selectRanks(values: usize, start: i32, end: i32, first: usize, last: usize): void {
  while (first < last && end - start > 1) {
    const a = load<i64>(values + doubles(start));
    const b = load<i64>(values + doubles((start + end) >> 1));
    const pivot = max(min(a, b), min(max(a, b), load<i64>(values + doubles(end - 1))));
    let split = partition(values, start, end, pivot);
    // If the pivot is the least, all that equal it are in place once they are at the front.
    const isSettled = split === start;
    if (isSettled) split = partition(values, start, end, pivot + 1);
    const from = first;
    while (first < last && load<i32>(first) < split) first += 4;
    if (!isSettled) selectRanks(values, start, split, from, first);
    start = split;
  }
}

/** Moves the values below `limit` to the front, with no branch. None is negative, so their bits rise as they do. */
function partition(values: usize, start: i32, end: i32, limit: i64): i32 {
  let split = values + doubles(start);
  for (let at = split, stop = values + doubles(end); at < stop; at += 8) {
    const value = load<i64>(at);
    store<i64>(at, load<i64>(split));
    store<i64>(split, value);
    split += usize(value < limit) << 3;
  }
  return <i32>((split - values) >> 3);
}
