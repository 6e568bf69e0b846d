import { OUTSIDE, type Transition } from '../../model/transition.ts';
import type { Census } from './census.ts';
import type { Kinetics } from './kinetics.ts';
import type { Rate, Rates } from './rates.ts';

/** One arrow between two slots; -1 stands for the outside, or for no total. */
interface Arrow {
  readonly transition: Transition;
  readonly from: number;
  readonly to: number;
  readonly total: number;
  readonly share: Float64Array;
  readonly hazard: Float64Array;
  /** Where its infectious contacts are kept; at 0 is the 1 for all but contagions. */
  readonly force: number;
}

const WHOLE = Float64Array.of(1);

/** For a single stratum, where the loops of StrataKinetics would cost several times the arithmetic. */
export class ScalarKinetics implements Kinetics {
  /** The last transition whose outflow was held to the cap. */
  capped: Transition | undefined;
  readonly arrows: Arrow[];
  readonly sources: { force: number; slot: number; weights: Float64Array; source: number }[];
  private readonly livingSlots: number[];
  readonly contacts: number;
  private readonly forces: Float64Array;
  private readonly outflows: Float64Array;

  constructor(census: Census, rates: Rates, contacts: number) {
    const { firstSlots, compartmentOf, totalsAt, model } = census;
    const slots = [...compartmentOf.keys()];
    const arrowsOf = (rate: Rate, from: number, onward: number): Arrow[] => {
      const { transition, hazard, shares } = rate;
      const arrow = (to: number, total: number, share: Float64Array): Arrow => ({
        transition,
        from,
        to,
        total,
        share,
        hazard: hazard.values,
        force: rates.contagions.indexOf(rate) + 1,
      });
      if (onward >= 0) return [arrow(onward, -1, WHOLE)];
      return transition.branches.map(({ to }, i) =>
        arrow(to === OUTSIDE ? -1 : firstSlots[to], totalsAt + transition.index, shares[i].values),
      );
    };
    this.arrows = [
      ...census.passages
        .flat()
        .flatMap(({ transition, slot, onward }) => arrowsOf(rates.all[transition.index], slot, onward)),
      ...census.arrivals.flatMap(({ index }) => arrowsOf(rates.all[index], -1, -1)),
    ];
    this.sources = rates.contagions.flatMap(({ transition, weights }, i) =>
      transition.sources.flatMap(({ compartment }, source) =>
        slots
          .filter((slot) => compartmentOf[slot] === compartment)
          .map((slot) => ({ force: i + 1, slot, weights, source })),
      ),
    );
    this.livingSlots = slots.filter((slot) => !model.dead[compartmentOf[slot]]);
    this.contacts = contacts;
    this.forces = new Float64Array(rates.contagions.length + 1).fill(1);
    this.outflows = new Float64Array(slots.length);
  }

  /** No slot loses more than `cap` times its content per day. */
  slopeAt(state: Float64Array, slope: Float64Array, cap = Infinity): void {
    const { arrows, sources, livingSlots, forces, outflows } = this;
    let living = 0;
    for (let i = 0; i < livingSlots.length; i++) living += state[livingSlots[i]];
    const dilution = living > 1e-200 ? this.contacts / living : 0;
    for (let i = 1; i < forces.length; i++) forces[i] = 0;
    for (let i = 0; i < sources.length; i++) {
      const { force, slot, weights, source } = sources[i];
      forces[force] += weights[source] * state[slot] * dilution;
    }
    for (let i = 0; i < slope.length; i++) slope[i] = 0;
    if (cap < Infinity) {
      for (let i = 0; i < outflows.length; i++) outflows[i] = 0;
      for (let i = 0; i < arrows.length; i++) {
        const { from, hazard, share, force } = arrows[i];
        if (from >= 0) outflows[from] += hazard[0] * share[0] * forces[force];
      }
    }
    for (let i = 0; i < arrows.length; i++) {
      const { from, to, total, hazard, share, force } = arrows[i];
      let flow = hazard[0] * share[0] * forces[force];
      if (from >= 0) {
        flow *= state[from];
        if (outflows[from] > cap) {
          flow *= cap / outflows[from];
          if (flow > 0) this.capped = arrows[i].transition;
        }
        slope[from] -= flow;
      }
      if (to >= 0) slope[to] += flow;
      if (total >= 0) slope[total] += flow;
    }
  }
}
