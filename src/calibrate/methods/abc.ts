/** Calibration of any model that can be simulated, by sequential approximate Bayesian computation. */
import { formatNumber } from '../../base/format.ts';
import { type Finding, findingAt, mention, refuse } from '../../base/problem.ts';
import { sampleAbc } from '../../infer/abc.ts';
import { readsOf } from '../../scenario/expression/term.ts';
import { inBatches, type Posterior, type Session } from '../session.ts';
import type { Target } from '../target.ts';

const BATCH = 50;
const LEAST_EFFECTIVE = 100;
/** Beyond this, the closest simulations differ from the data by about as much as the data vary. */
const MOST_TOLERANCE = 0.9;

export async function byAbc(session: Session, count: number): Promise<Posterior> {
  const { priors, seed, nominal } = session.target;
  // The first replicates keep pictures.
  let first = 100;
  const { draws, tolerance, effective, simulations, isSettled } = await sampleAbc(
    {
      drawFromPrior: (random) => priors.draw(random),
      logPrior: (point) => priors.place(point),
      simulate: async (points, round) => {
        const batches = inBatches(
          points.map((point) => priors.valuesAt(point)),
          BATCH,
        );
        session.stage(`simulating, round ${round + 1}`, batches.length);
        return (
          await session.all(
            'trials',
            batches.map((rows) => ({ rows, first: (first += rows.length) - rows.length })),
          )
        ).flat();
      },
    },
    count,
    session.random,
  );
  if (draws.length === 0)
    refuse(
      'the model could not be simulated at any draw from the priors',
      'Run it with "epiloom run" to see why.',
    );
  const faults: Finding[] = [];
  if (!isSettled)
    faults.push({
      cause: 'simulations were still coming closer to the data after the last round',
      fix: 'Narrow the priors, or fix some parameters.',
    });
  if (effective < LEAST_EFFECTIVE)
    faults.push({
      cause: `the draws are worth only ${formatNumber(effective, 2)} independent ones`,
      fix: `Raise ${mention('draws')}, or fix some parameters.`,
    });
  const loose: Finding = {
    cause: `even the closest simulations miss the data by ${formatNumber(tolerance, 2)} of their standard deviation, so the intervals are wide`,
    fix: 'Check that the priors allow an outbreak like this one. Weekly counts compare better than sparse daily ones.',
  };
  return {
    names: priors.names,
    chains: [draws.map(({ point }) => priors.valuesAt(point))],
    summary: { simulations, tolerance, effective_size: effective },
    faults,
    warnings: [...estimatedErrors(session.target), ...(tolerance > MOST_TOLERANCE ? [loose] : [])],
    histories: {
      version: 1,
      day: nominal.experiment.days,
      legs: [],
      seed,
      rows: draws.map(({ replicate, check }) => ({ seeds: [replicate], check })),
    },
  };
}

/** Simulations with small errors come closest to any data, so the errors cannot be estimated by closeness. */
function estimatedErrors(target: Target): Finding[] {
  const { priors } = target;
  const { observed, parameters } = target.at(priors.means());
  const read = new Set(observed.flatMap(({ spread }) => (spread ? [...readsOf(spread.term)] : [])));
  return priors.parameters.flatMap((name) => {
    const term = parameters.lookUp(name, { path: [] });
    if (!term || ![...readsOf(term)].some((index) => read.has(index))) return [];
    return findingAt(
      { path: ['parameters', name], onKey: true },
      `"${name}" sets the errors of the data, which ABC makes too small, so the other intervals may be too narrow`,
      'Write the k or sd as a plain number.',
    );
  });
}
