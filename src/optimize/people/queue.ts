import { doubled } from '../../base/scratch.ts';

/** People by time, earliest first: a binary heap. */
export class Queue {
  length = 0;
  private times = new Float64Array(64);
  private people = new Int32Array(64);

  add(time: number, person: number): void {
    if (this.length === this.times.length)
      [this.times, this.people] = [doubled(this.times), doubled(this.people)];
    const { times, people } = this;
    let at = this.length++;
    for (let above = (at - 1) >> 1; at > 0 && times[above] > time; at = above, above = (at - 1) >> 1) {
      times[at] = times[above];
      people[at] = people[above];
    }
    times[at] = time;
    people[at] = person;
  }

  take(): number {
    const { times, people } = this;
    const first = people[0];
    const last = --this.length;
    let at = 0;
    for (let below = 1; below < last; at = below, below = 2 * at + 1) {
      // A branch here would be mispredicted half of the time.
      below += Number(below + 1 < last) & Number(times[below + 1] < times[below]);
      if (times[below] >= times[last]) break;
      times[at] = times[below];
      people[at] = people[below];
    }
    times[at] = times[last];
    people[at] = people[last];
    return first;
  }
}
