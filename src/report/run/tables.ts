/** The tables of a result, shared by the terminal, the report and the app. */
import { formatNumber, listOf } from '../../base/format.ts';
import type {
  CaseResult,
  InterventionSummary,
  MetricSummary,
  Result,
  Shares,
} from '../../ensemble/result.ts';
import { type Cell, estimateCell, type Table } from '../estimates.ts';
import {
  heading,
  inPoints,
  isPercentage,
  type Measure,
  outcomeCell,
  percentOf,
  sharesText,
} from '../outcomes.ts';
import { economicsTables } from './economics.ts';
import { hasInfection, isStochastic, labelOf, metricsOf, midSentence, peopleUnit } from './words.ts';

/** A row of figures before they are put in cells. */
interface Row {
  readonly label: Cell;
  readonly measure: Pick<Measure, 'unit' | 'better' | 'isProportion'>;
  readonly summaryOf: (each: CaseResult) => MetricSummary | undefined;
  readonly sharesOf?: (each: CaseResult) => Shares | undefined;
}

/** Each with its key in `shares`, the default metric whose change it equals, and the sign that relates the two. */
const STANDARD_DIFFERENCES = [
  ['infections_averted', 'Infections averted', 'infections', 'infections', -1],
  ['deaths_averted', 'Deaths averted', 'deaths', 'deaths', -1],
  ['peak_change', 'Change in peak number infected', 'peak', 'peak_infected', 1],
] as const;

const TOTALS: Record<string, string> = {
  scale: 'days in force',
  move: 'people moved',
  isolate: 'people isolated',
  trace: 'people quarantined',
  test: 'tests',
};

const RANGE = 'Medians, and the range of 95% of replicates.';

const isSampled = (cases: readonly CaseResult[]): boolean =>
  cases.some(({ description, replicates }) => description.isRandom && replicates > 1);

function columnsOf(cases: readonly CaseResult[], alone: string): string[] {
  return ['', ...cases.map(({ name }) => (name === 'default' ? alone : name))];
}

function metricRows(cases: readonly CaseResult[]): Row[] {
  return metricsOf(cases).map((measure) => ({
    label: { text: heading(measure), key: measure.name, detail: measure.definition },
    measure,
    summaryOf: ({ metrics }) => metrics[measure.name],
  }));
}

function differenceRows(all: readonly CaseResult[]): Row[] {
  const compared = all.flatMap(({ differences }) => differences ?? []);
  const spreads = all.some(hasInfection);
  const standard = STANDARD_DIFFERENCES.filter(
    ([key]) => compared.some((each) => each[key]) && (spreads || key === 'deaths_averted'),
  );
  const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.abs(a);
  const isRepeat = ({ name }: Measure): boolean =>
    standard.some(
      ([key, , , metric, sign]) =>
        name === metric &&
        compared.every((each) => isClose(each.metrics[name]?.mean ?? NaN, sign * (each[key]?.mean ?? NaN))),
    );
  return [
    ...standard.map(([key, text, shares]): Row => ({
      label: { text, key: text.toLowerCase() },
      measure: { unit: peopleUnit(all), better: 'lower' },
      summaryOf: ({ differences }) => differences?.[key],
      sharesOf: ({ differences }) => differences?.shares[shares],
    })),
    ...metricsOf(all)
      .filter((measure) => compared.length > 0 && !isRepeat(measure))
      .map((measure): Row => ({
        label: { text: `Change in ${midSentence(heading(measure))}`, key: `change in ${measure.name}` },
        measure,
        summaryOf: ({ differences }) => differences?.metrics[measure.name],
        sharesOf: ({ differences }) => differences?.shares.metrics[measure.name],
      })),
  ];
}

export function interventionsOf(cases: readonly CaseResult[]): CaseResult['description']['interventions'] {
  return [
    ...new Map(
      cases.flatMap(({ description }) => description.interventions).map((each) => [each.name, each]),
    ).values(),
  ];
}

function interventionRows(cases: readonly CaseResult[]): Row[] {
  return interventionsOf(cases).flatMap(({ name, type }) => {
    const row = (part: keyof InterventionSummary, text: string, unit?: string): Row => ({
      label: { text: `${name}: ${text}` },
      measure: { unit },
      summaryOf: ({ interventions }) => interventions?.[name]?.[part],
    });
    const isUnmet = cases.some(({ interventions }) => interventions?.[name]?.unmet?.mean);
    const rowIfAny = (part: keyof InterventionSummary, text: string): Row[] =>
      cases.some(({ interventions }) => interventions?.[name]?.[part]) ? [row(part, text)] : [];
    return [
      row('total', TOTALS[type], type === 'scale' || type === 'test' ? undefined : peopleUnit(cases)),
      ...rowIfAny('positives', 'positive results'),
      ...rowIfAny('person_days', type === 'scale' ? 'person-days' : 'person-days lost'),
      ...rowIfAny('peak_backlog', 'longest queue'),
      ...(isUnmet ? [row('unmet', 'not moved, as nobody was left', peopleUnit(cases))] : []),
    ];
  });
}

function outcomeCells(rows: readonly Row[], cases: readonly CaseResult[]): Cell[][] {
  return rows.map(({ label, measure, summaryOf }) => [
    label,
    ...cases.map((each) => outcomeCell(summaryOf(each), each.replicates, measure)),
  ]);
}

export function metricsTable(cases: readonly CaseResult[]): Table {
  const isDrawn = cases.some(({ values }) =>
    Object.keys(values).some((key) => key.startsWith('parameters.')),
  );
  const r0 = [
    { text: 'R0', detail: isDrawn ? 'at the means of the parameters' : undefined },
    ...cases.map((each) => ({ text: each.r0 === null ? 'none' : formatNumber(each.r0) })),
  ];
  const spreads = cases.some(hasInfection);
  const caveats = cases
    .flatMap(({ theory }) => theory?.caveat?.split(/(?<=\.) (?=[A-Z])/) ?? [])
    .filter((text) => text.includes('R0'));
  return {
    title: 'Outcomes',
    note: [...(isSampled(cases) ? [RANGE] : []), ...new Set(spreads ? caveats : [])].join(' ') || undefined,
    columns: columnsOf(cases, isSampled(cases) ? 'median' : 'value'),
    rows: [
      ...(spreads && cases.some((each) => each.r0 !== null) ? [r0] : []),
      ...outcomeCells(metricRows(cases), cases),
    ],
  };
}

/** Infections are defined in every pair, and cases with nothing random make one pair. */
const pairsIn = ({ differences }: CaseResult): number => differences?.infections_averted.n ?? 0;

function changeCell({ measure, summaryOf, sharesOf }: Row, each: CaseResult): Cell {
  const [change, shares] = [summaryOf(each), sharesOf?.(each)];
  if (!change?.n || !shares) return outcomeCell(change, 0);
  if (measure.isProportion && pairsIn(each) === 1)
    return { text: ['yes to no', 'none', 'no to yes'][(change.mean ?? 0) + 1] };
  const { text, detail } = measure.isProportion
    ? {
        text: `${formatNumber(Number((100 * (change.mean ?? 0)).toFixed(1)), 2)} points`,
        detail: `no to yes in ${percentOf(shares.higher)}, yes to no in ${percentOf(shares.lower)}`,
      }
    : outcomeCell(change, pairsIn(each), measure);
  const hasShares = pairsIn(each) > 1 && !measure.isProportion;
  const isPoints = isPercentage(measure) && !measure.isProportion;
  const range = isPoints ? detail?.replaceAll('%', '') : detail;
  return {
    text: isPoints ? inPoints(text) : text,
    detail: [range, hasShares && sharesText(shares, measure.better)].filter(Boolean).join(', '),
  };
}

export function differencesTable(all: readonly CaseResult[]): Table | undefined {
  const cases = all.filter(({ differences }) => differences !== undefined);
  if (cases.length === 0) return undefined;
  const baseline = all.find(({ name }) => name === cases[0].differences?.baseline)?.description.variant;
  const luck = all.some(({ description }) => isStochastic(description))
    ? ' A pair shares its draws, but not all of its luck.'
    : '';
  return {
    title: `Differences from ${baseline}`,
    note: isSampled(all) ? `Medians, and the range of 95% of paired replicates.${luck}` : undefined,
    columns: columnsOf(cases, ''),
    rows: differenceRows(all).map((row) => [row.label, ...cases.map((each) => changeCell(row, each))]),
  };
}

export function interventionsTable(cases: readonly CaseResult[]): Table | undefined {
  const rows = outcomeCells(interventionRows(cases), cases);
  const note = isSampled(cases) ? RANGE : undefined;
  return rows.length > 0
    ? { title: 'Interventions', note, columns: columnsOf(cases, 'total'), rows }
    : undefined;
}

export function meansTable(cases: readonly CaseResult[]): Table | undefined {
  if (!isSampled(cases)) return undefined;
  const cellsOf = (rows: readonly Row[], countOf: (each: CaseResult) => number): Cell[][] =>
    rows.map(({ label, measure, summaryOf }) => [
      { ...label, detail: undefined },
      ...cases.map((each) => meanCell(summaryOf(each), countOf(each), measure)),
    ]);
  const changes = differenceRows(cases).map((row) =>
    row.measure.isProportion ? { ...row, measure: { unit: 'share' } } : row,
  );
  return {
    title: 'Means and their precision',
    note: 'Brackets hold the 95% interval of the mean. More replicates narrow it, and it is no range of outcomes.',
    columns: columnsOf(cases, 'mean'),
    rows: [
      ...cellsOf([...metricRows(cases), ...interventionRows(cases)], ({ replicates }) => replicates),
      ...cellsOf(changes, pairsIn),
    ],
  };
}

function meanCell(summary: MetricSummary | undefined, replicates: number, measure: Row['measure']): Cell {
  if (measure.unit !== 'share' || measure.isProportion || !summary)
    return estimateCell(summary, replicates, measure.isProportion);
  // With no SD, a share of 0 or 1 is not taken for a condition.
  return estimateCell({ ...summary, sd: null }, replicates, true);
}

/** Why some outbreaks stay small, to follow those words. */
export function whyMinor(cases: readonly CaseResult[]): string {
  const drawn = cases.flatMap(({ contrast, description }) => {
    const { name, minor, major } = contrast?.parameter ?? {};
    if (name === undefined || minor === undefined || major === undefined) return [];
    return `a ${minor < major ? 'low' : 'high'} ${midSentence(labelOf(description, name).label)}`;
  });
  const values = listOf([...new Set(drawn)], 'or');
  if (cases.some(({ description }) => isStochastic(description)))
    return values ? `by chance, and more often after drawing ${values}` : 'by chance';
  return `because of the values drawn${values && `, above all ${values}`}`;
}

export function outbreaksTable(all: readonly CaseResult[]): Table | undefined {
  const cases = all.filter(({ outbreaks }) => outbreaks !== undefined);
  const split = cases.filter(({ outbreaks }) => outbreaks?.humps === 2);
  if (split.length === 0) return undefined;
  const row = (
    label: Cell,
    cellOf: (outbreaks: Extract<CaseResult['outbreaks'], { humps: 2 }>) => Cell,
    otherwise = '',
  ): Cell[] => [
    label,
    ...cases.map(({ outbreaks }) => (outbreaks?.humps === 2 ? cellOf(outbreaks) : { text: otherwise })),
  ];
  const withSd = (summary: MetricSummary | undefined, measure: Measure): Cell => {
    const cell = meanCell(summary, 0, measure);
    if (measure.isProportion || !summary?.sd || !cell.detail) return cell;
    const sd = formatNumber((measure.unit === 'share' ? 100 : 1) * summary.sd, 2);
    return { ...cell, detail: `${cell.detail}, SD ${sd}` };
  };
  return {
    title: 'Minor and major outbreaks',
    note: `Some outbreaks stay small ${whyMinor(split)}. These are means over major outbreaks alone, with the 95% interval of each mean.`,
    columns: columnsOf(cases, 'mean'),
    rows: [
      row(
        { text: 'Minor outbreaks', key: 'minor outbreaks' },
        ({ contained }) => estimateCell(contained, 0, true),
        'one hump only',
      ),
      row({ text: 'Major: infections over', key: 'major: infections over' }, ({ threshold }) => ({
        text: formatNumber(threshold),
      })),
      ...metricsOf(cases).map((measure) =>
        row({ text: heading(measure), key: measure.name }, ({ major }) =>
          withSd(major[measure.name], measure),
        ),
      ),
    ],
  };
}

/** All but the means, which a reader should not meet last. */
export function resultTables(cases: readonly CaseResult[], economics: Result['economics']): Table[] {
  return [
    metricsTable(cases),
    differencesTable(cases),
    ...economicsTables(cases, economics),
    interventionsTable(cases),
    outbreaksTable(cases),
  ].filter((table) => table !== undefined);
}
