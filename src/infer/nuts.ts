/**
 * Hoffman and Gelman's no-U-turn sampler, with Betancourt's multinomial choice along the path and Stan's further tests
 * across the joins of subtrees. A step that loses too much energy is split in halves until it does not, and stands only
 * if the way back would be split alike (Bou-Rabee, Carpenter, Kleppe and Liu's WALNUTS), so that a narrow part of the
 * density needs no small steps elsewhere. Momenta are standard normal, and move a point through the metric's `factor`.
 */
import { dot } from '../math/normal-equations.ts';
import type { Random } from '../math/random.ts';
import type { Point, Rows, SmoothDensity } from './density.ts';

export interface NutsRequest {
  readonly point: Point;
  /** Symmetric. Its square is about the covariance of the density. */
  readonly factor: Rows;
  readonly step: number;
  readonly count: number;
  /** During warm-up, the rate of acceptance that the step is tuned to. */
  readonly acceptance?: number;
  /** Whether to take some transitions in small steps, which frees a chain from where most steps must be split. */
  readonly varies?: boolean;
}

export interface NutsResult {
  readonly points: number[][];
  /** Only during warm-up. */
  readonly gradients: number[][];
  readonly logDensities: number[];
  readonly step: number;
  readonly divergences: number;
  readonly evaluations: number;
}

const MOST_DEPTH = 10;
/** The error in the energy that one step may make. A step that 2^6 parts cannot keep within it has diverged. */
const MOST_ERROR = 2;
const MOST_HALVINGS = 6;
const SMALL = { rarity: 10, share: 1 / 5 };

/** A point, with the density and its gradient there. */
class Position {
  readonly point: Float64Array;
  readonly gradient: Float64Array;
  /** The gradient through the factor. */
  readonly force: Float64Array;
  logDensity = NaN;

  constructor(size: number) {
    [this.point, this.gradient, this.force] = [0, 1, 2].map(() => new Float64Array(size));
  }

  copy(other: Position): void {
    for (let i = 0; i < this.point.length; i++) {
      this.point[i] = other.point[i];
      this.gradient[i] = other.gradient[i];
      this.force[i] = other.force[i];
    }
    this.logDensity = other.logDensity;
  }
}

/** A stretch of a path: its first and last momenta, the sum of all, its weight and the point chosen from it. */
class Stretch {
  first: Float64Array;
  last: Float64Array;
  readonly total: Float64Array;
  chosen: Position;
  logWeight = 0;

  constructor(size: number) {
    [this.first, this.last, this.total] = [0, 1, 2].map(() => new Float64Array(size));
    this.chosen = new Position(size);
  }

  start(position: Position, momentum: Float64Array, logWeight: number): void {
    for (let i = 0; i < momentum.length; i++) this.first[i] = this.last[i] = this.total[i] = momentum[i];
    this.chosen.copy(position);
    this.logWeight = logWeight;
  }

  /** Adds the stretch that follows, whose buffers it may take. False if the whole has turned back on itself. */
  join(next: Stretch, uniform: number, favoursNext: boolean): boolean {
    const ratio = Math.exp(next.logWeight - this.logWeight);
    if (uniform < (favoursNext ? ratio : 1 / (1 + 1 / ratio)))
      [this.chosen, next.chosen] = [next.chosen, this.chosen];
    this.logWeight = ratio > 1 ? next.logWeight + Math.log1p(1 / ratio) : this.logWeight + Math.log1p(ratio);
    const goesOn =
      advances(this.first, next.last, this.total, next.total) &&
      advances(this.first, next.first, this.total, next.first) &&
      advances(this.last, next.last, this.last, next.total);
    for (let i = 0; i < this.total.length; i++) this.total[i] += next.total[i];
    [this.last, next.last] = [next.last, this.last];
    return goesOn;
  }
}

/** Whether the momenta at both ends point along a + b. */
function advances(first: Float64Array, last: Float64Array, a: Float64Array, b: Float64Array): boolean {
  return dot(first, a) + dot(first, b) > 0 && dot(last, a) + dot(last, b) > 0;
}

interface End {
  readonly position: Position;
  readonly momentum: Float64Array;
}

const energyOf = ({ position, momentum }: End): number => 0.5 * dot(momentum, momentum) - position.logDensity;

class Sampler {
  divergences = 0;
  evaluations = 0;
  readonly path: Stretch;
  private readonly density: SmoothDensity;
  private readonly factor: readonly Float64Array[];
  private readonly random: Random;
  /** Backwards and forwards. */
  private readonly ends: End[];
  private readonly spare: readonly Stretch[];
  private energy = 0;
  private accepted = 0;
  private steps = 0;
  /** Where a step is tried, and where it is tried backwards. */
  private readonly trials: End[];

  constructor(density: SmoothDensity, { point, factor }: NutsRequest, random: Random) {
    const { size } = density;
    this.density = density;
    this.factor = factor.map((row) => Float64Array.from(row));
    this.random = random;
    this.path = new Stretch(size);
    const end = (): End => ({ position: new Position(size), momentum: new Float64Array(size) });
    this.ends = [end(), end()];
    this.trials = [end(), end()];
    this.spare = Array.from({ length: MOST_DEPTH + 1 }, () => new Stretch(size));
    this.path.chosen.point.set(point);
    this.evaluate(this.path.chosen);
  }

  /** Moves on from `path.chosen`, and gives the mean probability of acceptance along the way. */
  transition(step: number): number {
    const { path, ends, random } = this;
    const [{ momentum, position }] = ends;
    for (let i = 0; i < momentum.length; i++) ends[1].momentum[i] = momentum[i] = random.normal();
    for (const end of ends) end.position.copy(path.chosen);
    path.start(position, momentum, 0);
    this.energy = energyOf(ends[0]);
    this.accepted = this.steps = 0;
    for (let depth = 0, side = 1; depth < MOST_DEPTH; depth++) {
      if (random.uniform() < 0.5) {
        side = 1 - side;
        [path.first, path.last] = [path.last, path.first];
      }
      const next = this.spare[MOST_DEPTH];
      if (!this.build(next, depth, side, side ? step : -step) || !path.join(next, random.uniform(), true))
        break;
    }
    return this.accepted / this.steps;
  }

  private evaluate(position: Position): void {
    position.logDensity = this.density.gradient(position.point, position.gradient);
    for (let i = 0; i < this.factor.length; i++) position.force[i] = dot(this.factor[i], position.gradient);
    this.evaluations++;
  }

  /** Takes a step in so many leapfrog parts, and says whether that kept the energy. */
  private leap(from: End, to: End, step: number, parts: number): boolean {
    const { position, momentum } = to;
    const { point, force } = position;
    const length = step / parts;
    position.copy(from.position);
    for (let i = 0; i < point.length; i++) momentum[i] = from.momentum[i];
    for (let part = 0; part < parts && position.logDensity > -Infinity; part++) {
      for (let i = 0; i < point.length; i++) momentum[i] += 0.5 * length * force[i];
      for (let i = 0; i < point.length; i++) point[i] += length * dot(this.factor[i], momentum);
      this.evaluate(position);
      for (let i = 0; i < point.length; i++) momentum[i] += 0.5 * length * force[i];
    }
    return Math.abs(energyOf(to) - energyOf(from)) <= MOST_ERROR;
  }

  /** Takes 2^depth steps from one end. False if they diverge or turn back. */
  private build(into: Stretch, depth: number, side: number, step: number): boolean {
    if (depth > 0) {
      const next = this.spare[depth - 1];
      return (
        this.build(into, depth - 1, side, step) &&
        this.build(next, depth - 1, side, step) &&
        into.join(next, this.random.uniform(), false)
      );
    }
    const { ends, trials } = this;
    const end = trials[0];
    let parts = 1;
    this.steps++;
    while (!this.leap(ends[side], end, step, parts)) {
      if ((parts *= 2) <= 2 ** MOST_HALVINGS) continue;
      this.divergences++;
      return false;
    }
    for (let fewer = parts >> 1; fewer > 0; fewer >>= 1)
      if (this.leap(end, trials[1], -step, fewer)) return false;
    trials[0] = ends[side];
    ends[side] = end;
    const logWeight = this.energy - energyOf(end);
    // A step that had to be split counts as refused, which keeps that rare.
    if (parts === 1) this.accepted += logWeight > 0 ? 1 : Math.exp(logWeight);
    into.start(end.position, end.momentum, logWeight);
    return true;
  }
}

export function sampleNuts(density: SmoothDensity, request: NutsRequest, random: Random): NutsResult {
  const { count, acceptance, varies } = request;
  const sampler = new Sampler(density, request, random);
  const [points, gradients]: number[][][] = [[], []];
  const logDensities: number[] = [];
  let [logStep, laterSteps] = [Math.log(request.step), 0];
  for (let i = 0; i < count; i++) {
    const isSmall = varies && acceptance === undefined && random.below(SMALL.rarity) === 0;
    const accepted = sampler.transition(Math.exp(logStep) * (isSmall ? SMALL.share : 1));
    // Robbins and Monro's search, averaged over its second half.
    if (acceptance !== undefined)
      logStep += ((accepted - acceptance) / Math.sqrt(1 - acceptance)) * (i + 1) ** -0.6;
    if (i >= count >> 1) laterSteps += logStep / (count - (count >> 1));
    const { point, gradient, logDensity } = sampler.path.chosen;
    points.push(Array.from(point));
    if (acceptance !== undefined) gradients.push(Array.from(gradient));
    logDensities.push(logDensity);
  }
  const { divergences, evaluations } = sampler;
  const step = acceptance === undefined ? request.step : Math.exp(laterSteps);
  return { points, gradients, logDensities, step, divergences, evaluations };
}
