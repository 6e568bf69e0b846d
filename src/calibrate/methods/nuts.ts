/**
 * Calibration of a deterministic model. The chains share a warm-up, which fits the metric and straightens any curved
 * ridge, and goes on for longer where they move slowly. Divergences bring a second attempt, with smaller steps.
 */
import { countOf, listOf } from '../../base/format.ts';
import { type Finding, mention } from '../../base/problem.ts';
import { type Bend, fitBend, straightened } from '../../infer/bend.ts';
import { pooledCovariance, refinedFactor, rootsOf } from '../../infer/covariance.ts';
import type { Point, Rows } from '../../infer/density.ts';
import type { Mode } from '../../infer/modes.ts';
import type { NutsResult } from '../../infer/nuts.ts';
import { sum } from '../../math/statistics.ts';
import type { Geometry } from '../jobs.ts';
import type { Posterior, Session } from '../session.ts';
import { diagnosticsOf, sampleUntilMixed } from './chains.ts';
import { findPeaks } from './peaks.ts';

/** The iterations of each of four chains between two changes of the metric. */
const WINDOWS = [15, 25, 50, 100];
/** These follow as long as an effective draw takes more than `SLOW` gradients. */
const FURTHER_WINDOWS = [100, 200];
const SLOW = 40;
/** This one only tunes the step. */
const LAST_WINDOW = 50;
const ACCEPTANCES = [0.8, 0.95];
/** More of the transitions than this may not diverge. */
const MOST_DIVERGENT = 0.001;

class Chains {
  states: { point: Point; step: number }[];
  private readonly session: Session;
  private readonly geometry: Geometry;
  private factor: Rows;
  private bend: Bend | undefined;

  constructor(session: Session, geometry: Geometry, factor: Rows, points: readonly Point[]) {
    this.session = session;
    this.geometry = geometry;
    this.factor = factor;
    this.states = points.map((point) => ({ point, step: 0.5 / point.length ** 0.25 }));
  }

  async advance(count: number, acceptance?: number): Promise<NutsResult[]> {
    const { geometry, factor, bend } = this;
    const results = await this.session.all(
      'nuts',
      this.states.map((state) => ({ ...state, geometry, factor, bend, count, acceptance })),
    );
    this.states = results.map(({ points, step }) => ({ point: points[count - 1], step }));
    return results;
  }

  /** Gives the iterations of each chain. */
  async warmUp(acceptance: number, stage: string): Promise<number> {
    const { length: count } = this.states;
    const seen: Point[][] = this.states.map(() => []);
    let iterations = 0;
    const run = (window: number): Promise<NutsResult[]> => {
      const length = Math.ceil(window * Math.max(1, 4 / count));
      iterations += length;
      return this.advance(length, acceptance);
    };
    this.session.stage(stage, (WINDOWS.length + FURTHER_WINDOWS.length + 1) * count);
    for (const [i, window] of [...WINDOWS, ...FURTHER_WINDOWS].entries()) {
      const results = await run(window);
      const points = results.map((result) => result.points);
      const wasStraight = !this.bend;
      if (wasStraight)
        this.factor = refinedFactor(
          this.factor,
          points,
          results.map(({ gradients }) => gradients),
        );
      if (i >= 2) points.forEach((own, c) => seen[c].push(...own));
      if (i < WINDOWS.length - 1) continue;
      const effective = Math.min(...diagnosticsOf(points).map(({ bulk }) => bulk));
      if (sum(results.map(({ evaluations }) => evaluations)) < SLOW * effective) break;
      this.bend = fitBend(seen.flat()) ?? this.bend;
      if (this.bend)
        this.factor = rootsOf(
          pooledCovariance(seen.map((own) => own.map((point) => straightened(this.bend, point)))),
        ).factor;
    }
    await run(LAST_WINDOW);
    const step = Math.exp(sum(this.states.map((state) => Math.log(state.step))) / count);
    // A chain whose step is far below the others' is somewhere that needs it.
    for (const state of this.states) if (state.step > step / 2) state.step = step;
    return iterations;
  }
}

export async function byNuts(session: Session, count: number, draws: number): Promise<Posterior> {
  const { priors } = session.target;
  const { modes, differenced, starts } = await findPeaks(session, count);
  const peak = priors.valuesAt(modes[0].centre);
  let values = starts;
  for (let attempt = 0; ; attempt++) {
    // A walk whose steps may be tiny has a funnel in its centred form, so a second attempt does without that.
    const geometry = {
      differenced,
      isCentred: (priors.isCentred = attempt === 0 && isWalkWellKnown(session, modes[0])),
    };
    const [{ factor }] = geometry.isCentred
      ? await session.all('curvature', [{ geometry, point: priors.pointOf(peak) }])
      : modes;
    const chains = new Chains(
      session,
      geometry,
      factor,
      values.map((own) => priors.pointOf(own)),
    );
    const warmUp = await chains.warmUp(
      ACCEPTANCES[attempt],
      attempt > 0 ? 'warming up again, with smaller steps' : 'warming up',
    );
    const isLast = attempt === ACCEPTANCES.length - 1;
    let [iterations, divergences, gradients] = [0, 0, 0];
    const diverges = (): boolean => divergences > MOST_DIVERGENT * Math.max(iterations, count * draws);
    const advance = async (length: number): Promise<Rows[]> => {
      const results = await chains.advance(length);
      iterations += count * length;
      divergences += sum(results.map((result) => result.divergences));
      gradients += sum(results.map(({ evaluations }) => evaluations));
      return results.map(({ points }) => points);
    };
    const plan = { chains: count, draws, longest: 10, batch: 200 };
    const sampled = await sampleUntilMixed(
      session,
      plan,
      advance,
      () => diverges() && (!isLast || iterations >= count * draws),
    );
    values = chains.states.map(({ point }) => priors.valuesAt(point));
    if (diverges() && !isLast) continue;
    const divergence = divergences > 0 ? [divergenceOf(divergences, iterations)] : [];
    return {
      names: priors.names,
      chains: sampled.chains,
      summary: { warm_up: warmUp, thinning: sampled.thinning, divergences, gradients },
      faults: diverges() ? divergence : [],
      warnings: [...(diverges() ? [] : divergence), ...differencesNote(priors.names, differenced)],
    };
  }
}

/** Where the data pin a walk down, its values are easier to sample than its steps. That shows in how well its SD is known. */
function isWalkWellKnown({ target: { priors } }: Session, { factor }: Mode): boolean {
  const spreads = priors.walks.flatMap(({ sd }) => priors.mentionedIn(sd));
  return spreads.length > 0 && spreads.every((i) => Math.hypot(...factor[i]) < 0.5);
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
