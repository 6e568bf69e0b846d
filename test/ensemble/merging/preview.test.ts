import { expect, test } from 'vitest';
import { onThisThread, runPlan } from '../../../src/ensemble/ensemble.ts';
import { memoryHost } from '../../../src/ensemble/planning/host.ts';
import { planRequest } from '../../../src/ensemble/planning/request.ts';
import { planScenario } from '../../../src/ensemble/planning/plan.ts';
import { Preview } from '../../../src/ensemble/merging/preview.ts';
import type { Task } from '../../../src/ensemble/task.ts';
import { summaryJson } from '../../../src/report/run/files.ts';

const SCENARIO = `
parameters: {beta: {distribution: beta, a: 4, b: 6, every: day}, gamma: 0.2}
model: sir
population: {type: mixed, size: 1000}
initial: {I: 5}
run: {engine: euler, days: 30, replicates: 60}
sweep: {population.size: [500, 1000]}
`;

test('cases that take turns give the same result, and a last glance agrees with it', async () => {
  const plan = await planScenario(planRequest(SCENARIO, {}), memoryHost());
  const previews = plan.cases.map((each) => new Preview(each));
  expect(previews[0].resultSoFar()).toBeUndefined();
  const plain = onThisThread(plan);
  const dealt: number[] = [];
  const run = async (task: Task) => {
    const outcome = await plain.run(task);
    dealt.push(...task.cases);
    if ('batches' in outcome) task.cases.forEach((index, i) => previews[index].add(outcome.batches[i]));
    previews[0].resultSoFar();
    return outcome;
  };
  const result = await runPlan(plan, { threads: 1, inTurn: true, run });
  expect(dealt.slice(0, 4)).toEqual([0, 1, 0, 1]);
  expect(summaryJson(result)).toBe(summaryJson(await runPlan(plan, onThisThread(plan))));
  result.cases.forEach(({ metrics, daily }, i) => {
    const resultSoFar = previews[i].resultSoFar()!;
    expect(resultSoFar.metrics).toEqual(metrics);
    expect(resultSoFar.daily.I.quantiles).toEqual(daily.I.quantiles);
    daily.I.mean.forEach((mean, day) => expect(resultSoFar.daily.I.mean[day]).toBeCloseTo(mean, 9));
  });
});
