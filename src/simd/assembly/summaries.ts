/** math/exact-moments.ts and math/log-histogram.ts. `length` is even. */
import { doubles, greaterOf } from './vectors';

/** Adding and then subtracting this rounds to a multiple of 2 to the power given. */
function rounder(power: i32): v128 {
  return f64x2.splat(reinterpret<f64>(((<i64>(1023 + 52 + power)) << 52) | ((<i64>1) << 51)));
}

function rounded(values: v128, by: v128): v128 {
  return f64x2.sub(f64x2.add(values, by), by);
}

function storeSum(at: usize, pair: v128): void {
  store<f64>(at, f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1));
}

/**
 * Writes two partial sums of up to 256 values to `sums`, and then five of their squares. None of the additions
 * rounds, so their order is free. It may overwrite `values`, and as many after them.
 */
export function sumRun(values: usize, length: i32, sums: usize): void {
  survey(values, length, sums);
  const top = max(26, exponentOf(load<f64>(sums, 8)) + 1);
  if (top === 26 || exponentOf(load<f64>(sums)) >= top - 14) sumNarrowRun(values, length, top, sums);
  else sumWideRun(values, length, sums);
}

function exponentOf(value: f64): i32 {
  return ((<i32>(reinterpret<u64>(value) >> 52)) & 2047) - 1023;
}

/** For values below 2^top whose bits that count all lie within 66 of that: three limbs of 22, with exact products. */
function sumNarrowRun(values: usize, length: i32, top: i32, sums: usize): void {
  // prettier-ignore
  const high = rounder(top - 22), middle = rounder(top - 44), low = rounder(top - 66), zero = f64x2.splat(0);
  // prettier-ignore
  let heads = zero, tails = zero, aa = zero, ab = zero, acbb = zero, bc = zero, cc = zero;
  for (let at = values, end = values + doubles(length); at < end; at += 16) {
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
  storeSum(sums, heads);
  storeSum(sums + 8, tails);
  storeSum(sums + 16, aa);
  storeSum(sums + 24, f64x2.add(ab, ab));
  storeSum(sums + 32, acbb);
  storeSum(sums + 40, bc);
  storeSum(sums + 48, cc);
}

/** In short passes, which keep more pairs in flight than one long one would. */
function sumWideRun(values: usize, length: i32, sums: usize): void {
  // prettier-ignore
  const r44 = rounder(44), r0 = rounder(0), r_40 = rounder(-40), r_43 = rounder(-43), zero = f64x2.splat(0);
  // prettier-ignore
  let wholes = zero, fractions = zero, top = zero, upper = zero, lower = zero, bottom = zero;
  const apart = doubles(length);
  const end = values + apart;
  for (let at = values; at < end; at += 16) {
    const whole = rounded(v128.load(at), r0);
    const fraction = rounded(f64x2.sub(v128.load(at), whole), r_40);
    wholes = f64x2.add(wholes, whole);
    fractions = f64x2.add(fractions, fraction);
    v128.store(at, f64x2.add(whole, fraction));
  }
  const splitter = f64x2.splat(134217729);
  for (let at = values; at < end; at += 16) {
    const x = v128.load(at);
    const spread = f64x2.mul(splitter, x);
    const head = f64x2.sub(spread, f64x2.sub(spread, x));
    const tail = f64x2.sub(x, head);
    const square = f64x2.mul(x, x);
    const crossed = f64x2.mul(f64x2.add(head, head), tail);
    v128.store(at, square);
    v128.store(
      at + apart,
      f64x2.add(f64x2.add(f64x2.sub(f64x2.mul(head, head), square), crossed), f64x2.mul(tail, tail)),
    );
  }
  for (let at = values; at < end; at += 16) {
    const part = rounded(v128.load(at), r44);
    top = f64x2.add(top, part);
    v128.store(at, f64x2.sub(v128.load(at), part));
  }
  for (let at = values; at < end + apart; at += 16) {
    const whole = rounded(v128.load(at), r0);
    const rest = f64x2.sub(v128.load(at), whole);
    const part = rounded(rest, r_43);
    upper = f64x2.add(upper, whole);
    lower = f64x2.add(lower, part);
    bottom = f64x2.add(bottom, f64x2.sub(rest, part));
  }
  storeSum(sums, wholes);
  storeSum(sums + 8, fractions);
  storeSum(sums + 16, top);
  storeSum(sums + 24, upper);
  storeSum(sums + 32, lower);
  storeSum(sums + 40, bottom);
  store<f64>(sums, 0, 48);
}

/** Writes the least and the greatest value to `ends`. True if all are whole numbers. */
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

export function countInBins(values: usize, length: i32, counts: usize, shift: i32, firstBin: i32): void {
  const origin = counts - ((<usize>firstBin) << 2);
  const bits = <u64>(32 + shift);
  for (let at = values, end = values + doubles(length); at < end; at += 16) {
    const first = origin + ((<usize>(reinterpret<u64>(load<f64>(at) + 1) >> bits)) << 2);
    const second = origin + ((<usize>(reinterpret<u64>(load<f64>(at, 8) + 1) >> bits)) << 2);
    store<i32>(first, load<i32>(first) + 1);
    store<i32>(second, load<i32>(second) + 1);
  }
}
