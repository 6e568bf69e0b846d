/** From files of cases to a fit and its report. Each stage is sent as soon as it is there. */
import { InputError, type Problem } from '../../../base/problem.ts';
import { columnNames } from '../../../data/series/columns.ts';
import { type Covariate, covariatesOf } from '../../../data/series/covariates.ts';
import { type Dataset, readDataset, type Series } from '../../../data/series/dataset.ts';
import type { DataFile, ReadOptions } from '../../../data/series/options.ts';
import { readPopulations } from '../../../data/series/population.ts';
import { orderOf } from '../../../ensemble/order.ts';
import { planScenario } from '../../../ensemble/plan.ts';
import type { ActiveRule } from '../../../fit/epochs/active.ts';
import { fitEpochs } from '../../../fit/epochs/epochs.ts';
import type { Likelihood } from '../../../fit/model/likelihood.ts';
import { fitPlan, seriesObserved } from '../../../fit/model/model.ts';
import { fitRates } from '../../../fit/rates/rates.ts';
import type { Estimator } from '../../../fit/rates/laws.ts';
import { fitRt } from '../../../fit/rt.ts';
import { study, type Study } from '../../../fit/study.ts';
import { type EpochsWithCovariates, withCovariates } from '../../../fit/epochs/association.ts';
import { survey } from '../../../fit/survey.ts';
import { refuse } from '../../../fit/window.ts';
import { dataPage } from '../../../report/fit/data-page.ts';
import { epochsPage } from '../../../report/fit/epochs-page.ts';
import {
  type CsvFiles,
  epochsFiles,
  modelFiles,
  ratesFiles,
  rtFiles,
  seriesFiles,
} from '../../../report/fit/files.ts';
import { modelPage } from '../../../report/fit/model-page.ts';
import { problemsOf } from '../../../report/fit/parts.ts';
import { ratesPage } from '../../../report/fit/rates-page.ts';
import { rtPage } from '../../../report/fit/rt-page.ts';
import { offscreenDocument } from '../../../report/offscreen.ts';
import type { FitSettings } from '../../state/saved.ts';
import type { Files } from '../../state/shelf.ts';
import { bytesOf, hostOf } from '../host.ts';
import { type Channel, giveWay, problemOf } from '../serve.ts';

export interface FitRequest {
  readonly settings: FitSettings;
  readonly files: Files;
  /** The open scenario, for a fit of its parameters. */
  readonly text: string;
}

export interface FitReply {
  readonly places: readonly string[];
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

interface Fitted {
  readonly found: Study<{ warnings: Problem[]; scenario?: string } | undefined>;
  readonly epochs?: EpochsWithCovariates;
  readonly page: (document: Document) => string;
  readonly tables?: CsvFiles;
}

const READ_OPTIONS = [
  'column',
  'counts',
  'dateColumn',
  'placeColumn',
  'deathsColumn',
  'recoveredColumn',
  'dateOrder',
  'weeks',
  'decimal',
  'missing',
  'encoding',
  'sheet',
  'start',
];
/** The report waits until the user has stopped adjusting the fit. */
const QUIET_MILLISECONDS = 250;
const MOST_DATASETS = 8;
const datasets = new Map<string, Dataset>();

async function dataFile(files: Files, name: string): Promise<DataFile> {
  return { name, content: await bytesOf(files, name) };
}

/** Reading takes longer than fitting, so recent files are kept as read. */
async function datasetOf(files: Files, names: readonly string[], options: ReadOptions): Promise<Dataset> {
  const key = JSON.stringify([
    names.map((name) => [name, files[name]?.size, files[name]?.lastModified]),
    options,
  ]);
  const dataset =
    datasets.get(key) ??
    (await readDataset(await Promise.all(names.map((name) => dataFile(files, name))), options));
  datasets.delete(key);
  datasets.set(key, dataset);
  if (datasets.size > MOST_DATASETS) datasets.delete([...datasets.keys()][0]);
  return dataset;
}

export async function fitData(request: FitRequest, { emit, signal }: Channel<FitReply>): Promise<void> {
  const { settings, files } = request;
  const { fields } = settings;
  const dataset = await datasetOf(
    files,
    settings.cases,
    Object.fromEntries(READ_OPTIONS.map((key) => [key, fields[key]])),
  );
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
      sources.push({ dataset: own, columns: column === undefined ? undefined : [column] });
    }
    covariates.push(...covariatesOf(sources));
  } catch (error) {
    warnings.push({ ...problemOf(error), fix: 'Add a column under Covariates, or remove the file there.' });
  }
  const reading = {
    places: dataset.needsPlace() ? dataset.places() : [],
    notes: dataset.files(),
    columns,
    warnings,
  };
  const window = {
    places: fields.place === undefined ? [] : [fields.place],
    from: fields.from,
    to: fields.to,
  };
  let fitted: Fitted;
  let reply: FitReply;
  try {
    if (reading.places.length > 0 && fields.place === undefined)
      refuse(`the data hold ${reading.places.length} places`, 'Choose one under --place.');
    fitted = await fitWith(request, dataset, covariates, window);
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
    reply = { ...reading, obstacle: error.problem };
    emit(reply);
    await giveWay(signal);
    try {
      const found = survey(dataset, window);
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

async function fitWith(
  { settings: { method, fields, populations, byHand }, files, text }: FitRequest,
  dataset: Dataset,
  covariates: readonly Covariate[],
  window: { places: string[]; from?: string; to?: string },
): Promise<Fitted> {
  const numberAt = (key: string, flag: string): number | undefined => {
    const typed = fields[key]?.replace(/^[1-9]\d{0,2}([, _]\d{3})+$/, (grouped) =>
      grouped.replace(/\D/g, ''),
    );
    if (typed === undefined) return undefined;
    return Number.isFinite(Number(typed))
      ? Number(typed)
      : refuse(`${flag} is "${typed}", which is not a number`, 'Write it in digits, such as 14 or 2.5.');
  };
  const population = numberAt('population', '--population');
  const lookUp =
    population === undefined && populations !== undefined
      ? await readPopulations(await dataFile(files, populations))
      : undefined;
  const take = (place?: string): Series => {
    const series = dataset.series(place);
    return { ...series, population: population ?? lookUp?.(series.place) ?? series.population };
  };
  switch (method) {
    case 'epochs': {
      const options = {
        ...window,
        infectiousDays: numberAt('infectiousDays', '--infectious-days'),
        active: fields.active as ActiveRule | undefined,
        ...(byHand
          ? { breaks: byHand.breaks, r0: byHand.r0.map((value) => value ?? undefined) }
          : { epochs: numberAt('epochs', '--epochs') }),
      };
      const found = study(
        dataset,
        window,
        (series) => withCovariates(series, fitEpochs(series, options), covariates),
        take,
      );
      return {
        found,
        epochs: found.places[0].fit,
        tables: epochsFiles(found),
        page: (document) => epochsPage(found, document),
      };
    }
    case 'rates': {
      const options = { ...window, estimator: fields.estimator as Estimator | undefined };
      const found = study(dataset, window, (series) => fitRates(series, options), take);
      return { found, tables: ratesFiles(found), page: (document) => ratesPage(found, document) };
    }
    case 'rt': {
      const [mean, sd] = [
        numberAt('serialMean', '--serial-interval'),
        numberAt('serialSd', '--serial-interval'),
      ];
      if (mean === undefined || sd === undefined)
        refuse('this method needs the serial interval', 'Give its mean and SD in days, such as 4.7 and 2.9.');
      const options = { ...window, serialInterval: { mean, sd }, windowDays: numberAt('window', '--window') };
      const found = study(dataset, window, (series) => fitRt(series, options));
      return { found, tables: rtFiles(found), page: (document) => rtPage(found, document) };
    }
    case 'model': {
      const { observes, column, free, likelihood } = fields;
      if (observes === undefined || column === undefined)
        refuse(
          'nothing says what the data measure',
          'Choose a --column, and under --observe name its compartment or transition.',
        );
      const plan = await planScenario(
        orderOf(text, { cases: fields.case === undefined ? [] : [fields.case] }),
        hostOf(files),
      );
      const options = {
        ...window,
        population,
        observe: [{ observes, column }],
        free:
          free === undefined
            ? undefined
            : Object.fromEntries(
                free
                  .split(/[\s,]+/)
                  .filter(Boolean)
                  .map((name) => [name, undefined]),
              ),
        likelihood: likelihood as Likelihood | undefined,
      };
      const found = study(
        dataset,
        window,
        (_, place) => fitPlan(plan, dataset, { ...options, place }),
        (place) => seriesObserved(plan, dataset, { observes, column }, place),
      );
      return { found, tables: modelFiles(found), page: (document) => modelPage(found, document) };
    }
  }
}
