/** engine/counts/drains.ts, four strata at a time. `length` is a multiple of four. */
import { doubles, greaterOf, sumOf } from './vectors';

/** Returns the people that there were. */
export function drainEvenly(people: usize, receiver: usize, share: f64, length: i32): f64 {
  const shares = f64x2.splat(share);
  let first = f64x2.splat(0);
  let second = first;
  for (let at: usize = 0, end = doubles(length); at < end; at += 32) {
    const a = v128.load(people + at);
    const b = v128.load(people + at, 16);
    if (!v128.any_true(v128.or(a, b))) continue;
    const flowA = f64x2.mul(shares, a);
    const flowB = f64x2.mul(shares, b);
    v128.store(people + at, f64x2.sub(a, flowA));
    v128.store(people + at, f64x2.sub(b, flowB), 16);
    v128.store(receiver + at, f64x2.add(v128.load(receiver + at), flowA));
    v128.store(receiver + at, f64x2.add(v128.load(receiver + at, 16), flowB), 16);
    first = f64x2.add(first, a);
    second = f64x2.add(second, b);
  }
  return sumOf(first, second);
}

/** Writes the people moved, the people left and the greatest share asked of anyone to `tally`. */
export function drainBy(
  people: usize,
  receiver: usize,
  factor: f64,
  shares: usize,
  length: i32,
  tally: usize,
): void {
  const factors = f64x2.splat(factor);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  // prettier-ignore
  let movedA = zero, movedB = zero, leftA = zero, leftB = zero, greatest = zero;
  for (let at: usize = 0, end = doubles(length); at < end; at += 32) {
    let a = v128.load(people + at);
    let b = v128.load(people + at, 16);
    const givenA = v128.load(shares + at);
    const givenB = v128.load(shares + at, 16);
    if (v128.any_true(v128.or(givenA, givenB))) {
      const askedA = v128.and(f64x2.mul(givenA, factors), f64x2.lt(zero, a));
      const askedB = v128.and(f64x2.mul(givenB, factors), f64x2.lt(zero, b));
      greatest = f64x2.pmax(greatest, f64x2.pmax(askedA, askedB));
      const flowA = f64x2.mul(f64x2.pmin(askedA, one), a);
      const flowB = f64x2.mul(f64x2.pmin(askedB, one), b);
      v128.store(people + at, (a = f64x2.sub(a, flowA)));
      v128.store(people + at, (b = f64x2.sub(b, flowB)), 16);
      v128.store(receiver + at, f64x2.add(v128.load(receiver + at), flowA));
      v128.store(receiver + at, f64x2.add(v128.load(receiver + at, 16), flowB), 16);
      movedA = f64x2.add(movedA, flowA);
      movedB = f64x2.add(movedB, flowB);
    }
    leftA = f64x2.add(leftA, a);
    leftB = f64x2.add(leftB, b);
  }
  store<f64>(tally, sumOf(movedA, movedB));
  store<f64>(tally, sumOf(leftA, leftB), 8);
  store<f64>(tally, greaterOf(greatest), 16);
}
