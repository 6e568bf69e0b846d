import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileSimulation } from '../../../src/ensemble/simulation/simulation.ts';
import { definitionOf } from '../../../src/fit/simulate.ts';
import { run, type Scenario } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { expectMean } from '../../support/statistics.ts';
import { allowWebAssembly } from '../../support/webassembly.ts';
import { daysOf, ENGINES, modelOf, range, sir } from './on-edges.ts';

const oneOf = <T>(...values: T[]) => fc.constantFrom(...values);
const stay = oneOf<object>({ rate: 0.4 }, { after: 2 }, { after: { distribution: 'gamma', mean: 3, sd: 2 } });
const limits = fc.record(
  { per_day: oneOf(2, 7.5), adherence: oneOf(0.7), start: oneOf(1.5), when: oneOf('I > 25') },
  { requiredKeys: [] },
);
const limited = (...specs: object[]) =>
  fc.tuple(oneOf(...specs), limits).map(([spec, more]) => ({ ...spec, ...more }));

/** Outbreaks with any mixture of durations, labels, own values, changing edges and responses. */
const scenarios = fc
  .record({
    engine: oneOf('exact', 'exact', 'binomial'),
    onset: stay,
    end: stay,
    outcome: oneOf<unknown>('R', 'S', 'D', { R: 0.8, D: 0.2 }),
    more: oneOf({}, {}, { days: 'integral(I)' }),
    weight: oneOf<unknown>(1, 1, 'own', 'byAge'),
    graph: oneOf<object>(
      { type: 'erdos_renyi', mean_degree: 6 },
      { type: 'partnerships', mean_degree: 4, max_degree: 6, duration: 5 },
      {
        type: 'layers',
        layers: {
          home: { type: 'households', size: 3, headed_by: 'old', weight: 2 },
          town: { type: 'regular', degree: 4 },
        },
      },
    ),
    interventions: fc.record(
      {
        isolation: limited(
          { type: 'isolate', who: 'I', rate: 0.2, days: 2.5 },
          { type: 'isolate', following: 'onset', delay: 1, days: 3 },
        ),
        tracing: limited(
          { type: 'trace', following: 'isolation', probability: 0.5, days: 2 },
          { type: 'trace', following: 'onset', look_back: 2, in: 'old' },
        ),
        testing: limited(
          { type: 'test', who: ['S', 'I'], rate: 0.1, specificity: 0.9, delay: 1 },
          { type: 'test', contacts_of: 'onset' },
        ),
        ring: limited({
          type: 'move',
          contacts_of: 'isolation',
          rings: 2,
          from: 'S',
          to: { R: 0.3, S: 0.7 },
        }),
        doses: oneOf({ type: 'move', from: ['S', 'E'], becomes: 'old', per_day: 2.5, order: 'degree' }),
      },
      { requiredKeys: ['isolation'] },
    ),
  })
  .map(({ engine, onset, end, outcome, weight, more, graph, interventions }) => ({
    parameters: {
      beta: 0.3,
      ...(weight === 'own' && { own: { distribution: 'exponential', mean: 1, every: 'person' } }),
      byAge: { per_group: { young: 2, old: 0.5 } },
    },
    model: modelOf('SEIRD', {
      infection: { from: 'S', to: 'E', by: { I: weight }, rate: 'beta' },
      onset: { from: 'E', to: 'I', ...onset },
      end: { from: 'I', to: outcome, ...end },
    } as never),
    population: { type: 'network', size: 400, graph, dimensions: { age: { sizes: { young: 1, old: 1 } } } },
    initial: { I: 20 },
    interventions,
    metrics: { peak: 'peak_day(E + I)', crossing: 'first_day(S < 0.8 * N)', old: 'final(S["old"])', ...more },
    run: { engine, days: 12, replicates: 2 },
  }));
const SETTINGS = { seed: 3, numRuns: 12, endOnFailure: true };

test('any outbreak keeps its people and its capacities, and gives the same bits without SIMD', async () => {
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const results = [];
    for (const isAllowed of [true, false]) {
      const called = allowWebAssembly(isAllowed);
      results.push((await run(scenario as Scenario)).cases[0]);
      expect(called.has('runPlain')).toBe(isAllowed && scenario.run.engine === 'exact');
    }
    expect([results[1].values, results[1].samples]).toEqual([results[0].values, results[0].samples]);
    const counts = [...'SEIRD'].map((name) => daysOf(results[0], name));
    for (const day of range(13)) expect(counts.reduce((sum, own) => sum + own[day], 0)).toBe(400);
    for (const [name, spec] of Object.entries(scenario.interventions))
      if ('per_day' in spec)
        expect(Math.max(...daysOf(results[0], name))).toBeLessThanOrEqual(Math.ceil(Number(spec.per_day)));
  });
  await fc.assert(property, SETTINGS);
});

function systemOf(scenario: object, size: number) {
  const { simulator, experiment } = compileSimulation(definitionOf(scenario as Scenario), {
    inputs: new Map(),
    slots: ['beta'],
  });
  const system = simulator.networkSystem!(experiment, size);
  const reset = (first = 0) => system.reset((i) => (purpose) => new Random().restart(1, first + i, purpose));
  const read = (name: string) => [
    ...system.read(experiment.variables.find((each) => each.name === name)!.formula),
  ];
  return { system, reset, read, all: () => experiment.variables.map(({ name }) => read(name)) };
}

test('a run saved on any day goes on in another system with the same bits', () => {
  const property = fc.property(scenarios, fc.nat(11), (scenario, day) => {
    const [first, other] = [systemOf(scenario, 2), systemOf(scenario, 2)];
    first.reset();
    first.system.runTo(day);
    // The other has run something else, and none of that may linger.
    other.reset(5);
    other.system.runTo(7);
    other.system.setState(first.system.getState());
    other.system.setRandom(first.system.getRandom());
    for (const { system } of [first, other]) system.runTo(12);
    expect(other.all()).toEqual(first.all());
  });
  fc.assert(property, SETTINGS);
});

const decay = (engine: string) => ({
  parameters: { beta: 0.5 },
  model: modelOf('SR', { leave: { from: 'S', to: 'R', rate: 'beta' } }),
  population: { type: 'network', size: 200, graph: { type: 'regular', degree: 2 } },
  run: { engine, days: 3 },
});

test.for(ENGINES)(
  'on %s, copies of one state go their own ways, and new parameters need no compiling',
  (engine) => {
    const { system, reset, read } = systemOf(decay(engine), 200);
    expect(system.setParameters({ beta: 0.2 })).toBe(true);
    reset();
    system.runTo(1);
    expectMean(read('S'), 200 * Math.exp(-0.2));
    const left = read('S')[7];
    system.reorder(range(200).fill(7));
    expect(new Set(read('S'))).toEqual(new Set([left]));
    system.runTo(3);
    expectMean(read('S'), left * Math.exp(-0.4));
    expect(new Set(read('S')).size).toBeGreaterThan(10);
    expect(() => system.setState(new Float64Array(3))).toThrow(/another system/);
  },
);

test('a sweep that shares one compiled model gives what each case gives alone', async () => {
  const scenario = {
    parameters: { found: 0.5, days: 4, power: 1 },
    model: sir({ r0: 2 }, { after: { distribution: 'lognormal', mean: 'days', sd: 1 } }),
    population: {
      type: 'network',
      size: 100,
      graph: {
        type: 'configuration',
        fixed: true,
        degree: { distribution: 'poisson', mean: 6, transform: 'x ^ power' },
      },
    },
    initial: { I: 5 },
    interventions: {
      x: { type: 'isolate', who: 'I', rate: 0.1 },
      y: { type: 'trace', probability: 'found', start: 2.5 },
    },
    run: { days: 15, replicates: 3 },
  } as Scenario;
  const { cases } = await run({
    ...scenario,
    sweep: { power: [1, 1.2], found: [0.5, 0], days: [4, 6] },
  });
  for (const { description, values } of cases)
    expect((await run(scenario, { set: description.point })).cases[0].values).toEqual(values);
});
