/** The loops of engine/network/plain-events.ts, which names the fields of the context and of the log. */
import {
  FIRST_PLACE,
  LIST,
  MEMBER,
  PARTNER,
  PLACE,
  PLAIN_TRANSITION,
  PROPOSAL_BYTES,
  ROLE,
  SEGMENT,
  SEGMENT_SHIFT,
  SLOT,
  TIME,
  WANTED,
} from './records';
import { doubles, integerAt, setIntegerAt } from './vectors';

const PROPOSALS = 0;
const SEGMENTS = 1;
const STATE = 2;
const MEMBERS = 3;
const POSITIONS = 4;
const CLASS_OF = 5;
const STARTS = 6;
const SIZES = 7;
const LIMITS = 8;
const TARGETS = 9;
const TALLIES = 10;
const LOG = 11;
const DUE_TIMES = 12;
const DUE_EVENTS = 13;
const VISITS = 14;
const HOLDS = 15;
const OFFSETS = 16;
const NEIGHBOURS = 17;
const NEIGHBOUR_SHIFT = 18;
const CLASS_COUNT = 19;
const TRANSITIONS = 20;
const HAS_LAYERS = 21;
const RELEASE = 22;
const REACHED = 23;
const FIRST_DUE = 24;
const OUTGROWN = 25;

const LOG_BYTES: usize = 24;
const INWARD = 2;

function address(context: usize, field: i32): usize {
  return <usize>integerAt(context, field);
}

/**
 * Goes through proposals and due events in order of time, up to `limit`, and stops at the first that is not plain or
 * after `most` moves. Returns the number of moves, which are in the log.
 */
export function runPlain(context: usize, start: i32, count: i32, firstDue: i32, limit: f64, most: i32): i32 {
  const state = address(context, STATE);
  const members = address(context, MEMBERS);
  const sizes = address(context, SIZES);
  const end = address(context, PROPOSALS) + <usize>count * PROPOSAL_BYTES;
  let at = address(context, PROPOSALS) + <usize>start * PROPOSAL_BYTES;
  let due = firstDue;
  let dueTime = due < 0 ? Infinity : load<f64>(address(context, DUE_TIMES) + doubles(due));
  let next = min(limit, dueTime);
  let log = address(context, LOG);
  let moves = 0;
  let outgrown = 0;
  while (at < end) {
    let time = load<f64>(at, TIME);
    let node: i32;
    let transition: i32;
    if (time < next) {
      const place = load<i32>(at, PLACE);
      const member = integerAt(members, place);
      let partner = load<i32>(at, PARTNER);
      if (member !== load<i32>(at, MEMBER)) {
        const slot = load<i32>(at, SLOT);
        partner = member;
        if (slot >= 0) {
          if (address(context, OFFSETS) === 0) break;
          const row = address(context, OFFSETS) + ((<usize>member) << 2);
          const edge = load<i32>(row) + slot;
          if (edge >= load<i32>(row, 4)) {
            at += PROPOSAL_BYTES;
            continue;
          }
          const shift = integerAt(context, NEIGHBOUR_SHIFT);
          partner =
            load<i32>(address(context, NEIGHBOURS) + <usize>(edge << shift)) & (shift === 1 ? 0xffff : -1);
        }
      }
      if (<i32>load<u8>(state + <usize>partner) !== load<i32>(at, WANTED)) {
        at += PROPOSAL_BYTES;
        continue;
      }
      const segment = address(context, SEGMENTS) + <usize>(load<i32>(at, SEGMENT) << SEGMENT_SHIFT);
      if (place >= load<i32>(segment, FIRST_PLACE) + integerAt(sizes, load<i32>(segment, LIST))) {
        at += PROPOSAL_BYTES;
        continue;
      }
      const holds = address(context, HOLDS);
      if (
        holds !== 0 &&
        (integerAt(holds, member) | integerAt(holds, partner)) !== 0 &&
        load<i32>(at, SLOT) >= 0
      ) {
        if (integerAt(context, HAS_LAYERS)) break;
        at += PROPOSAL_BYTES;
        continue;
      }
      transition = load<i32>(segment, PLAIN_TRANSITION);
      if (transition < 0 || moves === most) break;
      const inward = (INWARD - 1 - load<i32>(segment, ROLE)) >> 31;
      node = (member & inward) | (partner & ~inward);
      at += PROPOSAL_BYTES;
    } else {
      if (!(dueTime < limit) || moves === most) break;
      const event = address(context, DUE_EVENTS) + ((<usize>due) << 4);
      const following = load<f64>(address(context, DUE_TIMES) + doubles(due + 1));
      transition = load<i32>(event);
      node = load<i32>(event, 4);
      const isRelease = transition === integerAt(context, RELEASE);
      if (isRelease) {
        const holds = integerAt(address(context, HOLDS), node);
        if (!(holds & (1 << load<i32>(event, 8)))) break;
        setIntegerAt(address(context, HOLDS), node, holds ^ (1 << load<i32>(event, 8)));
      } else {
        // Moves at one instant are observed together.
        if (following === dueTime || transition >= integerAt(context, TRANSITIONS)) break;
        if (integerAt(address(context, TARGETS), transition) < 0) break;
        if (integerAt(address(context, VISITS), node) !== load<i32>(event, 8)) break;
      }
      time = dueTime;
      dueTime = following;
      next = following < limit ? following : limit;
      due++;
      if (isRelease) continue;
    }

    const visits = address(context, VISITS);
    if (visits !== 0) {
      const visit = integerAt(visits, node) + 1;
      setIntegerAt(visits, node, visit);
      store<i32>(log, visit, 16);
    }
    const to = integerAt(address(context, TARGETS), transition);
    const positions = address(context, POSITIONS);
    const starts = address(context, STARTS);
    const classes = integerAt(context, CLASS_COUNT);
    const kind = <i32>load<u8>(address(context, CLASS_OF) + <usize>node);
    const left = <i32>load<u8>(state + <usize>node) * classes + kind;
    const remaining = integerAt(sizes, left) - 1;
    setIntegerAt(sizes, left, remaining);
    const last = integerAt(members, integerAt(starts, left) + remaining);
    const position = integerAt(positions, node);
    setIntegerAt(members, position, last);
    setIntegerAt(positions, last, position);
    const joined = to * classes + kind;
    const size = integerAt(sizes, joined);
    setIntegerAt(sizes, joined, size + 1);
    setIntegerAt(members, integerAt(starts, joined) + size, node);
    setIntegerAt(positions, node, integerAt(starts, joined) + size);
    store<u8>(state + <usize>node, to);

    const tallies = address(context, TALLIES);
    setIntegerAt(tallies, transition, integerAt(tallies, transition) + 1);
    store<f64>(log, time);
    store<i32>(log, transition, 8);
    store<i32>(log, node, 12);
    log += LOG_BYTES;
    moves++;
    if (size >= integerAt(address(context, LIMITS), joined)) {
      outgrown = 1;
      break;
    }
  }
  setIntegerAt(context, REACHED, <i32>((at - address(context, PROPOSALS)) / PROPOSAL_BYTES));
  setIntegerAt(context, FIRST_DUE, due);
  setIntegerAt(context, OUTGROWN, outgrown);
  return moves;
}

/**
 * The highest that a running sum gets over the moves of a log, if each adds the entry of `changes` for its transition.
 * It comes as that height times `room`, plus the places that are left in the room after the first move to reach it.
 */
export function highestIn(log: usize, moves: i32, changes: usize, room: i32): i32 {
  let highest = i32.MIN_VALUE;
  for (let at = log, end = log + <usize>moves * LOG_BYTES, key = room; at < end; at += LOG_BYTES) {
    key += integerAt(changes, load<i32>(at, 8)) * room - 1;
    highest += (key - highest) & -i32(key > highest);
  }
  return highest;
}
