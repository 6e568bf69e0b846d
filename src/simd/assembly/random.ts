/** Random words and draws in bulk, for math/random.ts and math/strip-sampler.ts. */
import { doubles, wholeOf } from './vectors';

const endState = memory.data(16);

/** xoshiro128++ from the state a, b, c, d. */
export function fillWords(words: usize, count: i32, a: i32, b: i32, c: i32, d: i32): void {
  const end = words + ((<usize>count) << 2);
  let at = words;
  // Two steps of the generator, written out, as a turn of the loop costs about as much as a step.
  for (; at + 4 < end; at += 8) {
    store<i32>(at, rotl(a + d, 7) + a);
    const a1 = a ^ b ^ d;
    const b1 = a ^ b ^ c;
    const c1 = a ^ c ^ (b << 9);
    const d1 = rotl(b ^ d, 11);
    store<i32>(at, rotl(a1 + d1, 7) + a1, 4);
    a = a1 ^ b1 ^ d1;
    b = a1 ^ b1 ^ c1;
    c = a1 ^ c1 ^ (b1 << 9);
    d = rotl(b1 ^ d1, 11);
  }
  if (at < end) {
    store<i32>(at, rotl(a + d, 7) + a);
    v128.store(endState, i32x4(a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 9), rotl(b ^ d, 11)));
    return;
  }
  v128.store(endState, i32x4(a, b, c, d));
}

/** One word of the state in which `fillWords` ended. */
export function stateWord(index: i32): i32 {
  return load<i32>(endState + (index << 2));
}

/** Turns numbers from 1 up to 2 into draws, in place. Stops at the first that is not surely under the density, and returns its position. */
export function drawFromStrips(values: usize, start: i32, end: i32, table: usize, strips: i32): i32 {
  const scale = <f64>strips;
  for (let i = start; i < end; i++) {
    const point = (load<f64>(values + doubles(i)) - 1) * scale;
    const whole = floor(point);
    const strip = table + doubles(3 * wholeOf(whole));
    const within = point - whole;
    if (!(within < load<f64>(strip))) return i;
    store<f64>(values + doubles(i), load<f64>(strip, 8) + within * load<f64>(strip, 16));
  }
  return end;
}

function rotated(words: v128, by: i32): v128 {
  return v128.or(i32x4.shl(words, by), i32x4.shr_u(words, 32 - by));
}

/** Eight xoshiro128++ generators side by side. The addresses come as doubles, which is how compiled models hold them. */
export function fillUniforms(stateAt: f64, valuesAt: f64, count: i32): void {
  const state = <usize>stateAt;
  // prettier-ignore
  let a = v128.load(state), b = v128.load(state, 32), c = v128.load(state, 64), d = v128.load(state, 96);
  // prettier-ignore
  let e = v128.load(state, 16), f = v128.load(state, 48), g = v128.load(state, 80), h = v128.load(state, 112);
  const one = f64x2.splat(1);
  // Made from a number that is not known here, or the engine would build the constant anew at every turn.
  const fraction = i64x2.shr_u(i32x4.splat(-i32(count > 0)), 12);
  for (let at = <usize>valuesAt, end = at + doubles(count); at < end; at += 32) {
    v128.store(at, v128.or(v128.and(i32x4.add(rotated(i32x4.add(a, d), 7), a), fraction), one));
    v128.store(at, v128.or(v128.and(i32x4.add(rotated(i32x4.add(e, h), 7), e), fraction), one), 16);
    const ac = v128.xor(a, c);
    const bd = v128.xor(b, d);
    c = v128.xor(ac, i32x4.shl(b, 9));
    b = v128.xor(b, ac);
    a = v128.xor(a, bd);
    d = rotated(bd, 11);
    const eg = v128.xor(e, g);
    const fh = v128.xor(f, h);
    g = v128.xor(eg, i32x4.shl(f, 9));
    f = v128.xor(f, eg);
    e = v128.xor(e, fh);
    h = rotated(fh, 11);
  }
  v128.store(state, a);
  v128.store(state, e, 16);
  v128.store(state, b, 32);
  v128.store(state, f, 48);
  v128.store(state, c, 64);
  v128.store(state, g, 80);
  v128.store(state, d, 96);
  v128.store(state, h, 112);
}
