import { memoryHost } from '../../src/ensemble/planning/host.ts';
import { orderOf } from '../../src/ensemble/planning/order.ts';
import { planScenario } from '../../src/ensemble/planning/plan.ts';
import type { Scenario } from '../../src/index.ts';
import type { Answer } from '../../src/optimize/judge.ts';
import { optimizePlan } from '../../src/optimize/optimize.ts';
import { type Question, questionOf } from '../../src/optimize/question.ts';
import type { Optimum } from '../../src/optimize/result.ts';
import { errandRunner } from '../../src/optimize/trials.ts';

type Files = Record<string, string>;

async function prepare(scenario: Scenario | string, files?: Files): Promise<Parameters<typeof optimizePlan>> {
  const host = memoryHost(files);
  const plan = await planScenario(orderOf(scenario, {}, 'test.yaml'), host);
  const run = errandRunner(plan.inputs);
  return [plan, { host, crew: { threads: 1, run: async (errand) => run(errand) } }];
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
