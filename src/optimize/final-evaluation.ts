/** Writes the scenario that applies a choice, and runs that very text. So `run` gives the figures that are reported. */
import { Document, isScalar, visit } from 'yaml';
import type { Problem } from '../base/problem.ts';
import { runPlan } from '../ensemble/ensemble.ts';
import { planRequest } from '../ensemble/planning/request.ts';
import { planScenario } from '../ensemble/planning/plan.ts';
import { relocated } from '../ensemble/planning/relocate.ts';
import type { CaseResult } from '../ensemble/result.ts';
import { summarise } from '../ensemble/merging/summarise.ts';
import { Draft } from '../scenario/draft.ts';
import { applyOverride } from '../scenario/overrides.ts';
import type { Goal } from './goal.ts';
import type { Question } from './question.ts';
import type { Optimum } from './result.ts';

export interface Choice {
  readonly comment: string;
  /** What the written scenario changes, by path. */
  readonly changes: Readonly<Record<string, unknown>>;
  /** The scenario as it was, the best, and then any rivals. */
  readonly variants: Readonly<Record<string, object>>;
  readonly replicates: number;
}

export interface FinalEvaluation {
  readonly scenario: string;
  /** In the order of the variants. */
  readonly runs: readonly CaseResult[];
  readonly summary: Pick<
    Optimum,
    'version' | 'title' | 'objective' | 'gain' | 'cases' | 'replicates' | 'seed' | 'warnings'
  >;
}

/** The result of a search: the optimum, and the scenario that applies it with its runs. */
export interface Answer<Found extends Optimum = Optimum> extends Omit<FinalEvaluation, 'summary'> {
  readonly optimum: Found;
}

/** The question's case as a scenario of its own, with the metrics of the goal and some changes. */
export function draftWith({ subject }: Question, goal: Goal, changes: Choice['changes']): Draft {
  const { data, placeOf } = subject.draft;
  const kept = Object.entries(data).filter(
    ([key]) => !['$schema', 'optimize', 'sweep', 'variants'].includes(key),
  );
  const own = new Draft({ version: 1, ...Object.fromEntries(kept), metrics: goal.metrics }, placeOf);
  return Object.entries(changes).reduce(
    (draft, [key, value]) =>
      applyOverride(draft, {
        key,
        data: value,
        placeOf: () => placeOf({ path: ['optimize', 'vary', key], onKey: true }),
      }),
    own,
  );
}

export async function evaluateOnFreshSeeds(
  question: Question,
  goal: Goal,
  choice: Choice,
): Promise<FinalEvaluation> {
  const { plan, subject, host, workers, locate, onStatus } = question;
  const { comment, changes, variants, replicates } = choice;
  const { title, warnings: known } = plan.explanation;
  const { seed, isRandom } = subject.description;
  const run = isRandom ? { 'run.replicates': replicates, 'run.seed': seed } : {};
  const data = { version: 1, title, ...draftWith(question, goal, { ...changes, ...run }).data, variants };
  const written = await planScenario(planRequest(yamlOf(data, comment), {}, 'scenario.yaml'), host);
  const { cases: runs, warnings } = await runPlan(
    written,
    {
      threads: workers.threads,
      run: ({ cases, first, count }) =>
        workers.run({ definitions: cases.map((index) => written.cases[index].definition), first, count }),
    },
    {
      onProgress: ({ done, total }) =>
        onStatus?.(`Judging on fresh seeds: ${Math.floor((100 * done) / total)}%`),
    },
  );
  const { objective, sign } = goal;
  const best = runs[1].values[objective.metric];
  const gains = runs.map(({ values }) =>
    summarise(
      values[objective.metric].map((value, i) => sign * (value - best[i])),
      { isRandom },
    ),
  );
  const isNew = ({ cause }: Problem): boolean => !known.some((other) => other.cause === cause);
  return {
    scenario: yamlOf(relocated(data, plan, locate), comment),
    runs,
    summary: {
      version: 1,
      title,
      objective,
      gain: gains[0],
      cases: runs.map(({ name, metrics }, i) => ({
        name,
        metrics,
        gain_of_best: i === 1 ? undefined : gains[i],
      })),
      replicates: runs[1].replicates,
      seed,
      // Their lines would be those of a file that the user has not seen.
      warnings: warnings
        .filter(isNew)
        .map(({ cause, fix, place }) => ({ cause, fix, place: { path: place?.path } })),
    },
  };
}

function yamlOf(data: unknown, comment: string): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
  });
  document.commentBefore = ` Written by "epiloom optimize". ${comment}`;
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
