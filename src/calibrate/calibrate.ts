/** Runs a calibration, and turns its draws into a result. */
import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { type Finding, InputError, mention, type Problem, refuse } from '../base/problem.ts';
import type { Plan } from '../ensemble/planning/plan.ts';
import { diagnose, type Diagnostics, pooled } from '../infer/diagnostics.ts';
import { Random } from '../math/random.ts';
import { meanAndSd, sum } from '../math/statistics.ts';
import { inseparable, misfits, mixingFaults, priorConflicts, secondMode } from './doubts.ts';
import { byAbc } from './methods/abc.ts';
import { columnOf, diagnosticsOf } from './methods/chains.ts';
import { byNuts } from './methods/nuts.ts';
import { byParticles } from './methods/particle.ts';
import type { CalibrationProgress, SamplingOptions } from './options.ts';
import { predictionsOf, quantilesOf } from './predictions.ts';
import { type Question, questionOf } from './question.ts';
import type { Calibration, Figures, LikelihoodEstimate, PosteriorSummary } from './result.ts';
import { type JobRunner, onThisThread, type Posterior, Session } from './session.ts';
import type { Target } from './target.ts';
import { projectionOf, type Projecting } from './written.ts';

const PRIOR_DRAWS = 4000;
/** The columns of draws.csv that number and mark the draws. */
const DRAW_COLUMNS = 4;
const EVALUATION = { particles: 1000, replicates: 10 };

export interface Running {
  readonly runner: JobRunner;
  readonly onProgress?: (progress: CalibrationProgress) => void;
  readonly signal?: AbortSignal;
}

async function locating<T>({ draft }: Question, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(draft.locate(error.problem)) : error;
  }
}

export function calibrateQuestion(
  question: Question,
  options: SamplingOptions & Running & Projecting,
): Promise<Calibration> {
  const { target, method, isRandom } = question;
  const { chains = 4, draws = method === 'nuts' ? 1000 : 500, particles } = options;
  const session = new Session(target, options.runner, options.onProgress, options.signal);
  return locating(question, async () => {
    const steps = sum(target.nominal.parameters.walks.map(({ settings }) => settings.days.length - 1));
    const columns = DRAW_COLUMNS + target.priors.parameters.length + steps;
    const values = (method === 'abc' ? 1 : chains) * draws * columns;
    if (values > LIMITS.drawnValues)
      refuse(
        `the draws would hold ${formatNumber(values)} numbers, and the limit is ${formatNumber(LIMITS.drawnValues)}`,
        `Lower ${mention('draws')} or ${mention('chains')}.`,
      );
    const posterior = await (method === 'nuts'
      ? byNuts(session, chains, draws)
      : method === 'particle'
        ? byParticles(session, chains, draws, particles, isRandom)
        : byAbc(session, draws));
    session.stage('summarising', 1);
    return resultOf(question, posterior, options);
  });
}

function summaryOf(values: Float64Array, { rhat, bulk, tail }: Diagnostics): PosteriorSummary {
  const [r, b, t] = [rhat, bulk, tail].map((value) => (Number.isFinite(value) ? value : null));
  return { ...meanAndSd(values), quantiles: quantilesOf(values), rhat: r, ess_bulk: b, ess_tail: t };
}

function resultOf(question: Question, posterior: Posterior, projecting: Projecting): Calibration {
  const { plan, draft, work, target, method } = question;
  const { priors, seed } = target;
  const { names, chains, summary } = posterior;
  // The draws of `abc` are a weighted sample, drawn from again, and not a chain.
  const asSample = summary.effective_size && { rhat: NaN, bulk: summary.effective_size, tail: NaN };
  const diagnostics = asSample ? names.map(() => asSample) : diagnosticsOf(chains);
  const columns = new Map(names.map((name, i) => [name, pooled(columnOf(chains, i))]));
  const derived = Object.entries(work.definition.parameters ?? {}).flatMap(([name, spec]) => {
    const valueAt = typeof spec === 'string' ? priors.derived(name) : undefined;
    const own = valueAt && chains.map((rows) => Float64Array.from(rows, valueAt));
    return own ? [[name, summaryOf(pooled(own), asSample || diagnose(own))] as const] : [];
  });
  const rows = chains.length * chains[0].length;
  const ofRuns = new Map<string, Finding>();
  const predictions = predictionsOf(work, target, posterior, { rows, columns }, (finding) =>
    ofRuns.set(finding.cause, finding),
  );
  const unmixed = asSample ? [] : mixingFaults(posterior, diagnostics);
  // Where a few draws hold all the weight, they look like modes.
  const modes =
    asSample && posterior.faults.length > 0 ? [] : secondMode(posterior, priors, unmixed.length === 0);
  const faults = [...(unmixed.length > 0 ? modes : []), ...posterior.faults, ...unmixed];
  const doubts = [
    ...(unmixed.length > 0 ? [] : modes),
    ...priorConflicts(posterior, priors),
    ...(modes.length > 0 ? [] : inseparable(posterior, priors)),
    ...misfits(predictions.streams),
    ...posterior.warnings,
    ...ofRuns.values(),
  ];
  const converged = faults.length === 0;
  return {
    version: 1,
    title: plan.explanation.title,
    method,
    converged,
    chains: chains.length,
    draws: chains[0].length,
    seed,
    parameters: Object.fromEntries(
      [...columns].map(([name, values], i) => [name, summaryOf(values, diagnostics[i])]),
    ),
    derived: Object.fromEntries(derived),
    sampler: summary,
    warnings: [...[...faults, ...doubts].map((finding) => draft.locate(finding)), ...question.warnings],
    values: Object.fromEntries(columns),
    ...projectionOf(question, posterior, converged, projecting),
    figures: figuresOf(target, predictions),
  };
}

export function priorDraws({ priors, seed }: Target): Figures['priors'] {
  const random = new Random().restart(seed, 0, 'priors');
  const rows = Array.from({ length: PRIOR_DRAWS }, () => priors.valuesAt(priors.draw(random)));
  return Object.fromEntries(
    priors.parameters.map((name, i) => [name, Float64Array.from(rows, (row) => row[i]).sort()]),
  );
}

/** What only the report needs is worked out when it is first asked for. */
function figuresOf(
  target: Target,
  { streams, walks, reproduction }: ReturnType<typeof predictionsOf>,
): Figures {
  let [band, sorted]: [Figures['reproduction']?, Figures['priors']?] = [];
  return {
    origin: target.origin,
    streams,
    walks,
    get reproduction() {
      return (band ??= reproduction());
    },
    get priors() {
      return (sorted ??= priorDraws(target));
    },
  };
}

export function evaluateQuestion(
  question: Question,
  options: Running & { particles?: number; replicates?: number },
): Promise<LikelihoodEstimate> {
  const { target, isRandom, draft } = question;
  const { particles = EVALUATION.particles, replicates: n = isRandom ? EVALUATION.replicates : 1 } = options;
  const session = new Session(target, options.runner, options.onProgress, options.signal);
  const values = target.priors.means();
  return locating(question, async () => {
    session.stage('evaluating', isRandom ? n : 1);
    const runs = await (isRandom
      ? session.all(
          'estimates',
          Array.from({ length: n }, () => ({ values, particles, count: 1 })),
        )
      : session.all('solve', [values]));
    const logs = Float64Array.from({ length: n }, (_, i) => runs[i % runs.length].logLikelihoods[0]);
    const zeros = logs.filter((log) => log === -Infinity).length;
    const trouble = runs.find(({ logLikelihoods: [log], fewest: [fewest] }) =>
      zeros > 0 ? log === -Infinity : fewest < Math.min(2, particles / 10),
    )?.trouble;
    if (trouble && zeros === n)
      throw new InputError({ ...trouble, cause: `the likelihood is zero: ${trouble.cause}` });
    const lead = zeros > 0 ? `the likelihood is zero in ${zeros} of ${n} runs` : 'the filter collapses';
    const doubts: Problem[] = trouble
      ? [draft.locate({ ...trouble, cause: `${lead}: ${trouble.cause}` })]
      : [];
    const { mean, sd } = meanAndSd(logs);
    return {
      version: 1,
      log_likelihood: { n, mean: zeros > 0 ? null : mean, sd: zeros > 0 || n < 2 ? null : sd },
      ...(isRandom && { particles }),
      warnings: [...doubts, ...question.warnings],
    };
  });
}

/** On this thread. */
export function calibratePlan(
  plan: Plan,
  options: SamplingOptions & Omit<Running, 'runner'>,
): Promise<Calibration> {
  const question = questionOf(plan, options);
  return calibrateQuestion(question, { ...options, runner: onThisThread(question.work, options.signal) });
}

export function evaluatePlan(
  plan: Plan,
  options: Omit<Parameters<typeof evaluateQuestion>[1], 'runner'>,
): Promise<LikelihoodEstimate> {
  const question = questionOf(plan, options, true);
  return evaluateQuestion(question, { ...options, runner: onThisThread(question.work, options.signal) });
}
