import { afterEach, expect, test, vi } from 'vitest';
import { LaneEuler } from '../../../src/engine/counts/lanes.ts';
import { run, type Scenario } from '../../../src/index.ts';

afterEach(() => vi.restoreAllMocks());

function scenario(greatest: number): Scenario {
  return {
    parameters: {
      contact: { distribution: 'beta', a: 3, b: 9, every: 'day' },
      gamma: { distribution: 'uniform', min: 0.02, max: greatest, every: 'day' },
    },
    model: {
      compartments: ['S', 'E', 'I', 'R', 'D'],
      dead: ['D'],
      transitions: {
        infection: { from: 'S', to: 'E', by: { E: 0.3, I: 1 }, rate: 'contact * (1 + 0.2 * sin(t / 9))' },
        onset: { from: 'E', to: 'I', daily_probability: 0.3 },
        outcome: { from: 'I', to: { R: 0.9, D: 0.1 }, rate: 'gamma' },
        waning: { from: 'R', to: 'S', rate: 0.01 },
        emigration: { from: 'R', rate: 0.002 },
      },
    },
    population: { type: 'mixed', size: 1e5, contacts: 1.5 },
    initial: { I: 40 },
    run: { engine: 'euler', days: 80, replicates: 300 },
    metrics: {
      peak: 'peak(I / N)',
      peak_day: 'peak_day(E + I)',
      crossing: 'first_day(R > I && t > 5)',
      early: 'at(gamma * I, 20)',
      deaths: { value: 'final(D)', when: 'total(infection) > 9e4' },
    },
  };
}

test.each([
  ['run in lanes', 0.2, true],
  ['outrun a step, and leave their lanes', 1.2, false],
])('replicates that %s give the same bits as one at a time', async (_, greatest, completes) => {
  const lanes = vi.spyOn(LaneEuler.prototype, 'run');
  const [together] = (await run(scenario(greatest))).cases;
  expect(lanes.mock.results.length).toBeGreaterThan(0);
  expect(lanes.mock.results.every(({ value }) => (value !== undefined) === completes)).toBe(true);

  lanes.mockReturnValue(undefined);
  const [alone] = (await run(scenario(greatest))).cases;
  expect(together.values).toEqual(alone.values);
  expect(together.daily).toEqual(alone.daily);
});
