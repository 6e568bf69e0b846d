/** The content of the result files. It is the same bytes for the same scenario, seed and version. */
import { formatDate, parseDate } from '../../base/dates.ts';
import type { CaseDescription, CaseSummary, Result, Summary } from '../../ensemble/result.ts';
import { csvLine } from '../csv.ts';

/** Maps make a report large, so only the first few cases get them. */
export const MOST_CASES_MAPPED = 6;

const SUMMARY_FIELDS = [
  'name',
  'parameters',
  'replicates',
  'r0',
  'metrics',
  'theory',
  'outbreaks',
  'interventions',
  'horizons',
  'transmission',
  'differences',
] as const;

export function summaryJson({ title, cases, economics }: Result): string {
  const summary: Summary = {
    version: 1,
    title,
    cases: cases.map(
      (each) =>
        Object.fromEntries(SUMMARY_FIELDS.map((field) => [field, each[field]])) as unknown as CaseSummary,
    ),
    economics,
  };
  return `${JSON.stringify(summary, null, 2)}\n`;
}

/** The columns that say when: the day, and the date if any case has a calendar. */
export function timeColumns({ cases }: Result): {
  names: string[];
  cells: (description: CaseDescription, day: number) => (string | number)[];
} {
  if (cases.every(({ description }) => description.start === undefined))
    return { names: ['day'], cells: (_, day) => [day] };
  return {
    names: ['day', 'date'],
    cells: ({ start }, day) => [
      day,
      start === undefined ? '' : formatDate((parseDate(start) ?? 0) + Math.floor(day)),
    ],
  };
}

function* trajectoriesCsv(result: Result): Generator<string> {
  const time = timeColumns(result);
  const levels = Object.keys(Object.values(result.cases[0].daily)[0].quantiles);
  yield csvLine([
    'case',
    ...time.names,
    'variable',
    'mean',
    'ci95_low',
    'ci95_high',
    ...levels.map((level) => `q${level}`),
  ]);
  for (const { name, daily, description } of result.cases) {
    for (let day = 0; day <= description.days; day++) {
      const when = time.cells(description, day);
      for (const [variable, { mean, ci95_low: low, ci95_high: high, quantiles }] of Object.entries(daily)) {
        const values = [mean, low, high, ...levels.map((level) => quantiles[level])];
        yield csvLine([name, ...when, variable, ...values.map((series) => trimmed(series[day]))]);
      }
    }
  }
}

function* replicatesCsv({ cases }: Result): Generator<string> {
  const columns = [...new Set(cases.flatMap(({ values }) => Object.keys(values)))];
  yield csvLine(['case', 'replicate', ...columns]);
  for (const { name, replicates, values } of cases) {
    for (let i = 0; i < replicates; i++)
      yield csvLine([name, i + 1, ...columns.map((column) => values[column]?.[i])]);
  }
}

/** Drops the noise in the last digits, as in 12.600000000000001. */
export function trimmed(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(13));
}

/** The mean of each compartment and further variable in each stratum. A crossed population has a column for each dimension. */
function* strataCsv(result: Result): Generator<string> {
  const time = timeColumns(result);
  const layouts = result.cases.flatMap(({ strata }) => strata ?? []);
  const hasLabels = layouts.some(({ positions, dimensions }) => !positions && !dimensions);
  const dimensionNames = [
    ...new Set(layouts.flatMap(({ dimensions = [] }) => dimensions.map(({ name }) => name))),
  ];
  const positionNames = ['row', 'column', 'x', 'y'].slice(
    0,
    Math.max(...layouts.map(({ positions }) => positions?.[0].length ?? 0)),
  );
  yield csvLine([
    'case',
    ...time.names,
    ...(hasLabels ? ['stratum'] : []),
    ...dimensionNames,
    ...positionNames,
    'variable',
    'mean',
    'ci95_low',
    'ci95_high',
  ]);
  for (const { name, strata, description } of result.cases) {
    if (!strata) continue;
    const { days, sizes, labels, positions, dimensions = [], variables = {} } = strata;
    const { compartments } = description;
    const labelIn = (wanted: string, stratum: number): string => {
      const d = dimensions.findIndex((dimension) => dimension.name === wanted);
      const stride = dimensions.slice(d + 1).reduce((n, later) => n * later.labels.length, 1);
      return d < 0 ? '' : dimensions[d].labels[Math.floor(stratum / stride) % dimensions[d].labels.length];
    };
    for (const [snapshot, day] of days.entries()) {
      const when = time.cells(description, day);
      const rows = [
        ...compartments.map(
          (compartment, c) => [compartment.name, strata, snapshot * compartments.length + c] as const,
        ),
        ...Object.entries(variables).map(([variable, values]) => [variable, values, snapshot] as const),
      ];
      for (let s = 0; s < sizes.length; s++) {
        const where = [
          ...(hasLabels ? [labels[s]] : []),
          ...dimensionNames.map((dimension) => labelIn(dimension, s)),
          ...positionNames.map((_, i) => trimmed(positions?.[s][i] ?? NaN)),
        ];
        for (const [variable, { mean: means, half_width: halfWidths }, row] of rows) {
          const [mean, halfWidth] = [means, halfWidths].map((values) => values[row * sizes.length + s]);
          const values = [mean, Math.max(mean < 0 ? -Infinity : 0, mean - halfWidth), mean + halfWidth];
          yield csvLine([name, ...when, ...where, variable, ...values.map(trimmed)]);
        }
      }
    }
  }
}

function* treeCsv(result: Result): Generator<string> {
  const time = timeColumns(result);
  yield csvLine([
    'case',
    'replicate',
    ...time.names,
    'person',
    'infector',
    'transition',
    'generation',
    'offspring',
  ]);
  for (const { name, trees, description } of result.cases) {
    for (const [replicate, tree] of trees.entries()) {
      for (const { day, person, infector, transition, generation, offspring } of tree ?? []) {
        const when = time.cells(description, day);
        yield csvLine([name, replicate + 1, ...when, person, infector, transition, generation, offspring]);
      }
    }
  }
}

export const RESULT_FILES = {
  'summary.json': (result: Result) => [summaryJson(result)],
  'trajectories.csv': trajectoriesCsv,
  'replicates.csv': replicatesCsv,
  'strata.csv': strataCsv,
  'tree.csv': treeCsv,
};
