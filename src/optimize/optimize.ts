import type { Plan } from '../ensemble/planning/plan.ts';
import { InputError } from '../base/problem.ts';
import { goalOf } from './goal.ts';
import type { Answer } from './final-evaluation.ts';
import { bestPeople } from './people/people.ts';
import { questionOf, type SearchContext } from './question.ts';
import { bestSettings } from './settings/settings.ts';

/** Answers the `optimize` block of a plan's one case. */
export async function optimizePlan(plan: Plan, searchContext: SearchContext): Promise<Answer> {
  const question = questionOf(plan, searchContext);
  try {
    const goal = goalOf(question);
    return await (question.kind === 'vary' ? bestSettings(question, goal) : bestPeople(question, goal));
  } catch (error) {
    throw error instanceof InputError ? new InputError(question.subject.draft.locate(error.problem)) : error;
  }
}
