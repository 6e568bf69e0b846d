import { fail, type Site } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { expectOperands } from '../scenario/expression/bind.ts';
import type { Syntax } from '../scenario/expression/parse.ts';
import { register, type Term } from '../scenario/expression/term.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';

type Counter = 'positives' | 'backlog';

/** `positives(name)` and `backlog(name)`. A backlog is 0 without a capacity, so that variants can share their metrics. */
export function responseFunctions(
  specs: Record<string, InterventionSpec>,
  counters: ReadonlyMap<string, Record<Counter, number>>,
): [Counter, (operands: readonly Syntax[], site: Site) => Term][] {
  const reader =
    (counter: Counter, noun: string, names: string[]) => (operands: readonly Syntax[], site: Site) => {
      expectOperands(counter, operands.length, ['name'], site);
      const [operand] = operands;
      const name = operand.kind === 'name' ? operand.name : operand.kind === 'text' ? operand.value : '';
      const at = { ...site, offset: operand.offset };
      const own = names.includes(name) ? counters.get(name) : undefined;
      const fix = names.length > 0 ? suggest(name, names) : `Add ${noun} to the interventions.`;
      if (!own) fail(at, `${counter} takes the name of ${noun}`, fix);
      if (operand.kind === 'name' && operand.labels)
        fail(
          at,
          `${counter}(${name}) is over everyone, and takes no label`,
          'Remove the label, or give those people an intervention of their own with "in".',
        );
      return register(own[counter]);
    };
  const names = Object.keys(specs);
  return [
    [
      'positives',
      reader(
        'positives',
        'a test',
        names.filter((name) => specs[name].type === 'test'),
      ),
    ],
    ['backlog', reader('backlog', 'an intervention', names)],
  ];
}
