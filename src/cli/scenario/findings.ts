/** What a run can print. Words and tables are loaded only if they are asked for. */
import { refuse } from '../../base/problem.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import type { Result } from '../../ensemble/result.ts';
import type { EveryDay } from '../../node/results/run-results.ts';
import { summaryJson } from '../../report/run/files.ts';
import type { Findings } from '../delivery.ts';

export function findingsIn(result: Result, everyDay?: EveryDay): Findings {
  return {
    text: async () => (await import('./result-text.ts')).resultText(result),
    json: () => summaryJson(result),
    tables: async () => (await import('../../node/results/run-results.ts')).tablesOf(result, everyDay),
  };
}

/** Refuses, before the run, a table that it would not give. */
export function expectTable({ cases }: Plan, table: string | undefined): void {
  if (table === 'strata' && !cases.some(({ strata }) => strata))
    refuse('this population has no strata', 'Ask for --table trajectories.');
  if (table !== 'tree' && table !== 'line-list') return;
  const name = table === 'tree' ? table : 'line_list';
  if (!cases.some(({ definition }) => definition.run.record?.includes(name)))
    refuse(`the scenario records no ${table.replace('-', ' ')}`, `On a network, add ${name} to run.record.`);
}
