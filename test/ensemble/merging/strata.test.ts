import { expect, test } from 'vitest';
import { onThisThread, runPlan } from '../../../src/ensemble/ensemble.ts';
import { memoryHost } from '../../../src/ensemble/planning/host.ts';
import { planScenario } from '../../../src/ensemble/planning/plan.ts';
import { planRequest } from '../../../src/ensemble/planning/request.ts';
import { run } from '../../../src/index.ts';
import { moments } from '../../support/statistics.ts';

const REPLICATES = 75;
const scenario = {
  parameters: { beta: { distribution: 'uniform', min: 0.2, max: 0.4 }, gamma: 0.2 },
  model: 'sir',
  population: {
    type: 'groups',
    sizes: [30, 5e4, 2e9],
    contacts: [
      [1, 1, 1],
      [0, 1, 1],
      [0, 0, 2],
    ],
  },
  initial: { I: '1%' },
  run: { days: 60, replicates: REPLICATES },
};

/** The strata of a run whose tasks all add up their own, or all send them; and the tasks' batches. */
async function strataWith(sumsStrata: boolean) {
  const plan = await planScenario(planRequest(scenario, {}), memoryHost());
  const own = onThisThread(plan);
  const sent: number[] = [];
  const result = await runPlan(plan, {
    threads: 1,
    run: async (task) => {
      const outcome = await own.run({ ...task, sumsStrata });
      for (const value of outcome.batches[0].strata.values ?? []) sent.push(value);
      return outcome;
    },
  });
  return { strata: result.cases[0].strata, sent };
}

test('means of strata are the same bits wherever they are added up, and are those of the replicates', async () => {
  const { strata, sent } = await strataWith(false);
  const summed = await strataWith(true);
  expect(summed.sent).toEqual([]);
  expect(summed.strata).toEqual(strata);
  const cells = strata.mean.length;
  expect(sent).toHaveLength(REPLICATES * cells);
  strata.mean.forEach((ours, cell) => {
    const { mean, variance } = moments(Array.from({ length: REPLICATES }, (_, i) => sent[i * cells + cell]));
    // Student's t at 97.5%, with 74 degrees of freedom.
    const halfWidth = 1.9925435 * Math.sqrt(variance / REPLICATES);
    expect(Math.abs(ours - mean)).toBeLessThan(1e-12 * (1 + mean));
    expect(Math.abs(strata.half_width[cell] - halfWidth)).toBeLessThan(1e-6 * halfWidth + 1e-12 * (1 + mean));
  });
});

test('a run in memory that another has used gives the same result, and leaves the earlier result alone', async () => {
  const caseOf = async (seed: number) => (await run(scenario, { seed, replicates: 600 })).cases[0];
  const first = await caseOf(1);
  const copy = structuredClone(first);
  await caseOf(2);
  expect(first).toEqual(copy);
  expect(await caseOf(1)).toEqual(copy);
});
