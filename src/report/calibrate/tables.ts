import { countOf, formatFixed, formatNumber } from '../../base/format.ts';
import type { Calibration, CalibrationSummary, PosteriorSummary } from '../../calibrate/result.ts';
import type { Cell, Table } from '../estimates.ts';

const METHODS = { nuts: 'the no-U-turn sampler', particle: 'particle MCMC', abc: 'sequential ABC' };

export function calibrationJson(calibration: Calibration): string {
  const { version, title, method, converged, chains, draws, seed, parameters, derived, sampler, warnings } =
    calibration;
  const summary: CalibrationSummary = {
    version,
    title,
    method,
    converged,
    chains,
    draws,
    seed,
    parameters,
    derived,
    sampler,
    warnings,
  };
  return `${JSON.stringify(summary, null, 2)}\n`;
}

/** How it was sampled, and whether that worked. */
export function verdict({ method, converged, chains, draws, sampler }: CalibrationSummary): string {
  const { divergences, particles = 1, simulations = 0, tolerance = 0 } = sampler;
  const how =
    method === 'abc'
      ? `${countOf(draws, 'draw')} from ${countOf(simulations, 'simulation')}, within ${formatNumber(tolerance, 2)} SD of the data. Its intervals are approximate`
      : `${countOf(chains, 'chain')} of ${countOf(draws, 'draw')}${
          divergences === undefined
            ? particles > 1
              ? `, with ${countOf(particles, 'particle')}`
              : ''
            : `, with ${countOf(divergences, 'divergence')}`
        }`;
  const name = method === 'particle' && particles === 1 ? 'adaptive Metropolis' : METHODS[method];
  return converged
    ? `Converged, by ${name}: ${how}.`
    : `NOT CONVERGED, by ${name}: ${how}. Do not rely on these figures; the warnings say why.`;
}

function row(name: string, { mean, sd, quantiles, rhat, ess_bulk, ess_tail }: PosteriorSummary): Cell[] {
  const decimals = Math.max(0, Math.min(20, 1 - Math.floor(Math.log10(sd || 1))));
  const text = (value: number): string =>
    decimals > 7 ? value.toExponential(2) : formatFixed(value, decimals);
  return [
    name,
    text(mean),
    text(sd),
    `${text(quantiles[0.025])} to ${text(quantiles[0.975])}`,
    rhat?.toFixed(3) ?? '',
    ...[ess_bulk, ess_tail].map((size) => (size === null ? '' : formatFixed(size, 0))),
  ].map((each) => ({ text: each }));
}

const isStep = (name: string): boolean => name.endsWith(']');

/** The parameters, or else the steps of random walks. */
export function posteriorTable(
  { parameters, derived, converged }: CalibrationSummary,
  ofSteps = false,
): Table {
  return {
    title: converged ? 'Posterior' : 'Draws that have NOT CONVERGED',
    note: converged
      ? 'Each interval holds 95% of the posterior, if the model and the priors are right.'
      : 'Each range holds 95% of the draws.',
    columns: ['', 'Mean', 'SD', converged ? '95% interval' : '95% of draws', 'R-hat', 'Bulk ESS', 'Tail ESS'],
    rows: Object.entries({ ...parameters, ...derived })
      .filter(([name]) => isStep(name) === ofSteps)
      .map(([name, summary]) => row(name, summary)),
  };
}
