/** What a run found and how sure that is, in a few short paragraphs that need no knowledge of modelling. */
import { capitalised, countOf, formatNumber, listOf } from '../../base/format.ts';
import type { CaseResult, MetricSummary, Result, Shares } from '../../ensemble/result.ts';
import {
  inPoints,
  isPercentage,
  type Measure,
  outcomeOf,
  percentOf,
  rounded,
  unitWord,
} from '../outcomes.ts';
import { economicsFindings } from './economics.ts';
import { hasSpread } from './sections/shared.ts';
import { whyMinor } from './tables.ts';
import {
  hasUsualMetrics,
  isStochastic,
  labelOf,
  inOrderOfInterest,
  midSentence,
  nounFor,
  peopleUnit,
  quoted,
} from './words.ts';

/** With more variants than this, the sentences give the lowest and the highest. */
const MOST_COMPARED = 4;
const MOST_NAMED = 5;
/** With fewer replicates, hardly any lie beyond the ends of a 95% range. */
const LEAST_FOR_RANGE = 100;

type Cases = readonly CaseResult[];

export function findingsOf({ cases, economics }: Pick<Result, 'cases' | 'economics'>): string[] {
  const measures = leadingMeasures(cases);
  const [first, ...rest] = cases;
  const isFew =
    rest.length <= MOST_COMPARED && rest.every((each) => each.differences?.baseline === first.name);
  const twins = twinsIn(cases);
  const compared = rest.filter((each) => !twins.some((group) => group.indexOf(each) > 0));
  const body = isFew
    ? [
        standing(first, measures, rest.length > 0),
        ...(economics
          ? []
          : compared.map((each) => comparison(each, first, measures.slice(0, rest.length > 2 ? 1 : 2)))),
      ]
    : [
        ...measures.slice(0, 2).map((measure) => extremes(cases, measure)),
        ...acrossSweep(cases, measures[0]),
      ];
  return [
    ...(economics ? economicsFindings(cases, economics) : []),
    ...body,
    twinsText(twins),
    certainty(
      cases,
      measures.slice(0, 2).some(({ isProportion }) => isProportion),
    ),
  ].filter(Boolean);
}

/** The metrics that the findings are about. */
export function leadingMeasures(cases: Cases): Measure[] {
  const valued = inOrderOfInterest(cases).filter(({ name }) => cases.some(({ metrics }) => metrics[name]?.n));
  // What is the same in every case says nothing about them.
  const differs = ({ name }: Measure): boolean =>
    new Set(cases.map(({ metrics }) => metrics[name]?.mean)).size > 1;
  return [...valued.filter(differs), ...valued.filter((each) => !differs(each))];
}

/** The groups of cases whose metrics agree in every replicate, and whose curves agree too. */
function twinsIn(cases: Cases): CaseResult[][] {
  const groups = new Map<string, CaseResult[]>();
  const digits = (value: number): string => value.toPrecision(9);
  for (const each of cases) {
    const { metrics, values, daily, description } = each;
    const moments = (series: Float64Array = new Float64Array()): string[] =>
      [0, 1].map((power) =>
        digits(series.reduce((total, value, i) => total + (value || 0) * (i + 1) ** power, 0)),
      );
    const key = JSON.stringify([
      Object.keys(metrics).map((name) => [name, metrics[name].n, moments(values[name])]),
      description.compartments.map(({ name }) => moments(daily[name].mean)),
    ]);
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }
  return [...groups.values()].filter(({ length }) => length > 1);
}

function twinsText([first, ...others]: readonly Cases[]): string {
  if (!first) return '';
  const more =
    others.length === 1
      ? listed(others[0].map(({ name }) => quoted(name)))
      : `those of ${formatNumber(others.length)} further sets`;
  return `${listed(first.map(({ name }) => quoted(name)))} give the same results.${others.length > 0 ? ` So do ${more}.` : ''}`;
}

function listed(names: readonly string[]): string {
  const rest = names.length - MOST_NAMED + 1;
  return listOf(rest > 1 ? [...names.slice(0, MOST_NAMED - 1), `${formatNumber(rest)} others`] : names);
}

/** A median, then any noun, then the range in brackets. */
function amount(
  summary: MetricSummary | undefined,
  unit: string | undefined,
  noun?: string,
  explains = false,
): string {
  const { median = NaN, low = 0, high = 0, varies = false } = outcomeOf(summary) ?? {};
  const show = (value: number): string => rounded(value, unit, varies ? high - low : 0);
  const word =
    show(median) === '1' && noun && /^(infection|death|day)s$/.test(noun) ? noun.slice(0, -1) : noun;
  return [show(median), word, varies && `(${explains ? '95% of runs: ' : ''}${show(low)} to ${show(high)})`]
    .filter(Boolean)
    .join(' ');
}

function inRuns(share: number): string {
  return share === 1 ? 'in every run' : share === 0 ? 'in no run' : `in ${percentOf(share)} of runs`;
}

/** The value of a metric in one case. */
function valueText(each: CaseResult, measure: Measure, withCount = true): string {
  const summary = each.metrics[measure.name];
  if (!summary?.n) return 'no value';
  const { mean, n } = summary;
  const where =
    withCount && n < each.replicates
      ? `, among the ${percentOf(n / each.replicates)} of runs that have a value`
      : '';
  if (!measure.isProportion) return amount(summary, measure.unit, unitWord(measure)) + where;
  return hasSpread(each) ? inRuns(mean ?? 0) + where : mean ? 'yes' : 'no';
}

/** What happens in one case: the size of its outbreak, and its own metrics. */
function standing(each: CaseResult, measures: readonly Measure[], isNamed: boolean): string {
  const { burden, outbreaks, contrast, description, daily } = each;
  const { compartments, transitions, population, days } = description;
  const unit = peopleUnit([each]);
  const sentences: string[] = [];
  const told: (MetricSummary | undefined)[] = [];
  const people = `among ${countOf(Math.round(population.size), 'person', 'people')} in ${countOf(days, 'day')}`;
  if (burden && transitions.some(({ by }) => by.length > 0)) {
    const deaths = compartments.some(({ role }) => role === 'dead') ? burden.deaths : undefined;
    if (outbreaks?.humps === 2) {
      sentences.push(
        `the outbreak stays small ${inRuns(outbreaks.contained.mean ?? 0)}, ${whyMinor([each])}.`,
        `Otherwise there are typically ${amount(contrast?.major, unit, 'infections')} ${people}.`,
      );
      told.push(burden.infections, burden.peak);
    } else {
      const toll = [
        amount(burden.infections, unit, 'infections', true),
        ...(deaths ? [amount(deaths, unit, 'deaths')] : []),
      ];
      sentences.push(
        `there are ${hasSpread(each) ? 'typically ' : ''}${listOf(toll)} ${people}.`,
        `The most who are infected at one time is ${amount(burden.peak, unit)}.`,
      );
      told.push(burden.infections, burden.peak, deaths);
    }
    const remaining = compartments.reduce(
      (total, { name, role }) => total + (role === 'infected' ? daily[name].mean[days] : 0),
      0,
    );
    if (remaining >= Math.max(unit ? 1 : 0, 0.02 * (burden.peak.mean ?? 0)) && remaining > 0)
      sentences.push(`Infection is ${hasSpread(each) ? 'often ' : ''}still going on at the end.`);
  } else {
    sentences.push(`the simulation follows ${people.replace('among', '').replace(' in ', ' for ').trim()}.`);
  }
  const own = (hasUsualMetrics([each]) && told.length > 0 ? [] : measures)
    .slice(0, !isNamed ? 3 : description.economics ? 2 : 1)
    .filter(({ name }) => !told.some((summary) => summary && summary.mean === each.metrics[name]?.mean));
  sentences.push(...own.map((measure) => `${measure.label}: ${valueText(each, measure)}.`));
  const text = sentences.join(' ');
  return isNamed ? `Under ${quoted(each.name)}, ${text}` : capitalised(text);
}

/** What a variant changes against the baseline. */
function comparison(each: CaseResult, baseline: CaseResult, measures: readonly Measure[]): string {
  const { differences, description, metrics, burden } = each;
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
  if (!isTold && description.transitions.some(({ by }) => by.length > 0)) {
    const infections = { name: 'infections', label: 'Infections', unit: peopleUnit([each]) };
    const { infections_averted: averted, shares } = differences;
    const [low, median, high] = ['0.975', '0.5', '0.025'].map((level) => -(averted.quantiles[level] ?? 0));
    const added = { ...averted, quantiles: { 0.025: low, 0.5: median, 0.975: high } };
    sentences.unshift(change(each, baseline, infections, added, shares.infections) ?? '');
  }
  return sentences
    .slice(0, 2)
    .map((text, i) => `${i === 0 ? quoted(each.name) : 'It'} ${text}.`)
    .join(' ');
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
  const contrary =
    hasTies && seldom > 0 ? `, and ${verb === 'lowers' ? 'raises' : 'lowers'} it ${inRuns(seldom)}` : '';
  const typically = median === 0 ? '' : `, typically by ${by}`;
  return `${verb} ${label} ${inRuns(often)}${valued}${typically}${contrary}`;
}

/** The cases with the least and the most of a metric. */
function extremes(cases: Cases, measure: Measure): string {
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
function acrossSweep(cases: Cases, measure: Measure | undefined): string[] {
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
    return `Against ${quoted(baseline)}, ${quoted(variant)} ${typically}lowers ${midSentence(measure.label)} at ${count(-1)} of ${countOf(changes.length, 'point')} of the sweep, and raises it at ${count(1) || 'none'}.`;
  });
}

/** What the ranges cover, and what they leave out. */
function certainty(cases: Cases, hasShares: boolean): string {
  const random = cases.filter(({ description }) => description.isRandom);
  if (random.length === 0)
    return 'These are simulated figures that take every input as known and leave chance out. So they have no range, and a real outbreak could be far from them.';
  const runs = Math.min(...random.map(({ replicates }) => replicates));
  if (runs === 1)
    return 'This is one simulated run of something random. Another could come out very differently.';
  const drawn = new Set(
    random.flatMap(({ values, description }) =>
      Object.keys(values)
        .filter((column) => column.startsWith('parameters.'))
        .map((column) => midSentence(labelOf(description, column.slice('parameters.'.length)).label)),
    ),
  );
  const hasChance =
    drawn.size === 0 || random.some(({ description }) => description.hasChance ?? isStochastic(description));
  const causes = [
    ...(hasChance ? ['by chance'] : []),
    ...(drawn.size > 0
      ? [`in the uncertain ${drawn.size > 1 ? 'inputs' : 'input'} ${listed([...drawn])}`]
      : []),
  ];
  return [
    `Each figure is the middle one of ${formatNumber(runs)} simulated runs, and its brackets hold 95% of them.`,
    `The runs differ ${causes.join(', and ')}.`,
    `${drawn.size > 0 ? 'All else' : 'Every input'} is taken as known, so the real uncertainty is wider.`,
    ...(hasShares
      ? [
          `More runs could move a share of runs by up to ${countOf(Math.ceil(98 / Math.sqrt(runs)), 'point')}.`,
        ]
      : []),
    ...(runs < LEAST_FOR_RANGE ? ['So few runs tend to give ranges that are too narrow.'] : []),
  ].join(' ');
}
