/** The loops of engine/network/proposals.ts, which names the fields of proposals and segments. */
import { doubles, integerAt, setIntegerAt, uniformAt, wholeOf } from './vectors';

const PROPOSAL_BYTES: usize = 32;
const SEGMENT = 0;
const PLACE = 4;
const MEMBER = 8;
const PARTNER = 12;
const WANTED = 16;
const SLOT = 20;

const SEGMENT_SHIFT = 6;
const START = 0;
const END = 8;
const SCALE = 16;
const BOUND = 24;
const FIRST_PLACE = 32;
const SEGMENT_WANTED = 36;
const USES_EDGE = 40;

/** `points` holds two random words for each proposal. */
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
  const shift = 1 + clz(bins);
  for (
    let point = points, end = points + doubles(count), at = proposals;
    point < end;
    point += 8, at += PROPOSAL_BYTES
  ) {
    let segment = <usize>integerAt(guide, <i32>((<u64>load<u32>(point)) >> shift));
    const along = uniformAt(point) * total;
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

/** For an undirected graph without weights. A neighbour takes 2 bytes to the power of `neighbourShift`. */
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
  for (let at = proposals; at < end; at += PROPOSAL_BYTES)
    store<i32>(at, integerAt(members, load<i32>(at, PLACE)), MEMBER);
  for (let at = proposals; at < end; at += PROPOSAL_BYTES) {
    const slot = load<i32>(at, SLOT);
    const member = load<i32>(at, MEMBER);
    const alone = slot >> 31;
    const row = offsets + ((<usize>(member & ~alone)) << 2);
    const edge = load<i32>(row) + slot;
    const exists = ((edge - load<i32>(row, 4)) >> 31) & ~alone;
    store<i32>(at, (member & alone) | (nobody & ~alone & ~exists), PARTNER);
    store<i32>(at, edge | ~exists, SLOT);
  }
  const mask = neighbourShift === 1 ? 0xffff : -1;
  for (let at = proposals; at < end; at += PROPOSAL_BYTES) {
    const edge = load<i32>(at, SLOT);
    const exists = ~(edge >> 31);
    const neighbour = load<i32>(neighbours + <usize>((edge & exists) << neighbourShift));
    store<i32>(at, load<i32>(at, PARTNER) | (neighbour & mask & exists), PARTNER);
  }
}

export function nextHopeful(proposals: usize, start: i32, end: i32, state: usize, members: usize): i32 {
  let i = start;
  for (let at = proposals + <usize>start * PROPOSAL_BYTES; i < end; i++, at += PROPOSAL_BYTES) {
    if (<i32>load<u8>(state + <usize>load<i32>(at, PARTNER)) === load<i32>(at, WANTED)) break;
    if (integerAt(members, load<i32>(at, PLACE)) !== load<i32>(at, MEMBER)) break;
  }
  return i;
}
