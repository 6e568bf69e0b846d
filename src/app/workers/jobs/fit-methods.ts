/** Each method of fitting, with its options taken from the page's fields. */
import type { Problem } from '../../../base/problem.ts';
import type { Covariate } from '../../../data/series/covariates.ts';
import type { Dataset, Series } from '../../../data/series/dataset.ts';
import { readPopulations } from '../../../data/series/population.ts';
import { orderOf } from '../../../ensemble/planning/order.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import type { ActiveRule } from '../../../fit/epochs/active.ts';
import { fitEpochs } from '../../../fit/epochs/epochs.ts';
import type { Likelihood } from '../../../fit/model/likelihood.ts';
import { fitPlan, seriesObserved } from '../../../fit/model/model.ts';
import { fitRates } from '../../../fit/rates/rates.ts';
import type { Estimator } from '../../../fit/rates/laws.ts';
import { fitRt } from '../../../fit/rt.ts';
import { study, type Study } from '../../../fit/study.ts';
import { type EpochsWithCovariates, withCovariates } from '../../../fit/epochs/association.ts';
import { refuse } from '../../../fit/window.ts';
import { epochsPage } from '../../../report/fit/epochs-page.ts';
import { type CsvFiles, epochsFiles, modelFiles, ratesFiles, rtFiles } from '../../../report/fit/files.ts';
import { modelPage } from '../../../report/fit/model-page.ts';
import { ratesPage } from '../../../report/fit/rates-page.ts';
import { rtPage } from '../../../report/fit/rt-page.ts';
import type { FitField, FitSettings } from '../../state/saved.ts';
import type { Files } from '../../state/shelf.ts';
import { hostOf } from '../host.ts';
import { dataFile } from './datasets.ts';

export interface FitRequest {
  readonly settings: FitSettings;
  readonly files: Files;
  /** The open scenario, for a fit of its parameters. */
  readonly text: string;
}

export interface Fitted {
  readonly found: Study<{ warnings: Problem[]; scenario?: string } | undefined>;
  readonly epochs?: EpochsWithCovariates;
  readonly page: (document: Document) => string;
  readonly tables?: CsvFiles;
}

export async function fitWith(
  { settings: { method, fields, populations, byHand }, files, text }: FitRequest,
  dataset: Dataset,
  covariates: readonly Covariate[],
  window: { places: string[]; from?: string; to?: string },
): Promise<Fitted> {
  const numberAt = (key: FitField, flag: string): number | undefined => {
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
