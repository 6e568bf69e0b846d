import type { Random } from './random.ts';

const STRIPS = 512;

/**
 * Draws many times from one single-peaked density, by rejection under a staircase (after Ahrens). Most of each
 * strip lies under the density for sure, so most draws take one uniform number and no logarithm. It is exact.
 */
export class StripSampler {
  private readonly density: (x: number) => number;
  private readonly starts: Float64Array;
  private readonly heights: Float64Array;
  /** The area under the staircase before each strip, out of 1. */
  private readonly areas: Float64Array;
  /** For each strip: the area that is surely under the density, and x per unit of that area. */
  private readonly sureAreas: Float64Array;
  private readonly slopes: Float64Array;
  private readonly guide = new Int32Array(4 * STRIPS);

  /** `points` rise and hold the ends of the support, the mode, and the ends of the stretch that has nearly all mass. */
  constructor(density: (x: number) => number, [least, from, mode, to, greatest]: readonly number[]) {
    const grid = Array.from({ length: STRIPS }, (_, i) => from + ((to - from) * i) / STRIPS);
    const starts = Float64Array.from(new Set([least, ...grid, mode, to, greatest])).sort();
    const heights = starts.map(density);
    const areaUnder = (pick: (a: number, b: number) => number): Float64Array =>
      starts.subarray(1).map((end, i) => (end - starts[i]) * pick(heights[i], heights[i + 1]));
    const whole = areaUnder(Math.max);
    const total = whole.reduce((a, b) => a + b);
    this.density = density;
    this.starts = starts;
    this.heights = heights;
    this.areas = new Float64Array(starts.length);
    whole.forEach((area, i) => (this.areas[i + 1] = this.areas[i] + area / total));
    this.areas[whole.length] = 1;
    this.sureAreas = areaUnder(Math.min).map((area) => area / total);
    this.slopes = this.sureAreas.map((area, i) => (starts[i + 1] - starts[i]) / area);
    for (let bin = 0, strip = 0; bin < this.guide.length; bin++) {
      while (this.areas[strip + 1] <= bin / this.guide.length) strip++;
      this.guide[bin] = strip;
    }
  }

  fill(random: Random, values: Float64Array): void {
    const { guide, areas, sureAreas, starts, slopes } = this;
    random.fillUniform(values, values.length);
    for (let i = 0; i < values.length; i++) {
      const u = values[i];
      let strip = guide[(u * 4 * STRIPS) | 0];
      while (areas[strip + 1] <= u) strip++;
      const within = u - areas[strip];
      if (within < sureAreas[strip]) values[i] = starts[strip] + within * slopes[strip];
      // A refused draw starts again from a new uniform number.
      else if (!this.tryCap(strip, random, values, i)) values[i--] = random.uniform();
    }
  }

  private tryCap(strip: number, random: Random, values: Float64Array, at: number): boolean {
    const start = this.starts[strip];
    const end = this.starts[strip + 1];
    const left = this.heights[strip];
    const right = this.heights[strip + 1];
    values[at] = start + (end - start) * random.uniform();
    return left + (right - left) * random.uniform() < this.density(values[at]);
  }
}
