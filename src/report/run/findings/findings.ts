/** What a run found and how sure that is, in a few short paragraphs that need no knowledge of modelling. */
import { capitalised, countOf, formatNumber, listOf } from '../../../base/format.ts';
import type { CaseResult, MetricSummary, Result } from '../../../ensemble/result.ts';
import type { Measure } from '../../outcomes.ts';
import { economicsFindings } from '../economics.ts';
import { hasSpread } from '../sections/shared.ts';
import { whyMinor } from '../tables.ts';
import {
  hasInfection,
  hasUsualMetrics,
  inOrderOfInterest,
  isStochastic,
  labelOf,
  midSentence,
  peopleUnit,
  quoted,
} from '../words.ts';
import { acrossSweep, comparison, extremes, MOST_COMPARED } from './comparisons.ts';
import { amount, inRuns, isUnfinished, listed, valueText } from './phrases.ts';

/** With fewer replicates, hardly any lie beyond the ends of a 95% range. */
const LEAST_FOR_RANGE = 100;
const UNCALIBRATED =
  'These runs are not calibrated. They show what the inputs alone predict, and take nothing from the data.';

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
    cases.some(({ description }) => description.isUncalibrated) ? UNCALIBRATED : '',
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

/** What happens in one case: the size of its outbreak, and its own metrics. */
function standing(each: CaseResult, measures: readonly Measure[], isNamed: boolean): string {
  const { burden, outbreaks, contrast, description } = each;
  const { compartments, population, days } = description;
  const unit = peopleUnit([each]);
  const sentences: string[] = [];
  const told: (MetricSummary | undefined)[] = [];
  const span = days >= 730 && days % 365 === 0 ? countOf(days / 365, 'year') : countOf(days, 'day');
  const people = `among ${countOf(Math.round(population.size), 'person', 'people')} in ${span}`;
  if (burden && hasInfection(each)) {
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
    if (isUnfinished(each))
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
