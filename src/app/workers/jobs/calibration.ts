/** Calibrates the open scenario on a pool of workers, and shows the draws as they come. */
import { formatDate } from '../../../base/dates.ts';
import { parseOptions } from '../../../base/options.ts';
import { calibrateQuestion, priorDraws } from '../../../calibrate/calibrate.ts';
import { DrawsSoFar } from '../../../calibrate/draws-so-far.ts';
import type { Answer, Job } from '../../../calibrate/jobs.ts';
import { type CalibrationProgress, SAMPLING_OPTIONS } from '../../../calibrate/options.ts';
import { questionOf } from '../../../calibrate/question.ts';
import type { Calibration } from '../../../calibrate/result.ts';
import type { Work } from '../../../calibrate/target.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import { planRequest } from '../../../ensemble/planning/request.ts';
import { priorsChart } from '../../../report/calibrate/charts.ts';
import { calibrationPage } from '../../../report/calibrate/page.ts';
import { calibrationJson, verdict } from '../../../report/calibrate/tables.ts';
import { timelinesIn } from '../../../report/charts/timeline.ts';
import { figures } from '../../../report/html.ts';
import { offscreenDocument } from '../../../report/offscreen.ts';
import { CALIBRATION_LABELS } from '../labels.ts';
import { hostOf } from '../host.ts';
import { Pool, threadsFor } from '../pool.ts';
import type { Channel } from '../serve.ts';
import { type AnalysisReply, type AnalysisRequest, inLabels, throttled, withLabels } from './analysis.ts';

const GLIMPSE_MILLISECONDS = 400;
const USUAL_CHAINS = 4;

let pool: Pool<Work, Job, Answer> | undefined;

export function calibrateScenario(request: AnalysisRequest, channel: Channel<AnalysisReply>): Promise<void> {
  return withLabels(calibrate(request, channel), CALIBRATION_LABELS);
}

async function calibrate(
  { text, files, fields }: AnalysisRequest,
  { emit, signal }: Channel<AnalysisReply>,
): Promise<void> {
  pool ??= new Pool();
  const options = parseOptions(SAMPLING_OPTIONS, fields);
  const cases = fields.cases === undefined ? [] : [fields.cases];
  const plan = await planScenario(planRequest(text, { cases }), hostOf(files));
  const question = questionOf(plan, options);
  const [soFar, priors] = [new DrawsSoFar(question.target), priorDraws(question.target)];
  const report = throttled(100, (progress: CalibrationProgress) => emit({ progress }));
  const draw = throttled(GLIMPSE_MILLISECONDS, (values: Calibration['values']) => {
    const chart = priorsChart(offscreenDocument(), { values, figures: { priors } }, () => 'The draws so far');
    emit({ glimpse: `<section>${figures([chart]).text}</section>` });
  });
  const onProgress = (progress: CalibrationProgress): void => {
    soFar.enter(progress.stage);
    report(progress);
    const values = soFar.values();
    if (values && Object.keys(values).length > 0) draw(values);
  };
  // A job that fails must stop those on the other workers too.
  const ended = new AbortController();
  const threads = threadsFor(plan, question.method === 'abc' ? Infinity : (options.chains ?? USUAL_CHAINS));
  const { run } = pool.executor(question.work, threads, AbortSignal.any([signal, ended.signal]));
  try {
    const running = { runner: soFar.around(run), onProgress, signal };
    emit({ outcome: outcomeOf(await calibrateQuestion(question, { ...options, ...running })) });
  } finally {
    ended.abort();
  }
}

function outcomeOf(found: Calibration): AnalysisReply['outcome'] {
  const calibration = {
    ...found,
    warnings: found.warnings.map((each) => inLabels(each, CALIBRATION_LABELS)),
  };
  const { converged, warnings, scenario, files } = calibration;
  const { streams, origin } = calibration.figures;
  const lastDay = Math.max(...streams.map(({ days }) => days[days.length - 1]));
  const document = offscreenDocument();
  return {
    summary: verdict(calibration),
    isSound: converged,
    warnings,
    page: calibrationPage(calibration, document),
    timelines: timelinesIn(document),
    downloads: { 'calibration.json': calibrationJson(calibration), 'scenario.yaml': scenario, ...files },
    sequel: {
      text: scenario,
      files: Object.keys(files),
      projection: {
        dataEnd: origin === undefined ? lastDay : formatDate(origin + lastDay),
        doubts: converged ? [] : ['The calibration did not converge, so no interval here can be trusted.'],
      },
    },
  };
}
