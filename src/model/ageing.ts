/** Moving up from each label of a dimension to the next: all the time, or at once every so many days. */
import { fail, findingAt, type Path, type Warn } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { inOrderOfAge } from '../scenario/ages.ts';
import { constant, operate, type Term } from '../scenario/expression/term.ts';
import { between, PROBABILITY } from '../scenario/ranges.ts';
import { type DimensionSpec, dimensionSpecsOf } from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { type Coefficient, coefficientOf, personalCoefficientOf, personalTermOf } from './coefficient.ts';
import type { Layout } from './layout.ts';
import { RATE, type Transition } from './transition.ts';

export const AGEING = 'ageing';

const DAYS = { ...between(1e-6, 1e9), text: 'a number of days above 0' };

/** Every so many days, a share of the living in each stratum go to another. */
export interface AgeingStep {
  readonly every: number;
  readonly share: Coefficient;
  readonly becomes: Int32Array;
}

/** The number of dimensions along which people age continuously. */
export function continuousAgeings({ population }: Definition): number {
  return dimensionSpecsOf(population).filter(
    ({ spec }) => spec.ageing !== undefined && spec.ageing_every === undefined,
  ).length;
}

/** Continuous ageing is a transition out of each living compartment. They are numbered from `first`. */
export function ageingOf(
  definition: Definition,
  layout: Layout,
  living: readonly number[],
  first: number,
  warn: Warn,
): { transitions: Transition[]; steps: AgeingStep[] } {
  const { parameters } = layout;
  const { dimensions } = parameters;
  const [transitions, steps]: [Transition[], AgeingStep[]] = [[], []];
  for (const { name, spec, path: base } of dimensionSpecsOf(definition.population)) {
    const path = [...base, AGEING];
    if (spec.ageing === undefined) {
      if (spec.ageing_every === undefined) continue;
      fail({ path: [...base, 'ageing_every'], onKey: true }, 'nobody ages', 'Add "ageing", or remove this.');
    }
    if (Object.hasOwn(definition.model.transitions, AGEING) || definition.interventions?.[AGEING])
      fail({ path, onKey: true }, `"${AGEING}" is also a transition or an intervention`, 'Rename that.');
    const d = Math.max(
      0,
      dimensions.list.findIndex((each) => each.name === name),
    );
    const stays = staysOf(spec.ageing, dimensions.list[d].labels, layout, path, warn);
    const becomes = Int32Array.from({ length: dimensions.count }, (_, s) => {
      const label = dimensions.labelAt(s, d);
      return stays[label] ? dimensions.withLabel(s, d, label + 1) : s;
    });
    const perStay = (days: number): Term => {
      const terms = stays.map((stay) => (stay ? operate('/', constant(days), stay) : constant(0)));
      return parameters.byLabel(() => ({
        dimensions: [d],
        terms,
        at: (s) => terms[dimensions.labelAt(s, d)],
      }));
    };
    if (spec.ageing_every !== undefined) {
      const every = parameters.number(spec.ageing_every, [...base, 'ageing_every'], between(1, 1e9));
      const range = { ...PROBABILITY, text: 'at most 1, so no label may last less than ageing_every' };
      const share = personalCoefficientOf(perStay(every), layout, {
        path,
        range,
        label: 'the share that ages',
      });
      steps.push({ every, share, becomes });
      continue;
    }
    const hazard = personalCoefficientOf(perStay(1), layout, {
      path,
      range: RATE,
      label: 'the rate of ageing',
    });
    const share = coefficientOf(1, layout, { path, range: PROBABILITY, label: AGEING });
    for (const from of living)
      transitions.push({
        name: AGEING,
        index: first + transitions.length,
        path,
        from,
        branches: [{ to: from, share }],
        sources: [],
        timing: 'rate',
        hazard,
        duration: undefined,
        becomes,
        keepsStage: true,
        scalings: [],
      });
  }
  return { transitions, steps };
}

/** For each label, the mean days in it; undefined for one that nobody leaves. */
function staysOf(
  spec: NonNullable<DimensionSpec['ageing']>,
  labels: readonly string[],
  layout: Layout,
  path: Path,
  warn: Warn,
): (Term | undefined)[] {
  const stayOf = (days: string | number, where: Path): Term => {
    const term = personalTermOf(days, layout, where);
    personalCoefficientOf(term, layout, { path: where, range: DAYS, label: 'the time in a label' });
    return term;
  };
  const last = labels.length - 1;
  const misplaced = inOrderOfAge(labels).findIndex((label, i) => label !== labels[i]);
  if (misplaced >= 0)
    fail(
      { path, onKey: true },
      `people age in the order of the labels, and "${labels[misplaced]}" comes too soon`,
      'List the sizes from the youngest up.',
    );
  if (typeof spec !== 'object') {
    const stay = stayOf(spec, path);
    return labels.map((_, label) => (label < last ? stay : undefined));
  }
  const stays: (Term | undefined)[] = labels.map(() => undefined);
  for (const [key, days] of Object.entries(spec)) {
    const [label, site] = [labels.indexOf(key.normalize()), { path: [...path, key], onKey: true }];
    if (label < 0) fail(site, `unknown label "${key}"`, suggest(key, labels));
    if (label === last)
      fail(
        site,
        `"${key}" is the last label, and there is none to age into`,
        `Remove it. For deaths, add a transition with no "to" and with "in: ${key}".`,
      );
    stays[label] = stayOf(days, site.path);
  }
  const stuck = stays.findIndex((stay, label) => !stay && label < last);
  if (stuck >= 0)
    warn(
      findingAt(
        { path, onKey: true },
        `nobody ages out of "${labels[stuck]}"`,
        'Give the mean days in every label but the last.',
      ),
    );
  return stays;
}
