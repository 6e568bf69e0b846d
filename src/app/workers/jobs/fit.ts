/** From files of cases to a fit and its report. Each stage is sent as soon as it is there. */
import { parseOptions } from '../../../base/options.ts';
import { InputError, type Problem, reworded, type Wording, refuse } from '../../../base/problem.ts';
import { columnNames } from '../../../data/series/columns.ts';
import { type Covariate, covariatesOf } from '../../../data/series/covariates.ts';
import { READ_OPTIONS } from '../../../data/series/options.ts';
import { FIT_OPTIONS } from '../../../fit/options.ts';
import type { Study } from '../../../fit/study.ts';
import type { EpochsWithCovariates } from '../../../fit/epochs/association.ts';
import { survey } from '../../../fit/survey.ts';
import { endingAt } from '../../../fit/window.ts';
import { dataPage } from '../../../report/fit/data-page.ts';
import { seriesFiles } from '../../../report/fit/files.ts';
import { problemsOf } from '../../../report/fit/parts.ts';
import { offscreenDocument } from '../../../report/offscreen.ts';
import { type Channel, giveWay, problemOf } from '../serve.ts';
import { datasetOf } from './datasets.ts';
import { type FitRequest, type Fitted, fitWith } from './fit-methods.ts';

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
  readonly page?: string;
  readonly tables?: Readonly<Record<string, Blob>>;
}

/** The report waits until the user has stopped adjusting the fit. */
const QUIET_MILLISECONDS = 250;

const asControl: Wording = (key, value) => {
  if (key === 'role') return 'the names of the files or of their columns';
  const { label = key } = FIT_OPTIONS.find((each) => each.key === key) ?? {};
  return `“${label}${value === undefined ? '' : `: ${value}`}”`;
};
const inPageWords = (problem: Problem): Problem => reworded(problem, asControl);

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
  const covariates: Covariate[] = [];
  try {
    const sources = [];
    for (const { file, column } of settings.method === 'epochs' ? settings.covariates : []) {
      const own = await datasetOf(files, [file], {});
      columns[file] = columnNames(own.tables);
      if (!settings.cases.includes(file)) warnings.push(...own.warnings.map(inPageWords));
      sources.push({ dataset: own, columns: column === undefined ? undefined : [column] });
    }
    covariates.push(...covariatesOf(sources));
  } catch (error) {
    warnings.push({
      ...inPageWords(problemOf(error)),
      fix: 'Add a column under Covariates, or remove the file there.',
    });
  }
  const reading = {
    places: dataset.places(),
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
      refuse(`the data hold ${reading.places.length} places`, 'Choose one under “Place”.');
    fitted = await fitWith(request, endingAt(dataset, window.to).asCounts(), covariates, window);
    const { found, epochs } = fitted;
    reply = {
      ...reading,
      warnings: [...warnings, ...problemsOf(found)],
      epochs,
      scenario: found.places[0].fit?.scenario,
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
  emit({
    ...reply,
    page: fitted.page(offscreenDocument()),
    tables: Object.fromEntries(tables.map(([name, lines]) => [name, new Blob([[...lines].join('')])])),
  });
}
