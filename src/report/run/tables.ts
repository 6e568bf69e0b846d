/** The tables of a result, shared by the terminal and the report. */
import { formatNumber } from '../../base/format.ts';
import type { CaseResult, MetricSummary } from '../../ensemble/result.ts';
import { type Cell, estimateCell, type Table } from '../estimates.ts';

type Metric = CaseResult['description']['metrics'][number];

const STANDARD_DIFFERENCES = {
  infections_averted: 'infections averted',
  deaths_averted: 'deaths averted',
  peak_change: 'change in peak active cases',
};

/** The default metrics whose change equals one of the standard differences, and the sign that relates the two. */
const REPEATS = [
  ['peak_infected', 'peak_change', 1],
  ['infections', 'infections_averted', -1],
  ['deaths', 'deaths_averted', -1],
] as const;

/** Every metric of any case, in order of first appearance. */
export function metricsOf(cases: readonly CaseResult[]): Metric[] {
  const all = cases.flatMap(({ description }) => description.metrics);
  return [...new Map(all.map((metric) => [metric.name, metric])).values()];
}

function columnsOf(cases: readonly CaseResult[], alone: string): string[] {
  return ['', ...cases.map(({ name }) => (name === 'default' ? alone : name))];
}

function row(
  label: string,
  cases: readonly CaseResult[],
  cellOf: (each: CaseResult) => Cell,
  detail?: string,
): Cell[] {
  return [{ text: label, detail }, ...cases.map(cellOf)];
}

export function metricsTable(cases: readonly CaseResult[]): Table {
  const isRandom = cases.some(({ description }) => description.isRandom);
  const r0 = row('R0', cases, (each) => ({ text: each.r0 === null ? 'none' : formatNumber(each.r0) }));
  return {
    title: 'Metrics',
    note: isRandom ? 'Means over replicates, with the 95% interval of each mean.' : undefined,
    columns: columnsOf(cases, isRandom ? 'mean' : 'value'),
    rows: [
      ...(cases.some(({ description }) => description.transitions.some(({ by }) => by.length > 0))
        ? [r0]
        : []),
      ...metricsOf(cases).map(({ name, definition, isProportion }) =>
        row(
          name,
          cases,
          (each) => estimateCell(each.metrics[name], each.replicates, isProportion),
          definition,
        ),
      ),
    ],
  };
}

export function outbreaksTable(all: readonly CaseResult[]): Table | undefined {
  const cases = all.filter(({ outbreaks }) => outbreaks !== undefined);
  if (!cases.some(({ outbreaks }) => outbreaks?.humps === 2)) return undefined;
  const ifTwo =
    (
      cellOf: (outbreaks: Extract<CaseResult['outbreaks'], { humps: 2 }>, each: CaseResult) => Cell,
      otherwise = '',
    ) =>
    (each: CaseResult): Cell =>
      each.outbreaks?.humps === 2 ? cellOf(each.outbreaks, each) : { text: otherwise };
  const withSd = (summary: MetricSummary | undefined, isProportion: boolean): Cell => {
    const cell = estimateCell(summary, 0, isProportion);
    return isProportion || !summary?.sd
      ? cell
      : { ...cell, detail: `${cell.detail}, SD ${formatNumber(summary.sd, 2)}` };
  };
  return {
    title: 'Minor and major outbreaks',
    note: 'Some outbreaks die out early by chance. The means above mix both kinds; the metrics here are for major outbreaks alone.',
    columns: columnsOf(cases, 'mean'),
    rows: [
      row(
        'minor outbreaks',
        cases,
        ifTwo(({ contained }) => estimateCell(contained, 0, true), 'one hump only'),
      ),
      row(
        'major: infections over',
        cases,
        ifTwo(({ threshold }) => ({ text: formatNumber(threshold) })),
      ),
      ...metricsOf(cases).map(({ name, isProportion }) =>
        row(
          name,
          cases,
          ifTwo(({ major }) => withSd(major[name], isProportion)),
        ),
      ),
    ],
  };
}

export function differencesTable(all: readonly CaseResult[]): Table | undefined {
  const cases = all.filter(({ differences }) => differences !== undefined);
  if (cases.length === 0) return undefined;
  const baseline = all.find(({ name }) => name === cases[0].differences?.baseline)?.description.variant;
  const standard = (['infections_averted', 'deaths_averted', 'peak_change'] as const).filter((key) =>
    cases.some(({ differences }) => differences?.[key]),
  );
  const isRandom = all.some(({ description }) => description.isRandom);
  const isRepeat = ({ name }: Metric): boolean =>
    REPEATS.some(
      ([metric, key, sign]) =>
        name === metric &&
        cases.every(
          ({ differences }) => differences?.metrics[name]?.mean === sign * (differences?.[key]?.mean ?? NaN),
        ),
    );
  const changeCell = ({ differences }: CaseResult, { name, isProportion }: Metric): Cell => {
    const change = differences?.metrics[name];
    if (isProportion && change?.sd === 0)
      return { text: ['yes to no', 'none', 'no to yes'][(change.mean ?? 0) + 1] };
    // Infections are defined in every pair, and cases with nothing random make one pair.
    return estimateCell(change, differences?.infections_averted.n ?? 0, isProportion);
  };
  return {
    title: `Differences from ${baseline}`,
    note: isRandom ? 'Taken replicate by replicate, with 95% intervals.' : undefined,
    columns: columnsOf(cases, ''),
    rows: [
      ...standard.map((key) =>
        row(STANDARD_DIFFERENCES[key], cases, ({ differences }) => estimateCell(differences?.[key], 0)),
      ),
      ...metricsOf(cases)
        .filter((metric) => !isRepeat(metric))
        .map((metric) => row(`change in ${metric.name}`, cases, (each) => changeCell(each, metric))),
    ],
  };
}

const TOTALS: Record<string, string> = {
  scale: 'days in force',
  move: 'people moved',
  isolate: 'people isolated',
  trace: 'people quarantined',
  test: 'tests',
};

export function interventionsOf(cases: readonly CaseResult[]): CaseResult['description']['interventions'] {
  return [
    ...new Map(
      cases.flatMap(({ description }) => description.interventions).map((each) => [each.name, each]),
    ).values(),
  ];
}

export function interventionsTable(cases: readonly CaseResult[]): Table | undefined {
  const rows = interventionsOf(cases).flatMap(({ name, type }) =>
    (
      [
        ['total', TOTALS[type]],
        ['positives', 'positive results'],
        ['person_days', type === 'scale' ? 'person-days' : 'person-days lost'],
        ['peak_backlog', 'longest queue'],
      ] as const
    )
      .filter(([part]) => cases.some(({ interventions }) => interventions?.[name]?.[part]))
      .map(([part, text]) =>
        row(`${name}: ${text}`, cases, ({ interventions }) => estimateCell(interventions?.[name]?.[part], 0)),
      ),
  );
  const isRandom = cases.some(({ description }) => description.isRandom);
  const note = isRandom ? 'Means over replicates, with the 95% interval of each mean.' : undefined;
  return rows.length > 0
    ? { title: 'Interventions', note, columns: columnsOf(cases, 'total'), rows }
    : undefined;
}

export function resultTables(cases: readonly CaseResult[]): Table[] {
  return [
    metricsTable(cases),
    outbreaksTable(cases),
    interventionsTable(cases),
    differencesTable(cases),
  ].filter((table) => table !== undefined);
}
