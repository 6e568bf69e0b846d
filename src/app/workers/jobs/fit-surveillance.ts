/** The methods for data that are still coming in: R by date of infection, nowcasts and forecasts. */
import { parseOptions, type Texts } from '../../../base/options.ts';
import { roleOfName } from '../../../data/series/columns.ts';
import type { Dataset } from '../../../data/series/dataset.ts';
import { forecastStudy } from '../../../fit/forecast/places.ts';
import { fitInfections } from '../../../fit/infections/infections.ts';
import { nowcast } from '../../../fit/nowcast/nowcast.ts';
import { FORECAST_OPTIONS, INFECTIONS_OPTIONS, NOWCAST_OPTIONS } from '../../../fit/options.ts';
import { study, type StudyOptions } from '../../../fit/study.ts';
import { infectionsFiles, nowcastFiles } from '../../../report/fit/files.ts';
import { forecastFiles } from '../../../report/fit/forecast-files.ts';
import { forecastPage } from '../../../report/fit/forecast-page.ts';
import { infectionsPage } from '../../../report/fit/infections-page.ts';
import { nowcastPage } from '../../../report/fit/nowcast-page.ts';
import type { Fitted } from './fitted.ts';

export function infections(dataset: Dataset, window: StudyOptions, texts: Texts): Fitted {
  const options = parseOptions(INFECTIONS_OPTIONS, texts);
  const found = study(dataset, window, (series, place) => fitInfections(dataset, series, options, place));
  return { found, tables: infectionsFiles(found), page: (document) => infectionsPage(found, document) };
}

export function nowcasts(dataset: Dataset, window: StudyOptions, texts: Texts): Fitted {
  const options = parseOptions(NOWCAST_OPTIONS, texts);
  const found = study(dataset, window, (series) => nowcast(series, options));
  return { found, tables: nowcastFiles(found), page: (document) => nowcastPage(found, document) };
}

export function forecasts(dataset: Dataset, window: StudyOptions, texts: Texts): Fitted {
  const options = parseOptions(FORECAST_OPTIONS, texts);
  const found = forecastStudy(dataset, window, options);
  const named = found.places.map(({ fit }) => ({
    target: `wk ${fit.measure === 'sum' ? 'inc' : 'mean'} ${roleOfName(fit.column) ?? fit.column}`,
    location: fit.place || 'total',
    ...fit,
  }));
  return {
    found,
    tables: forecastFiles(named, options.backtest ?? false),
    page: (document) => forecastPage(found, undefined, document),
  };
}
