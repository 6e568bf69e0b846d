// The count models that peers/counts.c writes out by hand, alone and with small interventions.
import { compileC, timePeer, timeWholeRun } from './measure.js';

const ages = Array.from({ length: 16 }, (_, i) => i);
const metrics = { check: 'total(infection)' };

const sir = (size, run) => ({
  parameters: { beta: 0.3, gamma: 0.1 },
  model: 'sir',
  population: { type: 'mixed', size },
  initial: { I: 10 },
  run,
  metrics,
});

export const seirByAge = (beta, run) => ({
  parameters: { beta, sigma: '1/3', gamma: '1/5' },
  model: 'seir',
  population: {
    type: 'groups',
    sizes: ages.map(() => 100_000),
    contacts: ages.map((i) => ages.map((j) => 0.25 + 4 / (1 + (i - j) ** 2))),
  },
  initial: { I: 160 },
  run,
  metrics,
});

const drawn = { distribution: 'uniform', min: 0.022, max: 0.028 };
const MODELS = [
  ['exact-sir', sir(10_000, { engine: 'exact', days: 200 }), 500],
  ['stepped-sir', sir(100_000, { engine: 'binomial', step: 0.25, days: 200 }), 3000],
  ['stepped-ages', seirByAge(0.025, { engine: 'binomial', step: 0.25, days: 365 }), 200],
  ['ode-ages', seirByAge(drawn, { engine: 'ode', tolerance: 1e-6, days: 365 }), 500],
];

const scale = { type: 'scale', transition: 'infection', factor: 0.99 };
const INTERVENTIONS = {
  'a dated scaling': { ...scale, start: 30, end: 150 },
  'a triggered scaling': { ...scale, when: 'I > 500', until: 'I < 100' },
  'daily doses': { type: 'move', from: 'S', to: 'R', per_day: 1, start: 20 },
};

/** Milliseconds for each replicate of a whole run. */
const timer = (scenario, replicates) => async (seed) => {
  const { milliseconds, check } = await timeWholeRun(scenario, replicates, seed);
  return { milliseconds: milliseconds / replicates, check };
};

/** The model by age again, in regions that each send commuters to four others, with two doses of a vaccine that does little. */
export function byAgeRegionAndDose(regions, run) {
  const { population, parameters } = seirByAge(0.025, run);
  const names = Array.from({ length: regions }, (_, r) => `r${r}`);
  const travel = names.flatMap((name, r) =>
    [1, 2, 7, 20].map((k) => [name, names[(r + k) % regions], 40_000]),
  );
  return {
    parameters: { ...parameters, susceptibility: { per_group: { none: 1, one: 0.99, two: 0.98 } } },
    model: {
      compartments: ['S', 'E', 'I', 'R'],
      transitions: {
        infection: { from: 'S', to: 'E', by: 'I', rate: 'beta * susceptibility' },
        onset: { from: 'E', to: 'I', rate: 'sigma' },
        recovery: { from: 'I', to: 'R', rate: 'gamma' },
        first: { from: 'S', in: 'none', becomes: 'one', rate: 0.002 },
        second: { from: 'S', in: 'one', becomes: 'two', rate: 0.02 },
      },
    },
    population: {
      type: 'crossed',
      size: 1_600_000 * regions,
      dimensions: {
        age: { sizes: population.sizes, contacts: population.contacts },
        region: { sizes: Object.fromEntries(names.map((name) => [name, 1])), travel },
        dose: { labels: ['none', 'one', 'two'] },
      },
    },
    initial: { I: 160 * regions },
    run,
    metrics,
  };
}

/** Milliseconds for a replicate of 16 cells, at the same cost for each cell. */
const timerOf16 = (scenario, cells, replicates) => async (seed) => {
  const { milliseconds, check } = await timer(scenario, replicates)(seed);
  return {
    milliseconds: (16 * milliseconds) / cells,
    check: check / (scenario.population.size ?? 1_600_000),
  };
};

export const countWorkloads = [
  ...MODELS.slice(2).flatMap(([name, scenario, replicates]) =>
    [50, 500].map((regions) => {
      const own = byAgeRegionAndDose(regions, scenario.run);
      const crossed = { ...own, parameters: { ...own.parameters, beta: scenario.parameters.beta } };
      return {
        name: `crossed, ${name} x ${regions} regions x 3 doses`,
        peerName: '16 ages alone',
        target: 0.5,
        // The mean over 10 draws of the rate has a standard error of 3%.
        tolerance: 0.15,
        ours: timerOf16(crossed, 48 * regions, regions > 50 ? 10 : 40),
        peer: timerOf16(scenario, 16, replicates),
      };
    }),
  ),
  ...MODELS.map(([name, scenario, replicates]) => ({
    name: `counts, ${name}`,
    peerName: 'C, -O2',
    target: 1,
    rounds: 15,
    // The mean over 500 draws of the rate has a standard error of 0.4%.
    tolerance: 0.025,
    ours: timer(scenario, replicates),
    peer: () => timePeer(compileC('counts', ['-lm']), name, replicates),
  })),
  ...MODELS.flatMap(([name, scenario, replicates]) =>
    Object.entries(INTERVENTIONS).map(([kind, small]) => ({
      name: `interventions, ${name} with ${kind}`,
      peerName: 'without',
      target: 0.8,
      rounds: 15,
      tolerance: 0.025,
      ours: timer({ ...scenario, interventions: { small } }, replicates),
      peer: timer(scenario, replicates),
    })),
  ),
];
