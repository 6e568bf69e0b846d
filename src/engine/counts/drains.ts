/**
 * The loops that move people in an Euler step. Each adds up what it moved and what it left in `tally`. Every fourth
 * stratum goes into the same partial sum, as in the kernels, and the last few strata come after.
 */
import { kernelsFor } from '../../simd/arena.ts';

export const MOVED = 0;
export const LEFT = 1;
/** The largest share of a stratum that was asked for; above 1, the step was too long. */
export const GREATEST = 2;

/** The same share of every stratum. */
export function drainEvenly(
  people: Float64Array,
  receiver: Float64Array,
  asked: number,
  tally: Float64Array,
): void {
  const share = Math.min(1, asked);
  const drain = (start: number, end: number, stride: number): number => {
    let sum = 0;
    for (let s = start; s < end; s += stride) {
      const count = people[s];
      people[s] = count - share * count;
      receiver[s] += share * count;
      sum += count;
    }
    return sum;
  };
  const fours = people.length & ~3;
  const most =
    kernelsFor(people, receiver)?.drainEvenly(people.byteOffset, receiver.byteOffset, share, fours) ??
    drain(0, fours, 4) + drain(1, fours, 4) + drain(2, fours, 4) + drain(3, fours, 4);
  const total = most + drain(fours, people.length, 1);
  tally[MOVED] = share * total;
  tally[LEFT] = total - share * total;
  tally[GREATEST] = total > 0 ? asked : 0;
}

/** A share of each stratum: `factor` times its entry in `shares`. */
export function drainBy(
  people: Float64Array,
  receiver: Float64Array,
  factor: number,
  shares: Float64Array,
  tally: Float64Array,
): void {
  const drain = (start: number, end: number, stride: number): void => {
    let moved = 0;
    let left = 0;
    for (let s = start; s < end; s += stride) {
      const count = people[s];
      const asked = count > 0 ? shares[s] * factor : 0;
      if (asked > tally[GREATEST]) tally[GREATEST] = asked;
      const flow = (asked > 1 ? 1 : asked) * count;
      people[s] = count - flow;
      receiver[s] += flow;
      moved += flow;
      left += count - flow;
    }
    tally[MOVED] += moved;
    tally[LEFT] += left;
  };
  const fours = people.length & ~3;
  const kernels = kernelsFor(people, receiver, shares, tally);
  tally[MOVED] = tally[LEFT] = tally[GREATEST] = 0;
  if (kernels)
    kernels.drainBy(
      people.byteOffset,
      receiver.byteOffset,
      factor,
      shares.byteOffset,
      fours,
      tally.byteOffset,
    );
  else for (let start = 0; start < 4; start++) drain(start, fours, 4);
  drain(fours, people.length, 1);
}
