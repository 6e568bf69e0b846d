import type { People } from './people.ts';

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

  /** Call before anything has happened to `people`. */
  constructor(people: People, withChanges: boolean, isRequested: boolean) {
    const { model, state, isolation, graph } = people;
    this.isRequested = isRequested;
    this.isInfected = model.compartments.map((_, c) => model.infected.includes(c));
    this.changes = withChanges ? [] : undefined;
    const noteChange = (node: number): void => {
      const isCutOff = isolation.isolatorsOf(node) !== 0;
      if (this.isWhole) this.changes?.push({ day: people.now, node, compartment: state[node], isCutOff });
    };
    for (let node = 0; node < graph.size; node++) {
      this.noteMove(0, node, state[node], -1, -1);
      noteChange(node);
    }
    people.onMove((node, _, transition, infector) =>
      this.noteMove(people.now, node, state[node], infector, transition),
    );
    if (withChanges) people.changed.subscribe(noteChange);
  }

  /** A log that nobody asked for is given up when it gets long. */
  get isWhole(): boolean {
    return this.isRequested || (this.changes?.length ?? 0) < MOST_UNREQUESTED;
  }

  /** Within a step, an infection comes before the infector's own change. */
  private noteMove(day: number, node: number, to: number, infector: number, transition: number): void {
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
