/** What a file that the user brings can be used as. */
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import { decode } from '../../data/text.ts';
import type { Tree } from '../../scenario/tree.ts';
import { type Edit, flowOf, withValues } from '../editing/edit.ts';
import { dataEdits } from '../editing/observations.ts';
import { expectOutline, filesNamedIn, mapAt, outlineOf } from '../editing/outline.ts';
import { populationEdits } from '../editing/templates.ts';
import { attachFile, refuseIfLarger } from '../state/attachments.ts';
import { create } from '../state/documents.ts';
import { EXAMPLE_FILES } from '../state/examples.ts';
import { complain, tell } from '../state/notice.ts';
import { revise } from '../state/revise.ts';
import { sizeNow } from '../state/run.ts';
import type { Content } from '../state/saved.ts';
import { Store } from '../state/store.ts';
import { edit, session, show, UNDO, work } from '../state/work.ts';
import type { FitSettings } from '../workers/requests.ts';
import { ask } from '../workers/use-job.ts';

/** Files that have been stored, and are not yet part of the document. */
interface Brought {
  readonly names: string[];
  readonly first: File;
  readonly keys: Content['files'];
}

interface Use {
  readonly label: string;
  readonly about: string;
  readonly takesSeveral?: boolean;
  readonly apply: (brought: Brought) => void | Promise<void>;
}

export type UseName =
  | 'cases'
  | 'observations'
  | 'covariates'
  | 'populations'
  | 'network'
  | 'matrix'
  | 'sizes'
  | 'travel'
  | 'raster'
  | 'scenario';

function intoFit({ keys }: Brought, fit: FitSettings): void {
  edit({ files: { ...work.value.files, ...keys }, fit });
  show({ page: 'fit' });
}

function intoScenario({ keys }: Brought, editsOf: (outline: Tree) => Edit[], advice?: string): Promise<void> {
  show({ page: 'simulate' });
  return revise(editsOf, { files: keys, keepsR0: true, advice });
}

function typeOf(outline: Tree | undefined): unknown {
  return mapAt(outline, 'population').type;
}

/** In the order in which they apply when files come together. */
export const USES: Record<UseName, Use> = {
  scenario: {
    label: 'A scenario',
    about: 'YAML or JSON',
    apply: async ({ first }) => {
      refuseIfLarger(first, LIMITS.scenarioBytes);
      const doubts: string[] = [];
      const { text } = decode(new Uint8Array(await first.arrayBuffer()), first.name, ({ cause }) =>
        doubts.push(`${first.name}: ${cause}.`),
      );
      // Data files may have been brought before the scenario that names them.
      const named = filesNamedIn(outlineOf(text));
      create({
        text,
        files: Object.fromEntries(Object.entries(work.value.files).filter(([name]) => named.includes(name))),
      });
      if (doubts.length > 0) tell(doubts.join(' '));
    },
  },
  cases: {
    label: 'Reported cases',
    about: 'Counts by date or a line list, to fit',
    takesSeveral: true,
    apply: (brought) => {
      const { fit } = work.value;
      const { method, covariates, populations, cases: earlier, fields, byHand } = fit;
      const { names } = brought;
      // A newer copy of a file keeps all that was set for it.
      if (names.every((name) => earlier.includes(name))) return intoFit(brought, fit);
      if (earlier.every((name) => names.includes(name))) return intoFit(brought, { ...fit, cases: names });
      // Another file's place, dates and columns mean nothing in this one, and nor do covariates that it held.
      const kept = covariates.filter(({ file }) => !earlier.includes(file));
      const { serialMean, serialSd } = fields;
      intoFit(brought, {
        method,
        cases: names,
        covariates: kept,
        populations,
        fields: { serialMean, serialSd },
      });
      if (byHand ?? earlier.some((name) => !Object.hasOwn(EXAMPLE_FILES, name)))
        tell(`The place, dates and epochs of ${earlier[0]} do not carry over to another file.`, UNDO);
    },
  },
  populations: {
    label: 'Populations for a fit',
    about: 'A table with a row for each place',
    apply: (brought) => {
      const { fit } = work.value;
      intoFit(brought, {
        ...fit,
        populations: brought.names[0],
        fields: { ...fit.fields, population: undefined },
      });
    },
  },
  covariates: {
    label: 'Covariates',
    about: 'Mobility, masks or tests, to set beside R0',
    takesSeveral: true,
    apply: (brought) => {
      const { fit } = work.value;
      const added = brought.names.filter((name) => !fit.covariates.some(({ file }) => file === name));
      intoFit(brought, {
        ...fit,
        method: 'epochs',
        covariates: [...fit.covariates, ...added.map((file) => ({ file }))],
      });
    },
  },
  network: {
    label: 'A contact network',
    about: 'Edge list, GraphML, GEXF, GML, Pajek or Matrix Market',
    apply: (brought) =>
      intoScenario(brought, (outline) =>
        populationEdits(outline, { type: 'network', graph: { file: brought.names[0] } }),
      ),
  },
  raster: {
    label: 'A population raster',
    about: 'GeoTIFF or ESRI ASCII grid',
    apply: (brought) =>
      intoScenario(
        brought,
        (outline) =>
          populationEdits(outline, {
            type: 'grid',
            density: { file: brought.names[0] },
            spread: { type: 'neighbours' },
          }),
        'The raster is read as people per cell. If it holds people per km², set Values to density. Coarsen makes a large map quicker.',
      ),
  },
  matrix: {
    label: 'A contact matrix',
    about: 'Daily contacts between groups',
    apply: async (brought) => {
      const groups = await ask('matrix', brought.first);
      const { sizes: own } = mapAt(outlineOf(work.value.text), 'population');
      const hasSizes = filesNamedIn({ sizes: own }).length > 0;
      const size = sizeNow();
      const equal = Array.from({ length: groups }, (_, i) => Math.floor((size + i) / groups));
      await intoScenario(
        brought,
        (outline) =>
          populationEdits(outline, {
            type: 'groups',
            sizes: hasSizes ? own : equal,
            contacts: { file: brought.names[0] },
          }),
        hasSizes
          ? undefined
          : `A matrix does not say how large its ${groups} groups are, so they start equal. Set their sizes, or drop in a table of them.`,
      );
    },
  },
  sizes: {
    label: 'Sizes of groups or places',
    about: 'A table, or GeoJSON for a map',
    apply: (brought) => {
      const sizes = { file: brought.names[0] };
      if (typeOf(outlineOf(work.value.text)) === 'groups')
        return intoScenario(brought, () => [[['population', 'sizes'], flowOf(sizes)]]);
      return intoScenario(
        brought,
        (outline) => populationEdits(outline, { type: 'patches', sizes }),
        'The first cases are shared among all the places. To start in one, write {in: NAME, count: 10} under “On day 0”.',
      );
    },
  },
  travel: {
    label: 'Commuters',
    about: 'Origin, destination and people',
    apply: (brought) =>
      intoScenario(brought, (outline) =>
        typeOf(outline) === 'patches' || typeOf(outline) === 'grid'
          ? [[['population', 'travel'], flowOf({ file: brought.names[0] })]]
          : refuse('commuters need places to travel between', 'Bring the sizes of the places first.'),
      ),
  },
  observations: {
    label: 'Counts to calibrate to',
    about: 'Cases, beds or deaths by date, for the open scenario',
    apply: async ({ names: [name], first, keys }) => {
      const { openings } = session.value;
      const columns = await ask('columns', first);
      if (session.value.openings !== openings) return;
      const { text, files } = work.value;
      edit({
        text: withValues(text, dataEdits(expectOutline(text), name, columns)),
        files: { ...files, ...keys },
      });
      show({ page: 'simulate', results: 'Calibration' });
    },
  },
};

/** Files that wait for the user to say what they hold. */
export const unplaced = new Store({ files: [] as File[] });

/** Stores files under the names given, for the document that is open now. */
async function keysOf(files: readonly (readonly [name: string, file: File])[]): Promise<Content['files']> {
  const { openings } = session.value;
  const keys = await Promise.all(
    files.map(async ([name, file]) => [name, await attachFile(file, name)] as const),
  );
  if (session.value.openings !== openings)
    refuse(`another document was opened while ${files[0][0]} was read`, 'Bring the file again.');
  return Object.fromEntries(keys);
}

export async function use(name: UseName, files: readonly File[]): Promise<void> {
  try {
    const keys = name === 'scenario' ? {} : await keysOf(files.map((file) => [file.name, file]));
    await USES[name].apply({ names: files.map((file) => file.name), first: files[0], keys });
  } catch (error) {
    complain(error);
  }
}

/** Files that came together, each with its own use. */
export async function useEach(chosen: ReadonlyMap<File, UseName>): Promise<void> {
  for (const name of Object.keys(USES) as UseName[]) {
    const files = [...chosen.keys()].filter((file) => chosen.get(file) === name);
    if (USES[name].takesSeveral && files.length > 0) await use(name, files);
    else for (const file of files) await use(name, [file]);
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
    else
      await keysOf([[paths[0], file]]).then((keys) => {
        edit({ files: { ...work.value.files, ...keys } });
        tell(`The scenario now reads ${file.name}.`);
      }, complain);
  }
  unplaced.set({ files: [...unplaced.value.files, ...rest] });
}
