/** What a search found, in sentences and tables for both the terminal and the page. */
import { countOf, formatPercent, listOf } from '../../base/format.ts';
import type { Answer } from '../../optimize/final-evaluation.ts';
import type { BestPeople, BestSettings, Optimum } from '../../optimize/result.ts';
import { asMean, type Cell, estimateCell, type Table } from '../estimates.ts';
import { type Measure, outcomeCell, outcomeOf, rounded } from '../outcomes.ts';
import { labelOf, metricsOf, midSentence } from '../run/words.ts';

/** Whom each simple list holds. */
const RULES: Record<string, string> = {
  random: 'one random draw',
  highest_degree: 'those with the most contacts',
  ring: 'those nearest the first cases',
};

const MEANS = 'Means, with the 95% interval of each mean.';

export function caseLabel(name: string): string {
  return name.replaceAll('_', ' ');
}

function isProportion({ runs }: Answer, metric: string): boolean {
  return runs[0].description.metrics.some((each) => each.name === metric && each.isProportion);
}

/** An added metric is shown as the expression that it stands for. */
function metricLabel({ optimum: { objective }, runs }: Answer, metric: string): string {
  if (metric === objective.metric && /^objective(_\d+)?$/.test(metric)) return objective.expression;
  const added = /^(constraint|limit)_\d+$/.test(metric);
  return (added && runs[0].description.metrics.find(({ name }) => name === metric)?.definition) || metric;
}

export function measureOf(answer: Answer, metric: string): Measure {
  const measure = metricsOf(answer.runs).find(({ name }) => name === metric) as Measure;
  const label = metricLabel(answer, metric);
  return label === metric && !(answer.optimum.kind === 'settings' && metric in answer.optimum.best)
    ? measure
    : { ...measure, label };
}

/** What the choices are judged by. */
export function criterionOf({ objective: { quantile } }: Optimum, label: string): string {
  return quantile === undefined ? label : `the ${formatPercent(quantile)} quantile of ${label}`;
}

/** `inWords` uses the labels of metrics and parameters, in place of their names. */
export function headline(answer: Answer, inWords = false): string {
  const { optimum } = answer;
  const { goal, metric } = optimum.objective;
  const called = (key: string): string =>
    inWords ? midSentence(labelOf(answer.runs[0].description, key).label) : key;
  const label = isPrice(optimum)
    ? called(metric)
    : inWords
      ? midSentence(measureOf(answer, metric).label)
      : metricLabel(answer, metric);
  const aim = `to ${goal} ${criterionOf(optimum, label)}`;
  if (optimum.kind === 'people') {
    const who = countOf(optimum.people.length, 'person', 'people');
    return `Best found ${aim}: ${optimum.action} the ${who} listed.`;
  }
  const setting = listOf(Object.entries(optimum.best).map(([key, value]) => `${called(key)} = ${value}`));
  if (!optimum.feasible && optimum.search.tried[0].feasible)
    return `The search chose ${setting}, which misses a constraint on fresh seeds.`;
  if (!optimum.feasible) return `No setting was found that meets the constraints. The closest is ${setting}.`;
  const limits = listOf(optimum.constraints.map(({ constraint }) => constraint));
  return `Best found ${aim}${limits && ` with ${limits}`}: ${setting}.`;
}

/** What the choice does to the objective, unless that is the choice itself, and to what is constrained. */
export function effectTexts(answer: Answer): string[] {
  const { optimum } = answer;
  const { cases, objective, replicates } = optimum;
  const limited = optimum.kind === 'settings' ? optimum.constraints.map(({ metric }) => metric) : [];
  return [...new Set([...(isPrice(optimum) ? [] : [objective.metric]), ...limited])].flatMap((metric) => {
    const { label, unit, isProportion: isShare } = measureOf(answer, metric);
    const [before, best] = cases.map(({ metrics }) => metrics[metric]);
    const outcome = outcomeOf(best);
    if (!outcome || before.n === 0) return [];
    if (isShare) {
      const [from, to] = [before, best].map(
        (each) => outcomeCell(each, replicates, { isProportion: true }).text,
      );
      return `That takes "${midSentence(label)}" from ${from} to ${to}${replicates > 1 ? ' of runs' : ''}.`;
    }
    const quantile =
      optimum.kind === 'settings' && metric === objective.metric ? optimum.quantile : undefined;
    const levels = quantile ? [quantile.before.estimate, quantile.best.estimate] : [before.mean, best.mean];
    const [from, to] = levels.map((value) => rounded(value ?? 0, unit));
    const { low, high, varies } = outcome;
    const what = quantile
      ? `the level that ${midSentence(label)} stays under in ${formatPercent(objective.quantile ?? 0)} of runs`
      : `${replicates > 1 ? 'the average of ' : ''}${midSentence(label)}`;
    const range = ` With this choice, 95% of single runs give ${rounded(low, unit, high - low)} to ${rounded(high, unit, high - low)}.`;
    return `That takes ${what} from ${from} to ${to}.${varies ? range : ''}`;
  });
}

/** No gain is shown if the objective is just the setting that is being chosen. */
function isPrice(optimum: Optimum): boolean {
  return optimum.kind === 'settings' && Object.hasOwn(optimum.best, optimum.objective.metric);
}

export function methodText(optimum: Optimum): string {
  if (optimum.kind === 'people') {
    const { reason, samples } = optimum.search;
    return reason
      ? `Chosen by plain simulation, as ${reason}. Finalists were compared on ${countOf(samples, 'replicate')}.`
      : `Chosen with dominator trees over ${countOf(samples, 'sampled outbreak')}.`;
  }
  const { method, samples, tried } = optimum.search;
  const each = samples > 1 ? `, and compared the finalists on ${countOf(samples, 'replicate')}` : '';
  return `The search tried ${method === 'exhaustive' ? 'all ' : ''}${countOf(tried.length, 'setting')}${each}.`;
}

export function freshNote({ optimum, runs }: Answer): string {
  if (!runs[0].description.isRandom)
    return 'Every input is taken as known and chance is left out, so the figures have no range.';
  const isShared = optimum.kind === 'settings' && optimum.search.draws !== undefined;
  return `Figures are from ${countOf(optimum.replicates, 'replicate')} that ${isShared ? 'take the same table of draws as the search' : 'the search never saw'}.`;
}

/** The gain, the constraints and every metric. */
export function outcomeTables(answer: Answer): Table[] {
  const { optimum } = answer;
  if (optimum.kind === 'people') return [comparisonTable(answer), metricsTable(answer)];
  return [
    ...(isPrice(optimum) ? [] : [comparisonTable(answer)]),
    ...(optimum.constraints.length > 0 ? [constraintsTable(answer, optimum)] : []),
    metricsTable(answer),
  ];
}

/** The objective under each choice, and how much better the best is. */
function comparisonTable(answer: Answer): Table {
  const { cases, objective, replicates } = answer.optimum;
  const { metric } = objective;
  const inPercent = isProportion(answer, metric) && replicates > 1;
  const quantile = answer.optimum.kind === 'settings' ? answer.optimum.quantile : undefined;
  if (quantile)
    return {
      title: 'The gain',
      note: 'Each figure has its 95% interval, which more replicates narrow.',
      columns: ['', criterionOf(answer.optimum, metricLabel(answer, metric)), 'best is better by'],
      rows: [
        [
          { text: 'before' },
          estimateCell(asMean(quantile.before), 0),
          estimateCell(asMean(quantile.gain), 0),
        ],
        [{ text: 'best' }, estimateCell(asMean(quantile.best), 0), { text: '' }],
      ],
    };
  return {
    title: 'The gain',
    note: replicates > 1 ? MEANS : undefined,
    columns: ['', metricLabel(answer, metric), 'best is better by'],
    rows: cases.map(({ name, metrics, gain_of_best: gain }) => [
      { text: caseLabel(name), detail: RULES[name] },
      estimateCell(metrics[metric], replicates, isProportion(answer, metric)),
      estimateCell(gain, replicates, inPercent && gain?.sd !== 0),
    ]),
  };
}

function metricsTable(answer: Answer): Table {
  const { cases, replicates } = answer.optimum;
  return {
    title: 'All metrics',
    note: replicates > 1 ? 'Medians, and the range of 95% of replicates.' : undefined,
    columns: ['', ...cases.map(({ name }) => caseLabel(name))],
    rows: Object.keys(cases[0].metrics).map((metric) => [
      { text: measureOf(answer, metric).label, key: metricLabel(answer, metric) },
      ...cases.map(({ metrics }) => outcomeCell(metrics[metric], replicates, measureOf(answer, metric))),
    ]),
  };
}

function constraintsTable(answer: Answer, { constraints, cases, replicates }: BestSettings): Table {
  return {
    title: 'Constraints',
    note:
      [
        replicates > 1 && MEANS,
        constraints.some(({ verdict }) => verdict === 'borderline') &&
          'Borderline: the interval holds the limit, as is usual where a constraint decides.',
      ]
        .filter(Boolean)
        .join(' ') || undefined,
    columns: ['', 'before', 'best', 'verdict'],
    rows: constraints.map(({ constraint, metric, verdict }) => [
      { text: constraint },
      ...cases.map(({ metrics }) => estimateCell(metrics[metric], replicates, isProportion(answer, metric))),
      { text: verdict },
    ]),
  };
}

export function peopleTable({ people, action }: BestPeople): Table {
  const hasDistances = people.some(({ distance }) => distance !== null);
  const hasGroups = people[0].group !== undefined;
  return {
    title: `Whom to ${action}`,
    note: `The most useful come first.${hasDistances ? ' Distance is in steps from the nearest first case.' : ''}`,
    columns: [
      'person',
      'rank',
      'contacts',
      ...(hasDistances ? ['distance'] : []),
      ...(hasGroups ? ['group'] : []),
    ],
    rows: people.map(({ person, contacts, distance, group }, i) =>
      [person, i + 1, contacts, ...(hasDistances ? [distance] : []), ...(hasGroups ? [group] : [])].map(
        (value): Cell => ({ text: String(value ?? '') }),
      ),
    ),
  };
}
