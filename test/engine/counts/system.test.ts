import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { metricsOf } from '../../../src/engine/replicate.ts';
import { definitionOf } from '../../../src/fit/simulate.ts';
import { compileSimulation } from '../../../src/ensemble/simulation/simulation.ts';
import { Workspace } from '../../../src/ensemble/simulation/workspace.ts';
import { Random } from '../../../src/math/random.ts';
import { randomScenarios } from '../../support/random-scenarios.ts';
import { ENGINES, expectRelative, SIR } from './support.ts';

const ignore = () => undefined;
const SETTINGS = { seed: 2, numRuns: 40, endOnFailure: true };

function systemOf(scenario, size = 1, sources: object = { slots: [] }) {
  const context = { inputs: new Map(), workspace: new Workspace(), warn: ignore, ...sources };
  const { simulator, experiment } = compileSimulation(definitionOf(scenario), context);
  const system = simulator.system(experiment, size);
  const reset = (first = 0) =>
    system.reset((i) => (purpose) => new Random().restart(1, first + i, purpose), ignore);
  const finish = () => {
    system.runTo(experiment.days);
    return { metrics: metricsOf(experiment, system.registers), counts: system.counts.slice() };
  };
  const read = (name: string) => [
    ...system.read(experiment.variables.find((each) => each.name === name).formula),
  ];
  return { system, reset, finish, read };
}

test.each(ENGINES)('on %s, a run saved on any day goes on in another system with the same bits', (engine) => {
  const property = fc.property(randomScenarios(engine), (scenario) => {
    const [whole, other] = [systemOf(scenario), systemOf(scenario)];
    whole.reset();
    const expected = whole.finish();
    const daily = whole.system.daily.slice();
    whole.reset();
    for (let day = 0; day <= 7; day++) {
      whole.system.runTo(day);
      // The other system has run something else, and none of that may linger.
      other.system.setParameters({ drawn: 0.77 });
      other.reset(5);
      other.system.runTo(3);
      other.system.setState(whole.system.getState());
      other.system.setRandom(whole.system.getRandom());
      deepStrictEqual(other.finish(), expected);
      const later = (values: Float64Array) => values.filter((_, i) => i % 8 > day);
      deepStrictEqual(later(other.system.daily), later(daily));
    }
    deepStrictEqual(whole.system.daily, daily);
  });
  fc.assert(property, SETTINGS);
});

test.each(ENGINES)('on %s, new values in slots give the bits of compiling with them', (engine) => {
  const property = fc.property(randomScenarios(engine), (scenario) => {
    const [slotted, fresh] = [systemOf(scenario), systemOf(scenario, 1, { draw: () => 0.8125 })];
    slotted.system.setParameters({ drawn: 0.2 });
    slotted.reset();
    slotted.finish();
    expect(slotted.system.setParameters({ drawn: 0.8125 })).toBe(true);
    slotted.reset();
    fresh.reset();
    deepStrictEqual(slotted.finish(), fresh.finish());
  });
  fc.assert(property, SETTINGS);
});

test('a stiff run is restored with the same bits', () => {
  const scenario = { ...SIR, model: 'seir', parameters: { beta: 0.5, sigma: 1e6, gamma: 0.2 } };
  const [whole, other] = [systemOf(scenario), systemOf(scenario)];
  whole.reset();
  other.reset();
  whole.system.runTo(13);
  other.system.setState(whole.system.getState());
  deepStrictEqual(other.finish(), whole.finish());
});

test('r0 is solved again for each draw, and only what shapes the model is refused', () => {
  const uniform = (min: number, max: number) => ({ distribution: 'uniform', min, max });
  const scenario = (population) => ({
    parameters: { r: uniform(1, 4), days: uniform(2, 9), n: uniform(1e8, 1e9) },
    model: {
      compartments: ['S', 'I', 'R'],
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', r0: 'r' },
        recovery: { from: 'I', to: 'R', after: 'days' },
      },
    },
    population,
    initial: { I: 1 },
    run: { days: 400 },
  });
  const { system, reset, finish, read } = systemOf(
    scenario({
      type: 'groups',
      sizes: [5e8, 5e8],
      contacts: [
        [3, 1],
        [1, 3],
      ],
    }),
  );
  // The final sizes solve z = 1 - exp(-R0 z), whatever the duration.
  for (const [r, days, share] of [
    [2, 3, 0.79681213],
    [3, 8, 0.94047979],
  ]) {
    expect(system.setParameters({ r, days })).toBe(true);
    reset();
    finish();
    expectRelative(read('R')[0], 1e9 * share, 1e-7);
  }
  expect(systemOf(scenario({ type: 'mixed', size: 'n' })).system.setParameters({ n: 5e8 })).toBe(false);
});

test.each(['exact', 'binomial'])('on %s, reordering copies states and never random numbers', (engine) => {
  const interventions = {
    shut: { type: 'scale', transition: 'infection', factor: 0.8, when: 'I > 30', duration: 20 },
  };
  const scenario = { ...SIR, interventions, run: { engine, days: 40 } };
  const [{ system, reset, read }, alone] = [systemOf(scenario, 4), systemOf(scenario)];
  reset();
  system.runTo(12);
  alone.reset(2);
  alone.system.runTo(12);
  const before = ['R', 'shut'].map(read);
  expect(before.map((values) => values[2])).toEqual(['R', 'shut'].flatMap(alone.read));
  expect(new Set(before[0]).size).toBeGreaterThan(2);

  system.reorder([2, 2, 2, 0]);
  expect(['R', 'shut'].map(read)).toEqual(
    before.map((values) => [values[2], values[2], values[2], values[0]]),
  );
  system.runTo(40);
  alone.finish();
  expect(read('R')[2]).toBe(alone.read('R')[0]);
  expect(new Set(read('R').slice(0, 3)).size).toBe(3);
});
