import { cached } from '../base/cached.ts';
import type { CountState } from './count-state.ts';
import { type Cell, local, range, type Value } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';

/** People on their way to another stratum. They wait until all strata have been gone through, so that nobody moves twice. */
export class Relocations {
  private readonly countState: CountState;
  private readonly memory: Memory;
  /** By the table of destinations and then by the stage that they will enter, those who left each stratum. */
  private readonly waiting = new Map<Int32Array | undefined, Map<number, Block>>();

  constructor(countState: CountState, memory: Memory) {
    this.countState = countState;
    this.memory = memory;
  }

  /** Without `becomes`, they come back to the same stratum. */
  add(becomes: Int32Array | undefined, stage: number, stratum: Value, people: Value): void {
    const stages = cached(this.waiting, becomes, () => new Map<number, Block>());
    cached(stages, stage, () => this.memory.reals('work', this.countState.stride))
      .at(stratum)
      .add(people);
  }

  /** Adds everyone who waits to the cell for their stage and stratum. Call this after all code that adds has been written. */
  settle(cellAt: (stage: number, stratum: Value) => Cell): void {
    for (const [becomes, stages] of this.waiting) {
      const destinations = becomes && this.memory.table(becomes);
      range(0, this.countState.strata, (s) => {
        const target = destinations ? local(destinations.at(s)) : s;
        for (const [stage, block] of stages) {
          cellAt(stage, target).add(block.at(s));
          block.at(s).set(0);
        }
      });
    }
  }
}
