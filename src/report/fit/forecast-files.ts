/** Forecasts as the quantile files of the hubverse, and their scores. */
import type { WeekAhead } from '../../fit/forecast/backtest.ts';
import type { Forecast } from '../../fit/forecast/forecast.ts';
import type { HubFile } from '../../fit/forecast/hub.ts';
import { csvLine } from '../csv.ts';
import type { CsvFiles } from './files.ts';

export interface HubForecast extends Forecast {
  target: string;
  location: string;
}

const TASK_COLUMNS = ['reference_date', 'target', 'horizon', 'target_end_date', 'location'];

function taskCells({ target, location }: HubForecast, ahead: WeekAhead): (string | number)[] {
  return [ahead.reference_date, target, ahead.horizon, ahead.target_end_date, location];
}

function* quantileLines(fits: readonly HubForecast[], which: 'forecasts' | 'replayed'): Generator<string> {
  yield csvLine([...TASK_COLUMNS, 'output_type', 'output_type_id', 'value']);
  for (const fit of fits)
    for (const ahead of fit[which])
      for (const [i, level] of fit.levels.entries())
        yield csvLine([...taskCells(fit, ahead), 'quantile', level, ahead.quantiles[i]]);
}

function* scoreLines(fits: readonly HubForecast[]): Generator<string> {
  yield csvLine([...TASK_COLUMNS, 'observed', 'median', 'ci95_low', 'ci95_high', 'score', 'baseline_score']);
  for (const fit of fits)
    for (const each of fit.replayed)
      yield csvLine([
        ...taskCells(fit, each),
        each.observed,
        each.median,
        ...each.ci95,
        each.score,
        each.baseline_score,
      ]);
}

/** A negative horizon is a number, and must not be guarded as a formula is. */
function hubLines({ columns, rows }: HubFile): string[] {
  return [columns, ...rows].map((cells) =>
    csvLine(cells.map((cell) => (/^-\d+$/.test(String(cell)) ? Number(cell) : cell))),
  );
}

export function forecastFiles(fits: readonly HubForecast[], isBacktest: boolean, hub?: HubFile): CsvFiles {
  return {
    'forecast.csv': hub ? hubLines(hub) : quantileLines(fits, 'forecasts'),
    ...(isBacktest && { 'backtest.csv': quantileLines(fits, 'replayed'), 'scores.csv': scoreLines(fits) }),
  };
}
