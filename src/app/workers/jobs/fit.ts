/** From files of cases to a fit and its report. Each stage is sent as soon as it is there. */
import { parseOptions } from '../../../base/options.ts';
import { InputError, type Problem, reworded, type Wording, refuse } from '../../../base/problem.ts';
import { columnNames } from '../../../data/series/columns.ts';
import { type CovariateSource, covariatesOf } from '../../../data/series/covariates.ts';
import type { Dataset } from '../../../data/series/dataset.ts';
import { nameFrom } from '../../../data/series/groups.ts';
import { READ_OPTIONS } from '../../../data/series/options.ts';
import { FIT_OPTIONS, type When } from '../../../fit/options.ts';
import type { Study } from '../../../fit/study.ts';
import type { EpochsWithCovariates } from '../../../fit/epochs/association.ts';
import { survey } from '../../../fit/survey.ts';
import { endingAt } from '../../../fit/window.ts';
import { dataPage } from '../../../report/fit/data-page.ts';
import { seriesFiles } from '../../../report/fit/files.ts';
import { problemsOf } from '../../../report/fit/parts.ts';
import { type Timeline, timelinesIn } from '../../../report/charts/timeline.ts';
import { offscreenDocument } from '../../../report/offscreen.ts';
import { type Channel, giveWay, problemOf } from '../serve.ts';
import { datasetOf } from './datasets.ts';
import { type FitRequest, fitWith } from './fit-methods.ts';
import type { Fitted } from './fitted.ts';

export interface FitReply {
  readonly places: readonly string[];
  /** Whether one must be chosen, as the files hold no total of their own. */
  readonly needsPlace: boolean;
  readonly notes: Study<unknown>['files'];
  /** The columns of each file, of cases or of covariates. */
  readonly columns: Readonly<Record<string, readonly string[]>>;
  readonly warnings: readonly Problem[];
  /** Why there is no fit. The page is then about the data alone. */
  readonly obstacle?: Problem;
  readonly epochs?: EpochsWithCovariates;
  readonly scenario?: string;
  /** Those of the warnings that are about the fit, and not about reading. */
  readonly fitWarnings?: readonly Problem[];
  /** The last date that was fitted, or without dates the scenario's day for it. */
  readonly dataEnd?: When;
  readonly page?: string;
  readonly timelines?: readonly Timeline[];
  readonly tables?: Readonly<Record<string, Blob>>;
}

/** The report waits until the user has stopped adjusting the fit. */
const QUIET_MILLISECONDS = 250;

const asControl: Wording = (key, value) => {
  if (key === 'role') return 'the names of the files or of their columns';
  if (key === 'cases') return '“Variant”';
  const { label = key } = FIT_OPTIONS.find((each) => each.key === key) ?? {};
  return `“${label}${value === undefined ? '' : `: ${value}`}”`;
};
const inPageWords = (problem: Problem): Problem => reworded(problem, asControl);

/** With the larger units too, such as a country that the file gives only by its provinces. */
function placesIn({ tables }: Dataset): string[] {
  const names = tables.flatMap(({ groups, placeKeys }) =>
    groups.flatMap(({ labels }) =>
      Array.from({ length: Math.max(1, placeKeys) }, (_, key) => nameFrom(labels, key, placeKeys)),
    ),
  );
  return [...new Set(names)].filter(Boolean);
}

function dataEndOf({ found, epochs }: Fitted): When {
  const days = epochs?.curve ?? found.places[0].data.series;
  const [first, last] = [days[0].date, days[days.length - 1].date];
  return epochs && typeof first === 'number' ? days.length - 1 : last;
}

export function fitData(request: FitRequest, channel: Channel<FitReply>): Promise<void> {
  return fitInStages(request, channel).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(inPageWords(error.problem)) : error;
  });
}

async function fitInStages(request: FitRequest, { emit, signal }: Channel<FitReply>): Promise<void> {
  const { settings, files } = request;
  const { fields } = settings;
  const dataset = await datasetOf(files, settings.cases, parseOptions(READ_OPTIONS, fields));
  const columns = Object.fromEntries(
    dataset
      .files()
      .map(({ file }) => [file, columnNames(dataset.tables.filter((table) => table.file === file))]),
  );
  const warnings: Problem[] = [];
  const sources: CovariateSource[] = [];
  for (const { file, column } of settings.method === 'epochs' ? settings.covariates : []) {
    try {
      const own = await datasetOf(files, [file], {});
      columns[file] = columnNames(own.tables);
      const source = { dataset: own, columns: column === undefined ? undefined : [column] };
      // One that cannot be used is found by itself, and leaves the others in place.
      covariatesOf([source]);
      sources.push(source);
      if (!settings.cases.includes(file)) warnings.push(...own.warnings.map(inPageWords));
    } catch (error) {
      const fix = 'Add a column under Covariates, or remove the file there.';
      warnings.push({ ...inPageWords(problemOf(error)), fix });
    }
  }
  const warn = (problem: Problem): void => void warnings.push(inPageWords(problem));
  const reading = {
    places: placesIn(dataset),
    needsPlace: dataset.needsPlace(),
    notes: dataset.files(),
    columns,
    warnings,
  };
  const window = {
    places: fields.place === undefined ? [] : [fields.place],
    from: fields.from,
    to: fields.to,
    wording: asControl,
  };
  let fitted: Fitted;
  let reply: FitReply;
  try {
    if (reading.needsPlace && fields.place === undefined)
      refuse(`the data hold ${dataset.places().length} places`, 'Choose one under “Place”.');
    fitted = await fitWith(request, dataset, covariatesOf(sources), window, warn);
    const { found, epochs } = fitted;
    const [{ fit }] = found.places;
    reply = {
      ...reading,
      warnings: [...warnings, ...problemsOf(found)],
      epochs,
      scenario: fit?.scenario,
      fitWarnings: fit?.warnings,
      dataEnd: dataEndOf(fitted),
    };
    emit(reply);
    await giveWay(signal, epochs ? QUIET_MILLISECONDS : 0);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reply = { ...reading, obstacle: inPageWords(error.problem) };
    emit(reply);
    await giveWay(signal);
    try {
      const found = survey(endingAt(dataset, window.to), window);
      reply = { ...reply, warnings: [...warnings, ...found.warnings] };
      fitted = { found, page: (document) => dataPage(found, document) };
    } catch (second) {
      // The data cannot be shown either, for the reason already given.
      if (second instanceof InputError) return;
      throw second;
    }
  }
  const tables = Object.entries({ ...fitted.tables, ...seriesFiles(fitted.found) });
  const document = offscreenDocument();
  emit({
    ...reply,
    page: fitted.page(document),
    timelines: timelinesIn(document),
    tables: Object.fromEntries(tables.map(([name, lines]) => [name, new Blob([[...lines].join('')])])),
  });
}
