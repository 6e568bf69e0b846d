import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Scenario } from '../../../src/index.ts';
import { SCENARIOS_TRIED } from '../../support/random-scenarios.ts';
import { total } from '../../support/statistics.ts';
import { ENGINES, runOne } from './support.ts';

const NAMES = ['A', 'B', 'C', 'D'];
const living = fc.constantFrom('A', 'B', 'C');
const rate = fc.constantFrom<string | number>(
  0,
  0.05,
  0.7,
  4,
  '1 + sin(3 * t)',
  'B / (1 + N)',
  't < 1.5 ? 0 : 2',
  'drawn',
);
const size = fc.constantFrom(1, 2, 7, 30, 400);

const transition = fc
  .tuple(
    living,
    fc.shuffledSubarray(NAMES, { minLength: 3 }),
    fc.subarray(['A', 'B', 'C'], { minLength: 1 }),
    rate,
    fc.nat(5),
  )
  .map(([from, others, by, rate, kind]) => {
    const [to, second] = others.filter((name) => name !== from);
    const split = { [to]: 0.3, [second]: 0.7 };
    return [
      { from, to, rate },
      { from, to, by, rate },
      { from, to: split, by, rate },
      { from, to: split, daily_probability: 0.6 },
      { from, rate },
      { to: split, rate },
    ][kind];
  });

const population = fc.oneof(
  size.map((size) => ({ type: 'mixed', size })),
  fc
    .tuple(size, size, fc.array(fc.constantFrom(0, 0.5, 6), { minLength: 4, maxLength: 4 }))
    .map(([a, b, contacts]) => ({
      type: 'groups',
      sizes: [a, b],
      contacts: [contacts.slice(0, 2), contacts.slice(2)],
    })),
  fc.tuple(size, size, fc.constantFrom(0, 0.3, 1)).map(([a, b, time_away]) => ({
    type: 'patches',
    sizes: [a, b, 3],
    travel: [
      [1, 2, a],
      [3, 1, 1],
    ],
    time_away,
  })),
  fc.record({
    type: fc.constant('grid'),
    rows: fc.integer({ min: 1, max: 3 }),
    columns: fc.integer({ min: 1, max: 3 }),
    size,
    density: fc.constantFrom({ type: 'uniform' }, { type: 'gaussian', sd: 0.6 }),
    spread: fc.constantFrom({ type: 'neighbours' }, { type: 'gaussian', sd: 1, count: 3, away: 2 }),
  }),
);

const interventions = fc.subarray([
  ['jab', { type: 'move', from: 'A', to: 'C', per_day: 2.5, start: 1 }],
  ['cull', { type: 'move', from: 'B', to: 'D', count: '50%', when: 'C >= 1' }],
  ['boost', { type: 'scale', transition: 'x0', factor: 3, when: 'B >= 1', duration: 1.5 }],
] as [string, object][]);

test.each(ENGINES)(
  'on %s nobody is created, lost or negative in random models and populations',
  async (engine) => {
    const transitions = fc.array(transition, { minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(
      transitions,
      fc.option(living),
      population,
      interventions,
      async (list, timed, population, acts) => {
        const flows = list.map((each, i) =>
          !('from' in each) ? ` + total(x${i})` : !('to' in each) ? ` - total(x${i})` : '',
        );
        const result = await runOne({
          parameters: { drawn: { distribution: 'exponential', mean: 1, every: 'day' } },
          model: {
            compartments: NAMES,
            dead: ['D'],
            transitions: {
              ...Object.fromEntries(list.map((each, i) => [`x${i}`, each])),
              ...(timed && { end: { from: timed, to: 'D', after: 2, stages: 3 } }),
            },
          },
          population,
          initial: { B: '40%', C: '10%' },
          interventions: Object.fromEntries(acts),
          run: { engine, days: 5, replicates: 2 },
          metrics: {
            net: `0${flows.join('')}`,
            everyone: 'final(A + B + C + D)',
            living: 'final(N + D)',
            lowest: '-peak(-min(A, B, C, D))',
          },
        } as Scenario);
        const { values, daily, strata, samples, description } = result;
        for (const i of [0, 1]) {
          expect(values.everyone[i]).toBeCloseTo(description.population.size + values.net[i], 5);
          expect(values.living[i]).toBeCloseTo(values.everyone[i], 8);
          expect(values.lowest[i]).toBeGreaterThanOrEqual(0);
        }
        const recorded = [...Object.values(daily).flatMap(({ mean }) => [...mean]), ...(strata?.mean ?? [])];
        expect(recorded.filter((count) => !(count >= 0 && count < Infinity))).toEqual([]);
        expect(total(NAMES.map((name) => daily[name].mean[0]))).toBeCloseTo(description.population.size, 5);
        if (engine === 'exact' || engine === 'binomial')
          expect(NAMES.flatMap((name) => [...samples[0][name]]).every(Number.isInteger)).toBe(true);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: Math.ceil(60 * SCENARIOS_TRIED), endOnFailure: true });
  },
);
