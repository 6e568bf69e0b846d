/** The loops that move people in an Euler step. Each adds up what it moved and what it left in `tally`. */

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
  let total = 0;
  for (let s = 0; s < people.length; s++) {
    const count = people[s];
    if (count === 0) continue;
    const flow = share * count;
    people[s] = count - flow;
    receiver[s] += flow;
    total += count;
  }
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
  let moved = 0;
  let left = 0;
  let greatest = 0;
  for (let s = 0; s < people.length; s++) {
    let count = people[s];
    let share = shares[s];
    if (share !== 0) {
      share *= factor;
      if (share > 1) {
        if (count > 0 && share > greatest) greatest = share;
        share = 1;
      }
      const flow = share * count;
      people[s] = count -= flow;
      receiver[s] += flow;
      moved += flow;
    }
    left += count;
  }
  tally[MOVED] = moved;
  tally[LEFT] = left;
  tally[GREATEST] = greatest;
}
