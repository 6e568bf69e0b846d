/** State that is not people, such as bacteria in water. Each stratum has its own. */
import { fail } from '../base/problem.ts';
import { bind } from '../scenario/expression/bind.ts';
import { between } from '../scenario/ranges.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { type Coefficient, personalCoefficientOf } from './coefficient.ts';
import type { Layout } from './layout.ts';

export interface Quantity {
  readonly name: string;
  /** Its position among the layout's states. */
  readonly state: number;
  readonly initial: Coefficient;
  /** Per day. */
  readonly change: Coefficient;
}

const FINITE = { ...between(-1e100, 1e100), text: 'a finite number' };

export function quantitiesOf({ model }: Definition, layout: Layout): Quantity[] {
  return Object.entries(model.quantities ?? {}).map(([name, spec]) => {
    const path = ['model', 'quantities', name];
    if (layout.context.onNetwork)
      fail(
        { path, onKey: true },
        'a network has no quantities',
        'Use a population that is counted, such as mixed.',
      );
    const [start, changing] = [
      [...path, 'initial'],
      [...path, 'change'],
    ];
    const initial = personalCoefficientOf(bind(spec.initial ?? 0, layout.parameters, start), layout, {
      path: start,
      range: FINITE,
      label: `the initial value of ${name}`,
    });
    const change = personalCoefficientOf(bind(spec.change, layout.scopeWithin('stratum'), changing), layout, {
      path: changing,
      range: FINITE,
      label: `the change of ${name}`,
      subjects: layout.ownRegister(-1),
    });
    return { name, state: layout.states.indexOf(name), initial, change };
  });
}
