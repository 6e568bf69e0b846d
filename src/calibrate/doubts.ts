/** What a modeller should know of a posterior before using it. */
import { formatNumber, formatPercent, listOf } from '../base/format.ts';
import { type Finding, findingAt, mention } from '../base/problem.ts';
import type { Diagnostics } from '../infer/diagnostics.ts';
import { normalScores, pooled } from '../infer/diagnostics.ts';
import { boundsOf, cdfOf } from '../math/distribution.ts';
import { dot } from '../math/normal-equations.ts';
import { meanAndSd } from '../math/statistics.ts';
import { columnOf, isMixed, LEAST_EFFECTIVE, MOST_RHAT } from './methods/chains.ts';
import { quantilesOf } from './predictions.ts';
import type { Priors } from './priors.ts';
import type { Figures } from './result.ts';
import type { Posterior } from './session.ts';

const MOST_CORRELATION = 0.95;
const FAR_TAIL = 0.002;
const LEAST_COVERED = 0.75;
const MOST_NAMED = 3;

const at = (name: string): { path: string[]; onKey: true } => ({
  path: ['parameters', name.replace(/\[.*/, '')],
  onKey: true,
});

/** Why chains have not mixed. */
export function mixingFaults({ names }: Posterior, diagnostics: readonly Diagnostics[]): Finding[] {
  const poor = [...diagnostics.keys()].filter((i) => !isMixed(diagnostics[i]));
  if (poor.length === 0) return [];
  const worst = poor.reduce((a, b) => (diagnostics[b].bulk < diagnostics[a].bulk ? b : a));
  const { rhat, bulk, tail } = diagnostics[worst];
  const state = Number.isNaN(rhat)
    ? 'it never moved'
    : `its R-hat is ${rhat.toFixed(3)} and its effective size ${Math.floor(Math.min(bulk, tail))}, where below ${MOST_RHAT} and at least ${LEAST_EFFECTIVE} are needed`;
  return [
    findingAt(
      at(names[worst]),
      `the chains have not mixed for ${names[worst]}${poor.length > 1 ? ` and ${poor.length - 1} more` : ''}: ${state}`,
      `Act on any other warning first. Then narrow the priors, fix a parameter, or raise ${mention('draws')}.`,
    ),
  ];
}

/** A parameter whose draws fall into two groups with a gap between, which is wide beside the spread of each. */
export function secondMode({ chains }: Posterior, { parameters }: Priors): Finding[] {
  const splits = parameters.flatMap((name, i) => {
    const sorted = pooled(columnOf(chains, i)).sort();
    if (sorted.every(Number.isInteger)) return [];
    // The gap is over a two-hundredth of the draws, so that a few in between do not hide it.
    const [span, edge] = [Math.ceil(sorted.length / 200), Math.ceil(sorted.length / 20)];
    let cut = edge;
    const gapAt = (rank: number): number => sorted[rank + span] - sorted[rank];
    for (let rank = edge; rank + span < sorted.length - edge; rank++)
      if (gapAt(rank) > gapAt(cut)) cut = rank;
    const [low, high] = [sorted.subarray(0, cut + 1), sorted.subarray(cut + span)].map(meanAndSd);
    const clarity = gapAt(cut) / (low.sd + high.sd);
    return clarity > 1 ? [{ name, clarity, means: [low.mean, high.mean] }] : [];
  });
  if (splits.length === 0) return [];
  const clearest = splits.sort((a, b) => b.clarity - a.clarity).slice(0, MOST_NAMED);
  const [{ name, means }] = clearest;
  const others =
    clearest.length > 1 ? `. So do those of ${listOf(clearest.slice(1).map((each) => each.name))}` : '';
  return [
    findingAt(
      at(name),
      `the posterior has two modes: the draws of ${name} split between about ${formatNumber(means[0], 3)} and ${formatNumber(means[1], 3)}${others}`,
      'Rule one out with min or max on the prior, or calibrate each apart. The shares of the two are not to be trusted.',
    ),
  ];
}

export function inseparable({ chains }: Posterior, { parameters }: Priors): Finding[] {
  const scores = parameters.map((_, i) => normalScores([pooled(columnOf(chains, i))])[0]);
  const pairs = scores.flatMap((a, i) =>
    scores.slice(0, i).map((b, j) => ({ i, j, r: dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) })),
  );
  return pairs
    .filter(({ r }) => Math.abs(r) > MOST_CORRELATION)
    .sort((a, b) => Math.abs(b.r) - Math.abs(a.r))
    .slice(0, MOST_NAMED)
    .map(({ i, j, r }) =>
      findingAt(
        at(parameters[j]),
        `the data cannot tell ${parameters[j]} and ${parameters[i]} apart: their draws have a correlation of ${r.toFixed(3)}, so each one's interval rests on the priors`,
        'Fix one, give it a prior from other evidence, or observe something that depends on only one. Projections keep the correlation.',
      ),
    );
}

/** Posteriors that lie in a far tail of their prior, or are pressed against a bound that the scenario sets. */
export function priorConflicts({ chains }: Posterior, priors: Priors): Finding[] {
  const columns = priors.parameters.map((_, i) => pooled(columnOf(chains, i)));
  const quantiles = columns.map(quantilesOf);
  const medians = quantiles.map((own) => own[0.5]);
  return priors.parameters.flatMap((name, i) => {
    const law = priors.lawOf(i, medians);
    const [cdf, { mean, sd }] = [cdfOf(law), meanAndSd(columns[i])];
    const level = cdf(medians[i]);
    const isNarrow = cdf(quantiles[i][0.975]) - cdf(quantiles[i][0.025]) < 0.25;
    const fix = 'Widen the prior, or check the data and their units.';
    const [least, greatest] = boundsOf(law);
    // Against a bound, the draws are about exponential, with a mean distance that equals their SD.
    const wall = [law.min, law.max].find((bound) => bound && Math.abs(mean - bound) < 1.25 * sd && isNarrow);
    if (wall !== undefined)
      return [
        findingAt(
          at(name),
          `the data press ${name} against the bound of its prior, ${formatNumber(wall)}, and want a value beyond it`,
          fix,
        ),
      ];
    const isOpenTail =
      level < 0.5
        ? level < FAR_TAIL && least !== law.min && mean - least > 2 * sd
        : level > 1 - FAR_TAIL && greatest !== law.max;
    if (!isOpenTail) return [];
    const cause = `the data put ${name} near ${formatNumber(medians[i], 3)}, which is ${level < 0.5 ? 'below' : 'above'} ${formatPercent(1 - FAR_TAIL)} of its prior`;
    return [findingAt(at(name), cause, fix)];
  });
}

export function misfits(streams: Figures['streams']): Finding[] {
  return streams
    .filter(({ covered, values }) => covered < LEAST_COVERED && (1 - covered) * values.length > 2)
    .map(({ name, covered }) =>
      findingAt(
        { path: ['calibrate', 'observe', name.replace(/\[.*/s, '')], onKey: true },
        `only ${formatPercent(covered)} of "${name}" lies within the model's 95% band, so the intervals are too narrow`,
        'Widen a prior that may exclude the data, allow larger errors, or let transmission vary as a random walk.',
      ),
    );
}
