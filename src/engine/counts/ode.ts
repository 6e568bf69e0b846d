import { formatNumber } from '../../base/format.ts';
import { fail, findingAt, InputError, type Site } from '../../base/problem.ts';
import { DormandPrince } from '../../math/dormand-prince.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Job, Replicate } from '../job.ts';
import type { Observer } from '../observer.ts';
import type { Census } from './census.ts';
import { ContinuousWatch } from './continuous-watch.ts';
import { Jumps } from './jumps.ts';
import type { Kinetics } from './kinetics.ts';
import type { Rates } from './rates.ts';
import { CERTAIN } from '../../model/transition.ts';

const STIFF_STEPS_PER_DAY = 1000;
const MOST_STEPS_PER_DAY = 30_000;
const MOST_SWITCHES_PER_DAY = 200;

/**
 * Adaptive integration. Steps end on every whole day, and the solver starts afresh wherever a rate jumps:
 * at steps of parameters, at switches of interventions, and at the jumps of expressions in t.
 * A step also ends on each narrow spike of such an expression, where error control cannot overlook it.
 */
export class Ode {
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly observer: Observer;
  private readonly replicate: Replicate;
  private readonly solver: DormandPrince;
  private readonly watch: ContinuousWatch;
  private readonly jumps: Jumps;
  private readonly derivative: (time: number, state: Float64Array, slope: Float64Array) => void;
  private readonly relative: number;
  private readonly absolute: number;
  private nextLength = 0.1;
  private today = { day: 0, steps: 0, switches: 0 };

  constructor(
    job: Job,
    census: Census,
    rates: Rates,
    kinetics: Kinetics,
    observer: Observer,
    replicate: Replicate,
  ) {
    const { registers, scratch } = replicate;
    const { counts, compartments } = job.model.layout;
    this.census = census;
    this.rates = rates;
    this.observer = observer;
    this.replicate = replicate;
    this.relative = job.tolerance;
    // In one stratum, a trace of infection can regrow and must stay accurate. On a map it would only slow the front.
    this.absolute = job.tolerance * (census.strata > 500 ? 1e-2 : 1e-8);
    this.derivative = (time, state, slope) => {
      if (rates.flow) {
        registers[TIME] = time;
        if (rates.followState) census.publish(state, registers);
        for (let c = counts; rates.followState && c < counts + compartments.length; c++)
          registers[c] = Math.max(0, registers[c]);
        rates.update();
      }
      kinetics.slopeAt(state, slope);
    };
    this.solver = new DormandPrince(census.state, this.derivative, (name) =>
      scratch.doubles(`ode ${name}`, census.state.length),
    );
    this.watch = new ContinuousWatch(census, observer, registers);
    this.jumps = new Jumps(rates, registers);
  }

  advance(from: number, until: number): number {
    const { observer } = this;
    let time = from;
    for (let isFresh = true; time < until;) {
      const stop = Math.min(until, observer.nextStop);
      const jump = this.jumps.next(time, stop);
      if (isFresh) this.restart(time);
      time = this.integrate(time, jump?.[0] ?? stop);
      if (observer.alarmed) return time;
      if (jump) this.count(time, 'steps');
      time = jump?.[1] ?? time;
      isFresh = jump !== undefined;
      this.replicate.registers[TIME] = time;
      this.census.refresh();
      if (time < until) observer.record(time);
    }
    return time;
  }

  private restart(time: number): void {
    this.replicate.registers[TIME] = time;
    this.rates.update();
    const certain = this.rates.all.find(({ hazard }) => hazard.values.includes(CERTAIN))?.transition.hazard;
    if (certain)
      fail(
        certain.path,
        `${certain.label} makes an infinite hazard`,
        'Lower it, or use the binomial engine.',
      );
    this.derivative(time, this.solver.state, this.solver.slope);
  }

  /** Integrates to `end`, or to where a trigger fires. */
  private integrate(from: number, end: number): number {
    const { solver, watch } = this;
    let time = from;
    while (time < end) {
      const reachesEnd = time + 1.01 * this.nextLength >= end;
      const planned = reachesEnd ? end - time : this.nextLength;
      const spike = this.jumps.spike(time, time + planned);
      const isLast = reachesEnd && spike === undefined;
      const length = spike === undefined ? planned : spike - time;
      const error = this.attempt(time, length);
      // Rounded, or the last bit of a power, in which runtimes differ, would shift every later step.
      const growth = Math.round(32 * Math.min(5, Math.max(0.1, 0.9 * error ** -0.2 || 0))) / 32;
      this.nextLength = isLast && error <= 1 ? Math.max(this.nextLength, length * growth) : length * growth;
      this.count(time, 'steps');
      if (!(error <= 1)) continue;
      const alarm = watch.scan(solver, time, length);
      if (alarm !== undefined) {
        this.attempt(time, alarm * length);
        solver.accept();
        // The registers keep the values at which the trigger was seen to fire.
        watch.load(alarm);
        this.count(time, 'switches');
        return alarm === 1 && isLast ? end : time + alarm * length;
      }
      solver.accept();
      time = isLast ? end : time + length;
      if (this.replicate.registers[this.census.model.layout.living] > 1e12) this.census.refresh();
    }
    return end;
  }

  /** A trial step that is too long can reach states in which a rate makes no sense. That only calls for a shorter one. */
  private attempt(time: number, length: number): number {
    try {
      return this.solver.attempt(time, length, this.relative, this.absolute);
    } catch (error) {
      if (error instanceof InputError && length > 1e-6) return Infinity;
      throw error;
    }
  }

  private count(time: number, what: 'steps' | 'switches'): void {
    if (time >= this.today.day + 1) this.today = { day: Math.floor(time), steps: 0, switches: 0 };
    const count = ++this.today[what];
    const day = this.today.day;
    if (what === 'switches' && count > MOST_SWITCHES_PER_DAY) {
      fail(
        { path: ['interventions'], onKey: true },
        `an intervention switches on and off without end on day ${day}`,
        'Leave a gap between "when" and "until", or give a duration.',
      );
    }
    if (what === 'switches' || (count !== STIFF_STEPS_PER_DAY && count < MOST_STEPS_PER_DAY)) return;
    const speedOf = ({ hazard }: Rates['all'][number]): number =>
      hazard.values.reduce((a, b) => Math.max(a, b));
    const fastest = this.rates.all.reduce((a, b) => (speedOf(b) > speedOf(a) ? b : a));
    const site: Site = { path: fastest.transition.path, onKey: true };
    const fix =
      'Check that rates are per day, merge compartments that people pass through in minutes, and smooth rates that jump with the state.';
    if (count === STIFF_STEPS_PER_DAY)
      return this.replicate.warn(
        findingAt(site, 'the model is stiff, which makes it slow; this is its fastest transition', fix),
      );
    const speed = `${fastest.transition.name}, the fastest transition, has the rate ${formatNumber(speedOf(fastest))}`;
    fail(
      site,
      `the model is too stiff to solve: day ${day} needs over ${formatNumber(MOST_STEPS_PER_DAY)} steps; ${speed}`,
      fix,
    );
  }
}
