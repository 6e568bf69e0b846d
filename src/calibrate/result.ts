/** What a calibration gives. Published keys are in snake_case, as in the files. */
import type { Problem } from '../base/problem.ts';
import type { CalibrationMethod } from './options.ts';

/** The posterior of one number. A diagnostic is null where it does not apply. */
export interface PosteriorSummary {
  /** The mean of the draws. */
  mean: number;
  /** Their standard deviation. */
  sd: number;
  /** By level: "0.025", "0.25", "0.5", "0.75" and "0.975". */
  quantiles: Record<string, number>;
  /** The rank-normalised split R-hat, which should be below 1.01. */
  rhat: number | null;
  /** The effective sample size for the centre, which should be at least 400. */
  ess_bulk: number | null;
  /** The same for the 5% and 95% points. */
  ess_tail: number | null;
}

/** How the sampler fared. Each method has its own keys. */
export interface SamplerSummary {
  /** The iterations of each chain before its draws. */
  warm_up?: number;
  /** The iterations for each draw that is kept. */
  thinning?: number;
  /** `nuts`: the transitions that diverged after the warm-up. */
  divergences?: number;
  /** `nuts`: the gradients that were worked out after the warm-up. */
  gradients?: number;
  /** `particle`: the share of proposals that were accepted. */
  acceptance?: number;
  /** `particle`: the particles of the filter. */
  particles?: number;
  /** `particle`: the SD of the filter's log-likelihood, near the posterior's centre. */
  log_likelihood_sd?: number | null;
  /** `abc`: the simulations in all. */
  simulations?: number;
  /** `abc`: the greatest distance of a draw from the data, in standard deviations of the data. */
  tolerance?: number;
  /** `abc`: the independent draws that the weighted sample is worth. */
  effective_size?: number;
}

/** The content of calibration.json. */
export interface CalibrationSummary {
  /** Of this format. */
  version: 1;
  /** The scenario's title, or else the name of its file. */
  title: string;
  /** The method that was used. */
  method: CalibrationMethod;
  /** If false, no figure here can be trusted, and the first warnings say why. */
  converged: boolean;
  /** How many chains there are. */
  chains: number;
  /** The draws of each. */
  draws: number;
  /** The seed of all random numbers. */
  seed: number;
  /** By the name of each estimated parameter. The value of a random walk after its third step is `name[3]`. */
  parameters: Record<string, PosteriorSummary>;
  /** The parameters that are expressions in the estimated ones. */
  derived: Record<string, PosteriorSummary>;
  /** How the sampler fared. */
  sampler: SamplerSummary;
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

/** Quantiles on some days, at the levels of a summary. */
export interface Band {
  readonly days: readonly number[];
  readonly quantiles: Record<string, number[]>;
}

/** What the report draws. */
export interface Figures {
  /** The date of day 0, in days since 1970. */
  readonly origin: number | undefined;
  readonly streams: readonly (Band & {
    name: string;
    isShare: boolean;
    values: readonly number[];
    covered: number;
  })[];
  readonly reproduction: Band | undefined;
  readonly walks: readonly (Band & { name: string })[];
  /** By parameter, sorted draws from its prior. */
  readonly priors: Record<string, Float64Array>;
}

/** What a calibration gives. It may hold further keys for the report, which can change in any version. */
export interface Calibration extends CalibrationSummary {
  /** By parameter, its draws, chain after chain. */
  values: Record<string, Float64Array>;
  /** The text of a scenario that projects from the draws. */
  scenario: string;
  /** By name, the content of the files that this scenario adds: draws.csv, and for a stochastic model histories.json. */
  files: Record<string, string>;
  /** @internal */
  figures: Figures;
}

/** The log-likelihood at fixed values and the means of priors, with all its constants. */
export interface LikelihoodEstimate {
  /** Of this format. */
  version: 1;
  /** Over `n` runs. The mean is null if the likelihood was zero in any, and the SD also for a single run. */
  log_likelihood: { n: number; mean: number | null; sd: number | null };
  /** The particles of each run, if the model is stochastic. */
  particles?: number;
  /** What deserves a second look. */
  warnings: Problem[];
}
