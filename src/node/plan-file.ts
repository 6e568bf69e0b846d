import type { Problem } from '../base/problem.ts';
import { planRequest, type ScenarioOptions } from '../ensemble/planning/request.ts';
import { type PlanRequest, type Plan, planScenario } from '../ensemble/planning/plan.ts';
import { hostFor, readScenarioText, scenarioName } from './host.ts';

/** Plans the scenario in a file. `changes` replaces the overrides that `options` would give. */
export async function planFile(
  path: string,
  options: ScenarioOptions,
  changes: Partial<PlanRequest> = {},
  memoryBytes?: number,
): Promise<Plan> {
  const warnings: Problem[] = [];
  const text = await readScenarioText(path, (warning) => warnings.push(warning));
  const plan = await planScenario(
    { ...planRequest(text, options, scenarioName(path)), ...changes },
    hostFor(path, memoryBytes),
  );
  plan.explanation.warnings.unshift(...warnings);
  return plan;
}
