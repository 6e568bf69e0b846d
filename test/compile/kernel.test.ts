import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Runner } from '../../src/ensemble/runner.ts';
import { definitionOf } from '../../src/fit/simulate.ts';
import { run } from '../../src/index.ts';
import { ENGINES, runOne, SIR } from '../engine/counts/support.ts';
import { randomScenarios, SCENARIOS_TRIED } from '../support/random-scenarios.ts';
import { allowWebAssembly } from '../support/webassembly.ts';

afterEach(() => vi.restoreAllMocks());

/** Replicate 0 is left out, as it also has theory to work out. */
function expectSameBits(scenario) {
  const results = [true, false].map((isCompiled) => {
    const called = allowWebAssembly(isCompiled);
    const runner = new Runner({ definitions: [definitionOf(scenario)], inputs: new Map() });
    const { batches, failure } = runner.run({ cases: [0], first: 1, count: scenario.run.replicates ?? 1 });
    expect([failure, called.has('runTo')]).toEqual([undefined, isCompiled]);
    return batches;
  });
  deepStrictEqual(results[0], results[1]);
}

test.each(ENGINES)('on %s, compiled code gives the bits of the interpreter for random scenarios', (engine) =>
  fc.assert(fc.property(randomScenarios(engine), expectSameBits), {
    seed: 1,
    numRuns: Math.ceil(50 * SCENARIOS_TRIED),
    endOnFailure: true,
  }),
);

test('implicit steps and large counts give the same bits too', () => {
  const parameters = { beta: 0.5, sigma: 1e5, gamma: 0.2 };
  expectSameBits({ ...SIR, model: 'seir', parameters, run: { days: 5, tolerance: 1e-6 } });
  expectSameBits({
    ...SIR,
    population: { type: 'mixed', size: 1e7 },
    run: { engine: 'binomial', step: 0.1, days: 90, replicates: 9 },
  });
});

/** The size in bytes of each module that a run compiles, other than the fixed kernels. */
async function modulesOf(scenario, options = {}): Promise<number[]> {
  await runOne(SIR);
  const sizes = [];
  const { Module } = WebAssembly;
  vi.spyOn(WebAssembly, 'Module').mockImplementation(function (bytes) {
    sizes.push(bytes.length);
    return new Module(bytes);
  });
  await run(scenario, options);
  vi.restoreAllMocks();
  return sizes;
}

const ring = (patches: number, rate: number) => ({
  parameters: {
    beta: {
      per_group: Object.fromEntries(Array.from({ length: patches }, (_, i) => [i + 1, rate + i / 1e4])),
    },
    gamma: 0.2,
  },
  model: 'sir',
  population: {
    type: 'patches',
    sizes: new Array(patches).fill(100),
    travel: Array.from({ length: patches }, (_, i) => [i + 1, ((i + 1) % patches) + 1, 5]),
  },
  initial: { I: 10 },
  run: { engine: 'euler', days: 3 },
});

test('code does not grow with the patches, and other numbers need no new code', async () => {
  const [[few], [many]] = [await modulesOf(ring(30, 0.3)), await modulesOf(ring(3000, 0.3))];
  expect(many).toBeLessThan(1.1 * few);
  expect(await modulesOf(ring(30, 0.4))).toEqual([]);
});

test('a model with more variables than WebAssembly allows a function still runs', async () => {
  const names = Array.from({ length: 131 }, (_, i) => `X${i}`);
  const transitions = names
    .slice(1)
    .map((to, i) => [`t${i}`, { from: names[i], to, after: 100, stages: 100 }]);
  const { daily } = await runOne({
    model: { compartments: names, transitions: Object.fromEntries(transitions) },
    population: { type: 'mixed', size: 10 },
    run: { engine: 'euler', days: 101 },
  });
  expect([daily.X0.mean[99], daily.X1.mean[100]]).toEqual([10, 10]);
});
