import { fitPlan, seriesObserved, targetsToFit } from '../../fit/model/model.ts';
import { MODEL_OPTIONS } from '../../fit/options.ts';
import { study } from '../../fit/study.ts';
import { scenarioFiles } from '../../node/results/fit-results.ts';
import { planFile } from '../../node/plan-file.ts';
import { modelFiles } from '../../report/fit/files.ts';
import { parametersTable } from '../../report/fit/tables.ts';
import { parseOverride } from '../../scenario/overrides.ts';
import { relocating } from '../delivery.ts';
import {
  datasetOf,
  optionsOf,
  populationsOf,
  printProblem,
  type SeriesFlags,
  studyOptions,
} from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

export async function modelCommand(scenario: string, sources: string[], flags: SeriesFlags): Promise<void> {
  const options = optionsOf(MODEL_OPTIONS, flags);
  const folder = folderFor('fit', scenario, flags);
  const overrides = (flags.set ?? []).map((text) => parseOverride(text, `--set ${text}`));
  const plan = await planFile(scenario, { cases: options.cases }, { overrides });
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const populationOf = await populationsOf(dataset, flags);
  const targets = options.observe ?? targetsToFit(plan, dataset);
  if (flags.column !== undefined && options.observe?.every(({ column }) => column !== flags.column))
    printProblem({
      cause: '--column has no effect, as each --observe names its own column',
      fix: 'Leave it out.',
    });
  // A parameter may be there for what is observed alone, such as the share reported.
  const mentioned = new Set(
    targets.flatMap(({ observes }) => observes.split(/[^\p{L}\p{N}_]+/u).map((name) => `parameters.${name}`)),
  );
  plan.explanation.warnings.filter(({ place }) => !mentioned.has(place?.path ?? '')).forEach(printProblem);
  const locate = relocating(scenario, folder);
  const found = study(
    dataset,
    studyOptions(flags),
    (series, place) =>
      fitPlan(plan, dataset, { ...options, locate, place, population: populationOf(series) }),
    (place) => seriesObserved(plan, dataset, targets[0], place),
  );
  const fits = found.places.map(({ fit }) => fit);
  await deliver(
    found,
    {
      text: [...readingText(found, 3), `${fits[0].alignment}\n`, ...fits.map(parametersTable)],
      files: { ...modelFiles(found), ...scenarioFiles(fits) },
      page: async (document) => (await import('../../report/fit/model-page.ts')).modelPage(found, document),
    },
    folder,
    flags,
  );
}
