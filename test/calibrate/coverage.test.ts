// Truths are drawn from the prior, and data simulated from each. Over many, a truth must fall evenly within its posterior.
import { expect, test } from 'vitest';
import { forecastScenario } from '../../src/fit/index.ts';
import { calibrate, type CalibrateOptions, run, type Scenario } from '../../src/index.ts';
import { NETWORK, OUTBREAK, REPEATS, REPORTED, tableOf } from '../support/calibration.ts';
import { expectMean, MOST_ERRORS, total } from '../support/statistics.ts';

const SETS = 24 * REPEATS;
const LONG = { timeout: 6e5 * REPEATS };

/** For each data set, the truth, the reports of every day, and the calibration to the first `days` of them. */
async function* trialsOf(scenario: Scenario, days: number, options: CalibrateOptions) {
  const [column] = Object.keys(scenario.calibrate!.observe);
  for (let seed = 1; seed <= SETS; seed++) {
    const files = { 'data.csv': tableOf({ [column]: new Array(days).fill(1) }) };
    const [{ daily, values }] = (await run(scenario, { files, seed: 1000 + seed, replicates: 1 })).cases;
    const reports = daily[`reported.${column}`].mean;
    files['data.csv'] = tableOf({ [column]: reports.slice(1, days + 1) });
    yield { values, reports, files, found: await calibrate(scenario, { files, seed, ...options }) };
  }
}

/** By parameter, the share of each posterior that lies below the truth. */
async function ranksOf(scenario: Scenario, days: number, options: CalibrateOptions) {
  const ranks: Record<string, number[]> = {};
  for await (const { values, found } of trialsOf(scenario, days, options))
    for (const [name, draws] of Object.entries(found.values)) {
      const below = draws.filter((draw) => draw < values[`parameters.${name}`][0]).length;
      (ranks[name] ??= []).push((below + 0.5) / (draws.length + 1));
    }
  return ranks;
}

function covered(label: string, ranks: readonly number[]): number {
  const [half, most] = [0.25, 0.475].map(
    (reach) => ranks.filter((rank) => Math.abs(rank - 0.5) <= reach).length,
  );
  if (REPEATS > 1) console.log(`${label}: of ${ranks.length}, ${half} in 50% and ${most} in 95%`);
  return most;
}

function expectUniform(label: string, ranks: readonly number[]): void {
  covered(label, ranks);
  expectMean(ranks, 1 / 2, 1 / 12, label);
  expectMean(
    ranks.map((rank) => (rank - 1 / 2) ** 2),
    1 / 12,
    1 / 180,
    label,
  );
}

test.for(['ode', 'binomial'] as const)(
  'simulation-based calibration gives uniform ranks on %s',
  LONG,
  async (engine) => {
    const ranks = await ranksOf({ ...OUTBREAK, run: { ...OUTBREAK.run, engine } }, 6, { draws: 200 });
    for (const name of ['beta', 'share']) expectUniform(`${name} on ${engine}`, ranks[name]);
  },
);

test("on a network, ABC's intervals cover the truth", LONG, async () => {
  const { beta } = await ranksOf(NETWORK, 10, { draws: 100 });
  expect(covered('beta by ABC', beta)).toBeGreaterThan(0.95 * SETS - MOST_ERRORS * Math.sqrt(0.0475 * SETS));
});

test.for(['ode', 'binomial'] as const)(
  'on %s, outcomes fall evenly among the quantiles of a forecast',
  LONG,
  async (engine) => {
    const scenario = { ...REPORTED, run: { ...REPORTED.run, engine } };
    const options = { draws: 150, particles: engine === 'ode' ? undefined : 20 };
    const ranks: number[][] = [[], [], [], []];
    for await (const { reports, files, found } of trialsOf(scenario, 16, options)) {
      const { places } = await forecastScenario(found.scenario, { files: { ...files, ...found.files } });
      const [{ forecasts, levels }] = places;
      forecasts.forEach(({ quantiles }, h) => {
        const outcome = total(reports.slice(15 + 7 * h, 22 + 7 * h));
        const below = levels[quantiles.findLastIndex((value) => value < outcome)] ?? 0;
        const above = levels[quantiles.findIndex((value) => value > outcome)] ?? 1;
        ranks[h].push((below + above) / 2);
      });
    }
    ranks.forEach((own, h) => expectUniform(`week ${h + 1} on ${engine}`, own));
  },
);
