/**
 * The pieces of work that a calibration is made of. Each is plain data, and its answer follows from it and its number
 * alone, so that neither threads nor stopping and resuming change a result.
 */
import { type Finding, InputError } from '../base/problem.ts';
import { type Bend, curve, straightened, straightenedDensity } from '../infer/bend.ts';
import type { Point } from '../infer/density.ts';
import { type MetropolisRequest, type MetropolisResult, sampleMetropolis } from '../infer/metropolis.ts';
import { climb, type Mode, modeAt } from '../infer/modes.ts';
import { type NutsRequest, type NutsResult, sampleNuts } from '../infer/nuts.ts';
import { Random } from '../math/random.ts';
import { type AbcTrial, trialAt } from './distance.ts';
import { ParticleFilter, type Trace } from './particles.ts';
import type { WalkAxes } from './priors.ts';
import { Solution } from './solution.ts';
import { Target, type Work } from './target.ts';

/** How a deterministic model is differentiated. */
export interface Geometry {
  readonly axes: readonly WalkAxes[];
  readonly differenced: readonly number[];
}

/** The best of some draws from the prior, or why none was possible. */
export type Start<Found> = Found | { readonly failure: Finding | undefined };

export interface Estimates {
  readonly logLikelihoods: number[];
  /** The least effective number of particles in each. */
  readonly fewest: number[];
  /** Of the worst. */
  readonly trouble?: Finding;
}

const MOST_TRIES = 200;

export class Jobs {
  private readonly target: Target;
  private readonly solution: Solution;
  private readonly filter: ParticleFilter;
  private readonly random = new Random();

  constructor(work: Work) {
    const target = (this.target = new Target(work));
    this.solution = new Solution(target);
    this.filter = new ParticleFilter(target);
  }

  run({ number, kind, request }: Job): Answer {
    this.random.restart(this.target.seed, number, 'calibration');
    try {
      return { result: this[kind](request as never) };
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.problem };
      throw error;
    }
  }

  /** Climbs from the best of a few draws from the prior. */
  mode(geometry: Geometry): Start<Mode> {
    const solution = this.shaped(geometry);
    const start = this.bestDraw(3, (point) => solution.logDensity(point));
    return start ? modeAt(solution, climb(solution, start.point)) : { failure: solution.failure?.() };
  }

  curvature({ geometry, point }: { geometry: Geometry; point: Point }): Mode {
    return modeAt(this.shaped(geometry), point);
  }

  height({ geometry, point }: { geometry: Geometry; point: Point }): number {
    return this.shaped(geometry).logDensity(Float64Array.from(point));
  }

  derivatives(point: Point): [taped: number, measured: number][] {
    return this.shaped({ axes: [], differenced: [] }).compare(point);
  }

  /** The factor and the gradients are those of the straightened density. */
  nuts({ geometry, bend, ...request }: NutsRequest & { geometry: Geometry; bend?: Bend }): NutsResult {
    const density = straightenedDensity(this.shaped(geometry), bend);
    const result = sampleNuts(
      density,
      { ...request, point: straightened(bend, request.point), varies: Boolean(bend) },
      this.random,
    );
    return { ...result, points: result.points.map((point) => curve(bend, point)) };
  }

  solve(values: Point): Estimates {
    const log = this.solution.logLikelihood(values);
    return {
      logLikelihoods: [log],
      fewest: [],
      trouble: log > -Infinity ? undefined : this.solution.failure?.(),
    };
  }

  survey(particles: number): Start<{ point: Point; logDensity: number }> {
    let failure: Finding | undefined;
    let furthest = -1;
    const best = this.bestDraw(25, (point) => {
      const filtered = this.filter.run(this.target.priors.valuesAt(point), particles, this.random);
      if (filtered.worstStage > furthest)
        [failure, furthest] = [this.filter.trouble(filtered), filtered.worstStage];
      return this.target.priors.place(point) + filtered.logLikelihood;
    });
    return best ?? { failure };
  }

  estimates({ values, particles, count }: { values: Point; particles: number; count: number }): Estimates {
    const runs = Array.from({ length: count }, () => {
      const filtered = this.filter.run(values, particles, this.random);
      return { ...filtered, trouble: this.filter.trouble(filtered) };
    });
    return {
      logLikelihoods: runs.map(({ logLikelihood }) => logLikelihood),
      fewest: runs.map(({ fewest }) => fewest),
      trouble: runs.reduce((a, b) => (b.fewest < a.fewest ? b : a)).trouble,
    };
  }

  metropolis(request: MetropolisRequest & { particles: number }): MetropolisResult {
    const { priors } = this.target;
    const placed = priors.placed();
    const logDensity = (point: Float64Array): number => {
      const prior = priors.place(point, placed);
      return prior > -Infinity
        ? prior + this.filter.run(placed.values, request.particles, this.random).logLikelihood
        : prior;
    };
    return sampleMetropolis({ size: priors.names.length, logDensity }, request, this.random);
  }

  traces({ rows, particles }: { rows: readonly Point[]; particles: number }): Trace[] {
    return rows.map((values) => {
      for (let tries = 0; ; tries++) {
        const filtered = this.filter.run(values, particles * 2 ** Math.min(4, tries >> 2), this.random, true);
        if (filtered.trace) return filtered.trace;
        if (tries === MOST_TRIES) throw new InputError(this.filter.trouble(filtered));
      }
    });
  }

  trials({ rows, first }: { rows: readonly Point[]; first: number }): AbcTrial[] {
    return rows.map((values, i) => trialAt(this.target, values, first + i));
  }

  private shaped({ axes, differenced }: Geometry): Solution {
    this.target.priors.axes = axes;
    this.solution.differenced = differenced;
    return this.solution;
  }

  private bestDraw(
    count: number,
    logDensityAt: (point: Float64Array) => number,
  ): { point: Point; logDensity: number } | undefined {
    let best: { point: Point; logDensity: number } | undefined;
    for (let tries = 0; tries < (best ? count : MOST_TRIES); tries++) {
      const point = this.target.priors.draw(this.random);
      const logDensity = logDensityAt(Float64Array.from(point));
      if (logDensity > (best?.logDensity ?? -Infinity)) best = { point, logDensity };
    }
    return best;
  }
}

export type JobKind = Exclude<keyof Jobs, 'run'>;

export interface Job {
  /** Counts the jobs of a calibration, in the order in which they are asked for. */
  readonly number: number;
  readonly kind: JobKind;
  readonly request: unknown;
}

export type Answer = { readonly result: unknown } | { readonly refusal: Finding };
