/** The tidy tables that `data` and `fit` write. */
import type { EpochsFit } from '../../fit/epochs/epochs.ts';
import type { Credible, InfectionsFit } from '../../fit/infections/infections.ts';
import type { ModelFit } from '../../fit/model/result.ts';
import type { EventualCount, Nowcast } from '../../fit/nowcast/nowcast.ts';
import type { RatesFit } from '../../fit/rates/rates.ts';
import type { RtFit } from '../../fit/rt.ts';
import type { Study } from '../../fit/study.ts';
import type { EpochsWithCovariates } from '../../fit/epochs/association.ts';
import { csvLine } from '../csv.ts';

type Row = Readonly<Record<string, string | number | boolean | null | undefined>>;

export type CsvFiles = Record<string, Iterable<string>>;

/** The rows of every place under one header. A missing value is an empty cell. */
function* csv<Fit>(
  { places }: Study<Fit>,
  rowsOf: (entry: Study<Fit>['places'][number]) => readonly Row[],
): Generator<string> {
  const all = places.map(rowsOf);
  const columns = [...new Set(all.flatMap((rows) => Object.keys(rows[0] ?? {})))];
  yield csvLine(['place', ...columns]);
  for (const [i, rows] of all.entries()) {
    for (const row of rows) {
      const cells = columns
        .map((column) => row[column] ?? undefined)
        .map((cell) => (typeof cell === 'boolean' ? String(cell) : cell));
      yield csvLine([places[i].data.place, ...cells]);
    }
  }
}

function ends(name: string, interval: readonly number[] | null): Row {
  return { [`${name}_low`]: interval?.[0], [`${name}_high`]: interval?.[1] };
}

export function seriesFiles(study: Study<unknown>): CsvFiles {
  return {
    'series.csv': csv(study, ({ data }) => data.series),
    ...(study.places.some(({ data }) => data.delay) && {
      'delays.csv': csv(study, ({ data }) => data.delay?.days ?? []),
    }),
  };
}

export function epochsFiles(study: Study<EpochsWithCovariates>): CsvFiles {
  const epochRows = ({ epochs }: EpochsFit): Row[] =>
    epochs.map(({ start, end, r0, ci95, effective_r, effective_r_ci95, at_bound, has_dump }) => ({
      start,
      end,
      r0,
      ...ends('r0', ci95),
      effective_r,
      ...ends('effective_r', effective_r_ci95),
      at_bound,
      has_dump,
    }));
  const correlationRows = ({ covariates }: EpochsWithCovariates): Row[] =>
    covariates.flatMap(({ name, lags }) =>
      lags.map(({ ci95, ...rest }) => ({ covariate: name, ...rest, ...ends('r', ci95) })),
    );
  return {
    'epochs.csv': csv(study, ({ fit }) => epochRows(fit)),
    'curve.csv': csv(study, ({ fit }) => fit.curve),
    ...(study.places.some(({ fit }) => fit.covariates.length > 0) && {
      'correlations.csv': csv(study, ({ fit }) => correlationRows(fit)),
    }),
  };
}

export function ratesFiles(study: Study<RatesFit>): CsvFiles {
  const rows = ({ simulation, reported }: RatesFit): Row[] => {
    const byDate = new Map(reported.map((day) => [day.date, day]));
    return simulation.days.flatMap((day) =>
      (['new_cases', 'active'] as const).map((variable) => {
        const [low, lower, median, upper, high] = day[variable];
        return {
          date: day.date,
          variable,
          reported: byDate.get(day.date)?.[variable],
          'q0.025': low,
          'q0.25': lower,
          'q0.5': median,
          'q0.75': upper,
          'q0.975': high,
        };
      }),
    );
  };
  return { 'curve.csv': csv(study, ({ fit }) => rows(fit)) };
}

export function rtFiles(study: Study<RtFit>): CsvFiles {
  return {
    'rt.csv': csv(study, ({ fit }) =>
      fit.windows.map(({ ci95, cases, flags, ...rest }) => ({
        ...rest,
        ...ends('ci95', ci95),
        cases,
        flags: flags.join(' '),
      })),
    ),
  };
}

export function infectionsFiles(study: Study<InfectionsFit>): CsvFiles {
  const cells = (name: string, estimate: Credible | null): Row => ({
    [name]: estimate?.median,
    ...ends(`${name}_ci90`, estimate?.ci90 ?? null),
    ...ends(`${name}_ci95`, estimate?.ci95 ?? null),
  });
  return {
    'infections.csv': csv(study, ({ fit }) =>
      fit.days.map(({ date, r, infections, observed_share }) => ({
        date,
        ...cells('r', r),
        ...cells('infections', infections),
        observed_share,
      })),
    ),
    'curve.csv': csv(study, ({ fit }) => fit.curve),
  };
}

export function nowcastFiles(study: Study<Nowcast>): CsvFiles {
  const row = ({ ci50, ci95, ...rest }: EventualCount): Row => ({
    ...rest,
    ...ends('ci50', ci50),
    ...ends('ci95', ci95),
  });
  return {
    'nowcast.csv': csv(study, ({ fit }) => fit.days.map(row)),
    ...(study.places.some(({ fit }) => fit.replayed?.length) && {
      'scores.csv': csv(study, ({ fit }) => fit.replayed?.map(row) ?? []),
    }),
  };
}

export function modelFiles(study: Study<ModelFit>): CsvFiles {
  const rows = ({ curves }: ModelFit): Row[] =>
    curves.flatMap(({ observes, column, points }) =>
      points.map(({ ci95, ...rest }) => ({ observes, column, ...rest, ...ends('fitted', ci95) })),
    );
  return { 'curve.csv': csv(study, ({ fit }) => rows(fit)) };
}
