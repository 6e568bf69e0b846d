/**
 * Euler steps of a well-mixed population for many replicates at once, one lane each, so that the cost of following
 * the model's tables is paid once a day and not once a replicate. The invariant: each lane does the arithmetic of
 * ScalarEuler in the same order, and so gives the same bits. At anything unusual it gives up, and leaves the
 * replicates to that, as it does where there are no kernels.
 */
import type { Scratch } from '../../base/scratch.ts';
import { LARGEST_EXACT_VALUE } from '../../math/exact-moments.ts';
import type { Random } from '../../math/random.ts';
import { WITH_STATE } from '../../model/layout.ts';
import { OUTSIDE, type Transition } from '../../model/transition.ts';
import { LaneRegisters } from '../../scenario/expression/lanes.ts';
import { DAYS_PER_DRAW, TIME } from '../../scenario/parameters.ts';
import { type Kernels, kernelsFor } from '../../simd/arena.ts';
import type { Job } from '../job.ts';
import { metricsOf } from '../observer.ts';
import type { Census } from './census.ts';
import type { ScalarKinetics } from './scalar-kinetics.ts';

export const MOST_LANES = 256;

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
    !model.layout.incidence &&
    setting.engine === 'euler' &&
    setting.step === 1 &&
    model.interventions.length === 0 &&
    parameters.daily.length > 0 &&
    parameters.stepped.length === 0 &&
    metrics.reducers.samples.every(({ onDay }) => Number.isInteger(onDay))
  );
}

/** Roughly the bytes of scratch that lanes need. */
export function laneBytes(job: Job, registers: number): number {
  return 8 * MOST_LANES * (job.model.layout.parameters.daily.length * spacingOf(job) + 5 * registers) + 2e5;
}

/** The draws of neighbouring lanes lie an odd number of cache lines apart, so that they do not compete for the same few. */
function spacingOf({ days }: Job): number {
  return DAYS_PER_DRAW * Math.ceil((days + 1) / DAYS_PER_DRAW) + 8;
}

export class LaneEuler {
  private readonly job: Job;
  private readonly kinetics: ScalarKinetics;
  private readonly scratch: Scratch;
  private readonly count: number;
  /** Even, for the kernels, so there may be one more than there are replicates. */
  private readonly lanes: number;
  private readonly registers: LaneRegisters;
  /** By position in the census, by slot, by contagion and by transition: a value for each lane. */
  private readonly state: Float64Array[];
  private readonly slopes: Float64Array[];
  private readonly outflows: Float64Array[];
  private readonly forces: Float64Array[];
  private readonly hazards: Float64Array[];
  private readonly rises: Float64Array;
  /** By daily parameter and lane, a stretch of draws. */
  private readonly draws: Float64Array;
  private readonly kernels: Kernels | undefined;
  /** By variable, for those that are running totals. */
  private readonly yesterday: Float64Array[];

  /** `census` and `registers` are those of any one replicate on day 0, as all start alike. */
  constructor(
    job: Job,
    census: Census,
    kinetics: ScalarKinetics,
    registers: Float64Array,
    scratch: Scratch,
    count: number,
  ) {
    const lanes = count + (count % 2);
    const buffers: Float64Array[] = [];
    const rowsOf = (name: string, rows: number): Float64Array[] => {
      const all = scratch.doubles(`lane ${name}`, rows * MOST_LANES);
      buffers.push(all);
      return Array.from({ length: rows }, (_, i) => all.subarray(i * lanes, (i + 1) * lanes));
    };
    this.job = job;
    this.kinetics = kinetics;
    this.scratch = scratch;
    this.count = count;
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
    [this.rises] = rowsOf('rises', 1);
    this.draws = scratch.doubles(
      'lane draws',
      job.model.layout.parameters.daily.length * MOST_LANES * spacingOf(job),
    );
    this.kernels = kernelsFor(this.draws, ...buffers);
  }

  /** Writes lane i's value of each daily cell at `cell * stride + i`, and returns the metrics; or gives up with undefined. */
  run(
    stream: (lane: number, purpose: string) => Random,
    daily: Float64Array,
    stride: number,
  ): Float64Array[] | undefined {
    const { job, lanes, registers, draws, kernels } = this;
    if (!kernels) return undefined;
    const spacing = spacingOf(job);
    const inputs = job.model.layout.parameters.daily;
    inputs.forEach(({ name, fill: anywhere }, i) => {
      const fill = anywhere.in?.(this.scratch) ?? anywhere;
      const purpose = `parameter ${name}`;
      for (let lane = 0; lane < lanes; lane++) {
        const random = stream(lane, purpose);
        const start = (i * lanes + lane) * spacing;
        for (let at = start; at <= start + job.days; at += DAYS_PER_DRAW)
          fill(random, draws.subarray(at, at + DAYS_PER_DRAW));
      }
    });
    for (let day = 0; day <= job.days; day++) {
      kernels.fillRow(registers.rows[TIME].byteOffset, day, lanes);
      for (let i = 0; i < inputs.length; i++) {
        const first = draws.byteOffset + 8 * (i * lanes * spacing + day);
        kernels.gather(first, spacing, registers.rows[inputs[i].register].byteOffset, lanes);
      }
      this.observe(kernels, day, daily, stride);
      if (day < job.days && !this.step(kernels)) return undefined;
    }
    if (!this.state.every((row) => kernels.allWithin(row.byteOffset, 0, LARGEST_EXACT_VALUE / 8, lanes)))
      return undefined;
    return Array.from({ length: this.count }, (_, lane) => metricsOf(job, registers.lane(lane)));
  }

  private observe(kernels: Kernels, day: number, daily: Float64Array, stride: number): void {
    const { registers, lanes, count, rises } = this;
    const { variables, days, metrics } = this.job;
    const { rows } = registers;
    for (const { formula, value, day: when } of metrics.reducers.peaks)
      kernels.raisePeaks(
        registers.evaluate(formula).byteOffset,
        rows[value].byteOffset,
        rows[when].byteOffset,
        day,
        lanes,
      );
    for (const { formula, day: when } of metrics.reducers.firsts)
      kernels.noteFirsts(registers.evaluate(formula).byteOffset, rows[when].byteOffset, day, lanes);
    for (const sample of metrics.reducers.samples)
      if (sample.onDay === day) rows[sample.value].set(registers.evaluate(sample.formula));
    for (let v = 0; v < variables.length; v++) {
      const { formula, running } = variables[v];
      const values = registers.evaluate(formula);
      if (running)
        kernels.noteRises(values.byteOffset, this.yesterday[v].byteOffset, rises.byteOffset, lanes);
      const row = running ? rises : values;
      daily.set(count === lanes ? row : row.subarray(0, count), (v * (days + 1) + day) * stride);
    }
  }

  private step(kernels: Kernels): boolean {
    const { state, slopes, outflows, forces, registers, lanes } = this;
    const { arrows, sources, contacts } = this.kinetics;
    const { layout, dead } = this.job.model;
    const living = registers.rows[layout.living].byteOffset;
    for (const { force } of sources) kernels.fillRow(forces[force].byteOffset, 0, lanes);
    for (const { force, slot, weights, source } of sources)
      kernels.addForce(
        forces[force].byteOffset,
        weights[source],
        state[slot].byteOffset,
        contacts,
        living,
        lanes,
      );
    for (const { from } of arrows) kernels.fillRow(outflows[from].byteOffset, 0, lanes);
    const slopeOf = (position: number): number =>
      slopes[position < 0 ? slopes.length - 1 : position].byteOffset;
    for (const { transition, from, to, total, share, force } of arrows) {
      const hazards = this.hazardsOf(kernels, transition);
      // prettier-ignore
      const fits = hazards && kernels.addFlow(
        hazards.byteOffset, share[0], forces[force].byteOffset, state[from].byteOffset, outflows[from].byteOffset,
        slopeOf(from), slopeOf(to), slopeOf(total), lanes,
      );
      if (!fits) return false;
    }
    for (let i = 0; i < state.length; i++) kernels.advance(state[i].byteOffset, slopes[i].byteOffset, lanes);
    kernels.fillRow(living, 0, lanes);
    for (let i = 0; i < dead.length; i++) if (!dead[i]) kernels.addRow(living, state[i].byteOffset, lanes);
    return true;
  }

  /** Undefined if any is out of its range. */
  private hazardsOf(
    kernels: Kernels,
    { index, hazard: { formula, range, convert } }: Transition,
  ): Float64Array | undefined {
    const values = this.registers.evaluate(formula);
    if (!kernels.allWithin(values.byteOffset, range.least, range.greatest, this.lanes)) return undefined;
    if (convert === undefined) return values;
    const hazards = this.hazards[index];
    for (let lane = 0; lane < values.length; lane++) hazards[lane] = convert(values[lane]);
    return hazards;
  }
}
