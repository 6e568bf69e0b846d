/** How far one simulation's reports come from the data, for approximate Bayesian computation. */
import { InputError } from '../base/problem.ts';
import { checkOf } from '../ensemble/simulation/histories.ts';
import { simulateReplicate } from '../ensemble/simulation/simulation.ts';
import { meanAndSd } from '../math/statistics.ts';
import { stabilised } from '../observation/errors.ts';
import type { Target } from './target.ts';

export interface AbcTrial {
  readonly distance: number;
  readonly replicate: number;
  readonly check: number;
}

/**
 * The root mean square difference, on a scale that steadies the errors, with each stream in units of its own standard
 * deviation. Every stream counts alike, however many reports it has.
 */
export function trialAt(target: Target, values: readonly number[], replicate: number): AbcTrial {
  try {
    const simulation = target.at(values);
    const { daily } = simulateReplicate(simulation, replicate);
    const { observed, experiment } = simulation;
    const { days, variables } = experiment;
    const { model } = target.nominal.experiment;
    let squares = 0;
    observed.forEach(({ spec, reports }, s) => {
      const data = Float64Array.from(reports, ({ value }) => stabilised(spec, value));
      const unit = meanAndSd(data).sd || 1;
      reports.forEach(({ day, tested = 1 }, i) => {
        const simulated = stabilised(spec, daily[(variables.length + s) * (days + 1) + day] * tested);
        squares += ((simulated - data[i]) / unit) ** 2 / reports.length / observed.length;
      });
    });
    const check = checkOf(model.compartments.length, (c) => daily[c * (days + 1) + days]);
    return { distance: Math.sqrt(squares), replicate, check };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { distance: Infinity, replicate, check: 0 };
  }
}
