/** A scenario on a generated network among fewer people, with whatever counts people shrunk in proportion. */
import { namesItsPeople } from '../../../population/inputs.ts';
import type { Definition } from '../../../scenario/schema/scenario.ts';

type Change = (value: unknown, key: string) => unknown;

/** A total of something, or a name with any label in brackets. */
const TERM = /total\s*\(\s*([^()\s]+)\s*\)|(\p{L}[\p{L}\p{N}_]*)(?:\[[^\]]*\])?/gu;

function mapped<T extends object>(map: T, change: Change): T {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value, key)])) as T;
}

/** Undefined if the network is from a file. */
export function shrunk(definition: Definition, size: number, smaller: number): Definition | undefined {
  const { population, model, parameters = {}, initial = {}, interventions = {} } = definition;
  if (population.type !== 'network' || namesItsPeople(population.graph)) return undefined;
  const ratio = smaller / size;
  const counts = [...model.compartments, 'N', 'at_risk'].filter((name) => !Object.hasOwn(parameters, name));
  // Formulas see the counts as they would be at full size. The total of a scaling is in days.
  const atFullSize = (formula: unknown): unknown =>
    typeof formula !== 'string'
      ? formula
      : formula.replace(TERM, (term, totalled: string | undefined, name: string) =>
          (totalled ? interventions[totalled]?.type !== 'scale' : counts.includes(name))
            ? `(${term} / ${ratio})`
            : term,
        );
  const fewer = (count: unknown, rounding = 'ceil'): unknown =>
    typeof count === 'number' || (typeof count === 'string' && !count.includes('%'))
      ? `${rounding}((${String(atFullSize(count))}) * ${ratio})`
      : count;
  const adjust: Change = (value, key) => {
    if (key === 'count') return fewer(value);
    // The engines carry a fraction of a dose over to the next day.
    if (key === 'per_day') return fewer(value, '');
    return ['when', 'until', 'factor', 'rate', 'daily_probability', 'probability'].includes(key)
      ? atFullSize(value)
      : value;
  };
  const adjusted = (spec: unknown): unknown => mapped(spec as object, adjust);
  return {
    ...definition,
    model: { ...model, transitions: mapped(model.transitions, adjusted) },
    population: { ...population, size: smaller },
    initial: mapped(initial, (seeds) =>
      Array.isArray(seeds) ? seeds.map(adjusted) : typeof seeds === 'object' ? adjusted(seeds) : fewer(seeds),
    ),
    interventions: mapped(interventions, adjusted),
  };
}
