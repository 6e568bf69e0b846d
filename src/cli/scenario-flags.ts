import { formatProblem, type Problem } from '../base/problem.ts';
import type { Plan } from '../ensemble/plan.ts';
import { planFile } from '../node/plan-file.ts';
import { type Override, parseOverride } from '../scenario/overrides.ts';

export interface ScenarioFlags {
  set?: string[];
  replicates?: string;
  seed?: string;
  case?: string[];
  json?: boolean;
}

export async function planFromFlags(file: string, flags: ScenarioFlags): Promise<Plan> {
  const finalOverrides = (['replicates', 'seed'] as const).flatMap((name): Override[] => {
    const text = flags[name];
    return text === undefined ? [] : [parseOverride(`run.${name}=${text}`, `--${name} ${text}`)];
  });
  const overrides = (flags.set ?? []).map((text) => parseOverride(text, `--set ${text}`));
  const plan = await planFile(file, { cases: flags.case }, { overrides, finalOverrides });
  plan.explanation.warnings.forEach(printWarning);
  return plan;
}

export function printWarning(warning: Problem): void {
  console.error(`warning: ${formatProblem(warning)}`);
}
