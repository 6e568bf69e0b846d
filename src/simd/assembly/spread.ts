/** The `apply` methods of population/strata/neighbour-spread.ts and gaussian-spread.ts. */
import { clear, doubles, integerAt, setIntegerAt } from './vectors';

/**
 * Goes down the grid with a `window` of three rows of what the cells send out, each `width` long. Away from anyone
 * infectious there is no pressure, so each row keeps the first and last column that holds any, and the rest is skipped.
 */
export function pressOnNeighbours(
  runs: usize,
  runsLength: i32,
  width: i32,
  window: usize,
  infectious: usize,
  heads: usize,
  threshold: f64,
  home: usize,
  perLink: f64,
  dilution: usize,
  result: usize,
): void {
  clear(window, 0, 3 * width);
  let above = window;
  let level = window + doubles(width);
  let below = window + doubles(2 * width);
  // prettier-ignore
  let firstAbove = width, firstLevel = width, firstBelow = width, lastAbove = -1, lastLevel = -1, lastBelow = -1;
  for (let row = 0, sending = 0, receiving = 0; receiving < runsLength; row++) {
    const oldest = above;
    clear(oldest, firstAbove, lastAbove + 1);
    above = level;
    level = below;
    below = oldest;
    firstAbove = firstLevel;
    firstLevel = firstBelow;
    firstBelow = width;
    lastAbove = lastLevel;
    lastLevel = lastBelow;
    lastBelow = -1;
    for (; sending < runsLength && integerAt(runs, sending + 2) === row + 1; sending += 4) {
      const shift = integerAt(runs, sending) - integerAt(runs, sending + 3);
      const start = skipZeros(infectious, integerAt(runs, sending), integerAt(runs, sending + 1));
      const end = trimZeros(infectious, start, integerAt(runs, sending + 1));
      if (start === end) continue;
      firstBelow = min(firstBelow, start - shift);
      lastBelow = end - 1 - shift;
      send(infectious, heads, threshold, below - doubles(shift), start, end);
    }
    for (; receiving < runsLength && integerAt(runs, receiving + 2) === row; receiving += 4) {
      const first = integerAt(runs, receiving);
      const stop = integerAt(runs, receiving + 1);
      const shift = first - integerAt(runs, receiving + 3);
      const start = min(stop, max(first, min(firstAbove, min(firstLevel, firstBelow)) - 1 + shift));
      const end = max(start, min(stop, max(lastAbove, max(lastLevel, lastBelow)) + 2 + shift));
      const back = doubles(shift + 1);
      clear(result, first, start);
      receive(
        above - back,
        level - back,
        below - back,
        infectious,
        home,
        perLink,
        dilution,
        result,
        start,
        end,
      );
      clear(result, end, stop);
    }
  }
}

function fourAreZero(at: usize): bool {
  return !v128.any_true(v128.or(v128.load(at), v128.load(at, 16)));
}

function skipZeros(values: usize, start: i32, end: i32): i32 {
  while (start + 4 <= end && fourAreZero(values + doubles(start))) start += 4;
  while (start < end && load<f64>(values + doubles(start)) === 0) start++;
  return start;
}

function trimZeros(values: usize, start: i32, end: i32): i32 {
  while (start + 4 <= end && fourAreZero(values + doubles(end - 4))) end -= 4;
  while (start < end && load<f64>(values + doubles(end - 1)) === 0) end--;
  return end;
}

function send(infectious: usize, heads: usize, threshold: f64, sent: usize, start: i32, end: i32): void {
  const thresholds = f64x2.splat(threshold);
  const last = doubles(end - 1);
  for (let at = doubles(start); at < last; at += 16)
    v128.store(sent + at, v128.and(v128.load(infectious + at), f64x2.gt(v128.load(heads + at), thresholds)));
  store<f64>(sent + last, load<f64>(heads + last) > threshold ? load<f64>(infectious + last) : 0);
}

/** The three rows start one column to the left of the stratum. The last pair may be half past the end. */
function receive(
  above: usize,
  level: usize,
  below: usize,
  infectious: usize,
  home: usize,
  perLink: f64,
  dilution: usize,
  result: usize,
  start: i32,
  end: i32,
): void {
  const perLinks = f64x2.splat(perLink);
  const stop = doubles(end);
  let at = doubles(start);
  let leftEnds = f64x2.add(v128.load(above + at), v128.load(below + at));
  let left = v128.load(level + at);
  for (; at < stop; at += 16) {
    const rightEnds = f64x2.add(v128.load(above + at + 16), v128.load(below + at + 16));
    const right = v128.load(level + at + 16);
    const middleEnds = v128.shuffle<f64>(leftEnds, rightEnds, 1, 2);
    const around = f64x2.add(f64x2.add(f64x2.add(f64x2.add(leftEnds, left), middleEnds), rightEnds), right);
    const own = f64x2.mul(v128.load(home + at), v128.load(infectious + at));
    const pressure = f64x2.mul(v128.load(dilution + at), f64x2.add(own, f64x2.mul(perLinks, around)));
    if (at + 8 < stop) v128.store(result + at, pressure);
    else store<f64>(result + at, f64x2.extract_lane(pressure, 0));
    leftEnds = rightEnds;
    left = right;
  }
}

/** `received` is all zeros before and after, but for the entries past `length`, where lost links end. */
export function pressOnTargets(
  targets: usize,
  count: i32,
  length: i32,
  received: usize,
  infectious: usize,
  heads: usize,
  threshold: f64,
  home: usize,
  perLink: f64,
  dilution: usize,
  result: usize,
): void {
  const end = doubles(length);
  const step = (<usize>count) << 2;
  for (let at: usize = 0, links = targets; at < end; at += 8, links += step) {
    if (!(load<f64>(heads + at) > threshold)) continue;
    const push = load<f64>(infectious + at);
    const stop = links + step;
    let link = links;
    for (; link + 16 <= stop; link += 16) {
      addAt(received, load<i32>(link), push);
      addAt(received, load<i32>(link, 4), push);
      addAt(received, load<i32>(link, 8), push);
      addAt(received, load<i32>(link, 12), push);
    }
    for (; link < stop; link += 4) addAt(received, load<i32>(link), push);
  }
  const perLinks = f64x2.splat(perLink);
  for (let at: usize = 0; at < end; at += 16) {
    const own = f64x2.mul(v128.load(home + at), v128.load(infectious + at));
    const away = f64x2.mul(perLinks, v128.load(received + at));
    const pressure = f64x2.mul(v128.load(dilution + at), f64x2.add(own, away));
    v128.store(received + at, f64x2.splat(0));
    if (at + 8 < end) v128.store(result + at, pressure);
    else store<f64>(result + at, f64x2.extract_lane(pressure, 0));
  }
}

function addAt(array: usize, index: i32, amount: f64): void {
  store<f64>(array + doubles(index), load<f64>(array + doubles(index)) + amount);
}

/**
 * Turns the random word of each link into its target, and counts in `lost` those that lead nowhere. Stops at the
 * first word that the table of offsets leaves undecided, and returns its position.
 */
export function aimLinks(
  targets: usize,
  start: i32,
  count: i32,
  length: i32,
  lost: usize,
  cellOf: usize,
  stratumAt: usize,
  rows: i32,
  columns: i32,
  offsets: usize,
  mask: i32,
): i32 {
  let link = start;
  for (let s = start / count; s < length; s++) {
    const row = integerAt(cellOf, s) / columns;
    const column = integerAt(cellOf, s) - row * columns;
    for (const end = (s + 1) * count; link < end; link++) {
      const word = integerAt(targets, link);
      const down = integerAt(offsets, word & mask);
      const across = integerAt(offsets, (word >> 16) & mask);
      if (min(down, across) === i32.MIN_VALUE) return link;
      const inside = i32(<u32>(row + down) < <u32>rows) & i32(<u32>(column + across) < <u32>columns);
      const target =
        integerAt(stratumAt, ((row + down) * columns + column + across) & -inside) | (inside - 1);
      setIntegerAt(targets, link, select(length + end - 1 - link, target, target < 0));
      setIntegerAt(lost, s, integerAt(lost, s) + (target >>> 31));
    }
  }
  return link;
}
