import { reworded } from '../../base/problem.ts';
import { planRequest } from '../../ensemble/planning/request.ts';
import { type Plan, planScenario } from '../../ensemble/planning/plan.ts';
import { withWorkerPool } from '../../node/threads/search-pool.ts';
import { hostFor, readScenarioText, scenarioName } from '../../node/host.ts';
import type { Answer } from '../../optimize/final-evaluation.ts';
import { optimizePlan } from '../../optimize/optimize.ts';
import { optimumFiles } from '../../report/optimize/files.ts';
import { effectTexts, freshNote, headline, methodText, outcomeTables } from '../../report/optimize/tables.ts';
import { printable, textTable } from '../../report/text-table.ts';
import { deliver, destinationIn, folderFor, relocating } from '../delivery.ts';
import { threadsFrom } from '../flag-values.ts';
import { asFlag } from '../task-flags.ts';
import { type OptimizeFlags, overridesOf } from './flags.ts';
import { statusDisplay } from '../progress.ts';
import { changesFromFlags, printWarning } from '../scenario/flags.ts';

const NAMES = ['optimize.json', 'report.html', 'scenario.yaml', 'tried.csv', 'people.csv', 'budgets.csv'];
const MOST_PEOPLE_PRINTED = 50;

export async function optimizeCommand(file: string, flags: OptimizeFlags): Promise<void> {
  const threads = threadsFrom(flags);
  const plan = await planOf(file, flags);
  const destination = destinationIn(folderFor(file, 'optimize', flags), NAMES, flags);
  const locate = relocating(file, destination?.folder);
  // A parameter may be there for the question alone, such as a price.
  const mentioned = JSON.stringify(plan.cases[0].definition.optimize ?? {}).split(/[^\p{L}\p{N}_]+/u);
  const known = plan.explanation.warnings.filter(
    ({ cause }) => !mentioned.some((name) => cause === `the parameter "${name}" is never used`),
  );
  known.forEach(printWarning);

  const status = statusDisplay();
  const found = await withWorkerPool(plan, threads, (workers) =>
    optimizePlan(plan, { host: hostFor(file), workers, locate, onStatus: status.update }),
  ).finally(status.stop);
  const warnings = found.optimum.warnings.map((warning) => reworded(warning, asFlag));
  warnings.forEach(printWarning);
  const optimum = { ...found.optimum, warnings: [...known, ...warnings] };
  const answer = { ...found, optimum };
  const json = (): string => `${JSON.stringify(optimum, null, 2)}\n`;
  if (optimum.kind === 'settings' && !optimum.feasible) process.exitCode = 1;
  const findings = { text: () => answerText(answer), json, tables: () => optimumFiles(optimum) };
  await deliver(findings, flags, destination, async () => {
    const { offscreenDocument } = await import('../../report/offscreen.ts');
    const { optimumPage } = await import('../../report/optimize/page.ts');
    return {
      'optimize.json': [json()],
      'scenario.yaml': [answer.scenario],
      'report.html': [optimumPage(answer, offscreenDocument())],
    };
  });
}

async function planOf(file: string, flags: OptimizeFlags): Promise<Plan> {
  const text = await readScenarioText(file, printWarning);
  const request = planRequest(
    text,
    { cases: flags.case === undefined ? [] : [flags.case] },
    scenarioName(file),
  );
  const { overrides, finalOverrides } = changesFromFlags(flags);
  const question = overridesOf(flags, request.source.data);
  return planScenario(
    { ...request, overrides, finalOverrides: [...question, ...finalOverrides] },
    hostFor(file),
  );
}

function answerText(answer: Answer): string {
  const { optimum } = answer;
  const tables = outcomeTables(answer).map((table) => textTable(table, process.stdout.columns || 120));
  const lines = [optimum.title, headline(answer)];
  if (optimum.kind === 'people') {
    const names = optimum.people.map(({ person }) => person);
    const rest = names.length - MOST_PEOPLE_PRINTED;
    lines.push(`  ${names.slice(0, MOST_PEOPLE_PRINTED).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`);
  }
  lines.push(...effectTexts(answer), methodText(optimum), freshNote(answer));
  return `${lines.filter(Boolean).map(printable).join('\n')}\n\n${tables.join('\n')}\n`;
}
