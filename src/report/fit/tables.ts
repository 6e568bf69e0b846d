/** The results of fits as tables, for the terminal and the report alike. */
import { formatFixed, formatNumber, formatPercent } from '../../base/format.ts';
import type { Association } from '../../fit/epochs/association.ts';
import type { EpochsFit } from '../../fit/epochs/epochs.ts';
import type { ModelFit } from '../../fit/model/result.ts';
import type { RatesFit } from '../../fit/rates/rates.ts';
import type { RtFit } from '../../fit/rt.ts';
import type { Survey } from '../../fit/survey.ts';
import type { Cell, Table } from '../estimates.ts';
import { countCell, intervalCell, titled, whenText } from './parts.ts';

const LAGS_SHOWN = [28, 14, 7, 0, -14];

export function overviewTable({ overview }: Survey, most = Infinity): Table {
  const hasDeaths = overview.some(({ deaths }) => deaths !== null);
  return {
    title: overview.length > most ? `The first ${most} of ${formatNumber(overview.length)} places` : 'Places',
    columns: ['', overview[0].cases === null ? 'Latest' : 'Cases', ...(hasDeaths ? ['Deaths'] : [])],
    rows: overview
      .slice(0, most)
      .map(({ place, cases, latest, deaths }) => [
        { text: place },
        cases === null ? { text: formatNumber(latest ?? NaN) } : countCell(cases),
        ...(hasDeaths ? [countCell(deaths)] : []),
      ]),
  };
}

export function epochsTable({ place, epochs, r_squared, median_error }: EpochsFit): Table {
  return {
    title: titled('Epochs', place),
    note: `R² ${formatFixed(r_squared, 3)}, median error ${formatPercent(median_error)}. Intervals are 95%.`,
    columns: ['From', 'To', 'R0', 'Effective R', ''],
    rows: epochs.map((epoch) => [
      { text: whenText(epoch.start) },
      { text: whenText(epoch.end) },
      intervalCell(epoch.r0, epoch.ci95, 'set by hand'),
      intervalCell(epoch.effective_r, epoch.effective_r_ci95),
      { text: [epoch.at_bound && 'at bound', epoch.has_dump && 'batch dump'].filter(Boolean).join(', ') },
    ]),
  };
}

export function placesTable(fits: readonly EpochsFit[]): Table {
  return {
    title: 'All places',
    columns: ['', 'Epochs', 'At a bound', 'R²', 'Median error', 'Peak of active cases', 'On'],
    rows: fits.map(({ place, epochs, r_squared, median_error, curve }) => {
      const peak = curve.reduce((a, b) => ((b.observed ?? 0) > (a.observed ?? 0) ? b : a));
      return [
        { text: place },
        countCell(epochs.length),
        countCell(epochs.filter(({ at_bound }) => at_bound).length),
        { text: formatFixed(r_squared, 3) },
        { text: `${formatFixed(100 * median_error, 1)}%` },
        countCell(peak.observed),
        { text: whenText(peak.date) },
      ];
    }),
  };
}

export function associationsTable(
  title: string,
  rows: readonly (readonly [label: string, association: Association])[],
): Table {
  const heading = (lag: number): string =>
    lag === 0 ? 'Same week' : `${Math.abs(lag)} days ${lag > 0 ? 'before' : 'after'}`;
  return {
    title,
    note: 'Correlation of weekly R0 with the covariate before or after it, with 95% intervals. Association is not cause.',
    columns: ['', ...LAGS_SHOWN.map(heading), 'Weeks'],
    rows: rows.map(([label, { lags }]) => {
      const at = (lag: number): Association['lags'][number] | undefined =>
        lags.find(({ lag_days }) => lag_days === lag);
      const cells = LAGS_SHOWN.map(at).map((each) =>
        each ? intervalCell(each.r, each.ci95) : { text: 'n/a' },
      );
      const same = at(0);
      return [
        { text: label },
        ...cells,
        same
          ? { text: String(same.weeks), detail: `worth ${formatFixed(same.effective_weeks, 0)}` }
          : { text: '' },
      ];
    }),
  };
}

export function ratesTable({ place, from, to, beta, gamma, r0, infectious_days }: RatesFit): Table {
  const withError = (value: number, error: number): Cell => ({
    text: formatNumber(value, 6),
    detail: `SE ${formatNumber(error, 3)}`,
  });
  return {
    title: titled('Beta laws of the daily rates', place),
    note: `${whenText(from)} to ${whenText(to)}. The means give R0 = ${formatNumber(r0, 3)} and ${formatNumber(infectious_days, 3)} days of illness.`,
    columns: ['', 'a', 'b', 'Mean', 'Days used', 'Dropped'],
    rows: (
      [
        ['beta', beta],
        ['gamma', gamma],
      ] as const
    ).map(([name, law]) => [
      { text: name },
      withError(law.a, law.se.a),
      withError(law.b, law.se.b),
      { text: formatNumber(law.mean) },
      countCell(law.used),
      countCell(law.dropped),
    ]),
  };
}

export function simulationText({ simulation: { replicates, new_cases } }: RatesFit): string {
  const [low, high, reported] = [...new_cases.range95, new_cases.reported].map((count) =>
    formatFixed(count, 0),
  );
  return `From the state on the first day, 95% of ${formatNumber(replicates)} simulations give ${low} to ${high} new cases; ${reported} were reported.`;
}

export function rtTable({ place, windows, serial_interval: { mean, sd } }: RtFit, most: number): Table {
  const which = windows.length > most ? `The last ${most} of ${formatNumber(windows.length)} windows. ` : '';
  return {
    title: titled('Effective reproduction number', place),
    note: `${which}Serial interval ${formatNumber(mean, 3)} days, SD ${formatNumber(sd, 3)}. Intervals are 95%.`,
    columns: ['From', 'To', 'R', 'Cases', 'Flags'],
    rows: windows
      .slice(-most)
      .map((each) => [
        { text: whenText(each.start) },
        { text: whenText(each.end) },
        intervalCell(each.mean, each.ci95),
        countCell(each.cases),
        { text: each.flags.join(', ') },
      ]),
  };
}

export function parametersTable({
  place,
  parameters,
  likelihood,
  sum_of_squares,
  log_likelihood,
  dispersion,
  r0,
}: ModelFit): Table {
  const facts = [
    likelihood === 'least-squares'
      ? `Least squares, with a sum of squares of ${formatNumber(sum_of_squares, 6)}`
      : `Log likelihood ${formatNumber(log_likelihood, 6)} (${likelihood})`,
    dispersion === null ? '' : `dispersion k = ${formatNumber(dispersion, 3)}`,
    r0 === null ? '' : `R0 = ${formatNumber(r0, 3)}`,
  ];
  return {
    title: titled('Parameters', place),
    note: `${facts.filter(Boolean).join('; ')}.`,
    columns: ['', 'Estimate', '95% interval', 'Started from'],
    rows: Object.entries(parameters).map(([name, { estimate, ci95, start, at_bound }]) => [
      { text: name },
      { text: formatNumber(estimate, 6), detail: at_bound ? 'at bound' : undefined },
      { text: ci95 ? ci95.map((end) => formatNumber(end)).join(' to ') : 'not determined' },
      { text: formatNumber(start, 6) },
    ]),
  };
}
