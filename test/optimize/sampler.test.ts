import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { goalOf } from '../../src/optimize/goal.ts';
import { cohortOf } from '../../src/optimize/people/cohort.ts';
import { Dominators } from '../../src/optimize/people/dominators.ts';
import { obstacleTo } from '../../src/optimize/people/exactness.ts';
import { OutbreakSampler } from '../../src/optimize/people/sampler.ts';
import { ask } from '../support/optimize.ts';
import { MOST_ERRORS, moments } from '../support/statistics.ts';

const SIZE = 40;
const RING = Array.from({ length: SIZE }, (_, i) =>
  [1, 2, 7].map((by) => `${i},${(i + by) % SIZE},${0.5 + ((i * by) % 4)}\n`),
);
const files = { 'ring.csv': `source,target,hours\n${RING.flat().join('')}` };

const BASE: Scenario = {
  parameters: { beta: 0.09, sigma: 0.5, gamma: 0.25 },
  model: 'seir',
  population: { type: 'network', size: SIZE, graph: { type: 'erdos_renyi', mean_degree: 4, seed: 3 } },
  initial: { I: { nodes: Array.from({ length: 13 }, (_, i) => 3 * i + 1) } },
  run: { days: 50 },
  metrics: { size: 'total(infection)' },
  optimize: { isolate: 2 },
};

const STAGED: Scenario['model'] = {
  compartments: ['S', 'E', 'I', 'A', 'R'],
  transitions: {
    infection: { from: 'S', to: 'E', by: { E: 0.5, I: 1, A: 0.3 }, daily_probability: 0.15 },
    onset: { from: 'E', to: { I: 0.7, A: 0.3 }, after: 1.5 },
    recovery: { from: 'I', to: 'R', after: { distribution: 'gamma', mean: 3, sd: 2 } },
    cure: { from: 'I', to: 'R', rate: 0.1 },
    clearing: { from: 'A', to: 'R', after: 4 },
  },
};
const interventions: Scenario['interventions'] = {
  isolation: { type: 'isolate', who: ['E', 'I'], daily_probability: 0.2 },
  masks: { type: 'scale', transition: 'infection', factor: 1.3 },
  tracing: { type: 'trace', probability: 0, start: 40 },
};

const EXACT: Record<string, Partial<Scenario>> = {
  'SEIR from random first cases': { initial: { E: 12, R: 5 } },
  'stages, durations and isolation': { model: STAGED, interventions },
  'the same in daily steps': { model: STAGED, interventions, run: { days: 60, engine: 'binomial' } },
  'half-day steps, cut short': { model: STAGED, run: { days: 3, engine: 'binomial', step: 0.5 } },
  'continuous time, cut short': { run: { days: 5 } },
  'weights on a directed graph': {
    population: { type: 'network', graph: { file: 'ring.csv', weight: 'hours', directed: true } },
  },
  'rates that differ by group': {
    parameters: {
      beta: { per_group: { a: 0.03, b: 0.2 } },
      sigma: 1,
      gamma: { per_group: { a: 0.2, b: 0.8 } },
    },
    population: {
      type: 'network',
      size: SIZE,
      graph: {
        type: 'communities',
        sizes: { a: 20, b: 20 },
        within: { type: 'regular', degree: 4 },
        bridges: 20,
        seed: 1,
      },
    },
  },
};

test.for(Object.keys(EXACT))(
  "sampled outbreaks are the engine's, with and without protection: %s",
  async (name) => {
    const scenario = { ...BASE, ...EXACT[name] };
    const question = await ask(scenario, files);
    const cohort = cohortOf(question);
    expect(obstacleTo(question, goalOf(question), cohort)).toBeUndefined();
    const { model, days } = question.simulation.experiment;
    const sampler = new OutbreakSampler(model, cohort, days);
    const random = new Random().restart(1, 0, 'test');
    const dominators = new Dominators(SIZE + 1);
    // Where the last day cuts outbreaks short, only the unprotected size is claimed.
    const nodes = name.includes('cut short') ? [] : [8, 9, 20];
    const labels = cohort.network.labels ?? Array.from({ length: SIZE }, (_, i) => String(i));
    const mask = Uint8Array.from([...labels, ''], (label) => Number(nodes.map(String).includes(label)));
    const sampled = Array.from({ length: 2500 }, () => dominators.infections(sampler.draw(random), mask));
    const set = { 'interventions.chosen': { type: 'isolate', who: 'S', nodes } };
    const { cases } = await run(scenario, { files, set, replicates: 1000 });
    const [ours, theirs] = [moments(sampled), moments(cases[0].values.size)];
    const allowed = MOST_ERRORS * Math.sqrt(ours.variance / 2500 + theirs.variance / 1000);
    expect(Math.abs(ours.mean - theirs.mean)).toBeLessThan(allowed);
    expect(allowed).toBeLessThan(0.07 * theirs.mean);
  },
);

test.for<[string, Partial<Scenario>]>([
  ['infected again', { model: 'seirs', parameters: { ...BASE.parameters, xi: 0.01 } }],
  ['infection changes', { parameters: { ...BASE.parameters, beta: { steps: { 0: 0.1, 9: 0.05 } } } }],
  ['drawn', { parameters: { ...BASE.parameters, beta: { distribution: 'uniform', min: 0, max: 1 } } }],
  ['"tracing"', { interventions: { ...interventions, tracing: { type: 'trace', probability: 0.5 } } }],
  ['"growing"', { interventions: { growing: { type: 'isolate', who: 'I', rate: 't / 100' } } }],
  ['"brief"', { interventions: { brief: { type: 'isolate', who: 'I', rate: 1, days: 2 } } }],
  [
    '"masks"',
    { interventions: { masks: { type: 'scale', transition: 'infection', factor: 0.5, start: 5 } } },
  ],
  ['after day 0', { optimize: { vaccinate: 2, start: 3 } }],
  ['does not last', { optimize: { isolate: 2, days: 3 } }],
  ['not the fewest infections', { optimize: { isolate: 2, minimize: 'peak(I)' } }],
  ['not the fewest infections', { optimize: { isolate: 2, maximize: 'size' } }],
])('they are not called exact where they are not: %s', async ([reason, changes]) => {
  const question = await ask({ ...BASE, ...changes });
  expect(obstacleTo(question, goalOf(question), cohortOf(question))).toContain(reason);
});
