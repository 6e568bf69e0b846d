/** Bins and ranks over replicates, for math/log-histogram.ts and ensemble/merging/daily.ts. */
import { doubles, greaterOf, prefetch } from './vectors';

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

/** There are 1,024 `counts`. This overwrites the values. */
export function countInBins(values: usize, length: i32, counts: usize, shift: i32, firstBin: i32): void {
  const origin = counts - ((<usize>firstBin) << 2);
  const bits = 32 + shift;
  const one = f64x2.splat(1);
  const start = i64x2.splat(<i64>origin);
  const end = values + doubles(length);
  prefetch(counts, 16, 256);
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
