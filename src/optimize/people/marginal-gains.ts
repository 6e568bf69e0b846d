import { Dominators, type Outbreak, UNREACHED } from './dominators.ts';

/** The infections that protecting each further person would avert over a set of outbreaks, updated incrementally. */
export class MarginalGains {
  readonly dominators: Dominators;
  private readonly outbreaks: readonly Outbreak[];
  private readonly gains: readonly Int32Array[];
  private readonly blocked: Uint8Array;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;
  private current: readonly number[] = [];

  constructor(outbreaks: readonly Outbreak[], size: number) {
    this.dominators = new Dominators(size + 1);
    this.outbreaks = outbreaks;
    this.gains = outbreaks.map(({ people }) => new Int32Array(people.length));
    this.blocked = new Uint8Array(size + 1);
    this.sums = new Float64Array(size + 1);
    this.squares = new Float64Array(size + 1);
    outbreaks.forEach((_, i) => this.refresh(i));
  }

  /** Protects these people and no others. Only outbreaks that come up to someone who changes are worked out again. */
  protect(people: readonly number[]): void {
    const { blocked, outbreaks, gains, current } = this;
    const wanted = new Set(people);
    const changed = [
      ...current.filter((person) => !wanted.has(person)),
      ...people.filter((person) => !blocked[person]),
    ];
    for (const person of changed) blocked[person] ^= 1;
    this.current = [...people];
    this.dominators.work += people.length;
    outbreaks.forEach((outbreak, i) => {
      const matters = changed.some(
        (person) => (gains[i][outbreak.people.indexOf(person)] ?? UNREACHED) !== UNREACHED,
      );
      this.dominators.work += 2 + (outbreak.people.length >> 5);
      if (matters) this.refresh(i);
    });
  }

  /** The mean infections averted. */
  gainOf(person: number): number {
    return this.sums[person] / this.outbreaks.length;
  }

  /** That less its standard error, so that happening to cut off one or two whole outbreaks counts for little. */
  meritOf(person: number): number {
    const { length } = this.outbreaks;
    const total = this.sums[person];
    return (total - Math.sqrt(Math.max(0, this.squares[person] - total ** 2 / length))) / length;
  }

  /** The unprotected candidates with the most merit, best first. Ties keep their order. */
  best(candidates: readonly number[], count: number): number[] {
    const open = candidates.filter((person) => !this.blocked[person]);
    this.dominators.work += open.length;
    if (count === 1) return [open.reduce((a, b) => (this.meritOf(b) > this.meritOf(a) ? b : a))];
    return open.sort((a, b) => this.meritOf(b) - this.meritOf(a)).slice(0, count);
  }

  private refresh(index: number): void {
    this.enter(index, -1);
    this.dominators.gains(this.outbreaks[index], this.blocked, this.gains[index]);
    this.enter(index, 1);
  }

  private enter(index: number, sign: number): void {
    const { sums, squares } = this;
    const { people } = this.outbreaks[index];
    const gains = this.gains[index];
    for (let node = 1; node < people.length; node++) {
      const gain = gains[node];
      if (gain <= 0) continue;
      sums[people[node]] += sign * gain;
      squares[people[node]] += sign * gain * gain;
    }
  }
}
