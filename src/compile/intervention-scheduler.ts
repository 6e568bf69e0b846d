import type { Intervention, Move } from '../model/interventions.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import { type Cell, local, repeat, truth, type Value, when } from './language/code.ts';
import type { Memory } from './language/memory.ts';
import type { Terms } from './terms.ts';

/** What interventions do to a population. */
export interface Actions {
  /** Gives how many moved, and how many more were asked for. */
  readonly move: (move: Move) => { moved: Value; unmet: Value };
  /** The living people whom an intervention covers. */
  readonly livingIn: (intervention: Intervention) => Value;
  /** Told that an intervention has come on or gone off. */
  readonly switched: (intervention: Intervention, on: boolean) => void;
}

interface Switch {
  readonly intervention: Intervention;
  readonly start: Value;
  readonly end: Value;
  readonly duration: Value;
  readonly active: Cell;
  /** When it last came on. */
  readonly onSince: Cell;
  /** 1 once it has been on, or its start has passed without its coming on. */
  readonly isSpent: Cell;
  /** The first day whose batch has not been moved. */
  readonly nextBatch: Cell;
}

/** A condition whose coming true calls for `act`, while `isArmed` is 1. */
export interface Trigger {
  readonly formula: Formula;
  readonly isArmed: Cell;
}

/** Switches interventions on and off, by date and by trigger, and carries out their daily batches. */
export class InterventionScheduler {
  /** The next time at which `act` is due, unless a trigger fires first. */
  readonly nextChange: Cell;
  readonly triggers: readonly Trigger[];
  private readonly switches: readonly Switch[];
  private readonly terms: Terms;

  constructor(interventions: readonly Intervention[], terms: Terms, memory: Memory) {
    this.terms = terms;
    this.nextChange = memory.cell('state', interventions.length > 0 ? 0 : Infinity);
    this.switches = interventions.map((intervention) => {
      const { schedule, counters } = intervention;
      const window = memory.reals('state', 3, () => [schedule.start, schedule.end, schedule.duration]);
      const [start, end, duration] = [0, 1, 2].map((i) => window.at(i));
      const [onSince, isSpent, nextBatch] = [0, 0, 0].map(() => memory.cell('state'));
      const active = terms.registers.at(counters.active);
      return { intervention, start, end, duration, active, onSince, isSpent, nextBatch };
    });
    this.triggers = interventions
      .flatMap(({ schedule }) => [schedule.switchOn ?? [], schedule.switchOff ?? []].flat())
      .map((formula) => ({ formula, isArmed: memory.cell('state') }));
  }

  anyTriggerHolds(): Value {
    return this.triggers.reduce(
      (any, { formula, isArmed }) => local(any.or(isArmed.is('>', 0).and(this.terms.holds(formula.term)))),
      truth(false),
    );
  }

  /** One intervention may set off another. Each switches on at most once in an instant, so that this ends. */
  act(actions: Actions): void {
    const { time } = this.terms;
    const hasStarted = this.switches.map(() => local(truth(false)));
    repeat((exit) => {
      const hasChanged = local(truth(false));
      this.switches.forEach((each, i) => {
        const { intervention, active, nextBatch } = each;
        when(active.is('>', 0), () =>
          when(this.isOver(each), () => {
            this.flip(each, false, actions);
            hasChanged.set(1);
          }),
        );
        when(this.isReady(each).and(hasStarted[i].not()), () =>
          when(this.isDue(each), () => {
            hasStarted[i].set(1);
            this.flip(each, true, actions);
            hasChanged.set(1);
          }),
        );
        if (!isDaily(intervention)) return;
        when(active.is('>', 0).and(time.is('>=', nextBatch)), () => {
          nextBatch.set(time.apply('floor').plus(1));
          if (intervention.type !== 'move') return this.countScaling(intervention, true, actions);
          this.move(intervention, actions);
          if (this.triggers.length > 0) hasChanged.set(1);
        });
      });
      when(hasChanged.not(), exit);
    });
    this.lookAhead();
  }

  private holds(condition: Formula | undefined): Value {
    return condition ? this.terms.holds(condition.term) : truth(false);
  }

  private isOver({ intervention, end, duration, onSince }: Switch): Value {
    return this.terms.time
      .is('>=', end.atMost(onSince.plus(duration)))
      .or(this.holds(intervention.schedule.switchOff));
  }

  /** Whether it is off and may yet come on. */
  private isReady({ intervention, active, isSpent, end }: Switch): Value {
    const isOff = active.is('==', 0).and(this.terms.time.is('<', end));
    return intervention.schedule.once ? isOff.and(isSpent.is('==', 0)) : isOff;
  }

  private isDue({ intervention: { schedule }, start }: Switch): Value {
    const isWanted = schedule.switchOn ? this.holds(schedule.switchOn) : this.holds(schedule.switchOff).not();
    return this.terms.time.is('>=', start).and(isWanted);
  }

  private flip(each: Switch, on: boolean, actions: Actions): void {
    const { intervention, active, onSince, isSpent, nextBatch } = each;
    const { time } = this.terms;
    if (intervention.type === 'scale') this.countScaling(intervention, on, actions);
    active.set(Number(on));
    if (on) {
      onSince.set(time);
      isSpent.set(1);
      nextBatch.set(nextBatch.atLeast(time.apply('ceil')));
    }
    actions.switched(intervention, on);
    if (on && intervention.type === 'move' && !intervention.isDaily) this.move(intervention, actions);
  }

  /** A scaling's total is the days that it was on, and its level the living people whom it covers. */
  private countScaling(intervention: Intervention, on: boolean, actions: Actions): void {
    const { registers, time } = this.terms;
    const { active, total, level, since, personDays } = intervention.counters;
    const days = local(time.minus(registers.at(since)));
    registers.at(total).add(registers.at(active).times(days));
    registers.at(personDays).add(registers.at(level).times(days));
    registers.at(since).set(time);
    registers.at(level).set(on ? actions.livingIn(intervention) : 0);
  }

  private move(move: Move, actions: Actions): void {
    const { moved, unmet } = actions.move(move);
    this.terms.registers.at(move.counters.total).add(moved);
    this.terms.registers.at(move.counters.unmet).add(unmet);
  }

  private lookAhead(): void {
    const { time } = this.terms;
    const next = local(Infinity);
    const expect = (moment: Value): void => next.set(next.atMost(moment));
    const arm = (condition: Formula | undefined): void =>
      this.triggers.find(({ formula }) => formula === condition)?.isArmed.set(1);
    for (const { isArmed } of this.triggers) isArmed.set(0);
    for (const each of this.switches) {
      const { intervention, active, start, end, duration, onSince, nextBatch, isSpent } = each;
      const { switchOn, switchOff } = intervention.schedule;
      when(active.is('>', 0), () => {
        expect(end.atMost(onSince.plus(duration)));
        if (isDaily(intervention)) expect(nextBatch);
        arm(switchOff);
      });
      const awaitTrigger = (): void =>
        // If it holds, it came on and went off in this instant and still wants to come on: it may again tomorrow.
        when(
          this.holds(switchOn),
          () => expect(time.apply('floor').plus(1)),
          () => arm(switchOn),
        );
      when(this.isReady(each), () =>
        when(time.is('<', start), () => expect(start), switchOn ? awaitTrigger : () => isSpent.set(1)),
      );
    }
    this.nextChange.set(next);
  }
}

/** The people that a move is to take now. `owed` keeps the part of a person that is left over from earlier days. */
export function peopleToMove(
  { isDaily: carries }: Move,
  asked: Value,
  owed: Cell,
  wholePeople: boolean,
): Value {
  const wanted = local(asked.plus(owed));
  const amount = wholePeople ? local(wanted.plus(carries ? 1e-9 : 0.5).apply('floor')) : wanted;
  if (carries) owed.set(wanted.minus(amount));
  return amount;
}

function isDaily(intervention: Intervention): boolean {
  return intervention.type === 'scale' || (intervention.type === 'move' && intervention.isDaily);
}
