import type { Scratch } from '../base/scratch.ts';
import { simdLoopsFor } from '../simd/arena.ts';
import { fillUniforms, GENERATOR_WORDS, type Random } from './random.ts';

/** Of a strip: the share of it that is surely under the density, where it starts, and x per unit of that share. */
const SURE = 0;
const START = 1;
const SLOPE = 2;
const FIELDS = 3;

/**
 * Draws many times from one single-peaked density on (0, 1), by rejection under a staircase of strips with equal
 * areas (after Ahrens). Most of each strip lies under the density for sure, so nearly every draw takes one uniform
 * number and no logarithm. It is exact.
 */
export class StripSampler {
  private readonly density: (x: number) => number;
  private readonly table: Float64Array;
  /** By strip, its width, which is negative left of the mode, and its height. */
  private readonly widths: number[] = [];
  private readonly heights: number[] = [];

  /** `area` is that of one strip. */
  constructor(density: (x: number) => number, mode: number, area: number) {
    this.density = (x) => (x > 0 && x < 1 ? density(x) : 0);
    const table: number[] = [];
    for (const direction of [-1, 1]) {
      for (let x = mode, height = this.density(x); height > 0;) {
        // A strip that would reach far past the end is made higher instead.
        const width = direction * Math.min(2, area / height);
        const next = this.density(x + width);
        const top = area / Math.abs(width);
        table.push(next / top, x, (width * top) / next);
        this.widths.push(width);
        this.heights.push(top);
        x += width;
        height = next;
      }
    }
    this.table = Float64Array.from(table);
  }

  /** A function that fills arrays, whose length is a multiple of 4, with draws. Those in `scratch` are filled faster; it keeps a table there under `name`. */
  fillerIn(scratch?: Scratch, name = ''): (random: Random, values: Float64Array) => void {
    const table = scratch?.copyOf(`strips ${name}`, this.table) ?? this.table;
    const strips = this.widths.length;
    const state = scratch?.integers(`generators ${name}`, GENERATOR_WORDS) ?? new Int32Array(GENERATOR_WORDS);
    const [{ buffer }, loops] = [table, simdLoopsFor(table, state)];
    return (random, values) => {
      const { length, byteOffset } = values;
      const simd = values.buffer === buffer ? loops : undefined;
      random.fillWords(state, state.length, simd);
      if (simd) simd.fillUniforms(state.byteOffset, byteOffset, length);
      else fillUniforms(state, new Int32Array(values.buffer, byteOffset, 2 * length));
      for (let i = 0; i < length; i++) {
        if (simd && (i = simd.drawFromStrips(byteOffset, i, length, table.byteOffset, strips)) === length)
          break;
        values[i] = this.draw(values[i] - 1, random);
      }
    };
  }

  /** A refused draw starts again from a new uniform number. */
  private draw(uniform: number, random: Random): number {
    const { table, widths, heights } = this;
    for (let point = uniform * widths.length; ; point = random.uniform() * widths.length) {
      const strip = point | 0;
      const within = point - strip;
      const at = FIELDS * strip;
      if (within < table[at + SURE]) return table[at + START] + within * table[at + SLOPE];
      // Above the sure part, `within` is a uniform height.
      const x = table[at + START] + widths[strip] * random.uniform();
      if (within * heights[strip] < this.density(x)) return x;
    }
  }
}
