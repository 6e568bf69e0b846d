import type { SimdLoops } from '../simd/arena.ts';
import { EXPONENTIAL, NORMAL } from './ziggurat.ts';

const BATCH = 256;
const SWAPS = new Int32Array(BATCH / 2);
/** The state of the generators of `fillUniforms`. */
export const GENERATOR_WORDS = 32;
const { widths: EXPONENTIAL_WIDTHS, heights: EXPONENTIAL_HEIGHTS } = EXPONENTIAL;
const { widths: NORMAL_WIDTHS, heights: NORMAL_HEIGHTS } = NORMAL;

/**
 * One stream of random numbers, from Blackman and Vigna's xoshiro128++. Words are made in batches, which keeps
 * the generator's state in registers and leaves each draw small enough to be inlined. A unary plus before a
 * rare call tells the compiler that it gives a double, which saves boxing the usual result.
 */
export class Random {
  /** Just after `restart`, these four words are all there is to the stream. */
  readonly state = new Int32Array(4);
  private readonly words = new Int32Array(BATCH);
  private next = BATCH;

  /** Restarts as the stream of this seed, replicate and purpose, which is independent of every other. */
  restart(seed: number, replicate: number, purpose: string): this {
    const { state } = this;
    state[0] = seed >>> 0;
    state[1] = Math.floor(seed / 2 ** 32);
    state[2] = replicate;
    state[3] = 0x6a09e667;
    for (let i = 0; i < purpose.length; i++) state[3] = scramble(state[3] ^ purpose.charCodeAt(i));
    // Each step can be undone, so different keys never share a starting state.
    for (let i = 0; i < 12; i++) state[i & 3] += scramble(state[(i + 3) & 3] + Math.imul(i + 1, 0x9e3779b9));
    this.next = BATCH;
    return this;
  }

  /** With `load`, lets a stream go on from where it stood. */
  save(): number[] {
    return [...this.state, ...this.words.subarray(this.next)];
  }

  load(saved: Float64Array): void {
    this.state.set(saved.subarray(0, 4));
    this.words.set(saved.subarray(4), (this.next = BATCH + 4 - saved.length));
  }

  /** Uniform on [0, 1), with 53 random bits. */
  uniform(): number {
    return uniformOf(this.words, this.pair());
  }

  /** A whole number from 0 up to but not including `bound`. */
  below(bound: number): number {
    return (this.uniform() * bound) | 0;
  }

  /** Exponential with mean 1. */
  exponential(): number {
    const at = this.pair();
    const word = this.words[at];
    const layer = word & 255;
    const x = ((word >>> 11) * 2 ** -21 + (this.words[at + 1] >>> 0) * 2 ** -53) * EXPONENTIAL_WIDTHS[layer];
    return x < EXPONENTIAL_WIDTHS[layer + 1] ? x : +this.exponentialEdge(layer, x);
  }

  /** Normal with mean 0 and standard deviation 1. */
  normal(): number {
    const at = this.pair();
    const word = this.words[at];
    const layer = word & 255;
    const x = ((word >> 11) * 2 ** -20 + (this.words[at + 1] >>> 0) * 2 ** -52) * NORMAL_WIDTHS[layer];
    return Math.abs(x) < NORMAL_WIDTHS[layer + 1] ? x : +this.normalEdge(layer, x);
  }

  /** What as many calls of `exponential` would give. */
  fillExponential(values: Float64Array): void {
    for (let i = 0; i < values.length; i++) values[i] = this.exponential();
  }

  /** Fisher and Yates' shuffle. */
  shuffle(items: Int32Array): void {
    // The positions are drawn ahead, so that the processor can overlap the cache misses of the swaps.
    for (let i = items.length - 1; i > 0;) {
      if (this.next === BATCH) this.refill();
      const count = Math.min(i, (BATCH - this.next) >> 1);
      const { words, next } = this;
      for (let k = 0; k < count; k++) SWAPS[k] = uniformOf(words, next + 2 * k) * (i + 1 - k);
      this.next += 2 * count;
      for (let k = 0; k < count; k++, i--) {
        const item = items[i];
        items[i] = items[SWAPS[k]];
        items[SWAPS[k]] = item;
      }
    }
  }

  private exponentialEdge(layer: number, x: number): number {
    if (layer === 0) return EXPONENTIAL_WIDTHS[1] + this.exponential();
    return this.heightIn(EXPONENTIAL_HEIGHTS, layer) < Math.exp(-x) ? x : this.exponential();
  }

  private normalEdge(layer: number, x: number): number {
    if (layer > 0) return this.heightIn(NORMAL_HEIGHTS, layer) < Math.exp(-0.5 * x * x) ? x : this.normal();
    const start = NORMAL_WIDTHS[1];
    for (;;) {
      const beyond = this.exponential() / start;
      if (2 * this.exponential() > beyond * beyond) return Math.sign(x) * (start + beyond);
    }
  }

  private heightIn(heights: Float64Array, layer: number): number {
    return heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
  }

  /** The position of two unused words. */
  private pair(): number {
    if (this.next === BATCH) this.refill();
    const at = this.next;
    this.next = at + 2;
    return at;
  }

  private refill(): void {
    this.fillWords(this.words, BATCH);
    this.next = 0;
  }

  /** The first `count` of `words` become 32 random bits each. `simd`, if given, must reach them. */
  fillWords(words: Int32Array, count: number, simd?: SimdLoops): void {
    const { state } = this;
    if (simd) {
      simd.fillWords(words.byteOffset, count, state[0], state[1], state[2], state[3]);
      for (let i = 0; i < 4; i++) state[i] = simd.stateWord(i);
      return;
    }
    generate(state, 0, words, count, 1);
  }
}

/** Fills every `stride`th of `words`, from `first` up to `end`, from the generator that lies in `state` likewise. */
function generate(state: Int32Array, first: number, words: Int32Array, end: number, stride: number): void {
  let a = state[first];
  let b = state[first + stride];
  let c = state[first + 2 * stride];
  let d = state[first + 3 * stride];
  for (let i = first; i < end; i += stride) {
    const sum = (a + d) | 0;
    words[i] = ((sum << 7) | (sum >>> 25)) + a;
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
  }
  state[first] = a;
  state[first + stride] = b;
  state[first + 2 * stride] = c;
  state[first + 3 * stride] = d;
}

/** Makes each pair of `words` a double from 1 up to 2, from eight generators whose states are interleaved. */
export function fillUniforms(state: Int32Array, words: Int32Array): void {
  for (let lane = 0; lane < 8; lane++) generate(state, lane, words, words.length, 8);
  for (let high = 1; high < words.length; high += 2) words[high] = (words[high] & 0xfffff) | 0x3ff00000;
}

/** The uniform number that two random words make. */
function uniformOf(words: Int32Array, at: number): number {
  return (words[at] >>> 11) * 2 ** -21 + (words[at + 1] >>> 0) * 2 ** -53;
}

/** MurmurHash3's finaliser: every input bit affects every output bit. */
function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}
