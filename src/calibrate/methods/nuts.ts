/**
 * Calibration of a deterministic model. The chains share a warm-up, which fits the metric and straightens any curved
 * ridge, and goes on for longer where they move slowly. Divergences bring a second attempt, with smaller steps.
 */
import { Matrix } from 'ml-matrix';
import { countOf, listOf } from '../../base/format.ts';
import { type Finding, mention } from '../../base/problem.ts';
import { type Bend, fitBend, straightened } from '../../infer/bend.ts';
import { pooledCovariance, refinedFactor, rootsOf, spectral } from '../../infer/covariance.ts';
import type { Point, Rows } from '../../infer/density.ts';
import type { NutsResult } from '../../infer/nuts.ts';
import { sum } from '../../math/statistics.ts';
import type { Geometry } from '../jobs.ts';
import type { Posterior, Session } from '../session.ts';
import { areApart, columnOf, diagnosticsOf, isMixed, sampleUntilMixed } from './chains.ts';
import { findPeaks } from './peaks.ts';

/** The iterations of each of four chains between two changes of the metric. */
const WINDOWS = [15, 25, 50, 100];
/** These follow as long as an effective draw takes more than `SLOW` gradients. */
const FURTHER_WINDOWS = [100, 200];
const SLOW = 40;
/** This one only tunes the step. */
const LAST_WINDOW = 50;
/** The first iterations, which say little of the posterior's shape. */
const UNSETTLED = 40;
const LONGEST = 10;
const GLIMPSE = 100;
const ACCEPTANCES = [0.8, 0.95];
/** More of the transitions than this may not diverge. */
const MOST_DIVERGENT = 0.001;

class Chains {
  states: { point: Point; step: number }[];
  bend: Bend | undefined;
  /** The iterations of each chain so far. */
  iterations = 0;
  private readonly session: Session;
  private readonly geometry: Geometry;
  private readonly acceptance: number;
  /** Each chain's points, but for its first few. */
  private readonly seen: Point[][];
  private factor: Rows;

  constructor(
    session: Session,
    geometry: Geometry,
    factor: Rows,
    points: readonly Point[],
    acceptance: number,
  ) {
    this.session = session;
    this.geometry = geometry;
    this.factor = factor;
    this.acceptance = acceptance;
    this.states = points.map((point) => ({ point, step: 0.5 / point.length ** 0.25 }));
    this.seen = points.map(() => []);
  }

  async advance(count: number, acceptance?: number): Promise<NutsResult[]> {
    const { geometry, factor, bend } = this;
    const results = await this.session.all(
      'nuts',
      this.states.map((state) => ({ ...state, geometry, factor, bend, count, acceptance })),
    );
    this.states = results.map(({ points, step }) => ({ point: points[count - 1], step }));
    if (this.iterations >= UNSETTLED) results.forEach(({ points }, c) => this.seen[c].push(...points));
    this.iterations += count;
    return results;
  }

  /** Says whether the chains have met, which on `hasPeaks` they may not. */
  async warmUp(stage: string, hasPeaks: boolean): Promise<boolean> {
    let haveMet = true;
    this.session.stage(stage, (WINDOWS.length + FURTHER_WINDOWS.length + 1) * this.states.length);
    for (const [i, window] of [...WINDOWS, ...FURTHER_WINDOWS].entries()) {
      const results = await this.tune(window);
      const points = results.map((result) => result.points);
      if (!this.bend)
        this.factor = refinedFactor(
          this.factor,
          points,
          results.map(({ gradients }) => gradients),
        );
      if (i < WINDOWS.length - 1) continue;
      if (!(haveMet = !hasPeaks || !areSeparate(points))) break;
      const effective = Math.min(...diagnosticsOf(points).map(({ bulk }) => bulk));
      if (sum(results.map(({ evaluations }) => evaluations)) < SLOW * effective) break;
      this.straighten();
    }
    await this.settleStep();
    return haveMet;
  }

  /** Fits a bend to all that the chains have seen, if that is curved. */
  straighten(): void {
    const bend = (this.bend = fitBend(this.seen.flat()) ?? this.bend);
    if (bend)
      this.factor = rootsOf(
        pooledCovariance(this.seen.map((own) => own.map((point) => straightened(bend, point)))),
      ).factor;
  }

  async settleStep(): Promise<void> {
    await this.tune(LAST_WINDOW);
    const step = Math.exp(sum(this.states.map((state) => Math.log(state.step))) / this.states.length);
    // A chain whose step is far below the others' is somewhere that needs it.
    for (const state of this.states) if (state.step > step / 2) state.step = step;
  }

  private tune(window: number): Promise<NutsResult[]> {
    return this.advance(Math.ceil(window * Math.max(1, 4 / this.states.length)), this.acceptance);
  }
}

export async function byNuts(session: Session, count: number, draws: number): Promise<Posterior> {
  const { priors } = session.target;
  const { modes, differenced, starts } = await findPeaks(session, count);
  const peak = priors.valuesAt(modes[0].centre);
  const curvature = spectral(new Matrix(modes[0].factor), (sd) => sd ** -2);
  const geometry = { differenced, axes: (priors.axes = priors.axesAt(modes[0].centre, curvature)) };
  const [{ factor }] = geometry.axes.some(({ length }) => length > 0)
    ? await session.all('curvature', [{ geometry, point: priors.pointOf(peak) }])
    : modes;
  let values = starts;
  for (let attempt = 0; ; attempt++) {
    const chains = new Chains(
      session,
      geometry,
      factor,
      values.map((own) => priors.pointOf(own)),
      ACCEPTANCES[attempt],
    );
    const haveMet = await chains.warmUp(
      attempt > 0 ? 'warming up again, with smaller steps' : 'warming up',
      modes.length > 1,
    );
    // No length of run would weigh peaks that chains cannot cross between, so a short one shows where they are.
    if (!haveMet) return sample(session, chains, Math.min(draws, GLIMPSE), 0, true);
    const isLast = attempt === ACCEPTANCES.length - 1;
    let found = await sample(session, chains, draws, chains.bend ? 1 : LONGEST, isLast);
    // Draws that have not mixed along a ridge have mostly found a part of it that the warm-up missed, and become warm-up too.
    if (
      chains.bend &&
      found.faults.length === 0 &&
      !diagnosticsOf(found.chains).every(isMixed) &&
      !areApart(found.chains)
    ) {
      session.stage('warming up further', count);
      chains.straighten();
      await chains.settleStep();
      found = await sample(session, chains, draws, LONGEST, isLast);
    }
    if (isLast || found.faults.length === 0)
      return { ...found, warnings: [...found.warnings, ...differencesNote(priors.names, differenced)] };
    values = chains.states.map(({ point }) => priors.valuesAt(point));
  }
}

/** Unless it `isLast`, it stops as soon as too many transitions have diverged. */
async function sample(
  session: Session,
  chains: Chains,
  draws: number,
  longest: number,
  isLast: boolean,
): Promise<Posterior> {
  const [count, warmUp] = [chains.states.length, chains.iterations];
  let [iterations, divergences, gradients] = [0, 0, 0];
  const diverges = (): boolean => divergences > MOST_DIVERGENT * Math.max(iterations, count * draws);
  const advance = async (length: number): Promise<Rows[]> => {
    const results = await chains.advance(length);
    iterations += count * length;
    divergences += sum(results.map((result) => result.divergences));
    gradients += sum(results.map(({ evaluations }) => evaluations));
    return results.map(({ points }) => points);
  };
  const isFutile = (): boolean => diverges() && (!isLast || iterations >= count * draws);
  const sampled = await sampleUntilMixed(
    session,
    { chains: count, draws, longest, batch: 100 },
    advance,
    isFutile,
  );
  const divergence = divergences > 0 ? [divergenceOf(divergences, iterations)] : [];
  return {
    names: session.target.priors.names,
    chains: sampled.chains,
    summary: { warm_up: warmUp, thinning: sampled.thinning, divergences, gradients },
    faults: diverges() ? divergence : [],
    warnings: diverges() ? [] : divergence,
  };
}

/** Whether, along some coordinate, a gap between two chains is wider than either of them. */
function areSeparate(chains: readonly Rows[]): boolean {
  return chains[0][0].some((_, i) => {
    const ranges = columnOf(chains, i).map((values) => [Math.min(...values), Math.max(...values)]);
    return ranges.some(([low, high]) =>
      ranges.some(([from, to]) => from - high > Math.max(high - low, to - from)),
    );
  });
}

function divergenceOf(divergences: number, iterations: number): Finding {
  return {
    cause: `${countOf(divergences, 'transition')} of ${iterations} diverged, so the chains may miss a part of the posterior`,
    fix: `Narrow the priors, keep them away from values that the model refuses, or use ${mention('method', 'particle')}, which needs no gradients.`,
  };
}

function differencesNote(names: readonly string[], differenced: readonly number[]): Finding[] {
  if (differenced.length === 0) return [];
  const own = listOf([...new Set(differenced.map((i) => names[i].replace(/\[.*/, '')))]);
  return [
    {
      cause: `the derivatives by ${own} come from differences, which is slower. The posterior is the same`,
      fix: 'This happens with triggers, and with a condition on t. A dated intervention is quicker.',
    },
  ];
}
