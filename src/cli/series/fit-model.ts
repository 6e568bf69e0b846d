import { dirname, relative, resolve } from 'node:path';
import { InputError } from '../../base/problem.ts';
import type { FreeRanges } from '../../fit/model/free.ts';
import type { Likelihood } from '../../fit/model/likelihood.ts';
import { fitPlan, seriesObserved, targetsToFit } from '../../fit/model/model.ts';
import type { ObservedColumn } from '../../fit/model/observations.ts';
import { study } from '../../fit/study.ts';
import { scenarioFiles } from '../../node/results/fit-results.ts';
import { planFile } from '../../node/plan-file.ts';
import { modelFiles } from '../../report/fit/files.ts';
import { parametersTable } from '../../report/fit/tables.ts';
import { parseOverride } from '../../scenario/overrides.ts';
import { datasetOf, numberOf, populationsOf, printProblem, type SeriesFlags, studyOptions } from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

export interface ModelFlags extends SeriesFlags {
  observe?: string[];
  free?: string[];
  likelihood?: Likelihood;
  set?: string[];
  case?: string;
}

/** `what=column`, or `what` alone with --column. */
function targetOf(text: string, column: string | undefined): ObservedColumn {
  const split = text.lastIndexOf('=');
  if (split > 0) return { observes: text.slice(0, split).trim(), column: text.slice(split + 1).trim() };
  if (column !== undefined) return { observes: text, column };
  throw new InputError({
    cause: `--observe ${text} names no column`,
    fix: 'Write WHAT=COLUMN, such as I=in_bed or infection=cases.',
  });
}

function rangesOf(texts: readonly string[]): FreeRanges {
  const entries = texts
    .flatMap((text) => text.split(','))
    .map((text) => {
      const match = /^\s*([^=\s]+)\s*(?:=(.+?)\.\.(.+))?$/.exec(text);
      if (!match)
        throw new InputError({
          cause: `--free "${text}" is not a name or a name with a range`,
          fix: 'Write beta, or share=0..1.',
        });
      const [, name, low, high] = match;
      return [
        name,
        low === undefined ? undefined : ([numberOf(low, '--free'), numberOf(high, '--free')] as const),
      ] as const;
    });
  return Object.fromEntries(entries);
}

export async function modelCommand(scenario: string, sources: string[], flags: ModelFlags): Promise<void> {
  const folder = folderFor('fit', scenario, flags);
  const overrides = (flags.set ?? []).map((text) => parseOverride(text, `--set ${text}`));
  const plan = await planFile(
    scenario,
    { cases: flags.case === undefined ? [] : [flags.case] },
    { overrides },
  );
  const dataset = await datasetOf(sources, flags);
  const populationOf = await populationsOf(dataset, flags);
  const observe = flags.observe?.map((text) => targetOf(text, flags.column));
  const targets = observe ?? targetsToFit(plan, dataset);
  if (flags.column !== undefined && flags.observe?.every((text) => text.includes('=')))
    printProblem({
      cause: '--column has no effect, as each --observe names its own column',
      fix: 'Leave it out.',
    });
  // A parameter may be there for what is observed alone, such as the share reported.
  const mentioned = new Set(
    targets.flatMap(({ observes }) => observes.split(/[^\p{L}\p{N}_]+/u).map((name) => `parameters.${name}`)),
  );
  plan.explanation.warnings.filter(({ place }) => !mentioned.has(place?.path ?? '')).forEach(printProblem);
  const options = {
    ...studyOptions(flags),
    observe,
    free: flags.free && rangesOf(flags.free),
    likelihood: flags.likelihood,
    locate: (file: string) => relative(folder ?? '.', resolve(dirname(scenario), file)).replaceAll('\\', '/'),
  };
  const found = study(
    dataset,
    options,
    (series, place) => fitPlan(plan, dataset, { ...options, place, population: populationOf(series) }),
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
