/** What the long analyses of a scenario have in common. */
import { InputError, type Problem, reworded } from '../../../base/problem.ts';
import type { Timeline } from '../../../report/charts/timeline.ts';
import type { Files, Projection } from '../requests.ts';

export interface AnalysisRequest {
  readonly text: string;
  readonly files: Files;
  /** As typed, by the name of each option. */
  readonly fields: Readonly<Record<string, string | undefined>>;
}

/** A reply has only what is new. */
export interface AnalysisReply {
  readonly progress?: { readonly stage: string; readonly done: number; readonly total: number };
  /** Markup that stands in for the report while the work goes on. */
  readonly glimpse?: string;
  readonly outcome?: {
    readonly summary: string;
    readonly isSound: boolean;
    readonly warnings: readonly Problem[];
    readonly page: string;
    readonly timelines?: readonly Timeline[];
    /** By name, the content of each file but the report. */
    readonly downloads: Readonly<Record<string, string>>;
    /** A scenario that goes on from the analysis, and the downloads that it names. */
    readonly sequel?: {
      readonly text: string;
      readonly files: readonly string[];
      readonly projection: Projection;
    };
  };
}

/** The labels of the options' controls. */
export type Labels = Readonly<Record<string, string | undefined>>;

export function inLabels<T extends Problem>(problem: T, labels: Labels): T {
  return reworded(
    problem,
    (key, value) => `“${labels[key] ?? key}${value === undefined ? '' : `: ${value}`}”`,
  );
}

export function withLabels(work: Promise<void>, labels: Labels): Promise<void> {
  return work.catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(inLabels(error.problem, labels)) : error;
  });
}

/** Passes on a call at most once in so many milliseconds, and drops the others. */
export function throttled<T>(milliseconds: number, call: (value: T) => void): (value: T) => void {
  let calledAt = -Infinity;
  return (value) => {
    if (performance.now() - calledAt < milliseconds) return;
    call(value);
    calledAt = performance.now();
  };
}
