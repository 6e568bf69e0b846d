/**
 * Euler steps of a well-mixed population for many replicates at once, one lane each, so that the cost of following
 * the model's tables is paid once a day and not once a replicate. The invariant: each lane does the arithmetic of
 * ScalarEuler in the same order, and so gives the same bits. At anything unusual it gives up, and leaves the
 * replicates to that.
 */
import type { Scratch } from '../../base/scratch.ts';
import { LARGEST_EXACT_VALUE } from '../../math/exact-moments.ts';
import type { Random } from '../../math/random.ts';
import { WITH_STATE } from '../../model/layout.ts';
import type { Quantity } from '../../model/quantity.ts';
import { OUTSIDE } from '../../model/transition.ts';
import { LaneRegisters } from '../../scenario/expression/lanes.ts';
import { DAYS_PER_DRAW, TIME } from '../../scenario/parameters.ts';
import type { Job } from '../job.ts';
import { metricsOf } from '../observer.ts';
import type { Census } from './census.ts';
import type { ScalarKinetics } from './scalar-kinetics.ts';

export const MOST_LANES = 160;

export function suitsLanes({ model, metrics }: Job): boolean {
  const { setting, parameters } = model.layout;
  const isPlain = model.transitions.every(
    ({ from, hazard, branches, sources, duration }) =>
      from !== OUTSIDE &&
      !duration &&
      !(hazard.variation & WITH_STATE) &&
      [...branches.map(({ share }) => share), ...sources.map(({ weight }) => weight)].every(
        ({ variation }) => variation === 0,
      ),
  );
  return (
    isPlain &&
    setting.engine === 'euler' &&
    setting.step === 1 &&
    model.interventions.length === 0 &&
    parameters.daily.length > 0 &&
    parameters.stepped.length === 0 &&
    metrics.reducers.samples.every(({ onDay }) => Number.isInteger(onDay))
  );
}

export class LaneEuler {
  private readonly job: Job;
  private readonly kinetics: ScalarKinetics;
  private readonly scratch: Scratch;
  private readonly lanes: number;
  private readonly registers: LaneRegisters;
  /** By position in the census, by slot, by contagion and by transition: a value for each lane. */
  private readonly state: Float64Array[];
  private readonly slopes: Float64Array[];
  private readonly outflows: Float64Array[];
  private readonly forces: Float64Array[];
  private readonly hazards: Float64Array[];
  /** By variable, for those that are running totals. */
  private readonly yesterday: Float64Array[];

  /** `census` and `registers` are those of any one replicate on day 0, as all start alike. */
  constructor(
    job: Job,
    census: Census,
    kinetics: ScalarKinetics,
    registers: Float64Array,
    scratch: Scratch,
    lanes: number,
  ) {
    const rowsOf = (name: string, count: number): Float64Array[] => {
      const all = scratch.doubles(`lane ${name}`, count * lanes);
      return Array.from({ length: count }, (_, i) => all.subarray(i * lanes, (i + 1) * lanes));
    };
    this.job = job;
    this.kinetics = kinetics;
    this.scratch = scratch;
    this.lanes = lanes;
    this.registers = new LaneRegisters(registers, rowsOf('registers', registers.length));
    // Without stages, each position of the census has a register of its own.
    const { counts, totals } = job.model.layout;
    this.state = Array.from(
      census.state,
      (_, i) => this.registers.rows[i < census.totalsAt ? counts + i : totals + i - census.totalsAt],
    );
    this.slopes = rowsOf('slopes', census.state.length + 1).map((row) => row.fill(0));
    this.outflows = rowsOf('outflows', census.totalsAt);
    this.forces = rowsOf('forces', job.model.transitions.length + 1).map((row) => row.fill(1));
    this.yesterday = rowsOf('yesterday', job.variables.length).map((row) => row.fill(0));
    this.hazards = rowsOf('hazards', job.model.transitions.length);
  }

  /** Writes lane i's value of each daily cell at `cell * stride + i`, and returns the metrics; or gives up with undefined. */
  run(
    stream: (lane: number, purpose: string) => Random,
    daily: Float64Array,
    stride: number,
  ): Float64Array[] | undefined {
    const { job, lanes, registers } = this;
    const length = DAYS_PER_DRAW * Math.ceil((job.days + 1) / DAYS_PER_DRAW);
    // An odd number of cache lines apart, so that the lanes do not compete for the same few.
    const apart = length + 8;
    const inputs = job.model.layout.parameters.daily;
    const draws = this.scratch.doubles('lane draws', inputs.length * lanes * apart);
    inputs.forEach(({ name, fill }, i) => {
      for (let lane = 0; lane < lanes; lane++) {
        const random = stream(lane, `parameter ${name}`);
        const start = (i * lanes + lane) * apart;
        for (let at = start; at < start + length; at += DAYS_PER_DRAW)
          fill(random, draws.subarray(at, at + DAYS_PER_DRAW));
      }
    });
    for (let day = 0; day <= job.days; day++) {
      registers.rows[TIME].fill(day);
      for (let i = 0; i < inputs.length; i++)
        gather(draws, i * lanes * apart + day, apart, registers.rows[inputs[i].register]);
      this.observe(day, daily, stride);
      if (day < job.days && !this.step()) return undefined;
    }
    if (this.state.some((row) => row.some((value) => !(value < LARGEST_EXACT_VALUE / 8)))) return undefined;
    return Array.from({ length: lanes }, (_, lane) => metricsOf(job, registers.lane(lane)));
  }

  private observe(day: number, daily: Float64Array, stride: number): void {
    const { registers } = this;
    const { variables, days, metrics } = this.job;
    const { rows } = registers;
    for (const peak of metrics.reducers.peaks)
      raisePeaks(registers.evaluate(peak.formula), rows[peak.value], rows[peak.day], day);
    for (const first of metrics.reducers.firsts)
      noteFirsts(registers.evaluate(first.formula), rows[first.day], day);
    for (const sample of metrics.reducers.samples)
      if (sample.onDay === day) rows[sample.value].set(registers.evaluate(sample.formula));
    for (let v = 0; v < variables.length; v++) {
      const values = registers.evaluate(variables[v].formula);
      const at = (v * (days + 1) + day) * stride;
      if (variables[v].running) noteRises(values, this.yesterday[v], daily, at);
      else daily.set(values, at);
    }
  }

  private step(): boolean {
    const { state, slopes, outflows, forces, hazards, registers } = this;
    const { arrows, sources, contacts } = this.kinetics;
    const { layout, transitions, dead } = this.job.model;
    if (!transitions.every(({ hazard, index }) => this.readHazards(hazard, hazards[index]))) return false;
    const living = registers.rows[layout.living];
    for (const { force } of sources) forces[force].fill(0);
    for (const { force, slot, weights, source } of sources)
      addForce(forces[force], weights[source], state[slot], contacts, living);
    for (const { from } of arrows) outflows[from].fill(0);
    const nowhere = slopes.length - 1;
    for (const { transition, from, to, total, share, force } of arrows) {
      const targets = [
        slopes[from],
        slopes[to < 0 ? nowhere : to],
        slopes[total < 0 ? nowhere : total],
      ] as const;
      if (
        !addFlow(hazards[transition.index], share[0], forces[force], state[from], outflows[from], ...targets)
      )
        return false;
    }

    for (let i = 0; i < state.length; i++) {
      advance(state[i], slopes[i]);
    }
    living.fill(0);
    for (let i = 0; i < dead.length; i++) if (!dead[i]) addTo(living, state[i]);
    return true;
  }

  private readHazards({ formula, range, convert }: Quantity, hazards: Float64Array): boolean {
    const values = this.registers.evaluate(formula);
    const { least, greatest } = range;
    for (let lane = 0; lane < values.length; lane++) {
      if (!(values[lane] >= least && values[lane] <= greatest)) return false;
      hazards[lane] = convert === undefined ? values[lane] : convert(values[lane]);
    }
    return true;
  }
}

function gather(source: Float64Array, first: number, stride: number, row: Float64Array): void {
  for (let lane = 0, at = first; lane < row.length; lane++, at += stride) row[lane] = source[at];
}

function noteRises(totals: Float64Array, before: Float64Array, daily: Float64Array, at: number): void {
  for (let lane = 0; lane < totals.length; lane++) {
    daily[at + lane] = totals[lane] > before[lane] ? totals[lane] - before[lane] : 0;
    before[lane] = totals[lane];
  }
}

function raisePeaks(values: Float64Array, peaks: Float64Array, days: Float64Array, day: number): void {
  for (let lane = 0; lane < values.length; lane++) {
    if (!(values[lane] > peaks[lane])) continue;
    peaks[lane] = values[lane];
    days[lane] = day;
  }
}

function noteFirsts(conditions: Float64Array, days: Float64Array, day: number): void {
  for (let lane = 0; lane < days.length; lane++)
    if (conditions[lane] && Number.isNaN(days[lane])) days[lane] = day;
}

function addForce(
  forces: Float64Array,
  weight: number,
  infectious: Float64Array,
  contacts: number,
  living: Float64Array,
): void {
  for (let lane = 0; lane < forces.length; lane++)
    forces[lane] += weight * infectious[lane] * (living[lane] > 1e-200 ? contacts / living[lane] : 0);
}

/** False if a lane would lose more people than it has. */
function addFlow(
  hazards: Float64Array,
  share: number,
  forces: Float64Array,
  people: Float64Array,
  outflows: Float64Array,
  from: Float64Array,
  to: Float64Array,
  total: Float64Array,
): boolean {
  for (let lane = 0; lane < people.length; lane++) {
    const hazard = hazards[lane] * share * forces[lane];
    if (!((outflows[lane] += hazard) <= 1)) return false;
    const flow = hazard * people[lane];
    from[lane] -= flow;
    to[lane] += flow;
    total[lane] += flow;
  }
  return true;
}

function advance(state: Float64Array, slopes: Float64Array): void {
  for (let lane = 0; lane < state.length; lane++) {
    const count = state[lane] + slopes[lane];
    state[lane] = count < 0 ? 0 : count;
    slopes[lane] = 0;
  }
}

function addTo(sums: Float64Array, values: Float64Array): void {
  for (let lane = 0; lane < sums.length; lane++) sums[lane] += values[lane];
}
