/** One case of a scenario with its `optimize` block, and what both kinds of search need to answer it. */
import { countOf, listOf } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, mention, refuse } from '../base/problem.ts';
import type { Host } from '../ensemble/planning/host.ts';
import type { Plan, PlannedCase } from '../ensemble/planning/plan.ts';
import { compileSimulation, type Simulation } from '../ensemble/simulation/simulation.ts';
import { whole } from '../scenario/ranges.ts';
import type { OptimizeSpec } from '../scenario/schema/optimize.ts';
import type { WorkerPool } from './trials.ts';

export interface SearchContext {
  readonly host: Host;
  readonly workers: WorkerPool;
  /** Turns the path of a file that the scenario names into one that holds where the new scenario is written. */
  readonly locate?: (file: string) => string;
  /** Called with what the search is doing. */
  readonly onStatus?: (status: string) => void;
}

export interface Question extends SearchContext {
  readonly plan: Plan;
  readonly subject: PlannedCase;
  readonly simulation: Simulation;
  readonly spec: OptimizeSpec;
  readonly kind: keyof typeof KEYS;
  readonly samples: number | undefined;
}

/** A search numbers its replicates from here, beyond those of any run. So a run evaluates it on fresh seeds. */
export const SEARCH_REPLICATES = LIMITS.replicates;

/** The keys that go with each kind of question, beside the objective and `samples`. */
export const KEYS = {
  vary: ['vary', 'subject_to', 'quantile'],
  vaccinate: ['vaccinate', 'among', 'start', 'to'],
  isolate: ['isolate', 'among', 'start', 'who', 'days'],
} as const;

export const KINDS = ['vary', 'vaccinate', 'isolate'] as const;

export function questionOf(plan: Plan, searchContext: SearchContext): Question {
  const { cases, inputs } = plan;
  if (cases.length > 1)
    refuse(
      `this scenario has ${countOf(cases.length, Object.keys(cases[0].point).length > 0 ? 'setting' : 'variant')}, and a search needs one`,
      `Choose one with ${mention('cases')}, such as "${cases[0].name}".`,
    );
  const [subject] = cases;
  const spec = subject.definition.optimize ?? {};
  const kinds = KINDS.filter((key) => spec[key] !== undefined);
  return subject.draft.locating(() => {
    if (kinds.length === 0) {
      const fix = `Give "vary", "vaccinate" or "isolate" under "optimize", or use ${mention('vary')}, ${mention('vaccinate')} or ${mention('isolate')}.`;
      const cause = 'nothing says what to choose';
      if (subject.definition.optimize) fail({ path: ['optimize'], onKey: true }, cause, fix);
      refuse(cause, fix);
    }
    const [kind] = kinds;
    const own: readonly string[] = [...KEYS[kind], 'minimize', 'maximize', 'samples'];
    const stray = Object.keys(spec).find((key) => !own.includes(key));
    if (stray) {
      const fix = `Remove it. With "${kind}" go ${listOf(own.slice(1))}.`;
      fail({ path: ['optimize', stray], onKey: true }, `"${stray}" does not go with "${kind}"`, fix);
    }
    const simulation = compileSimulation(subject.definition, { inputs });
    const samples =
      spec.samples === undefined
        ? undefined
        : simulation.parameters.number(spec.samples, ['optimize', 'samples'], whole(10, 1e6));
    return { ...searchContext, plan, subject, simulation, spec, kind, samples };
  });
}

/** The replicates that take about this much effort, as a round number within limits. */
export function affordable({ subject }: Question, effort: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, 100 * Math.round(effort / subject.effort / 100)));
}
