/** The sentences that set variants and settings against each other. */
import { countOf } from '../../../base/format.ts';
import type { CaseResult, MetricSummary, Shares } from '../../../ensemble/result.ts';
import { inPoints, isPercentage, type Measure, outcomeOf, rounded, unitWord } from '../../outcomes.ts';
import { hasSpread } from '../sections/shared.ts';
import { hasInfection, midSentence, nounFor, peopleUnit, quoted } from '../words.ts';
import { inRuns, isUnfinished, valueText } from './phrases.ts';

/** With more variants than this, the sentences give the lowest and the highest. */
export const MOST_COMPARED = 4;

/** What a variant changes against the baseline. */
export function comparison(each: CaseResult, baseline: CaseResult, measures: readonly Measure[]): string {
  const { differences, metrics, burden } = each;
  if (!differences) return '';
  const sentences = measures.flatMap(
    (measure) =>
      change(
        each,
        baseline,
        measure,
        differences.metrics[measure.name],
        differences.shares.metrics[measure.name],
      ) ?? [],
  );
  const isTold = measures.some(({ name }) => metrics[name]?.mean === burden?.infections.mean);
  if (!isTold && hasInfection(each)) {
    const infections = { name: 'infections', label: 'Infections', unit: peopleUnit([each]) };
    const { infections_averted: averted, shares } = differences;
    const [low, median, high] = ['0.975', '0.5', '0.025'].map((level) => -(averted.quantiles[level] ?? 0));
    const added = { ...averted, quantiles: { 0.025: low, 0.5: median, 0.975: high } };
    sentences.unshift(change(each, baseline, infections, added, shares.infections) ?? '');
  }
  const said = sentences.slice(0, 2).map((text, i) => `${i === 0 ? quoted(each.name) : 'It'} ${text}.`);
  const isCutShort = said.length > 0 && isUnfinished(each) && !isUnfinished(baseline);
  return [
    ...said,
    ...(isCutShort
      ? [
          `Its outbreak is ${hasSpread(each) ? 'often ' : ''}not over at the end, so some of that may be only a delay.`,
        ]
      : []),
  ].join(' ');
}

function change(
  each: CaseResult,
  baseline: CaseResult,
  measure: Measure,
  summary?: MetricSummary,
  shares?: Shares,
): string | undefined {
  const { unit, isProportion } = measure;
  const outcome = outcomeOf(summary);
  if (!summary || !shares || !outcome) return undefined;
  const label = midSentence(measure.label);
  const { lower, higher } = shares;
  if (lower + higher === 0) return `leaves ${label} as it is`;
  if (isProportion) {
    const [before, after] = [baseline, each].map((one) =>
      (hasSpread(each) || hasSpread(baseline)
        ? inRuns(one.metrics[measure.name].mean ?? 0)
        : valueText(one, measure)
      ).replace(/^in /, ''),
    );
    const isClose = summary.ci95 && summary.ci95[0] < 0 && summary.ci95[1] > 0;
    return `takes "${label}" from ${before} to ${after}${isClose ? ', which this many runs cannot tell from no change' : ''}`;
  }
  const { median, low, high, varies } = outcome;
  const size = (value: number): string => rounded(Math.abs(value), unit, varies ? high - low : 0);
  const [near, far] = median < 0 ? [high, low] : [low, high];
  const range =
    low < 0 && high > 0
      ? ` (from ${size(low)} lower to ${size(high)} higher)`
      : ` (${size(near)} to ${size(far)})`;
  const plain = [size(median), unitWord(measure)].filter(Boolean).join(' ') + (varies ? range : '');
  const by = isPercentage(measure) ? inPoints(plain, 'percentage points') : plain;
  const verb = (median === 0 ? lower > higher : median < 0) ? 'lowers' : 'raises';
  const pairs = each.differences?.infections_averted.n ?? 0;
  if (pairs < 2) return `${verb} ${label} by ${by}`;
  const [often, seldom] = verb === 'lowers' ? [lower, higher] : [higher, lower];
  const valued = summary.n < pairs ? ` that ${often === 1 ? 'has' : 'have'} a value` : '';
  const hasTies = lower + higher < 0.995;
  const contrary = hasTies && seldom > 0 ? `, and does the opposite ${inRuns(seldom)}` : '';
  const typically = median === 0 ? '' : `, typically by ${by}`;
  return `${verb} ${label} ${inRuns(often)}${valued}${typically}${contrary}`;
}

/** The cases with the least and the most of a metric. */
export function extremes(cases: readonly CaseResult[], measure: Measure): string {
  const levelOf = ({ metrics }: CaseResult): number =>
    (measure.isProportion ? metrics[measure.name].mean : outcomeOf(metrics[measure.name])?.median) ?? NaN;
  const ranked = cases
    .filter(({ metrics }) => metrics[measure.name]?.n)
    .sort((a, b) => levelOf(a) - levelOf(b));
  const [least, most] = [ranked[0], ranked[ranked.length - 1]];
  const across = `across the ${countOf(cases.length, nounFor(cases))}`;
  if (levelOf(least) === levelOf(most))
    return `${measure.label}: much the same ${across}, ${valueText(least, measure)}.`;
  const end = (each: CaseResult): string => {
    const ties = ranked.filter((other) => levelOf(other) === levelOf(each)).length - 1;
    const value = valueText(each, measure, false).replace(/^in /, '');
    return `${value} under ${quoted(each.name)}${ties > 0 ? ` and ${countOf(ties, 'other')}` : ''}`;
  };
  const isPartial = [least, most].some(({ metrics, replicates }) => metrics[measure.name].n < replicates);
  return `${measure.label}, ${across}: from ${end(least)}, to ${end(most)}.${isPartial ? ' Runs in which it has no value are left out.' : ''}`;
}

/** What each variant does at the points of a sweep. */
export function acrossSweep(cases: readonly CaseResult[], measure: Measure | undefined): string[] {
  const compared = cases.filter(({ differences }) => measure && differences?.metrics[measure.name]?.n);
  const variants = [...new Set(compared.map(({ description }) => description.variant ?? ''))];
  if (!measure || nounFor(cases) === 'variant' || variants.length > MOST_COMPARED) return [];
  const baseline =
    cases.find(({ name }) => name === compared[0]?.differences?.baseline)?.description.variant ?? '';
  return variants.map((variant) => {
    const changes = compared
      .filter(({ description }) => description.variant === variant)
      .map(({ differences }) => differences?.metrics[measure.name])
      .map((summary) => (measure.isProportion ? summary?.mean : outcomeOf(summary)?.median) ?? 0);
    const count = (sign: number): number => changes.filter((value) => Math.sign(value) === sign).length;
    const typically = cases.some(hasSpread) ? 'typically ' : '';
    return `Against ${quoted(baseline)}, ${quoted(variant)} ${typically}lowers ${midSentence(measure.label)} at ${count(-1)} of ${countOf(changes.length, 'point')} of the sweep, and does the opposite at ${count(1) || 'none'}.`;
  });
}
