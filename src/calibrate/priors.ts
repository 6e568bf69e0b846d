/**
 * What is estimated, and its prior. Samplers see a point of unbounded coordinates, one for each value: the logarithm of
 * its distance from a bound, or its log odds between two.
 */
import { EigenvalueDecomposition, type Matrix } from 'ml-matrix';
import { fail } from '../base/problem.ts';
import { densityOf } from '../math/densities.ts';
import { boundsOf, type Distribution, momentsOf, samplerOf, shareKept } from '../math/distribution.ts';
import type { Random } from '../math/random.ts';
import { HALF_LOG_TWO_PI } from '../math/special.ts';
import { stepName } from '../scenario/draws.ts';
import { bind, type Expression } from '../scenario/expression/bind.ts';
import { readsOf, type Term, valueOf } from '../scenario/expression/term.ts';
import { Parameters } from '../scenario/parameters.ts';
import type { RandomWalk } from '../scenario/random-walk.ts';
import type { RandomWalkSpec } from '../scenario/schema/model.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** No prior can mention a parameter from a file, so the content of the file is of no account. */
const ANY_SERIES = { file: '', isDated: false, points: [{ day: 0, value: 1, line: 1 }], columns: [] };

/** A distribution, as a map from a coordinate to a value. */
class Marginal {
  readonly law: Distribution;
  readonly isWhole: boolean;
  private readonly density: ReturnType<typeof densityOf>;
  private readonly logKept: number;
  /** Without bounds, `low` is the mean and `width` the standard deviation. With only a maximum, `width` is -1. */
  private readonly low: number;
  private readonly width: number;
  private readonly bounds: number;

  constructor(law: Distribution) {
    this.law = law;
    this.density = densityOf(law);
    this.isWhole = !this.density.slope;
    this.logKept = Math.log(shareKept(law));
    // A whole number stands for all that rounds to it.
    const [least, greatest] = boundsOf(law).map((bound, i) => bound + (this.isWhole ? i - 0.5 : 0));
    this.bounds = Number(least > -Infinity) + Number(greatest < Infinity);
    if (this.bounds === 0) [this.low, this.width] = [momentsOf(law).mean, Math.sqrt(momentsOf(law).variance)];
    else
      [this.low, this.width] =
        least === -Infinity ? [greatest, -1] : [least, this.bounds === 2 ? greatest - least : 1];
  }

  /** Writes the value, its derivative by the coordinate, and that of the log density, which it gives. */
  place(u: number, i: number, { values, scales, slopes }: Placed): number {
    const share = this.bounds === 2 ? 1 / (1 + Math.exp(-u)) : this.bounds === 1 ? Math.exp(u) : u;
    const x = this.low + this.width * share;
    const scale =
      this.width * (this.bounds === 2 ? share / (1 + Math.exp(u)) : this.bounds === 1 ? share : 1);
    values[i] = this.isWhole ? Math.round(x) : x;
    scales[i] = scale;
    slopes[i] = (this.density.slope?.(x) ?? 0) * scale + (this.bounds === 2 ? 1 - 2 * share : this.bounds);
    return this.density.logDensity(values[i]) - this.logKept + Math.log(Math.abs(scale));
  }

  coordinateOf(value: number): number {
    const share = (value - this.low) / this.width;
    if (this.bounds === 0) return share;
    return Math.max(-700, Math.min(36, Math.log(this.bounds === 2 ? share / (1 - share) : share)));
  }
}

/** A point as values. */
export interface Placed {
  readonly values: Float64Array;
  /** How fast each value changes with its own coordinate. */
  readonly scales: Float64Array;
  readonly slopes: Float64Array;
}

/** The steps of a random walk are the values from `first` on. */
export interface EstimatedWalk {
  readonly name: string;
  readonly first: number;
  readonly days: readonly number[];
  readonly start: Term;
  readonly sd: Term;
}

/**
 * Directions among the steps of a walk, at right angles, each with the precision that the data give it. A coordinate
 * measures one in units of its spread at the current SD of the walk. So there is no funnel between the SD and the steps,
 * whether the data pin a direction down or leave it to the prior.
 */
export type WalkAxes = readonly { readonly direction: readonly number[]; readonly precision: number }[];

const spreadOf = (precision: number, sd: number): number => 1 / Math.sqrt(1 + precision * sd * sd);

function along(direction: readonly number[], vector: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < direction.length; i++) total += direction[i] * vector[i];
  return total;
}

export class Priors {
  /** The parameters, and then the steps of each walk. */
  readonly names: readonly string[];
  readonly parameters: readonly string[];
  readonly walks: readonly EstimatedWalk[];
  /** For each walk. Without any, its coordinates are its steps in standard deviations. */
  axes: readonly WalkAxes[] = [];
  private readonly scope: Parameters;
  private readonly registers: Float64Array;
  private readonly positions: readonly number[];
  /** Each gives its marginal for the values in the registers. */
  private readonly marginals: readonly (() => Marginal)[];
  /** The parameters that the priors of others mention. */
  private readonly parents: readonly number[];
  private readonly trial: Placed;

  /** Each of the `parameters` comes after those that its prior mentions. */
  constructor(definition: Definition, parameters: readonly string[], walks: readonly RandomWalk[]) {
    const scope = (this.scope = new Parameters(definition, { slots: [], series: () => ANY_SERIES }));
    const specs = definition.parameters ?? {};
    const mentioned = new Set<number>();
    const termOf = (expression: Expression, name: string): Term => {
      const term = bind(expression, scope.fixedScope(), ['parameters', name]);
      for (const index of readsOf(term)) mentioned.add(index);
      return term;
    };
    this.parameters = parameters;
    this.positions = parameters.map((name) => [...readsOf(scope.lookUp(name, { path: [] }) as Term)][0]);
    this.marginals = parameters.map((name) => {
      const { distribution, ...settings } = specs[name] as Distribution<Expression>;
      const terms = Object.entries(settings).flatMap(([key, value]) =>
        key === 'every' ? [] : [[key, termOf(value, name)] as const],
      );
      const lawAt = (registers: ArrayLike<number>): Distribution =>
        ({
          distribution,
          ...Object.fromEntries(terms.map(([key, term]) => [key, valueOf(term, registers)])),
        }) as Distribution;
      const usual = new Marginal(lawAt(scope.registers.values));
      if (!(momentsOf(usual.law).variance > 0))
        fail(
          ['parameters', name],
          'this prior allows only one value',
          'Widen it, or write the value as a plain number.',
        );
      return terms.every(([, { kind }]) => kind === 'constant')
        ? () => usual
        : () => new Marginal(lawAt(this.registers));
    });
    const names = [...parameters];
    this.walks = walks.map(({ name, settings: { days } }) => {
      const { random_walk: start, sd } = specs[name] as RandomWalkSpec;
      const first = names.length;
      names.push(...days.slice(1).map((_, i) => stepName(name, i + 1)));
      return { name, first, days: [...days], start: termOf(start, name), sd: termOf(sd, name) };
    });
    this.names = names;
    this.registers = scope.registers.startingValues();
    this.parents = [...parameters.keys()].filter((i) => mentioned.has(this.positions[i]));
    this.trial = this.placed();
  }

  get hasWholeNumbers(): boolean {
    return this.marginals.some((marginal) => marginal().isWhole);
  }

  placed(): Placed {
    const [values, scales, slopes] = [0, 1, 2].map(() => new Float64Array(this.names.length));
    return { values, scales, slopes };
  }

  /** Gives the log density of a point, and writes its values. */
  place(point: ArrayLike<number>, placed: Placed = this.trial): number {
    const { values, scales, slopes } = placed;
    let total = 0;
    for (let i = 0; i < this.marginals.length; i++) {
      total += this.marginals[i]().place(point[i], i, placed);
      this.registers[this.positions[i]] = values[i];
    }
    for (let w = 0; w < this.walks.length; w++) {
      const { first, days, start, sd: spread } = this.walks[w];
      const [sd, end, axes] = [
        valueOf(spread, this.registers),
        first + days.length - 1,
        this.axes.at(w) ?? [],
      ];
      // The slope of a step's log density is minus its size in standard deviations.
      for (let i = first; i < end; i++) slopes[i] = axes.length > 0 ? 0 : -point[i];
      for (let j = 0; j < axes.length; j++) {
        const { direction, precision } = axes[j];
        const unit = spreadOf(precision, sd);
        const length = unit * point[first + j];
        for (let i = first; i < end; i++) slopes[i] -= length * direction[i - first];
        total += Math.log(unit);
      }
      for (let i = first, level = Math.log(valueOf(start, this.registers)); i < end; i++) {
        level -= sd * slopes[i];
        scales[i] = values[i] = Math.exp(level);
        total += 0 * values[i] - 0.5 * slopes[i] * slopes[i] - HALF_LOG_TWO_PI;
      }
    }
    return total < Infinity ? total : -Infinity;
  }

  valuesAt(point: ArrayLike<number>): number[] {
    this.place(point);
    return Array.from(this.trial.values);
  }

  /** The gradient by the coordinates of the log prior plus a function whose gradient `byValue` is known. */
  pullBack(
    point: Float64Array,
    { values, scales, slopes }: Placed,
    byValue: Float64Array,
    gradient: Float64Array,
  ): void {
    this.hold(values);
    for (let i = 0; i < this.marginals.length; i++) gradient[i] = slopes[i] + byValue[i] * scales[i];
    this.walks.forEach(({ first, days, sd: spread }, w) => {
      const [sd, end] = [valueOf(spread, this.registers), first + days.length - 1];
      for (let i = end - 1, later = 0; i >= first; i--) {
        later += byValue[i] * values[i];
        gradient[i] = slopes[i] + sd * later;
      }
      const byStep = gradient.slice(first, end);
      this.axes
        .at(w)
        ?.forEach(
          ({ direction, precision }, j) =>
            (gradient[first + j] = spreadOf(precision, sd) * along(direction, byStep)),
        );
    });
    // A parent moves the bounds, the constants and the values of others, in ways that are cheaper to measure than to derive.
    for (const parent of this.parents) {
      const [here, shift] = [point[parent], 1e-5];
      const heightAt = (u: number): number => {
        point[parent] = u;
        return byValue.reduce(
          (total, slope, i) => total + slope * (this.trial.values[i] - values[i]),
          this.place(point),
        );
      };
      gradient[parent] = (heightAt(here + shift) - heightAt(here - shift)) / (2 * shift);
      point[parent] = here;
    }
  }

  private hold(values: ArrayLike<number>): void {
    for (let i = 0; i < this.positions.length; i++) this.registers[this.positions[i]] = values[i];
  }

  /** The point of some values. `parameter` gives each from its distribution, and `step` each step in standard deviations. */
  private pointBy(
    parameter: (law: Distribution, i: number) => number,
    step: (i: number, level: number, sd: number) => number,
  ): number[] {
    const point = this.marginals.map((own, i) => {
      const marginal = own();
      return marginal.coordinateOf((this.registers[this.positions[i]] = parameter(marginal.law, i)));
    });
    this.walks.forEach(({ first, days, start, sd: spread }, w) => {
      const sd = valueOf(spread, this.registers);
      let level = Math.log(valueOf(start, this.registers));
      const deviates = days.slice(1).map((_, i) => {
        const deviate = step(first + i, level, sd);
        level += sd * deviate;
        return deviate;
      });
      const own = this.axes
        .at(w)
        ?.map(({ direction, precision }) => along(direction, deviates) / spreadOf(precision, sd));
      point.push(...(own?.length ? own : deviates));
    });
    return point;
  }

  pointOf(values: readonly number[]): number[] {
    return this.pointBy(
      (_, i) => values[i],
      (i, level, sd) => (Math.log(values[i]) - level) / sd,
    );
  }

  draw(random: Random): number[] {
    const point = this.pointBy(
      (law) => samplerOf(law)(random),
      () => random.normal(),
    );
    if (!this.hasWholeNumbers) return point;
    // The coordinate of a whole number lies anywhere in its stretch.
    const values = this.valuesAt(point);
    return point.map((u, i) => {
      const marginal = this.marginals.at(i)?.();
      return marginal?.isWhole ? marginal.coordinateOf(values[i] + random.uniform() - 0.5) : u;
    });
  }

  /** The axes that suit a peak, from the curvature of the log density there. Its coordinates must have none. */
  axesAt(point: ArrayLike<number>, curvature: Matrix): WalkAxes[] {
    this.place(point);
    return this.walks.map(({ first, days, sd: spread }) => {
      const [sd, last] = [valueOf(spread, this.registers), first + days.length - 2];
      if (spread.kind === 'constant' || last < first || !(sd > 0)) return [];
      const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
        curvature.subMatrix(first, last, first, last),
        { assumeSymmetric: true },
      );
      return realEigenvalues.map((value, j) => ({
        direction: eigenvectorMatrix.getColumn(j),
        precision: Math.max(0, value - 1) / sd ** 2,
      }));
    });
  }

  /** The mean of each prior, with the walks standing still. */
  means(): number[] {
    const means: number[] = [];
    const point = this.pointBy(
      (law, i) => (means[i] = momentsOf(law).mean),
      () => 0,
    );
    return [...means, ...this.valuesAt(point).slice(means.length)];
  }

  /** The prior of a parameter, where the others have these values. */
  lawOf(parameter: number, values: readonly number[]): Distribution {
    this.hold(values);
    return this.marginals[parameter]().law;
  }

  /** The value of a parameter, or undefined unless it is one number that follows from those estimated. */
  derived(name: string): ((values: readonly number[]) => number) | undefined {
    const term = this.scope.lookUp(name, { path: [] }) as Term;
    const reads = [...readsOf(term)];
    if (reads.length === 0 || !reads.every((index) => this.positions.includes(index))) return undefined;
    return (values) => {
      this.hold(values);
      return valueOf(term, this.registers);
    };
  }
}
