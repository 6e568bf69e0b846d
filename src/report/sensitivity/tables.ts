/** What a sensitivity analysis found, in sentences and tables for the terminal, the page and the CSV file. */
import { capitalised, countOf, formatFixed, listOf } from '../../base/format.ts';
import type { CaseDescription, Estimate } from '../../ensemble/result.ts';
import type { Influence, Influences, Sensitivity } from '../../sensitivity/result.ts';
import { csvLine } from '../csv.ts';
import type { Cell, Table } from '../estimates.ts';
import { type Measure, percentOf } from '../outcomes.ts';
import { inOrderOfInterest, labelOf, midSentence, quoted } from '../run/words.ts';

/** A case, or its differences from the baseline. */
export interface Subject extends Influences {
  readonly name: string;
  readonly baseline?: string;
  readonly description: CaseDescription;
}

/** A parameter with a smaller share of the variance, or a weaker correlation, is not worth a mention. */
const [LEAST_SHARE, LEAST_PRCC] = [0.05, 0.2];
const MOST_NAMED = 3;
const MOST_FINDINGS = 4;

export function subjectsOf({ cases }: Sensitivity, descriptions: readonly CaseDescription[]): Subject[] {
  return cases.flatMap(({ differences, ...own }, i) => {
    const description = descriptions[i];
    return [
      { ...own, description },
      ...(differences ? [{ ...differences, name: own.name, description }] : []),
    ];
  });
}

export function titleOf({ name, baseline }: Subject): string {
  return baseline ? `Difference of ${name} from ${baseline}` : name === 'default' ? 'Indices' : name;
}

const strengthOf = ({ total, prcc }: Influence): number => total.estimate ?? Math.abs(prcc.estimate ?? 0);

const isIdle = ({ total }: Influence): boolean => total.ci95 !== null && total.ci95[1] < 0.001;

/** The parameters of a metric, the most influential first. */
export function rankedFor({ metrics }: Subject, metric: string): [name: string, Influence][] {
  return Object.entries(metrics[metric]).sort(([, a], [, b]) => strengthOf(b) - strengthOf(a));
}

export function isTurning({ not_monotonic: turning }: Subject, metric: string, parameter: string): boolean {
  return Object.hasOwn(turning, metric) && turning[metric].includes(parameter);
}

/** The metrics that have a figure to show, those of most interest first. */
export function measuresOf({ description, metrics }: Subject): Measure[] {
  return inOrderOfInterest([{ description }]).filter(
    ({ name }) =>
      Object.hasOwn(metrics, name) &&
      Object.values(metrics[name]).some(({ total, prcc }) => (total.estimate ?? prcc.estimate) !== null),
  );
}

function cellOf({ estimate, ci95 }: Estimate): Cell {
  if (estimate === null || !ci95) return { text: '' };
  const decimals = ci95[1] - ci95[0] < 0.04 ? 3 : 2;
  return {
    text: formatFixed(estimate, decimals),
    detail: ci95.map((end) => formatFixed(end, decimals)).join(' to '),
  };
}

export function indicesTable(subject: Subject, { method }: Sensitivity): Table {
  const { description, chance, withheld } = subject;
  const rows = measuresOf(subject).flatMap(({ name, label }) => {
    const heading = (text: string, key: string): Cell => ({
      text: `${label}: ${midSentence(text)}`,
      key: `${name}: ${key}`,
    });
    const own = rankedFor(subject, name)
      .filter(([, influence]) => !isIdle(influence))
      .map(([parameter, { first, total, prcc }]) => [
        heading(labelOf(description, parameter).label, parameter),
        ...(method === 'sobol' ? [cellOf(first), cellOf(total)] : []),
        isTurning(subject, name, parameter) ? { text: 'rises and falls' } : cellOf(prcc),
      ]);
    const luck = chance?.[name].ci95
      ? [[heading('chance', 'chance'), { text: '' }, cellOf(chance[name]), { text: '' }]]
      : [];
    return [...own, ...luck];
  });
  const those = (reason: string, text: string): string[] => {
    const names = Object.keys(withheld).filter((name) => withheld[name] === reason);
    return names.length > 0 ? [`${text}: ${listOf(names)}.`] : [];
  };
  return {
    title: titleOf(subject),
    note: [
      'Each figure has its 95% interval, which more samples narrow.',
      ...(Object.values(subject.metrics).some((each) => Object.values(each).some(isIdle))
        ? ['A parameter with a total below 0.001 is left out.']
        : []),
      ...those('constant', 'The same in every run'),
      ...those('undefined', 'Without a value in some runs, so with a PRCC over the others at most'),
    ].join(' '),
    columns: ['', ...(method === 'sobol' ? ['first order', 'total'] : []), 'PRCC'],
    rows,
  };
}

function finding(subject: Subject, { name, label }: Measure, isNamed: boolean): string {
  const { description, baseline, chance } = subject;
  const what = baseline
    ? `the effect of ${quoted(subject.name)} on ${midSentence(label)}`
    : `${midSentence(label)}${isNamed ? ` under ${quoted(subject.name)}` : ''}`;
  const ranked = rankedFor(subject, name);
  const called = (parameter: string): string => midSentence(labelOf(description, parameter).label);
  const direction = ([parameter, { prcc }]: [string, Influence]): string => {
    if (isTurning(subject, name, parameter)) return 'both rises and falls';
    return !prcc.ci95 || prcc.ci95[0] * prcc.ci95[1] <= 0 ? '' : prcc.ci95[0] > 0 ? 'rises' : 'falls';
  };
  if (ranked[0][1].total.estimate === null) {
    const clear = ranked.filter(
      (each) => direction(each) && (strengthOf(each[1]) >= LEAST_PRCC || isTurning(subject, name, each[0])),
    );
    const parts = clear.slice(0, MOST_NAMED).map((each) => `${direction(each)} with ${called(each[0])}`);
    return parts.length > 0
      ? `Other things being equal, the figure for ${what} ${listOf(parts)}${parts.length > 1 ? ', in that order of strength' : ''}.`
      : `No input has a clear bearing on ${what}.`;
  }
  const shares = ranked
    .filter(([, { first, total }]) => Math.max(first.estimate ?? 0, total.estimate ?? 0) >= LEAST_SHARE)
    .slice(0, MOST_NAMED)
    .map(([parameter, { first }]) => ({ cause: called(parameter), share: first.estimate ?? 0 }));
  const luck = chance?.[name].estimate;
  const causes = [
    ...shares,
    ...(luck === undefined || luck === null ? [] : [{ cause: 'chance', share: luck }]),
  ].sort((a, b) => b.share - a.share);
  if (causes.length === 0) return `No single input accounts for much of the uncertainty in ${what}.`;
  const parts = causes.map(
    ({ cause, share }, i) => `${percentOf(share)} ${i === 0 ? 'comes ' : ''}from ${cause}`,
  );
  const joint = 1 - (luck ?? 0) - ranked.reduce((total, [, { first }]) => total + (first.estimate ?? 0), 0);
  const together =
    joint >= 2 * LEAST_SHARE && ranked.length > 1
      ? ` About ${percentOf(joint)} comes from inputs acting together.`
      : '';
  return `Of the uncertainty in ${what}, ${listOf(parts)}.${together}`;
}

/** What drives the leading metrics, and the effect of each variant on them. */
export function sensitivityFindings(sensitivity: Sensitivity, subjects: readonly Subject[]): string[] {
  const { method, cases } = sensitivity;
  const [first] = subjects.filter((subject) => measuresOf(subject).length > 0);
  if (!first) return ['No metric varies with the uncertain inputs.'];
  const effects = subjects.filter(
    (subject) => subject.baseline === first.name && measuresOf(subject).length > 0,
  );
  const told = [
    ...measuresOf(first)
      .slice(0, effects.length > 1 ? 1 : 2)
      .map((measure) => [first, measure] as const),
    ...effects.map((subject) => [subject, measuresOf(subject)[0]] as const),
  ].slice(0, MOST_FINDINGS);
  const margins = told.flatMap(([subject, { name }]) =>
    [...Object.values(subject.metrics[name]).map((each) => each.first), subject.chance?.[name]].map((each) =>
      each?.ci95 && each.estimate !== null
        ? Math.max(each.ci95[1] - each.estimate, each.estimate - each.ci95[0])
        : 0,
    ),
  );
  const runs = countOf(
    cases.reduce((total, each) => total + each.runs, 0),
    'simulated run',
  );
  const certainty =
    method === 'sobol'
      ? `Uncertainty here is variance, and an input's share is what learning its value would remove. The shares come from ${runs}, and could be off by about ${countOf(Math.max(1, Math.ceil(100 * Math.max(...margins))), 'point')}, so they need not add up.`
      : `This comes from ${runs}. The inputs may go together, so the uncertainty cannot be shared out among them.`;
  return [
    ...told.map(([subject, measure]) => capitalised(finding(subject, measure, cases.length > 1))),
    `${certainty} It holds for the ranges given, and takes all else as known.`,
  ];
}

export function* sensitivityCsv(subjects: readonly Subject[]): Generator<string> {
  yield csvLine(['case', 'baseline', 'metric', 'parameter', 'index', 'estimate', 'ci95_low', 'ci95_high']);
  for (const { name, baseline, metrics, chance } of subjects) {
    const line = (metric: string, parameter: string, index: string, { estimate, ci95 }: Estimate): string =>
      csvLine([name, baseline, metric, parameter, index, estimate ?? undefined, ci95?.[0], ci95?.[1]]);
    for (const [metric, influences] of Object.entries(metrics)) {
      for (const [parameter, influence] of Object.entries(influences))
        for (const index of ['first', 'total', 'prcc'] as const)
          yield line(metric, parameter, index, influence[index]);
      if (chance) yield line(metric, '', 'chance', chance[metric]);
    }
  }
}
