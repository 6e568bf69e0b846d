/** The one definition of how fast people move, and where to. Every count engine is built from it. */
import { type Flow, intakeOf } from '../model/flows.ts';
import { OUTSIDE } from '../model/transition.ts';
import type { CountState } from './count-state.ts';
import type { Forces } from './forces.ts';
import { type Cell, integer, local, range, real, type Value } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';
import { type Field, ONE, type Rates } from './rates.ts';
import { Relocations } from './relocations.ts';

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
  /** Whether `settle` changes anything. */
  readonly settles: boolean;
  /** By transition, the share of an arrival that each stratum gets. */
  private readonly intakes = new Map<number, Block>();
  private readonly relocations: Relocations;

  constructor(countState: CountState, rates: Rates, forces: Forces, sizes: Float64Array, memory: Memory) {
    const { transitions, quantities, layout } = countState.model;
    this.countState = countState;
    this.rates = rates;
    this.forces = forces;
    this.relocations = new Relocations(countState, memory);
    this.settles = quantities.length > 0 || transitions.some(({ becomes }) => becomes);
    let bySize: Block | undefined;
    for (const { transition } of countState.strata > 1 ? countState.stages.arrivals : []) {
      const make = (): Block => memory.table(intakeOf(transition, sizes, layout), countState.stride);
      this.intakes.set(transition.index, transition.strata ? make() : (bySize ??= make()));
    }
  }

  /** The hazard of a flow apart from the force of infection. `own` may stand in for the transition's. */
  hazardOf({ transition }: Flow, stratum: Value, own?: Value): Value {
    const hazard = own ?? this.rates.all[transition.index].hazard.at(stratum);
    return hazard.times(this.intakes.get(transition.index)?.at(stratum) ?? 1);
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

  /** Sends people who leave a stratum by a flow to a stage: by `stay` if they keep their labels, and otherwise on their way. */
  send(
    flow: Flow,
    stage: number,
    s: Value,
    people: Value,
    stay: (stage: number, people: Value) => void,
  ): void {
    const isTally = flow.tallies.includes(stage);
    if (stage === OUTSIDE) return;
    if (flow.becomes && (!isTally || flow.transition.strain))
      this.relocations.add(flow.becomes, stage, s, people);
    else stay(stage, people);
  }

  /** Ends a pass over the strata: people reach their new labels, and quantities change for `days`. */
  settle(cellAt: (stage: number, stratum: Value) => Cell, days: Value): void {
    const { model, stages, strata } = this.countState;
    this.relocations.settle(cellAt);
    model.quantities.forEach(({ state }, q) =>
      range(0, strata, (s) => cellAt(stages.first[state], s).add(this.rates.changes[q].at(s).times(days))),
    );
  }

  /**
   * Moves fractions of people out of the stages of one stratum, and adds them to the `totals` of their transitions.
   * `outflowOf` says how many leave a stage with `count` people, or with no count how many arrive. `store` is given
   * each stage's count, outflow and inflow, after all of the stratum has been read. `settle` must follow the last.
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
        for (const { target, share } of [
          ...this.branchesOf(flow),
          ...flow.tallies.map((target) => ({ target, share: ONE })),
        ])
          this.send(
            flow,
            target,
            s,
            amounts[i].times(share.at(s)),
            (to, people) => (inflows[to] = local(inflows[to].plus(people))),
          );
      });
      return total;
    });
    counts.forEach((count, stage) => store(stage, count, outflows[stage], inflows[stage]));
  }
}
