/** The one definition of how fast people move, and where to. Every count engine is built from it. */
import type { Flow } from '../model/flows.ts';
import { OUTSIDE } from '../model/transition.ts';
import type { CountState } from './count-state.ts';
import type { Forces } from './forces.ts';
import { type Cell, integer, local, real, type Value } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';
import { type Field, ONE, type Rates } from './rates.ts';

/** A flow's rate in a stratum: for each person, or for an arrival in people. */
export type Hazards = (flow: Flow, stratum: Value) => Value;

/** What leaves a stage of one stratum: by each of its flows, and in all. */
export interface Outflow {
  readonly amounts: readonly Value[];
  readonly total: Value;
}

export class Flows {
  readonly countState: CountState;
  readonly rates: Rates;
  readonly forces: Forces;
  /** Arrivals are shared among strata by size. If nobody is there yet, they all come to the first. */
  private readonly intake: Block | undefined;

  constructor(countState: CountState, rates: Rates, forces: Forces, sizes: Float64Array, memory: Memory) {
    this.countState = countState;
    this.rates = rates;
    this.forces = forces;
    if (countState.stages.arrivals.length === 0 || countState.strata === 1) return;
    const everyone = sizes.reduce((a, b) => a + b);
    this.intake = memory.table(everyone > 0 ? sizes.map((size) => size / everyone) : [1], countState.stride);
  }

  /** The hazard of a flow apart from the force of infection. `own` may stand in for the transition's. */
  hazardOf({ transition, from }: Flow, stratum: Value, own?: Value): Value {
    const hazard = own ?? this.rates.all[transition.index].hazard.at(stratum);
    return from === OUTSIDE && this.intake ? hazard.times(this.intake.at(stratum)) : hazard;
  }

  /** Works out the forces of infection in a vector of counts, and gives the hazards that follow. */
  hazardsIn(vector: Block): Hazards {
    const forces = this.forces.update(vector);
    const uniform = this.rates.all.map(({ hazard }) =>
      hazard.byStratum ? undefined : local(hazard.at(integer(0))),
    );
    return (flow, s) =>
      this.hazardOf(flow, s, uniform[flow.transition.index]).times(forces[flow.transition.index](s));
  }

  /** Where the people of a flow go, and the share that goes to each place. */
  branchesOf({ transition, targets, completes }: Flow): { target: number; share: Field }[] {
    const { shares } = this.rates.all[transition.index];
    return targets.map((target, i) => ({ target, share: completes ? shares[i] : ONE }));
  }

  /**
   * Moves fractions of people out of the stages of one stratum, and adds them to the `totals` of their transitions.
   * `outflowOf` says how many leave a stage with `count` people, or with no count how many arrive. `store` is given
   * each stage's count, outflow and inflow, after all of the stratum has been read.
   */
  transfer(
    vector: Block,
    s: Value,
    totals: readonly Cell[],
    outflowOf: (flows: readonly Flow[], count: Value | undefined) => Outflow,
    store: (stage: number, count: Value, outflow: Value, inflow: Value) => void,
  ): void {
    const { countState } = this;
    const { exits, arrivals } = countState.stages;
    const counts = exits.map((_, stage) => local(countState.at(vector, stage, s)));
    const inflows = exits.map(() => real(0));
    const outflows = [...exits, arrivals].map((flows, stage) => {
      if (flows.length === 0) return real(0);
      const { amounts, total } = outflowOf(flows, counts[stage]);
      flows.forEach((flow, i) => {
        if (flow.completes) totals[flow.transition.index].add(amounts[i]);
        for (const { target, share } of this.branchesOf(flow))
          if (target !== OUTSIDE)
            inflows[target] = local(inflows[target].plus(amounts[i].times(share.at(s))));
      });
      return total;
    });
    counts.forEach((count, stage) => store(stage, count, outflows[stage], inflows[stage]));
  }
}
