/** Starting points for what the controls add or swap. */
import type { Tree } from '../../scenario/tree.ts';
import { type Edit, flowOf } from './edit.ts';
import { mapAt, namesIn } from './outline.ts';

const MOST_NODES = 100_000;
const FIRST_CASES = 10;

function part(share: number, size: number): number {
  return Math.ceil(share * size);
}

/** The people left over after some parts, so that a swap keeps the size. */
function rest(shares: readonly number[], size: number): number {
  return Math.max(
    1,
    shares.reduce((left, share) => left - part(share, size), size),
  );
}

export const POPULATIONS: Record<string, { label: string; of: (size: number) => Tree }> = {
  mixed: { label: 'Well mixed', of: (size) => ({ type: 'mixed', size }) },
  groups: {
    label: 'Groups, such as ages',
    of: (size) => ({
      type: 'groups',
      sizes: { young: part(0.25, size), adult: rest([0.25, 0.2], size), old: part(0.2, size) },
      contacts: [
        [8, 4.4, 0.4],
        [2, 7, 0.8],
        [0.5, 2.2, 2],
      ],
    }),
  },
  patches: {
    label: 'Places with commuters',
    of: (size) => ({
      type: 'patches',
      sizes: { city: rest([0.2], size), town: part(0.2, size) },
      travel: [['town', 'city', part(0.01, size)]],
    }),
  },
  grid: {
    label: 'A map of cells',
    of: (size) => ({
      type: 'grid',
      rows: 40,
      columns: 40,
      size,
      density: { type: 'gaussian', sd: 12 },
      spread: { type: 'gaussian', sd: 3 },
    }),
  },
  network: {
    label: 'A contact network',
    of: (size) => ({ type: 'network', size: Math.min(size, MOST_NODES), graph: KINDS.graph.erdos_renyi[1] }),
  },
};

/** For each part of a population that has a `type`: the label of each type, and its settings. */
export const KINDS: Record<string, Record<string, [label: string, settings: Tree]>> = {
  graph: {
    erdos_renyi: ['Random', { type: 'erdos_renyi', mean_degree: 10 }],
    configuration: [
      'Degrees from a distribution',
      { type: 'configuration', degree: { distribution: 'negative_binomial', mean: 10, k: 2 } },
    ],
    regular: ['The same degree for all', { type: 'regular', degree: 10 }],
    watts_strogatz: ['Small world', { type: 'watts_strogatz', mean_degree: 10, rewiring: 0.1 }],
    barabasi_albert: ['Scale free', { type: 'barabasi_albert', mean_degree: 10 }],
    lattice: ['Lattice', { type: 'lattice', degree: 8 }],
    communities: [
      'Communities',
      { type: 'communities', count: 4, within: { type: 'erdos_renyi', mean_degree: 10 }, bridges: 20 },
    ],
    layers: [
      'Layers, such as homes and work',
      {
        type: 'layers',
        layers: { home: { type: 'households', size: 4 }, work: { type: 'erdos_renyi', mean_degree: 7 } },
      },
    ],
  },
  density: {
    uniform: ['Even', { type: 'uniform' }],
    gaussian: ['A hump in the middle', { type: 'gaussian', sd: 12 }],
  },
  spread: {
    neighbours: ['To adjacent cells', { type: 'neighbours' }],
    gaussian: ['To cells further away', { type: 'gaussian', sd: 3 }],
  },
};

/** Where the first cases go. Shared evenly over a map or among places, they would show no spread. */
function originIn({ type, sizes }: Tree): Tree | undefined {
  if (type === 'grid') return { cells: 3 };
  const [first = 'file'] = Object.keys(mapAt(sizes));
  return type === 'patches' && first !== 'file' ? { in: first } : undefined;
}

/** Swaps the population, and with it the settings that only the old one could have. */
export function populationEdits(outline: Tree, population: Tree): Edit[] {
  const run = mapAt(outline, 'run');
  const isDeterministic = run.engine === 'ode' || run.engine === 'euler';
  const unfit = [
    'record',
    ...(population.type === 'network' && isDeterministic ? ['engine', 'step', 'tolerance'] : []),
  ];
  const { infectious } = namesIn(outline);
  const origin = originIn(population);
  const edits = Object.entries(mapAt(outline, 'initial')).flatMap(([name, value]): Edit[] => {
    const isPlaced = typeof value === 'object' && value !== null;
    const count = isPlaced ? (mapAt(value).count ?? FIRST_CASES) : value;
    if (origin && infectious.includes(name) && typeof count === 'number')
      return [[['initial', name], flowOf({ ...origin, count })]];
    return isPlaced ? [[['initial', name], flowOf(count)]] : [];
  });
  // Random first cells would bring a hundred replicates of a whole map, and a map shows one.
  if (population.type === 'grid' && run.replicates === undefined) edits.push([['run', 'replicates'], '1']);
  if (population.type !== 'grid' && run.replicates === 1) unfit.push('replicates');
  return [
    [['population'], flowOf(population)],
    ...edits,
    ...unfit.map((key): Edit => [['run', key], undefined]),
  ];
}

export interface InterventionTemplate {
  readonly label: string;
  readonly name: string;
  readonly needsNetwork?: boolean;
  /** `size` is that of the population. */
  readonly of: (outline: Tree, size?: number) => Tree;
}

export const INTERVENTIONS: Record<string, InterventionTemplate> = {
  scale: {
    label: 'Reduce transmission',
    name: 'distancing',
    of: (outline) => {
      const { contagions, transitions } = namesIn(outline);
      return {
        type: 'scale',
        transition: contagions[0] ?? transitions[0],
        factor: 0.5,
        start: 20,
        duration: 40,
      };
    },
  },
  move: {
    label: 'Move people, as in vaccination',
    name: 'vaccination',
    of: (outline, size = 20_000) => {
      const { compartments } = namesIn(outline);
      const to = ['V', 'R'].find((name) => compartments.includes(name)) ?? compartments.at(-1);
      return {
        type: 'move',
        from: compartments[0],
        to,
        per_day: Math.ceil(Number((size / 200).toPrecision(1))),
        start: 20,
      };
    },
  },
  isolate: {
    label: 'Isolate cases',
    name: 'isolation',
    needsNetwork: true,
    of: (outline) => ({ type: 'isolate', who: namesIn(outline).infectious.at(-1), daily_probability: 0.1 }),
  },
  trace: {
    label: 'Trace the contacts of the isolated',
    name: 'tracing',
    needsNetwork: true,
    of: () => ({ type: 'trace', probability: 0.5, days: 14 }),
  },
};
