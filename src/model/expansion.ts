/** What the written transitions stand for: one transition for each compartment that they leave and each strain. */
import { fail, type Path } from '../base/problem.ts';
import { type Dimensions, listed } from '../scenario/dimensions.ts';
import { compartmentIndex } from '../scenario/names.ts';
import type { TransitionSpec } from '../scenario/schema/model.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** Where arrivals come from and departures go. */
export const OUTSIDE = -1;

export interface Expanded {
  readonly name: string;
  readonly spec: TransitionSpec;
  readonly path: Path;
  readonly from: number;
  /** For a contagion among strains, the label of the one that it passes on. */
  readonly strain?: number;
}

export function expandTransitions({ model }: Definition, dimensions: Dimensions): Expanded[] {
  const strains = dimensions.strain < 0 ? [] : [...dimensions.list[dimensions.strain].labels.keys()].slice(1);
  return Object.entries(model.transitions).flatMap(([name, spec]) => {
    const path = ['model', 'transitions', name];
    const origins =
      spec.from === undefined ? [OUTSIDE] : compartmentsIn(spec.from, model.compartments, [...path, 'from']);
    return origins.flatMap((from) =>
      spec.by !== undefined && strains.length > 0
        ? strains.map((strain) => ({ name, spec, path, from, strain }))
        : [{ name, spec, path, from }],
    );
  });
}

/** One compartment or several, none of them twice. */
export function compartmentsIn(
  spec: string | readonly string[],
  compartments: readonly string[],
  path: Path,
): number[] {
  return listed(spec, path).map(([name, where], i, all) => {
    if (all.findIndex(([other]) => other === name) < i) fail(where, `${name} is listed twice`, 'Remove one.');
    return compartmentIndex(name, compartments, where);
  });
}
