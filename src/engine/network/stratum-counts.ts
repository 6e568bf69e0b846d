import type { Formula } from '../../scenario/expression/formula.ts';
import type { People } from './people.ts';

interface Count {
  readonly register: number;
  /** -1 for the living. */
  readonly compartment: number;
  readonly covers: readonly boolean[];
}

/** Keeps the counts and running totals of people with some labels. Counts that nothing watches are made when they are read. */
export class StratumCounts {
  private readonly people: People;
  private readonly registers: Float64Array;
  private readonly unwatched: readonly Count[];

  constructor(people: People, registers: Float64Array) {
    const { layout, transitions } = people.model;
    const all = layout.stratumCounts.map(({ register, compartment, strata }): Count => {
      const covers = new Array<boolean>(layout.context.dimensions.count).fill(false);
      for (const stratum of strata) covers[stratum] = true;
      return { register, compartment, covers };
    });
    const counts = all.filter(({ compartment }) => compartment < layout.states.length);
    const watched = counts.filter(({ register }) => layout.isWatched(register));
    this.people = people;
    this.registers = registers;
    this.unwatched = counts.filter((count) => !watched.includes(count));
    if (watched.length > 0) {
      this.recount(watched);
      people.changing.subscribe((node) => this.add(watched, node, -1));
      people.changed.subscribe((node) => this.add(watched, node, 1));
    }
    for (const { register, compartment, covers } of all.filter((count) => !counts.includes(count))) {
      const names = layout.tallies[compartment - layout.states.length];
      const totals = [
        ...transitions.flatMap(({ name, index }) => (names.includes(name) ? [layout.totals + index] : [])),
        ...names.flatMap((name) => layout.counterSets.get(name)?.total ?? []),
      ];
      people.counted.subscribe((total, node) => {
        if (totals.includes(total) && covers[people.stratumOf(node)]) registers[register]++;
      });
    }
  }

  /** Makes sure that the counts which a formula reads are current. */
  prepareFor({ reads }: Formula): void {
    if (this.unwatched.length > 0) this.recount(this.unwatched.filter(({ register }) => reads.has(register)));
  }

  private recount(counts: readonly Count[]): void {
    for (const { register } of counts) this.registers[register] = 0;
    for (let node = 0; counts.length > 0 && node < this.people.graph.size; node++) this.add(counts, node, 1);
  }

  private add(counts: readonly Count[], node: number, by: number): void {
    const { people } = this;
    for (let i = 0; i < counts.length; i++) {
      const { register, compartment, covers } = counts[i];
      if (
        covers[people.stratumOf(node)] &&
        (compartment < 0 ? people.isAlive(node) : compartment === people.state[node])
      )
        this.registers[register] += by;
    }
  }
}
