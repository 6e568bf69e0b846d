/** The peaks of a density, each with the normal distribution that matches it there. */
import { Matrix } from 'ml-matrix';
import { dot } from '../math/normal-equations.ts';
import { type Gaussian, spectral, squaredDistance } from './covariance.ts';
import type { Point, SmoothDensity } from './density.ts';

export interface Mode extends Gaussian {
  readonly logDensity: number;
  /** The logarithm of the mass around it, by Laplace's method. */
  readonly logMass: number;
}

const MOST_STEPS = 300;
const LONGEST_MOVE = 2;
/** Coordinates are taken to be of order 1, so that a flat direction gets this standard deviation. */
const WIDEST = 2;
/** A peak counts if it has this share of the greatest one's mass. */
const LEAST_MASS = 0.005;

/** Climbs from a point by the BFGS method, with steps halved until they gain. */
export function climb(density: SmoothDensity, start: Point): number[] {
  const { size } = density;
  const inverse = Array.from({ length: size }, (_, i) => new Float64Array(size).fill(1, i, i + 1));
  let [point, gradient] = [Float64Array.from(start), new Float64Array(size)];
  let height = density.gradient(point, gradient);
  for (let step = 0, idle = 0; step < MOST_STEPS + 5 * size && idle < 3; step++) {
    const direction = Float64Array.from(inverse, (row) => dot(row, gradient));
    const [slope, from, next] = [dot(direction, gradient), point, new Float64Array(size)];
    let length = Math.min(1, LONGEST_MOVE / Math.sqrt(dot(direction, direction)));
    let reached = -Infinity;
    for (let tries = 0; tries < 25 && !(reached >= height + 1e-4 * length * slope); tries++) {
      if (tries > 0) length /= 2;
      point = from.map((x, i) => x + length * direction[i]);
      reached = density.gradient(point, next);
    }
    if (!(reached > height)) return Array.from(from);
    const [move, change] = [direction.map((x) => length * x), gradient.map((x, i) => x - next[i])];
    const curvature = dot(move, change);
    if (curvature > 1e-12) {
      const image = inverse.map((row) => dot(row, change));
      const scale = (1 + dot(Float64Array.from(image), change) / curvature) / curvature;
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++)
          inverse[i][j] += scale * move[i] * move[j] - (image[i] * move[j] + move[i] * image[j]) / curvature;
    }
    idle = reached - height < 1e-3 ? idle + 1 : 0;
    [height, gradient] = [reached, next];
  }
  return Array.from(point);
}

/** The curvature comes from differences of the gradient. */
export function modeAt(density: SmoothDensity, centre: Point): Mode {
  const shift = 1e-4;
  const gradientAt = (i: number, by: number): Float64Array => {
    const gradient = new Float64Array(density.size);
    return density.gradient(
      Float64Array.from(centre, (x, j) => (j === i ? x + by : x)),
      gradient,
    ) > -Infinity
      ? gradient
      : gradient.fill(NaN);
  };
  const curvature = centre.map((_, i) => {
    const ahead = gradientAt(i, shift);
    return Array.from(gradientAt(i, -shift), (x, j) =>
      Number.isFinite(x - ahead[j]) ? (x - ahead[j]) / (2 * shift) : Number(i === j),
    );
  });
  let logVolume = 0;
  const factor = spectral(new Matrix(curvature), (value) => {
    const sd = Math.min(WIDEST, 1 / Math.sqrt(Math.abs(value)));
    logVolume += Math.log(sd);
    return sd;
  }).to2DArray();
  const logDensity = density.logDensity(Float64Array.from(centre));
  return { centre, factor, logDensity, logMass: logDensity + logVolume };
}

/** The distinct peaks that have mass to speak of, greatest first. */
export function majorModes(all: readonly Mode[]): Mode[] {
  const kept: { mode: Mode; inverse: number[][] }[] = [];
  for (const mode of all.toSorted((a, b) => b.logDensity - a.logDensity)) {
    if (kept.some((other) => squaredDistance(other.inverse, mode.centre, other.mode.centre) < 4)) continue;
    kept.push({
      mode,
      inverse: spectral(new Matrix(mode.factor), (value) => 1 / value).to2DArray(),
    });
  }
  const modes = kept.map(({ mode }) => mode).sort((a, b) => b.logMass - a.logMass);
  return modes.filter(({ logMass }) => logMass > modes[0].logMass + Math.log(LEAST_MASS));
}
