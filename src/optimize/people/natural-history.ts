/** The course of one person's illness, drawn at the rates of day 0 and by the rules of the scenario's engine. */
import type { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import type { Model } from '../../model/model.ts';
import { read } from '../../model/coefficient.ts';
import { branchAt, CERTAIN, factorsOf, isContagion, type Transition } from '../../model/transition.ts';

/** A compartment, for the people of one group. */
interface Stage {
  readonly infectiousness: number;
  readonly isolation: number;
  readonly rated: readonly { readonly transition: Transition; readonly hazard: number }[];
  readonly leaving: number;
  readonly timed: readonly Transition[];
}

export class NaturalHistory {
  /** By group, the hazard of catching it from one contact of weight 1. */
  readonly susceptibility: readonly number[];
  /** The infectious spells of the last course drawn: the start, the end and the infectiousness of each. */
  private readonly spells: number[] = [];
  private length = 0;
  /** By group and compartment. Undefined where there is no more infection to pass on. */
  private readonly stages: readonly (readonly (Stage | undefined)[])[];
  private readonly registers: Float64Array;
  private readonly step: number | undefined;
  private readonly days: number;

  constructor(model: Model, contagion: Transition, counts: readonly number[], days: number) {
    const { layout, transitions, interventions, compartments, infected, dead } = model;
    const registers = layout.registersWith(counts, dead);
    for (const { counters, schedule } of interventions)
      registers[counters.active] = Number(schedule.start <= 0 && !schedule.switchOn);
    const groups = Array.from({ length: layout.context.dimensions.count }, (_, group) => group);
    const capped = (value: number): number => Math.min(CERTAIN, value);
    const hazardOf = (transition: Transition, group: number): number =>
      factorsOf(transition, -1).reduce(
        (product, { coefficient }) => product * capped(read(coefficient, registers, group)),
        1,
      );
    const stageOf = (compartment: number, group: number): Stage => {
      const exits = transitions.filter((each) => each.from === compartment && !isContagion(each));
      const rated = exits
        .filter(({ duration }) => !duration)
        .map((transition) => ({ transition, hazard: hazardOf(transition, group) }));
      const source = contagion.sources.find((each) => each.compartment === compartment);
      const isolations = interventions.map((each) =>
        each.type === 'isolate' && each.hazard && each.who.includes(compartment)
          ? capped(read(each.hazard, registers, group))
          : 0,
      );
      return {
        infectiousness: source ? read(source.weight, registers) : 0,
        isolation: sum(isolations),
        rated,
        leaving: sum(rated.map(({ hazard }) => hazard)),
        timed: exits.filter(({ duration }) => duration),
      };
    };
    this.susceptibility = groups.map((group) => hazardOf(contagion, group));
    this.stages = groups.map((group) =>
      compartments.map((_, c) => (infected.includes(c) ? stageOf(c, group) : undefined)),
    );
    this.registers = registers;
    this.step = layout.context.step;
    this.days = days;
  }

  /** Where a transition takes someone. */
  target(transition: Transition, group: number, random: Random): number {
    const { branches } = transition;
    return branches[branches.length > 1 ? branchAt(transition, this.registers, group, random.uniform()) : 0]
      .to;
  }

  /** Draws a course from entering a compartment. Returns its infectiousness, added up over time. */
  draw(compartment: number, group: number, random: Random): number {
    const { spells, days } = this;
    const stages = this.stages[group];
    let total = 0;
    this.length = 0;
    for (let stage = stages[compartment], now = 0; stage && now < days;) {
      let next: Transition | undefined;
      let stay = Infinity;
      for (const transition of stage.timed) {
        const duration = transition.duration?.sample(random) ?? Infinity;
        if (duration >= stay) continue;
        stay = duration;
        next = transition;
      }
      stay = this.rounded(stay, random);
      // Within a step, isolation comes first, then hazards, and then the ends of durations.
      const wait = this.waitFor(stage.leaving, random);
      if (wait <= stay && wait < Infinity) {
        let rest = stage.rated.length > 1 ? random.uniform() * stage.leaving : 0;
        next = (stage.rated.find(({ hazard }) => (rest -= hazard) < 0) ?? stage.rated[0]).transition;
        stay = wait;
      }
      const free = this.waitFor(stage.isolation, random);
      const end = Math.min(days, now + Math.min(stay, free));
      if (stage.infectiousness > 0) {
        spells[this.length++] = now;
        spells[this.length++] = end;
        spells[this.length++] = stage.infectiousness;
        total += (end - now) * stage.infectiousness;
      }
      if (free <= stay || !next) break;
      now = end;
      stage = stages[this.target(next, group, random)];
    }
    return total;
  }

  /** The days into the last course at which its infectiousness adds up to `dose`. */
  timeOf(dose: number): number {
    const { spells, step } = this;
    let rest = dose;
    let at = 0;
    for (; at < this.length - 3 && rest >= (spells[at + 1] - spells[at]) * spells[at + 2]; at += 3)
      rest -= (spells[at + 1] - spells[at]) * spells[at + 2];
    const wait = rest / spells[at + 2];
    return spells[at] + (step === undefined ? wait : step * (Math.floor(wait / step) + 1));
  }

  private waitFor(hazard: number, random: Random): number {
    const { step } = this;
    if (hazard === 0) return Infinity;
    const wait = random.exponential() / hazard;
    return step === undefined ? wait : step * (Math.floor(wait / step) + 1);
  }

  /** Whole steps, one at least, rounded at random so as to keep the mean. */
  private rounded(days: number, random: Random): number {
    const { step } = this;
    return step === undefined ? days : step * Math.max(1, Math.floor(days / step + random.uniform()));
  }
}
