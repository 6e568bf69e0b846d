import { countOf } from '../../../base/format.ts';
import { parseOptions } from '../../../base/options.ts';
import type { Progress } from '../../../ensemble/ensemble.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import { planRequest } from '../../../ensemble/planning/request.ts';
import { offscreenDocument } from '../../../report/offscreen.ts';
import { sensitivityPage } from '../../../report/sensitivity/page.ts';
import { sensitivityCsv, subjectsOf } from '../../../report/sensitivity/tables.ts';
import { designOf } from '../../../sensitivity/design.ts';
import { poolOfThisThread } from '../../../sensitivity/evaluate.ts';
import { SENSITIVITY_OPTIONS } from '../../../sensitivity/options.ts';
import { analyseSensitivity } from '../../../sensitivity/sensitivity.ts';
import { SENSITIVITY_LABELS } from '../labels.ts';
import { hostOf } from '../host.ts';
import type { Channel } from '../serve.ts';
import { type AnalysisReply, type AnalysisRequest, inLabels, throttled, withLabels } from './analysis.ts';

export function findInfluences(request: AnalysisRequest, channel: Channel<AnalysisReply>): Promise<void> {
  return withLabels(analyse(request, channel), SENSITIVITY_LABELS);
}

async function analyse(
  { text, files, fields }: AnalysisRequest,
  { emit, signal }: Channel<AnalysisReply>,
): Promise<void> {
  const { replicates } = parseOptions(SENSITIVITY_OPTIONS, fields);
  const plan = await planScenario(planRequest(text, {}), hostOf(files));
  const onProgress = throttled(100, ({ done, total }: Progress) =>
    emit({ progress: { stage: 'simulating', done, total } }),
  );
  const result = await analyseSensitivity(plan, designOf(plan, replicates), poolOfThisThread(plan.inputs), {
    signal,
    onProgress,
  });
  const subjects = subjectsOf(result, plan.explanation.cases);
  emit({
    outcome: {
      summary: `Simulated, from ${countOf(result.replicates, 'base sample')}.`,
      isSound: true,
      warnings: result.warnings
        .slice(plan.explanation.warnings.length)
        .map((each) => inLabels(each, SENSITIVITY_LABELS)),
      page: sensitivityPage(result, subjects, plan.provenance, offscreenDocument()),
      downloads: {
        'sensitivity.json': `${JSON.stringify(result, null, 2)}\n`,
        'sensitivity.csv': [...sensitivityCsv(subjects)].join(''),
      },
    },
  });
}
