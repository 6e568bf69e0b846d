import { formatProblem, type Problem } from '../../base/problem.ts';
import type { PlanRequest, Plan } from '../../ensemble/planning/plan.ts';
import { planFile } from '../../node/plan-file.ts';
import { type Override, parseOverride } from '../../scenario/overrides.ts';

export interface ScenarioFlags {
  set?: string[];
  replicates?: string;
  seed?: string;
  case?: string[];
  json?: boolean;
}

export function changesFromFlags(
  flags: Omit<ScenarioFlags, 'case'>,
): Pick<PlanRequest, 'overrides' | 'finalOverrides'> {
  const finalOverrides = (['replicates', 'seed'] as const).flatMap((name): Override[] => {
    const text = flags[name];
    return text === undefined ? [] : [parseOverride(`run.${name}=${text}`, `--${name} ${text}`)];
  });
  const overrides = (flags.set ?? []).map((text) => parseOverride(text, `--set ${text}`));
  return { overrides, finalOverrides };
}

export async function planFromFlags(file: string, flags: ScenarioFlags, memoryBytes?: number): Promise<Plan> {
  const plan = await planFile(file, { cases: flags.case }, changesFromFlags(flags), memoryBytes);
  plan.explanation.warnings.forEach(printWarning);
  return plan;
}

export function printWarning(warning: Problem): void {
  console.error(`warning: ${formatProblem(warning)}`);
}
