/** The keys of a scenario that sampled outbreaks can follow. Any other, such as a new one, sends the search to simulation. */
import type { Model } from '../../model/model.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';

const WINDOW = ['type', 'start', 'end', 'duration', 'when', 'until', 'once', 'in'];
const MODEL = ['compartments', 'dead', 'transitions'];
const TRANSITION = ['from', 'to', 'by', 'rate', 'daily_probability', 'after', 'stages', 'r0'];
const POPULATION = ['type', 'size', 'graph', 'dimensions'];
const GRAPHS = [
  'file',
  'erdos_renyi',
  'configuration',
  'regular',
  'watts_strogatz',
  'barabasi_albert',
  'lattice',
  'households',
  'communities',
  'layers',
];
/** A key here may still be an obstacle by its value, as tracing is unless it finds nobody. */
const INTERVENTIONS: Record<string, string[] | undefined> = {
  scale: [...WINDOW, 'transition', 'factor'],
  isolate: [...WINDOW, 'who', 'rate', 'daily_probability', 'nodes', 'days'],
  trace: [...WINDOW, 'probability', 'delay', 'days'],
};

/** The first feature that is not among them, as a reason. */
export function unknownFeatureIn(
  { model, population, interventions = {} }: Definition,
  compiled: Model,
): string | undefined {
  const strayIn = (spec: object, known: readonly string[], owner: string): string[] =>
    Object.entries(spec).flatMap(([key, value]) =>
      known.includes(key) || value === undefined ? [] : `${owner} has "${key}"`,
    );
  const graph = 'graph' in population ? [population.graph] : [];
  const graphs = graph.flatMap((each) => [
    each,
    ...(each.type === 'layers' ? Object.values(each.layers) : []),
  ]);
  return [
    ...strayIn(model, MODEL, 'the model'),
    ...Object.entries(model.transitions).flatMap(([name, spec]) => strayIn(spec, TRANSITION, name)),
    ...strayIn(population, POPULATION, 'the population'),
    ...graphs.flatMap(({ type = 'file' }) => (GRAPHS.includes(type) ? [] : `the graph has ${type}`)),
    ...compiled.layout.parameters.personal.map(({ names }) => `"${names[0]}" differs from person to person`),
    ...compiled.transitions.flatMap(({ sources }) =>
      sources.some(({ byLabel }) => byLabel) ? 'infectiousness differs by label' : [],
    ),
    ...Object.entries(interventions).flatMap(([name, spec]) => {
      const known = INTERVENTIONS[spec.type];
      return known
        ? strayIn(spec, known, `the intervention "${name}"`)
        : `the intervention "${name}" depends on time or on other people`;
    }),
  ].at(0);
}
