/** What a file that the user brings can be used as. */
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import { decode } from '../../data/text.ts';
import type { Tree } from '../../scenario/tree.ts';
import { flowOf } from '../editing/edit.ts';
import { filesNamedIn, mapAt, outlineOf } from '../editing/outline.ts';
import { populationEdits } from '../editing/templates.ts';
import { ask } from '../workers/use-job.ts';
import { complain, notice, tell } from '../state/notice.ts';
import { keepFile, refuseIfLarger } from '../state/storage.ts';
import { Store } from '../state/store.ts';
import { change, changeFit, openScenario, work } from '../state/work.ts';

interface Use {
  readonly label: string;
  readonly about: string;
  readonly takesSeveral?: boolean;
  readonly apply: (names: string[], first: File) => void | Promise<void>;
}

export type UseName =
  'cases' | 'covariates' | 'populations' | 'network' | 'matrix' | 'sizes' | 'travel' | 'raster' | 'scenario';

const GROUP_SIZE = 10_000;

function currentPopulation(): Tree {
  return mapAt(outlineOf(work.value.text), 'population');
}

function swapIn(population: Tree): void {
  work.set({ view: 'simulate' });
  change(...populationEdits(outlineOf(work.value.text) ?? {}, population));
}

/** Sets one key of a population that is of one of some types, and says whether it was. */
function amend(types: readonly unknown[], key: string, file: string): boolean {
  if (!types.includes(currentPopulation().type)) return false;
  work.set({ view: 'simulate' });
  change([['population', key], flowOf({ file })]);
  return true;
}

export const USES: Record<UseName, Use> = {
  cases: {
    label: 'Reported cases',
    about: 'Counts by date, to fit',
    takesSeveral: true,
    apply: (cases) => {
      // The last file's place, dates and columns mean nothing in this one, and nor do covariates that it held.
      const { method, covariates, populations, cases: earlier } = work.value.fit;
      const kept = covariates.filter(({ file }) => !earlier.includes(file));
      work.set({ view: 'fit', fit: { method, cases, covariates: kept, populations, fields: {} } });
    },
  },
  covariates: {
    label: 'Covariates',
    about: 'Mobility, masks or tests, to set beside R0',
    takesSeveral: true,
    apply: (names) => {
      const others = work.value.fit.covariates.filter(({ file }) => !names.includes(file));
      changeFit({ method: 'epochs', covariates: [...others, ...names.map((file) => ({ file }))] });
      work.set({ view: 'fit' });
    },
  },
  populations: {
    label: 'Populations for a fit',
    about: 'A table with a row for each place',
    apply: ([populations]) => {
      changeFit({ populations, fields: { ...work.value.fit.fields, population: undefined } });
      work.set({ view: 'fit' });
    },
  },
  network: {
    label: 'A contact network',
    about: 'Edge list, GraphML, GEXF, GML, Pajek or Matrix Market',
    apply: ([file]) => swapIn({ type: 'network', graph: { file } }),
  },
  matrix: {
    label: 'A contact matrix',
    about: 'Daily contacts between groups',
    apply: async ([file], content) => {
      const groups = await ask('matrix', content);
      const { sizes } = currentPopulation();
      if (filesNamedIn({ sizes }).length > 0) return swapIn({ type: 'groups', sizes, contacts: { file } });
      swapIn({ type: 'groups', sizes: new Array<number>(groups).fill(GROUP_SIZE), contacts: { file } });
      tell(
        `A matrix does not say how large its ${groups} groups are, so they start equal. Set their sizes, or drop in a table of them.`,
      );
    },
  },
  raster: {
    label: 'A population raster',
    about: 'GeoTIFF or ESRI ASCII grid',
    apply: ([file]) => {
      swapIn({ type: 'grid', density: { file }, spread: { type: 'neighbours' } });
      tell(
        'The raster is read as people per cell. If it holds people per km², set Values to density. Coarsen makes a large map quicker.',
      );
    },
  },
  sizes: {
    label: 'Sizes of groups or places',
    about: 'A table, or GeoJSON for a map',
    apply: ([file]) => {
      if (amend(['groups'], 'sizes', file)) return;
      swapIn({ type: 'patches', sizes: { file } });
      tell(
        'The first cases are shared among all the places. To start in one, write {in: NAME, count: 10} under “On day 0”.',
      );
    },
  },
  travel: {
    label: 'Commuters',
    about: 'Origin, destination and people',
    apply: ([file]) => {
      if (amend(['patches', 'grid'], 'travel', file)) return;
      refuse('commuters need places to travel between', 'Bring the sizes of the places first.');
    },
  },
  scenario: {
    label: 'A scenario',
    about: 'YAML or JSON',
    apply: async ([name], file) => {
      refuseIfLarger(file, LIMITS.scenarioBytes);
      openScenario(
        decode(new Uint8Array(await file.arrayBuffer()), name, ({ cause }) => tell(`${name}: ${cause}.`))
          .text,
      );
    },
  },
};

/** Files that wait for the user to say what they hold. */
export const unplaced = new Store({ files: [] as File[] });

export async function use(name: UseName, files: readonly File[]): Promise<void> {
  // Advice about the last file would be read as about this one.
  if (!notice.value.isError) notice.set({ text: '' });
  try {
    if (name !== 'scenario') for (const file of files) await keepFile(file);
    await USES[name].apply(
      files.map((file) => file.name),
      files[0],
    );
  } catch (error) {
    complain(error);
  }
}

/** Opens a scenario, gives it the files that it names, and asks about the rest. */
export async function receive(files: readonly File[]): Promise<void> {
  const scenarios = files.filter(({ name }) => /\.ya?ml$/i.test(name));
  for (const scenario of scenarios) await use('scenario', [scenario]);
  const named = filesNamedIn(outlineOf(work.value.text));
  const rest: File[] = [];
  for (const file of files.filter((each) => !scenarios.includes(each))) {
    const paths = named.filter((path) => path.split(/[\\/]/).at(-1) === file.name);
    if (paths.length !== 1) rest.push(file);
    else await keepFile(file, paths[0]).then(() => tell(`The scenario now reads ${file.name}.`), complain);
  }
  unplaced.set({ files: rest });
}
