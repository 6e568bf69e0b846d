/** The Monte Carlo of fitted daily rates, from a place's own state on the first day. */
import type { Series } from '../../data/series/dataset.ts';
import { type Interval, meanAndSd, quantile } from '../../math/statistics.ts';
import type { FitRatesOptions, When } from '../options.ts';
import { estimateRates, type RateEstimates, type RateLaw } from './laws.ts';
import { replicatesOf, rounded, scenarioText } from '../simulate.ts';
import { about } from '../window.ts';

/** The 2.5%, 25%, 50%, 75% and 97.5% points over replicates. */
export type Fan = [number, number, number, number, number];

/** Beta distributions of the daily SIR rates, and simulations from them. */
export interface RatesFit extends RateEstimates {
  /** The fitted model, run over the days that it was fitted to. */
  simulation: {
    replicates: number;
    seed: number;
    /** Over the whole window. `range95` holds 95% of the replicates. */
    new_cases: { mean: number; sd: number; range95: Interval; reported: number };
    /** On every day, or in a long window on evenly spaced days. */
    days: { date: When; active: Fan; new_cases: Fan }[];
  };
  /** A scenario file that draws its rates from the fitted distributions. */
  scenario: string;
}

const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];
const MOST_DAYS_KEPT = 200;
const BATCH = 250;

export function fitRates(series: Series, options: FitRatesOptions = {}): RatesFit {
  const { replicates = 10_000, seed = 1 } = options;
  const estimates = estimateRates(series, options);
  const { reported, population, from } = estimates;
  const days = reported.length - 1;
  const law = ({ a, b }: RateLaw): object => ({
    distribution: 'beta',
    a: rounded(a),
    b: rounded(b),
    every: 'day',
  });
  const scenario = {
    version: 1,
    title: `SIR with random daily rates${about(series)}`,
    parameters: { beta: law(estimates.beta), gamma: law(estimates.gamma) },
    model: 'sir',
    population: { type: 'mixed', size: population },
    initial: { I: reported[0].active, R: reported[0].removed },
    run: { engine: 'euler', ...(series.dated && { start: from }), days, replicates, seed },
    metrics: { new_cases: 'total(infection)', share_infected: 'total(infection) / N' },
  };
  const stride = Math.ceil(days / MOST_DAYS_KEPT);
  const kept = [...reported.keys()].filter((day) => day % stride === 0 || day === days);
  const [active, infected] = [0, 1].map(() => kept.map(() => new Float64Array(replicates)));
  const run = replicatesOf(scenario);
  for (let first = 0; first < replicates; first += BATCH) {
    const count = Math.min(BATCH, replicates - first);
    const daily = run(first, count);
    const [opening] = daily('S', 0);
    kept.forEach((day, i) => {
      active[i].set(daily('I', day), first);
      infected[i].set(
        daily('S', day).map((susceptible) => opening - susceptible),
        first,
      );
    });
  }
  const fanOf = (values: Float64Array): Fan => {
    values.sort();
    return LEVELS.map((level) => quantile(level, replicates, (rank) => values[rank])) as Fan;
  };
  const fans = kept.map((day, i) => ({
    date: reported[day].date,
    active: fanOf(active[i]),
    new_cases: fanOf(infected[i]),
  }));
  const [low, , , , high] = fans[fans.length - 1].new_cases;
  const total = {
    ...meanAndSd(infected[kept.length - 1]),
    range95: [low, high] as Interval,
    reported: reported[days].new_cases ?? NaN,
  };
  return {
    ...estimates,
    simulation: { replicates, seed, new_cases: total, days: fans },
    scenario: scenarioText('rates', 'It starts from the state reported on the first day.', scenario),
  };
}
