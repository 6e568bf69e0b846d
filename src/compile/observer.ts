import type { Experiment } from '../model/experiment.ts';
import { TIME } from '../scenario/parameters.ts';
import type { CountState } from './count-state.ts';
import { integrator } from './integrals.ts';
import {
  type Cell,
  each,
  local,
  range,
  repeat,
  repeatWhile,
  Routine,
  sum,
  type Value,
  when,
} from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';
import type { InterventionScheduler } from './intervention-scheduler.ts';
import type { Terms } from './terms.ts';

/** Sets the registers that are watched to what they are at a time. */
export type Load = (time: Value) => void;

export type WithCounts = (body: (countIn: (compartment: number, stratum: Value) => Value) => void) => void;

/** On these days the compartments of each stratum are recorded, and some `further` quantities and tallies. */
export interface Snapshots {
  readonly days: readonly number[];
  readonly further: readonly number[];
}

const NUDGE = 1e-6;

/** Keeps the daily record, the snapshots of strata and the metrics, and listens for the triggers of interventions. */
export class Observer {
  /** Variable v on day d is at `v * (days + 1) + d`. */
  readonly daily: Block;
  /** By snapshot, compartment and stratum, and then by further variable, snapshot and stratum. */
  readonly snapshots: Block;
  readonly nextDay: Cell;
  readonly nextSample: Cell;
  /** 1 if a trigger fired when the state was last observed. */
  readonly isTriggered: Cell;
  /** The registers that peaks, firsts and triggers read, and on `ode` integrals. */
  readonly watched: ReadonlySet<number>;
  readonly watchesOnlyPeaks: boolean;
  /** Whether anything waits for a condition to come true. */
  private readonly hasConditions: boolean;
  private readonly isSmooth: boolean;
  /** Brings the integrals up to date, on an engine whose state stands still between changes. */
  private readonly accrue: () => void;
  private readonly experiment: Experiment;
  private readonly countState: CountState;
  private readonly terms: Terms;
  private readonly scheduler: InterventionScheduler;
  private readonly memory: Memory;
  private readonly wanted: Snapshots;

  constructor(
    experiment: Experiment,
    wanted: Snapshots,
    countState: CountState,
    terms: Terms,
    scheduler: InterventionScheduler,
    memory: Memory,
  ) {
    const { peaks, firsts, samples, integrals } = experiment.metrics.reducers;
    this.experiment = experiment;
    this.countState = countState;
    this.terms = terms;
    this.scheduler = scheduler;
    this.memory = memory;
    this.wanted = wanted;
    this.daily = memory.reals('output', experiment.variables.length * (experiment.days + 1));
    const values =
      wanted.days.length * (experiment.model.compartments.length + wanted.further.length) * countState.strata;
    // The last pair of strata may be half past the end.
    this.snapshots = memory.reals('output', values + 1).slice(0, values);
    this.nextDay = memory.cell('state');
    this.nextSample = memory.cell('state', Math.min(...samples.map(({ onDay }) => onDay)));
    this.isTriggered = memory.cell('state');
    this.isSmooth = experiment.model.layout.context.engine === 'ode';
    this.hasConditions = firsts.length + scheduler.triggers.length > 0;
    this.watchesOnlyPeaks = !this.hasConditions && integrals.length === 0;
    this.accrue = integrator(this.isSmooth ? [] : integrals, terms, memory);
    const integrands = this.isSmooth ? integrals.flatMap(({ integrand }) => integrand ?? []) : [];
    this.watched = new Set(
      [...peaks, ...firsts, ...scheduler.triggers, ...integrands].flatMap(({ formula }) => [
        ...formula.reads,
      ]),
    );
  }

  /** Looks at the state, which has just changed, at the time in the registers. */
  observe(): void {
    const { terms, scheduler } = this;
    const { registers, time } = terms;
    const { peaks, firsts } = this.experiment.metrics.reducers;
    this.accrue();
    for (const { formula, value, day } of peaks) {
      const [now, highest] = [local(terms.value(formula.term)), local(registers.at(value))];
      // Peaks that triggers cut off at one level differ by rounding in the solver, and the first of them counts.
      const lowered = this.isSmooth ? now.minus(now.apply('abs').times(1e-11)) : now;
      registers.at(day).set(lowered.is('>', highest).blend(time, registers.at(day)));
      registers.at(value).set(highest.atLeast(now));
    }
    for (const { formula, day } of firsts)
      when(this.isPending(day), () => when(terms.holds(formula.term), () => registers.at(day).set(time)));
    if (scheduler.triggers.length > 0)
      when(
        scheduler.anyTriggerHolds(),
        () => this.isTriggered.set(1),
        () => this.isTriggered.set(0),
      );
  }

  /** Does `then` if a trigger fired when the state was last observed. */
  whenTriggered(then: () => void): void {
    if (this.scheduler.triggers.length > 0) when(this.isTriggered.is('>', 0), then);
  }

  /** Takes the samples that are due at the time in the registers. */
  takeSamples(): void {
    const { terms } = this;
    const next = local(Infinity);
    for (const { formula, onDay, value } of this.experiment.metrics.reducers.samples) {
      const day = terms.constant(onDay);
      when(terms.time.is('==', day), () => terms.registers.at(value).set(terms.value(formula.term)));
      when(terms.time.is('<', day), () => next.set(next.atMost(day)));
    }
    this.nextSample.set(next);
  }

  /** Records what is due at the time in the registers. */
  record(
    withCounts: WithCounts = (body) => body((c, s) => this.countState.countIn(this.countState.counts, c, s)),
  ): void {
    const { terms, memory } = this;
    const { variables, days, model } = this.experiment;
    when(terms.time.is('==', this.nextSample), () => this.takeSamples());
    when(terms.time.is('==', this.nextDay), () => {
      const day = memory.integers('state', 1).at();
      variables.forEach(({ formula, running }, v) => {
        const [value, place] = [terms.value(formula.term), this.daily.slice(v * (days + 1)).at(day)];
        if (!running) return place.set(value);
        const yesterday = memory.cell('state');
        place.set(value.minus(yesterday).atLeast(0));
        yesterday.set(value);
      });
      const { incidence } = model.layout;
      for (const [register, term] of incidence?.closing ?? [])
        terms.registers.at(register).set(terms.value(term));
      if (this.wanted.days.length > 0) this.takeSnapshot(withCounts);
      day.add(1);
      this.nextDay.add(1);
    });
  }

  /**
   * A routine that follows the solution from one time to a later one, through which it changes smoothly. It notes
   * each first at the moment of its crossing, and gives the time reached, which is earlier if a trigger fires.
   */
  follower(load: Load): Routine {
    const { terms, scheduler } = this;
    const { integrals } = this.experiment.metrics.reducers;
    const accrue = integrator(this.isSmooth ? integrals : [], terms, this.memory, load);
    return new Routine('follow', ['real', 'real'], 'real').define((from, to) => {
      const crossing = (holds: () => Value, then: (moment: Value) => void): void =>
        when(holds(), () => {
          const [low, high] = [local(from), local(to)];
          repeat((exit) => {
            const middle = local(low.plus(high).times(0.5));
            when(middle.is('<=', low).or(middle.is('>=', high)), exit);
            load(middle);
            when(
              holds(),
              () => high.set(middle),
              () => low.set(middle),
            );
          });
          then(high);
          load(to);
        });
      load(to);
      crossing(
        () => scheduler.anyTriggerHolds(),
        (moment) => to.set(moment),
      );
      for (const { formula, day } of this.experiment.metrics.reducers.firsts)
        when(this.isPending(day), () =>
          crossing(
            () => terms.holds(formula.term),
            (moment) => terms.registers.at(day).set(moment),
          ),
        );
      accrue();
      this.observe();
      return to;
    });
  }

  /** As `follower`, but it tests conditions at most `gap` apart, and while `mayCrest` finds peaks between the two times. */
  scanner(load: Load, mayCrest: Value): (from: Value, to: Value, gap: Value) => Value {
    const follow = this.follower(load);
    const hasTimedPeaks = this.experiment.metrics.reducers.peaks.some(({ formula }) =>
      formula.reads.has(TIME),
    );
    return (from, to, gap) => {
      const reached = local(from);
      /** A gap on from the time reached, or `limit` if that is hardly further. */
      const nextUpTo = (limit: Value): Value =>
        local(
          reached
            .plus(gap.times(1.01))
            .is('<', limit)
            .and(reached.plus(gap).is('>', reached))
            .select(reached.plus(gap), limit),
        );
      repeatWhile(reached.is('<', to), (exit) => {
        const end = hasTimedPeaks ? nextUpTo(to) : to;
        const crests = this.crests(load, reached, end, mayCrest);
        repeatWhile(reached.is('<', end), () => {
          const earlier = (first: Value, crest: Value): Value =>
            local(crest.is('>', reached).select(first.atMost(crest), first));
          reached.set(follow.call(reached, crests.reduce(earlier, this.hasConditions ? nextUpTo(end) : end)));
          this.whenTriggered(exit);
        });
      });
      return reached;
    };
  }

  /** For each peak, where its formula is highest between two times; or the later one, unless it rises and then falls. */
  private crests(load: Load, from: Value, to: Value, mayCrest: Value): Value[] {
    const nudge = local(to.minus(from).times(NUDGE));
    return this.experiment.metrics.reducers.peaks.map(({ formula }) => {
      const valueAt = (time: Value): Value => (load(local(time)), local(this.terms.value(formula.term)));
      const crest = local(to);
      const search = (): void => {
        const [low, high] = [local(from), local(to)];
        range(0, 45, () => {
          const third = local(high.minus(low).times(1 / 3));
          when(
            valueAt(low.plus(third)).is('<', valueAt(high.minus(third))),
            () => low.add(third),
            () => high.subtract(third),
          );
        });
        crest.set(sum([low, high]).times(0.5));
      };
      when(mayCrest, () =>
        when(valueAt(from).is('<', valueAt(from.plus(nudge))), () =>
          when(valueAt(to).is('<', valueAt(to.minus(nudge))), search),
        ),
      );
      return crest;
    });
  }

  private isPending(day: number): Value {
    const register = this.terms.registers.at(day);
    return register.is('!=', register);
  }

  private takeSnapshot(withCounts: WithCounts): void {
    const { countState, memory } = this;
    const { compartments } = countState.model;
    const [days, taken] = [memory.table([...this.wanted.days, Infinity]), memory.integers('state', 1).at()];
    const take = new Routine('takeSnapshot').define(() => {
      const first = local(taken.times(compartments.length * countState.strata));
      withCounts((countIn) => {
        // Half a pair must not spill over the further variables.
        const overStrata = (body: (s: Value) => void): void =>
          this.wanted.further.length > 0 && countState.stride > countState.strata
            ? range(0, countState.strata, body)
            : each(countState.stride, body);
        compartments.forEach((_, c) =>
          overStrata((s) =>
            this.snapshots
              .slice(c * countState.strata)
              .at(first.plus(s))
              .set(countIn(c, s)),
          ),
        );
        this.wanted.further.forEach((state, v) => {
          const values = this.snapshots.slice(
            (compartments.length + v) * this.wanted.days.length * countState.strata,
          );
          range(0, countState.strata, (s) =>
            values.at(taken.times(countState.strata).plus(s)).set(countIn(state, s)),
          );
        });
      });
      taken.add(1);
    });
    when(this.terms.time.is('==', days.at(taken)), () => take.call());
  }
}
