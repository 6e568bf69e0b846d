import { expect, test } from 'vitest';
import { range, real, Routine, when } from '../../src/compile/language/code.ts';
import { Memory, prepare } from '../../src/compile/language/memory.ts';
import { Program } from '../../src/compile/language/program.ts';
import { expansion } from '../../src/compile/count-expansion.ts';
import { Samplers } from '../../src/compile/samplers.ts';
import { Random } from '../../src/math/random.ts';
import { countAtDeviate } from '../../src/math/variates.ts';
import { Arena, FIRST_ADDRESS, simdLoopsFor } from '../../src/simd/arena.ts';
import { expectLaw, expectQuantiles } from '../support/statistics.ts';

const COUNT = 400_000;

/** Compiles a routine of four numbers, which may write to `values`. */
function compile(write, host = { countAtDeviate }) {
  const memory = new Memory();
  const [samplers, values] = [new Samplers(memory), memory.reals('output', COUNT)];
  const routine = new Routine('f', ['real', 'real', 'real', 'real'], 'real').define(
    (...given) => write(samplers, values, ...given) ?? real(0),
  );
  memory.layOut(FIRST_ADDRESS, false);
  const arena = new Arena(memory.bytes, memory.bytes);
  prepare(memory, arena.buffer);
  const generator = samplers.generator.view(arena.buffer);
  new Random().restart(1, 0, 'test').fillWords(generator, generator.length);
  const { f } = new Program([routine]).instantiate(arena, {
    ...host,
    fillUniforms: simdLoopsFor(generator).fillUniforms,
  });
  return { f, values: values.doubles(arena.buffer) };
}

function draws(sample, ...settings: number[]): Float64Array {
  const { f, values } = compile((samplers, block, ...given) =>
    range(0, COUNT, (i) => block.at(i).set(sample(samplers, ...given))),
  );
  f(...settings);
  return values;
}

test.each([
  [1, 0.3],
  [3, 0.02],
  [7, 0.9],
  [23, 0.5],
  [24, 0.5],
  [101, 0.1],
  [400, 0.015],
  [1000, 0.985],
  [1e6, 0.3],
  [1e10, 3e-10],
  [1e10, 1.1e-9],
  [1e10, 0.5],
  [1e10, 1 - 2e-9],
])('the binomial is right for %i trials at chance %f, given the chance or the hazard', (n, p) => {
  const byChance = draws((samplers, trials, chance) => samplers.binomial(trials, chance), n, p);
  const byHazard = draws(
    (samplers, trials, x) => samplers.binomial(trials, samplers.probabilityOf(x), x),
    n,
    -Math.log1p(-p),
  );
  for (const values of [byChance, byHazard])
    expectLaw(values, n * p, n * p * (1 - p), n, (k) => ((n - k) * p) / ((k + 1) * (1 - p)));
});

test.each([0.05, 5.9, 6, 300, 1e10])('the Poisson is right at mean %f', (mean) =>
  expectLaw(
    draws((samplers, mu) => samplers.poisson(mu), mean),
    mean,
    mean,
    Infinity,
    (k) => mean / (k + 1),
  ),
);

test('the chance of a hazard is 1 - exp(-x) to rounding', () => {
  const { f } = compile((samplers, _, x) => samplers.probabilityOf(x));
  for (let x = 1e-18; x < 100; x *= 1.01) expect(Math.abs(f(x) / -Math.expm1(-x) - 1)).toBeLessThan(1e-14);
});

test('normal and exponential draws have their quantiles, tails included', () => {
  // From scipy.stats.norm.
  const cuts = [
    -3.890591886, -3.090232306, -1.281551566, -0.253347103, 0, 0.524400513, 2.326347874, 3.719016485,
  ];
  expectQuantiles(
    draws((samplers) => samplers.normal()),
    cuts,
    [5e-5, 0.001, 0.1, 0.4, 0.5, 0.7, 0.99, 0.9999],
  );
  const { f, values } = compile((samplers, block) => {
    const next = block.words().at(2 * COUNT - 1);
    samplers.eachEvent(
      (loop) => loop(),
      (wait, _, exit) => {
        block.at(next).set(wait);
        next.add(1);
        when(next.is('==', COUNT - 1), exit);
      },
    );
  });
  f();
  const levels = [0.0005, 0.05, 0.3, 0.5, 0.8, 0.99, 0.9995, 0.9999];
  expectQuantiles(
    values.subarray(0, -1),
    levels.map((level) => -Math.log1p(-level)),
    levels,
  );
});

/** The normal distribution function, by Marsaglia's series. */
function normalLevel(x: number): number {
  let total = x;
  for (let i = 3, term = x; Math.abs(term) > 1e-18; i += 2) total += term *= (x * x) / i;
  return 0.5 + (total * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
}

test('the expansion changes count exactly where the distribution function says', () => {
  let asked = 0;
  const host = { countAtDeviate: (...values) => (asked++, countAtDeviate(...values)) };
  const { f } = compile(
    (_, __, w, mean, trials, p) => expansion(w, mean, mean.times(real(1).minus(p)), trials, p),
    host,
  );
  let tried = 0;
  for (const p of [0, 1e-3, 0.05, 0.2, 0.35, 0.5, 0.7, 0.99]) {
    for (let variance = 6; variance < 300; variance *= 1.13) {
      const trials = Math.ceil(variance / (p * (1 - p)));
      const mean = p === 0 ? variance : trials * p;
      const first = Math.max(0, Math.floor(mean - 12 * Math.sqrt(variance) - 20));
      const chances = [1];
      for (let k = first; k < Math.min(trials, mean + 12 * Math.sqrt(variance) + 20); k++)
        chances.push((chances.at(-1) * (p === 0 ? mean : ((trials - k) * p) / (1 - p))) / (k + 1));
      const total = chances.reduce((a, b) => a + b);
      let level = 0;
      chances.forEach((chance, i) => {
        level += chance / total;
        if (level < 1e-7 || level > 1 - 1e-7) return;
        let [low, high] = [-6, 6];
        while (high - low > 1e-7) {
          if (normalLevel((low + high) / 2) < level) low = (low + high) / 2;
          else high = (low + high) / 2;
        }
        const counts = [low - 1e-6, high + 1e-6].map((w) => f(w, mean, trials, p));
        if (counts[0] !== first + i || counts[1] !== first + i + 1)
          expect.fail(`${counts} for ${first + i}, of ${trials} at ${p}`);
        tried += 2;
      });
    }
  }
  // So near a boundary, the bound must leave doubt nearly always.
  expect(asked / tried).toBeGreaterThan(0.99);
});
