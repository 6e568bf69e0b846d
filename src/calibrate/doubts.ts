/** What a modeller should know of a posterior before using it. */
import { Matrix } from 'ml-matrix';
import { formatNumber, formatPercent, listOf } from '../base/format.ts';
import { type Finding, findingAt, mention } from '../base/problem.ts';
import { spectral } from '../infer/covariance.ts';
import { type Diagnostics, normalScores, pooled } from '../infer/diagnostics.ts';
import { boundsOf, cdfOf } from '../math/distribution.ts';
import { dot } from '../math/normal-equations.ts';
import { meanAndSd } from '../math/statistics.ts';
import { columnOf, isMixed, LEAST_EFFECTIVE, MOST_RHAT } from './methods/chains.ts';
import { quantilesOf } from './predictions.ts';
import type { Priors } from './priors.ts';
import type { Figures } from './result.ts';
import type { Posterior } from './session.ts';

const MOST_CORRELATION = 0.95;
/** The data have said little of a parameter whose 95% interval holds more than this share of its prior. */
const MOST_OF_PRIOR = 0.5;
/** In standard deviations, how much one parameter must move with another to be named beside it. */
const LEAST_SLOPE = 0.25;
/** With fewer, a regression on all parameters fits by chance. */
const DRAWS_FOR_A_PARAMETER = 10;
const FAR_TAIL = 0.002;
const LEAST_COVERED = 0.75;
const MOST_UNEXPLAINED = 0.5;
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
export function secondMode({ chains }: Posterior, { parameters }: Priors, haveMixed: boolean): Finding[] {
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
    return clarity > 1
      ? [{ name, clarity, means: [low.mean, high.mean], between: sorted[cut] + gapAt(cut) / 2 }]
      : [];
  });
  if (splits.length === 0) return [];
  const clearest = splits.sort((a, b) => b.clarity - a.clarity).slice(0, MOST_NAMED);
  const [{ name, means, between }] = clearest;
  const bound = Number(between.toPrecision(3));
  const caveat = haveMixed
    ? 'A mean lies between them and says little.'
    : 'The shares of the two are not to be trusted.';
  const others =
    clearest.length > 1 ? `. So do those of ${listOf(clearest.slice(1).map((each) => each.name))}` : '';
  return [
    findingAt(
      at(name),
      `the posterior has two modes: the draws of ${name} split between about ${formatNumber(means[0], 3)} and ${formatNumber(means[1], 3)}${others}`,
      `${caveat} Rule one out with "min: ${bound}" or "max: ${bound}" in the prior of ${name}.`,
    ),
  ];
}

/** Sets of parameters of which one follows from the others, and is left much as its prior has it. */
export function inseparable({ chains }: Posterior, priors: Priors): Finding[] {
  const { parameters } = priors;
  if (parameters.length < 2 || chains.flat().length < DRAWS_FOR_A_PARAMETER * parameters.length) return [];
  const columns = parameters.map((_, i) => pooled(columnOf(chains, i)));
  const quantiles = columns.map(quantilesOf);
  const medians = quantiles.map((own) => own[0.5]);
  const scores = columns.map((column) => normalScores([column])[0]);
  const correlations = scores.map((a) =>
    scores.map((b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || Number(a === b)),
  );
  // A row of the inverse holds the regression of one parameter on all the others.
  const inverse = spectral(new Matrix(correlations), (value) => 1 / Math.max(value, 1e-9)).to2DArray();
  const sets: { members: number[]; correlation: number }[] = [];
  for (const i of [...parameters.keys()].sort((a, b) => inverse[b][b] - inverse[a][a])) {
    const correlation = Math.sqrt(1 - 1 / inverse[i][i]);
    const cdf = cdfOf(priors.lawOf(i, medians));
    const isVague = cdf(quantiles[i][0.975]) - cdf(quantiles[i][0.025]) > MOST_OF_PRIOR;
    const members = [...parameters.keys()].filter(
      (j) => Math.abs(inverse[i][j]) > LEAST_SLOPE * inverse[i][i],
    );
    const isNew = !sets.some((set) => set.members.includes(i));
    if (correlation > MOST_CORRELATION && isVague && isNew && members.length > 1)
      sets.push({ members, correlation });
  }
  return sets
    .slice(0, MOST_NAMED)
    .map(({ members, correlation }) =>
      findingAt(
        at(parameters[members[0]]),
        `the data cannot tell ${listOf(members.map((i) => parameters[i]))} apart: a change in one is made up for by the rest (a correlation of ${correlation.toFixed(3)}), so their intervals rest on the priors`,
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
  return streams.flatMap((stream) => {
    const { name, covered, values } = stream;
    const site = { path: ['calibrate', 'observe', name.replace(/\[.*/s, '')], onKey: true };
    if (covered < LEAST_COVERED && (1 - covered) * values.length > 2)
      return findingAt(
        site,
        `only ${formatPercent(covered)} of "${name}" lies within the model's 95% band, so the intervals are too narrow`,
        'Widen a prior that may exclude the data, allow larger errors, or let transmission vary as a random walk.',
      );
    if (!missesCourse(stream)) return [];
    return findingAt(
      site,
      `the model misses the course of "${name}", and only wide errors make up for that`,
      'Widen a prior that may exclude the data, check the fixed values, or let transmission vary as a random walk.',
    );
  });
}

/** Whether the median explains little of how the data vary, and errs on one side for long stretches, as noise would not. */
function missesCourse({ values, quantiles }: Figures['streams'][number]): boolean {
  const root = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value));
  const data = Float64Array.from(values, root);
  const errors = data.map((value, i) => value - root(quantiles[0.5][i]));
  const [squares, { length }] = [dot(errors, errors), errors];
  const memory = dot(errors.subarray(1), errors) / squares;
  return (
    squares > MOST_UNEXPLAINED * (length - 1) * meanAndSd(data).sd ** 2 &&
    memory > Math.max(0.5, 2.5 / Math.sqrt(length))
  );
}
