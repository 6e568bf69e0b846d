/** An infection. A first case, or one brought in by an intervention, has no infector and the transition -1. */
export interface Infection {
  readonly day: number;
  readonly node: number;
  /** The position of the infection that caused this one, or -1. */
  readonly parent: number;
  readonly transition: number;
  offspring: number;
  /** Whether the person may still infect others. */
  open: boolean;
}

/** A change in a person's compartment or isolation. */
export interface Change {
  readonly day: number;
  readonly node: number;
  readonly compartment: number;
  readonly isCutOff: boolean;
}

const MOST_UNREQUESTED = 100_000;

/** The infections of one replicate. It grows with events, so it is kept only on request or for a small graph. */
export class InfectionLog {
  readonly infections: Infection[] = [];
  readonly changes: Change[] | undefined;
  private readonly isInfected: readonly boolean[];
  private readonly isRequested: boolean;
  private readonly current = new Map<number, number>();

  constructor(isInfected: readonly boolean[], withChanges: boolean, isRequested: boolean) {
    this.isRequested = isRequested;
    this.isInfected = isInfected;
    this.changes = withChanges ? [] : undefined;
  }

  /** A log that nobody asked for is given up when it gets long. */
  get isWhole(): boolean {
    return this.isRequested || (this.changes?.length ?? 0) < MOST_UNREQUESTED;
  }

  noteChange(change: Change): void {
    if (this.isWhole) this.changes?.push(change);
  }

  /** Call for every change of compartment, before the infector's own change in the same step. */
  noteMove(day: number, node: number, to: number, infector: number, transition: number): void {
    if (!this.isWhole) return;
    const ongoing = this.infections[this.current.get(node) ?? -1] as Infection | undefined;
    if (infector < 0 && ongoing?.open) {
      ongoing.open = this.isInfected[to];
    } else if (infector >= 0 || this.isInfected[to]) {
      if (ongoing) ongoing.open = false;
      const parent = this.current.get(infector) ?? -1;
      if (parent >= 0) this.infections[parent].offspring++;
      this.current.set(node, this.infections.length);
      this.infections.push({
        day,
        node,
        parent,
        transition: infector < 0 ? -1 : transition,
        offspring: 0,
        open: this.isInfected[to],
      });
    }
  }
}
