/** The loops of engine/network/proposals.ts. */
import {
  BOUND,
  END,
  FIRST_PLACE,
  MEMBER,
  PARTNER,
  PLACE,
  PROPOSAL_BYTES,
  SCALE,
  SEGMENT,
  SEGMENT_SHIFT,
  SEGMENT_WANTED,
  SLOT,
  START,
  TIME,
  USES_EDGE,
  WANTED,
} from './records';
import { doubles, integerAt, setIntegerAt, wholeOf } from './vectors';

/** A cell that holds the number which stands for nobody. */
const nobodyAt = memory.data(4);

/** `points` holds two random numbers for each proposal. */
export function scatter(
  proposals: usize,
  points: usize,
  count: i32,
  segments: usize,
  total: f64,
  guide: usize,
  bins: i32,
): void {
  const width = total / <f64>bins;
  for (let bin = 0, segment = segments; bin < bins; bin++) {
    while (load<f64>(segment, END) <= <f64>bin * width) segment += 1 << SEGMENT_SHIFT;
    setIntegerAt(guide, bin, <i32>segment);
  }
  const shift = clz(bins) - 11;
  for (
    let point = points, end = points + doubles(2 * count), at = proposals;
    point < end;
    point += 16, at += PROPOSAL_BYTES
  ) {
    let segment = <usize>integerAt(guide, (load<i32>(point, 4) & 0xfffff) >> shift);
    const along = (load<f64>(point) - 1) * total;
    while (load<f64>(segment, END) <= along) segment += 1 << SEGMENT_SHIFT;
    const exactPlace = (along - load<f64>(segment, START)) * load<f64>(segment, SCALE);
    const place = floor(exactPlace);
    const within = (exactPlace - place) * load<f64>(segment, BOUND);
    store<f64>(point, within);
    store<i32>(at, (<i32>(segment - segments)) >> SEGMENT_SHIFT, SEGMENT);
    store<i32>(at, load<i32>(segment, FIRST_PLACE) + wholeOf(place), PLACE);
    store<i32>(at, load<i32>(segment, SEGMENT_WANTED), WANTED);
    store<i32>(at, wholeOf(floor(within)) | ~load<i32>(segment, USES_EDGE), SLOT);
  }
}

export function time(
  proposals: usize,
  points: usize,
  count: i32,
  logarithms: usize,
  now: f64,
  meanWait: f64,
): void {
  const end = proposals + <usize>count * PROPOSAL_BYTES;
  for (let point = points, at = proposals; at < end; point += 16, at += PROPOSAL_BYTES) {
    const entry = logarithms + <usize>((load<i32>(point, 12) >> 8) & 0xff0);
    const rest = load<f64>(point, 8) * load<f64>(entry) - 1;
    const logarithm = load<f64>(entry, 8) + rest * (1 + rest * (-0.5 + rest * (1.0 / 3)));
    const halvings = ctz(load<i32>(point, 8) | (1 << 31)) + 1;
    now += meanWait * abs(<f64>halvings * Math.LN2 - logarithm);
    store<f64>(at, now, TIME);
  }
}

/**
 * For an undirected graph without weights. A neighbour takes 2 bytes to the power of `neighbourShift`, and `nobody` fits in them.
 * The second loop leaves the address of each partner. The last is then so short that many of its cache misses overlap.
 */
export function lookUp(
  proposals: usize,
  count: i32,
  members: usize,
  offsets: usize,
  neighbours: usize,
  neighbourShift: i32,
  nobody: i32,
): void {
  const end = proposals + <usize>count * PROPOSAL_BYTES;
  const mask = neighbourShift === 1 ? 0xffff : -1;
  store<i32>(nobodyAt, nobody);
  for (let at = proposals; at < end; at += 2 * PROPOSAL_BYTES) {
    store<i32>(at, integerAt(members, load<i32>(at, PLACE)), MEMBER);
    store<i32>(at, integerAt(members, load<i32>(at, PROPOSAL_BYTES + PLACE)), PROPOSAL_BYTES + MEMBER);
  }
  for (let at = proposals; at < end; at += PROPOSAL_BYTES) {
    const slot = load<i32>(at, SLOT);
    const row = load<i64>(offsets + ((<usize>(load<i32>(at, MEMBER) & ~(slot >> 31))) << 2));
    const edge = <i32>row + slot;
    const found = select<usize>(
      neighbours + <usize>(edge << neighbourShift),
      nobodyAt,
      edge < <i32>(row >> 32),
    );
    store<u32>(at, select<usize>(at + MEMBER, found, slot < 0), PARTNER);
  }
  for (let at = proposals; at < end; at += 2 * PROPOSAL_BYTES) {
    store<i32>(at, load<i32>(load<u32>(at, PARTNER)) & mask, PARTNER);
    store<i32>(at, load<i32>(load<u32>(at, PROPOSAL_BYTES + PARTNER)) & mask, PROPOSAL_BYTES + PARTNER);
  }
}
