/** The steps of engine/counts/lanes.ts, with the arithmetic of ScalarEuler and Observer. `lanes` is even. */
import { doubles } from './vectors';

export function fillRow(row: usize, value: f64, lanes: i32): void {
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) v128.store(row + at, f64x2.splat(value));
}

/** Takes every `stride`th of `source`. */
export function gather(source: usize, stride: i32, row: usize, lanes: i32): void {
  for (let at = row, end = row + doubles(lanes); at < end; at += 8, source += doubles(stride))
    store<f64>(at, load<f64>(source));
}

export function addRow(sums: usize, values: usize, lanes: i32): void {
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16)
    v128.store(sums + at, f64x2.add(v128.load(sums + at), v128.load(values + at)));
}

export function allWithin(values: usize, least: f64, greatest: f64, lanes: i32): bool {
  let within = i64x2.splat(-1);
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    const pair = v128.load(values + at);
    within = v128.and(
      within,
      v128.and(f64x2.ge(pair, f64x2.splat(least)), f64x2.le(pair, f64x2.splat(greatest))),
    );
  }
  return i64x2.all_true(within);
}

export function addForce(
  forces: usize,
  weight: f64,
  infectious: usize,
  contacts: f64,
  living: usize,
  lanes: i32,
): void {
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    const people = v128.load(living + at);
    const perPerson = v128.and(
      f64x2.div(f64x2.splat(contacts), people),
      f64x2.gt(people, f64x2.splat(1e-200)),
    );
    const force = f64x2.mul(f64x2.mul(f64x2.splat(weight), v128.load(infectious + at)), perPerson);
    v128.store(forces + at, f64x2.add(v128.load(forces + at), force));
  }
}

/** False if a lane would lose more people than it has. */
export function addFlow(
  hazards: usize,
  share: f64,
  forces: usize,
  people: usize,
  outflows: usize,
  from: usize,
  to: usize,
  total: usize,
  lanes: i32,
): bool {
  let fits = i64x2.splat(-1);
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    const hazard = f64x2.mul(f64x2.mul(v128.load(hazards + at), f64x2.splat(share)), v128.load(forces + at));
    const outflow = f64x2.add(v128.load(outflows + at), hazard);
    const flow = f64x2.mul(hazard, v128.load(people + at));
    fits = v128.and(fits, f64x2.le(outflow, f64x2.splat(1)));
    v128.store(outflows + at, outflow);
    v128.store(from + at, f64x2.sub(v128.load(from + at), flow));
    v128.store(to + at, f64x2.add(v128.load(to + at), flow));
    v128.store(total + at, f64x2.add(v128.load(total + at), flow));
  }
  return i64x2.all_true(fits);
}

/** Adds the slopes to the state, and clears them. */
export function advance(state: usize, slopes: usize, lanes: i32): void {
  const zero = f64x2.splat(0);
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    v128.store(state + at, f64x2.pmax(f64x2.add(v128.load(state + at), v128.load(slopes + at)), zero));
    v128.store(slopes + at, zero);
  }
}

export function raisePeaks(values: usize, peaks: usize, days: usize, day: f64, lanes: i32): void {
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    const rises = f64x2.gt(v128.load(values + at), v128.load(peaks + at));
    v128.store(peaks + at, v128.bitselect(v128.load(values + at), v128.load(peaks + at), rises));
    v128.store(days + at, v128.bitselect(f64x2.splat(day), v128.load(days + at), rises));
  }
}

/** A day that has not come yet is NaN. */
export function noteFirsts(conditions: usize, days: usize, day: f64, lanes: i32): void {
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    const earlier = v128.load(days + at);
    const holds = f64x2.gt(f64x2.abs(v128.load(conditions + at)), f64x2.splat(0));
    v128.store(
      days + at,
      v128.bitselect(f64x2.splat(day), earlier, v128.and(holds, f64x2.ne(earlier, earlier))),
    );
  }
}

/** Writes how far each running total has risen, and remembers it. */
export function noteRises(totals: usize, before: usize, rises: usize, lanes: i32): void {
  for (let at: usize = 0, end = doubles(lanes); at < end; at += 16) {
    const total = v128.load(totals + at);
    const earlier = v128.load(before + at);
    v128.store(rises + at, v128.and(f64x2.sub(total, earlier), f64x2.gt(total, earlier)));
    v128.store(before + at, total);
  }
}
