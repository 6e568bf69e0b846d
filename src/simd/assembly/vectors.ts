/** The bytes that `count` doubles take. */
export function doubles(count: i32): usize {
  return (<usize>count) << 3;
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setIntegerAt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function greaterOf(pair: v128): f64 {
  return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

/** Zeroes the doubles from `start` up to `end`. For short stretches, this is quicker than memory.fill. */
export function clear(array: usize, start: i32, end: i32): void {
  let at = array + doubles(start);
  const stop = array + doubles(max(start, end));
  for (; at + 32 <= stop; at += 32) {
    v128.store(at, f64x2.splat(0));
    v128.store(at, f64x2.splat(0), 16);
  }
  for (; at < stop; at += 8) store<f64>(at, 0);
}

/** A whole number from 0 to 2^31 as an integer, without the checks of a conversion. */
export function wholeOf(value: f64): i32 {
  return <i32>reinterpret<i64>(value + 4503599627370496.0);
}

/** Takes what `prefetch` reads, so that the reading is not optimised away. */
const SINK = memory.data(4);

/** Brings 256 bytes of each row into the cache. A loop that does nothing else waits for many of them at once. */
export function prefetch(first: usize, rows: i32, step: usize): void {
  let any = 0;
  for (let at = first, end = first + <usize>rows * step; at < end; at += step)
    any |= load<i32>(at) | load<i32>(at, 64) | load<i32>(at, 128) | load<i32>(at, 192);
  store<i32>(SINK, any);
}
