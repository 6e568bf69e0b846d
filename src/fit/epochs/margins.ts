/** How uncertain the R0 of each epoch is. */
import { student975 } from '../../math/statistics.ts';
import { fitErrors, standardErrors, withLocalSpread } from './errors.ts';
import { type EpochProblem, MOST_R0, sensitivities, type Solved } from './problem.ts';
import { residualsOf } from './search.ts';

const LEAST_FREEDOM = 8;

/** Half of each 95% interval. Where the breaks were searched for, their uncertainty is part of it. */
export function marginsOf(
  problem: EpochProblem,
  solved: Solved,
  fixed: readonly (number | undefined)[],
  withBreaks: boolean,
): { margins: (number | undefined)[]; autocorrelation: number } {
  const all = sensitivities(problem, solved.schedule, solved.trajectory, withBreaks);
  const columns = all.filter((_, i) => fixed[i - 1] === undefined);
  const model = fitErrors(residualsOf(problem, solved), columns);
  const errors = standardErrors(problem.days, columns, withLocalSpread(problem.days, model));
  const autocorrelation = model.persistence * (1 - model.independent);
  // The spread itself is estimated from fewer independent errors than there are days.
  const freedom = Math.max(
    LEAST_FREEDOM,
    Math.round(((problem.days.length - columns.length) * (1 - autocorrelation)) / (1 + autocorrelation)),
  );
  const factor = student975(Math.min(freedom, problem.days.length - columns.length));
  const margins = solved.schedule.r0s.map((_, i) => {
    // An epoch that no observation depends on has no error to compute, and could be anything.
    return fixed[i] === undefined ? factor * errors[columns.indexOf(all[i + 1])] || MOST_R0 : undefined;
  });
  return { margins, autocorrelation };
}
