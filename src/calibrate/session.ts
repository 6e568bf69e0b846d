/** What a method works with: its target, and a way to have jobs done. */
import { type Finding, InputError } from '../base/problem.ts';
import type { Histories } from '../data/places/histories.ts';
import type { Rows } from '../infer/density.ts';
import { Random } from '../math/random.ts';
import { type Answer, type Job, type JobKind, Jobs } from './jobs.ts';
import type { CalibrationProgress } from './options.ts';
import type { SamplerSummary } from './result.ts';
import type { Target, Work } from './target.ts';

/** Does a job, on this thread or another. */
export type JobRunner = (job: Job) => Promise<Answer>;

/** What a method finds. */
export interface Posterior {
  /** The priors' names, and then any others. */
  readonly names: readonly string[];
  /** By chain and draw, the values. */
  readonly chains: readonly Rows[];
  readonly summary: SamplerSummary;
  /** What keeps it from having converged, apart from the draws' own diagnostics. */
  readonly faults: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly histories?: Histories;
}

export class Session {
  readonly target: Target;
  /** For choices between jobs. */
  readonly random: Random;
  private readonly runner: JobRunner;
  private readonly onProgress: ((progress: CalibrationProgress) => void) | undefined;
  private readonly signal: AbortSignal | undefined;
  private progress: CalibrationProgress = { stage: '', done: 0, total: 0 };
  private jobs = 0;

  constructor(target: Target, runner: JobRunner, onProgress?: Session['onProgress'], signal?: AbortSignal) {
    this.target = target;
    this.random = new Random().restart(target.seed, 0, 'choices');
    this.runner = runner;
    this.onProgress = onProgress;
    this.signal = signal;
  }

  /** Begins a stage of so many jobs. */
  stage(stage: string, total: number): void {
    this.progress = { stage, done: 0, total };
    this.onProgress?.(this.progress);
  }

  /** Does jobs side by side. */
  all<Kind extends JobKind>(
    kind: Kind,
    requests: readonly Parameters<Jobs[Kind]>[0][],
  ): Promise<ReturnType<Jobs[Kind]>[]> {
    this.signal?.throwIfAborted();
    return Promise.all(
      requests.map(async (request) => {
        const answer = await this.runner({ number: this.jobs++, kind, request });
        this.signal?.throwIfAborted();
        if ('refusal' in answer) throw new InputError(answer.refusal);
        this.progress = { ...this.progress, done: Math.min(this.progress.total, this.progress.done + 1) };
        this.onProgress?.(this.progress);
        return answer.result as ReturnType<Jobs[Kind]>;
      }),
    );
  }
}

/** Does jobs here, one after another. Timers, signals and the page get their turn now and then. */
export function onThisThread(work: Work, signal?: AbortSignal): JobRunner {
  let jobs: Jobs | undefined;
  let yieldedAt = performance.now();
  let last: Promise<unknown> = Promise.resolve();
  return (job) => {
    const answer = last.then(async () => {
      if (performance.now() - yieldedAt > 80) {
        await new Promise((resume) => setTimeout(resume));
        yieldedAt = performance.now();
      }
      signal?.throwIfAborted();
      return (jobs ??= new Jobs(work)).run(job);
    });
    last = answer;
    return answer;
  };
}

export function inBatches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );
}

/** Refuses a model for which no draw from the prior gives the data. */
export function refuseZeroLikelihood(failure: Finding | undefined): never {
  const cause = 'the likelihood is zero at every draw from the priors that was tried';
  throw new InputError({
    fix: 'Check the priors.',
    ...failure,
    cause: failure ? `${cause}. At one, ${failure.cause}` : cause,
  });
}
