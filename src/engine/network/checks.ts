import { fail, findingAt, type Warn } from '../../base/problem.ts';
import { type Coefficient, distinctIn } from '../../model/coefficient.ts';
import type { Model } from '../../model/model.ts';
import { personalIn } from '../../model/personal-values.ts';
import { isContagion, OUTSIDE } from '../../model/transition.ts';

const OF_THE_INFECTOR = /infectious|infectivity|transmissib|shed|spread/i;

/** Refuses what no engine can do on a network, and warns of what is likely a slip. */
export function checkNetworkModel(model: Model, warn: Warn): void {
  const { transitions, interventions } = model;
  const counted = 'or use a population that is counted, such as mixed';
  for (const { from, branches, path } of transitions) {
    if (from === OUTSIDE)
      fail({ path, onKey: true }, 'nobody can arrive in a network', `Add "from", ${counted}.`);
    if (branches[0].to === OUTSIDE) {
      fail(
        { path, onKey: true },
        'nobody can leave a network',
        `Add "to", with a compartment listed in model.dead, ${counted}.`,
      );
    }
  }
  for (const each of interventions) {
    if (each.type !== 'move' || !each.people) continue;
    const [name] = personalNamesIn(each.people, model);
    if (name)
      fail(
        each.people.path,
        `"${name}" differs from person to person, and one value is needed here`,
        'Use it in the shares of "to".',
      );
  }
  for (const { hazard, path } of transitions.filter(isContagion)) {
    const name = personalNamesIn(hazard, model).find((each) => OF_THE_INFECTOR.test(each));
    if (name)
      warn(
        findingAt(
          { path, onKey: true },
          `in a rate, "${name}" is that of the person who is infected`,
          `For that of the person who infects, make it a weight in "by", as in {I: ${name}}.`,
        ),
      );
  }
  if ([...transitions, ...interventions].some((each) => 'becomes' in each && each.becomes))
    checkDurations(model);
}

/** The parameters with `every: person` that a coefficient depends on. */
export function personalNamesIn(coefficient: Coefficient, { layout }: Model): string[] {
  return distinctIn(coefficient).flatMap(({ formula }) =>
    personalIn(formula.term, layout.parameters).flatMap(({ names }) => names),
  );
}

/** Only the soonest of a person's durations is kept, so a change of labels must leave all of them or none. */
function checkDurations({ transitions }: Model): void {
  const timed = transitions.filter(({ duration }) => duration);
  for (const { name, from, strata, path } of timed) {
    const other = timed.find(
      (each) =>
        each.from === from &&
        strata?.some((isIn, s) => isIn && each.strata?.[s] !== false) &&
        strata.some((isIn, s) => !isIn && each.strata?.[s] !== false),
    );
    if (other)
      fail(
        [...path, 'after'],
        `${name} and ${other.name} are durations in one compartment for labels that overlap, and labels change`,
        'Give one of them a rate, or the same "in".',
      );
  }
}
