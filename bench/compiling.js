// What compiling, a new draw of parameters and a stiff model cost. Usage: npm run bench -- compiling
import { check, run } from '../dist/index.js';
import { seirByAge } from './counts.js';
import { median, timeWholeRun } from './measure.js';

const once = async (scenario, replicates = 1) => (await timeWholeRun(scenario, replicates, 1)).milliseconds;
const show = (label, value, unit = 'ms') => console.log(`${label}: ${value.toPrecision(3)} ${unit}`);

async function medianOf(time) {
  const times = [];
  for (let round = 0; round < 9; round++) times.push(await time(round));
  return median(times);
}

// A run of one day is nearly all reading, analysing and compiling, and `check` does the first two alone.
// Each round has one more metric, so no code can be reused.
for (const [e, engine] of ['ode', 'euler', 'exact', 'binomial'].entries()) {
  const checks = [];
  const time = async (round) => {
    const plain = seirByAge(0.025, { engine, days: 1 });
    const more = Array.from({ length: 9 * e + round }, (_, i) => [`m${i}`, `at(I + ${i}, 1)`]);
    const scenario = { ...plain, metrics: { ...plain.metrics, ...Object.fromEntries(more) } };
    const start = performance.now();
    await check(scenario);
    checks.push(performance.now() - start);
    return once(scenario);
  };
  const whole = await medianOf(time);
  show(`A day of a 16-age SEIR on ${engine}, from the scenario to the result`, whole);
  show('  the same, less checking the scenario', whole - median(checks));
}

const uniform = (min, max) => ({ distribution: 'uniform', min, max });
const byRate = (beta) => seirByAge(beta, { engine: 'euler', days: 1 });
const byR0 = (r, recovery) => ({
  ...byRate(0),
  parameters: { r, recovery },
  model: {
    compartments: ['S', 'I', 'R'],
    transitions: {
      infection: { from: 'S', to: 'I', by: 'I', r0: 'r' },
      recovery: { from: 'I', to: 'R', rate: 'recovery' },
    },
  },
});
for (const [name, drawn, fixed] of [
  ['a rate', byRate(uniform(0.02, 0.03)), byRate(0.025)],
  ['r0 and the recovery rate', byR0(uniform(1, 3), uniform(0.1, 0.3)), byR0(2, 0.2)],
]) {
  const extra = await medianOf(async () => (await once(drawn, 20_000)) - (await once(fixed, 20_000)));
  show(`Drawing ${name} for a replicate`, extra / 20, 'µs');
}

// The rate that differs by patch is no part of R0, whose search on a large map would hide the rest.
for (const patches of [750, 1500, 3000, 6000]) {
  const numbers = Array.from({ length: patches }, (_, i) => i + 1);
  const scenario = {
    parameters: {
      beta: 0.3,
      gamma: 0.2,
      leaving: { per_group: Object.fromEntries(numbers.map((i) => [i, i / 1e5])) },
    },
    model: {
      compartments: ['S', 'I', 'R'],
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', rate: 'beta' },
        recovery: { from: 'I', to: 'R', rate: 'gamma' },
        emigration: { from: 'R', rate: 'leaving' },
      },
    },
    population: {
      type: 'patches',
      sizes: numbers.map(() => 1000),
      travel: numbers.flatMap((i) => [1, 7].map((step) => [i, ((i + step) % patches) + 1, 20])),
    },
    initial: { I: 10 },
    run: { days: 1 },
    metrics: { check: 'total(infection)' },
  };
  show(`A day of ${patches} patches, each with its own rate`, await medianOf(() => once(scenario)));
}

const robertson = {
  model: {
    compartments: ['A', 'B', 'C'],
    transitions: {
      slow: { from: 'A', to: 'B', rate: 0.04 },
      back: { from: 'B', to: 'A', rate: '1e4 * C' },
      fast: { from: 'B', to: 'C', rate: '3e7 * B' },
    },
  },
  population: { type: 'mixed', size: 1 },
  run: { days: 1e5 },
};
const fast = { ...seirByAge(0.025, { days: 365 }), parameters: { beta: 0.025, sigma: 1e6, gamma: 0.2 } };
for (const [name, scenario] of [
  ["Robertson's problem to 100,000 days", robertson],
  [
    'An SEIR with a rate of a million a day',
    { ...fast, population: { type: 'mixed', size: 1e6, contacts: 20 } },
  ],
  ['The same with 16 ages', fast],
]) {
  const start = performance.now();
  await run(scenario);
  show(name, performance.now() - start);
}
