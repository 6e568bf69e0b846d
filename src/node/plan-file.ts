import type { Problem } from '../base/problem.ts';
import { orderOf, type ScenarioOptions } from '../ensemble/planning/order.ts';
import { type Order, type Plan, planScenario } from '../ensemble/planning/plan.ts';
import { hostFor, readScenarioText } from './host.ts';

/** Plans the scenario in a file. `changes` replaces the overrides that `options` would give. */
export async function planFile(
  path: string,
  options: ScenarioOptions,
  changes: Partial<Order> = {},
  memoryBytes?: number,
): Promise<Plan> {
  const warnings: Problem[] = [];
  const text = await readScenarioText(path, (warning) => warnings.push(warning));
  const plan = await planScenario(
    { ...orderOf(text, options, path), ...changes },
    hostFor(path, memoryBytes),
  );
  plan.explanation.warnings.unshift(...warnings);
  return plan;
}
