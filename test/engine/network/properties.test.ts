import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run, type Scenario } from '../../../src/index.ts';
import { total } from '../../support/statistics.ts';
import { daysOf, ENGINES, type Interventions, modelOf, range } from './on-edges.ts';

const population = {
  type: 'network',
  size: 40,
  graph: {
    type: 'communities',
    sizes: { east: 25, west: 15 },
    bridges: 8,
    fixed: true,
    within: {
      type: 'layers',
      layers: {
        home: { type: 'households', size: 3, weight: 2 },
        work: { type: 'erdos_renyi', mean_degree: 3 },
      },
    },
  },
} as const;
const NAMES = [...'SEIRD'];

const merged = (...parts: fc.Arbitrary<object>[]) =>
  fc.tuple(...parts).map((all) => Object.assign({}, ...all) as object);
const pick = (...options: object[]) => fc.constantFrom(...options);
const way = pick(...NAMES.flatMap((from) => NAMES.filter((to) => to !== from).map((to) => ({ from, to }))));
const timing = pick(
  { rate: 0.5 },
  { rate: '0.3 * (1 + sin(t))' },
  { rate: 'I / 10' },
  { daily_probability: 0.9 },
  { after: 1 },
  { after: 0.3 },
  { after: { distribution: 'poisson', mean: 1 } },
  { after: { distribution: 'gamma', mean: 2, sd: 3 } },
);
const schedule = pick(
  {},
  { start: 1.5, end: 6 },
  { when: 'I > 3', until: 'I < 3' },
  { when: 'at_risk > 5', duration: 0.7 },
  { when: 'sin(t) > 0', until: 'sin(t) < 0' },
  { when: 'E["west"] > 0', duration: 2, once: true },
  { until: 'R > 4' },
);
const hold = merged(
  pick({}, { days: 0.4 }, { days: 2 }),
  pick({}, { in: 'work' }, { in: ['east', 'home'] }),
  schedule,
);
const interventions = fc.record({
  isolation: merged(
    pick({ type: 'isolate', who: ['I', 'D'] }, { type: 'isolate', who: ['S', 'E'] }),
    pick({ rate: 0.6 }, { nodes: [0, 30] }),
    hold,
  ),
  tracing: merged(
    pick({ type: 'trace', probability: 1 }, { type: 'trace', probability: 0.4, delay: 1 }),
    hold,
  ),
  batch: merged(
    pick(
      { type: 'move', per_day: 2.5 },
      { type: 'move', count: 99, in: 'west' },
      { type: 'move', per_day: 'S / 3', order: 'acquaintance' },
    ),
    way,
    schedule,
  ),
  scaling: merged(
    pick({ type: 'scale', transition: 'infection' }),
    pick({ factor: 0 }, { factor: 3, in: 'home' }, { factor: 'I / 9', in: 'east' }),
    schedule,
  ),
});

test('under any model and interventions, people are conserved and at_risk is what a recount gives', async () => {
  const engines = pick({ engine: 'exact' }, { engine: 'binomial' }, { engine: 'binomial', step: 0.3 });
  const transitions = fc.array(merged(way, timing), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(engines, transitions, interventions, async (engine, others, chosen) => {
      const scenario = {
        model: modelOf('SEIRD', {
          infection: { from: 'S', to: { E: 0.5, I: 0.5 }, by: { E: 0.3, I: 1 }, rate: 0.4 },
          ...Object.fromEntries(others.map((transition, i) => [`way${i}`, transition])),
        }),
        population,
        initial: { I: 3 },
        interventions: chosen as Interventions,
        run: { ...engine, days: 10, replicates: 3, record: ['at_risk', 'tree'] },
        metrics: {
          least: `peak(-min(${NAMES.join()}, at_risk))`,
          gap: 'peak(abs(N["east"] + N["west"] + D - 40))',
        },
        variants: { followed: {}, recounted: { metrics: { cases: 'final(I)' } } },
      } satisfies Scenario;
      const [followed, recounted] = (await run(scenario)).cases;
      expect(Math.max(...followed.values.least, ...followed.values.gap)).toBe(0);
      expect(recounted.samples).toEqual(followed.samples);
      for (const day of range(11)) {
        const on = (variable: string) => daysOf(followed, variable)[day];
        expect(total(NAMES.map(on))).toBe(40);
        for (const held of [on('isolation.held'), on('tracing.held')])
          expect(held >= 0 && held <= 40 - on('D')).toBe(true);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe.for(ENGINES)('on the %s engine, the course of an outbreak changes with', (engine) => {
  const own = {
    isolation: { who: ['E', 'I'], daily_probability: 0.5, days: 1 },
    tracing: { probability: 0.9, delay: 2, days: 1 },
    doses: { from: 'E', to: 'D', per_day: 2, order: 'degree' },
    masks: { transition: 'onset', factor: 0.1 },
  };
  const shared = { start: 3, end: 2, duration: 2, when: 'R > 8', until: 'R > 3', in: 'west' };
  test.for(Object.entries(own))('every option of %s', async ([name, values]) => {
    const changes = Object.entries({ ...values, ...shared }).map(
      ([key, value]) => [key, { [`interventions.${name}.${key}`]: value }] as const,
    );
    const { cases } = await run({
      model: modelOf('SEIRD', {
        infection: { from: 'S', to: 'E', by: ['E', 'I'], rate: 0.4 },
        onset: { from: 'E', to: 'I', rate: 1 },
        recovery: { from: 'I', to: 'R', after: 4 },
      }),
      population,
      initial: { I: 3 },
      interventions: {
        isolation: { type: 'isolate', who: 'I', daily_probability: 0.2 },
        tracing: { type: 'trace', probability: 0.3 },
        doses: { type: 'move', from: 'S', to: 'R', per_day: 1 },
        masks: { type: 'scale', transition: 'infection', factor: 0.6 },
      },
      run: { engine, days: 12, replicates: 30 },
      variants: { baseline: {}, ...Object.fromEntries(changes) },
    });
    for (const each of cases.slice(1))
      expect(each.daily.R.mean, each.name).not.toEqual(cases[0].daily.R.mean);
  });
});
