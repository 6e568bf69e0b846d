import { memoryHost } from '../../src/ensemble/planning/host.ts';
import { planRequest } from '../../src/ensemble/planning/request.ts';
import { planScenario } from '../../src/ensemble/planning/plan.ts';
import type { Scenario } from '../../src/index.ts';
import type { Answer } from '../../src/optimize/final-evaluation.ts';
import { optimizePlan } from '../../src/optimize/optimize.ts';
import { type Question, questionOf } from '../../src/optimize/question.ts';
import type { Optimum } from '../../src/optimize/result.ts';
import { trialRunner } from '../../src/optimize/trials.ts';

type Files = Record<string, string>;

async function prepare(scenario: Scenario | string, files?: Files): Promise<Parameters<typeof optimizePlan>> {
  const host = memoryHost(files);
  const plan = await planScenario(planRequest(scenario, {}, 'test.yaml'), host);
  const run = trialRunner(plan.inputs);
  return [plan, { host, workers: { threads: 1, run: async (task) => run(task) } }];
}

export async function optimize<Found extends Optimum>(
  scenario: Scenario | string,
  files?: Files,
): Promise<Answer<Found>> {
  return (await optimizePlan(...(await prepare(scenario, files)))) as Answer<Found>;
}

export async function ask(scenario: Scenario, files?: Files): Promise<Question> {
  return questionOf(...(await prepare(scenario, files)));
}
