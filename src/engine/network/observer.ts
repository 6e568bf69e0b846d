import { integrate } from '../../math/quadrature.ts';
import { bisect } from '../../math/special.ts';
import type { Integral } from '../../model/integral.ts';
import type { First, Peak, Sample } from '../../model/reducers.ts';
import { evaluate, type Formula } from '../../scenario/expression/formula.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Experiment } from '../../model/experiment.ts';
import { valueOf } from '../../scenario/expression/term.ts';
import { metricsOf, type Outcome, type Replicate } from '../replicate.ts';

/**
 * Keeps the daily record and the metrics, in memory that does not grow with events. An engine calls `reach`
 * before it changes the state and `observe` afterwards.
 */
export class Observer {
  /** `reach` has nothing to do up to this time. */
  quietUntil = 0;
  /** Brings the registers up to date for a formula that is about to be recorded, if the engine does not keep them so. */
  prepare: ((formula: Formula) => void) | undefined;
  readonly peaks: readonly Peak[];
  /** The conditions that have not come true yet. */
  firsts: readonly First[];
  triggers: readonly Formula[] = [];
  /** Whether a trigger fired when the state was last observed. */
  isTriggered = false;
  private readonly experiment: Experiment;
  private readonly registers: Float64Array;
  private readonly daily: Float64Array;
  private samples: Sample[];
  private readonly integrals: readonly Integral[];
  private watchesClock = false;
  private nextDay = 0;
  private nextSample = Infinity;
  private observedAt = 0;

  constructor(experiment: Experiment, { registers, scratch, saved }: Replicate) {
    const { peaks, firsts, samples, integrals } = experiment.metrics.reducers;
    this.experiment = experiment;
    this.registers = registers;
    this.peaks = peaks;
    this.firsts = firsts;
    this.integrals = integrals;
    this.samples = samples.toSorted((a, b) => b.onDay - a.onDay);
    this.daily = scratch.doubles('daily', experiment.variables.length * (experiment.days + 1)).fill(0);
    this.nextSample = this.samples.at(-1)?.onDay ?? Infinity;
    this.arm([]);
    saved.keep(this.daily);
    saved.keep({
      save: () => [this.nextDay, this.samples.length, ...this.firsts.map((first) => firsts.indexOf(first))],
      load: ([nextDay, samplesLeft, ...waiting]) => {
        this.nextDay = nextDay;
        this.samples = samples.toSorted((a, b) => b.onDay - a.onDay).slice(0, samplesLeft);
        this.nextSample = this.samples.at(-1)?.onDay ?? Infinity;
        this.firsts = waiting.map((i) => firsts[i]);
        this.arm([]);
      },
    });
  }

  /** The next time at which something is recorded. */
  get nextStop(): number {
    return this.nextDay < this.nextSample ? this.nextDay : this.nextSample;
  }

  /** Whether `observe` must follow each event, as something depends on the time between them. */
  get needsEveryEvent(): boolean {
    return this.watchesClock || this.integrals.length > 0;
  }

  /** Sets the conditions that must interrupt the engine when they come true. */
  arm(triggers: readonly Formula[]): void {
    this.triggers = triggers;
    this.isTriggered = false;
    this.watchesClock = [...triggers, ...[...this.peaks, ...this.firsts].map(({ formula }) => formula)].some(
      ({ reads }) => reads.has(TIME),
    );
    this.watchesClock ||= this.integrals.some(({ integrand }) => integrand);
    this.quietUntil = -1;
  }

  anyTriggerHolds(): boolean {
    for (let i = 0; i < this.triggers.length; i++)
      if (evaluate(this.triggers[i], this.registers)) return true;
    return false;
  }

  /** Records everything due before `time`, up to which the state has stood still. */
  recordBefore(time: number): void {
    for (let stop = this.nextStop; stop < time; stop = this.nextStop) this.record(stop);
  }

  /** As `recordBefore`, in continuous time, and moves the clock there. False if a trigger stops it on the way. */
  reach(time: number): boolean {
    while (this.watchesClock) {
      const stop = Math.min(time, this.nextStop);
      if (!this.watchClock(stop)) return false;
      if (stop === time) return true;
      this.record(stop);
    }
    if (time > this.quietUntil) {
      this.recordBefore(time);
      this.quietUntil = this.nextStop;
    }
    this.registers[TIME] = time;
    return true;
  }

  /** Updates integrals, peaks, first crossings and triggers, after the state has changed at the time in the registers. */
  observe(): void {
    const { registers, peaks, firsts } = this;
    const time = (this.observedAt = registers[TIME]);
    if (this.integrals.length > 0) this.accrue(time);
    for (let i = 0; i < peaks.length; i++) {
      const peak = peaks[i];
      const value = evaluate(peak.formula, registers);
      if (value > registers[peak.value]) {
        registers[peak.value] = value;
        registers[peak.day] = time;
      }
    }
    for (let i = 0; i < firsts.length; i++) {
      if (evaluate(firsts[i].formula, registers)) this.recordFirst(firsts[i], time);
    }
    if (this.triggers.length > 0) this.isTriggered = this.anyTriggerHolds();
  }

  private accrue(time: number): void {
    const { registers } = this;
    for (const { sum, integrand, updates } of this.integrals) {
      if (integrand) {
        const { formula, moment, since, breaks } = integrand;
        const valueAt = (when: number): number => ((registers[moment] = when), evaluate(formula, registers));
        const points = breaks.map((point) => evaluate(point, registers));
        registers[sum] += integrate(valueAt, registers[since], time, points);
      }
      for (const [index, formula] of updates) registers[index] = evaluate(formula, registers);
    }
  }

  recordFirst(first: First, time: number): void {
    this.registers[first.day] = time;
    this.firsts = this.firsts.filter((other) => other !== first);
  }

  /** Records what is due at exactly `time`. */
  record(time: number): void {
    const { registers, daily, nextDay } = this;
    const { variables, days } = this.experiment;
    registers[TIME] = time;
    if (time === this.nextSample) this.takeSamples(time);
    if (time !== nextDay) return;
    for (let v = 0, at = nextDay; v < variables.length; v++, at += days + 1) {
      const { formula } = variables[v];
      this.prepare?.(formula);
      daily[at] = evaluate(formula, registers);
    }
    for (const [index, term] of this.experiment.model.layout.incidence?.closing ?? [])
      registers[index] = valueOf(term, registers);
    this.nextDay++;
  }

  private takeSamples(time: number): void {
    const { registers, samples } = this;
    for (let sample = samples.at(-1); sample?.onDay === time; sample = samples.at(-1)) {
      this.prepare?.(sample.formula);
      registers[sample.value] = evaluate(sample.formula, registers);
      samples.pop();
    }
    this.nextSample = samples.at(-1)?.onDay ?? Infinity;
  }

  finish(): Outcome {
    toDailyRises(this.experiment, this.daily);
    return { daily: this.daily, metrics: metricsOf(this.experiment, this.registers) };
  }

  /** A condition that mentions t can come true between events. */
  private watchClock(time: number): boolean {
    const crossing = (holds: () => boolean, limit: number): number | undefined => {
      const holdsAt = (moment: number): boolean => ((this.registers[TIME] = moment), holds());
      return holdsAt(limit) ? bisect(this.observedAt, limit, holdsAt) : undefined;
    };
    const trigger = crossing(() => this.anyTriggerHolds(), time);
    for (const first of this.firsts) {
      const moment = crossing(() => Boolean(evaluate(first.formula, this.registers)), trigger ?? time);
      if (moment !== undefined) this.recordFirst(first, moment);
    }
    this.registers[TIME] = trigger ?? time;
    this.observe();
    return trigger === undefined;
  }
}

/** Turns each running total into its rise since the day before. */
function toDailyRises({ variables, days }: Experiment, daily: Float64Array): void {
  variables.forEach(({ running }, v) => {
    const start = v * (days + 1);
    for (let at = start + days; running && at > start; at--)
      daily[at] = daily[at] > daily[at - 1] ? daily[at] - daily[at - 1] : 0;
  });
}
