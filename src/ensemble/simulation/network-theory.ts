import { joinCaveats } from '../../analysis/theory.ts';
import { personalNamesIn } from '../../engine/network/checks.ts';
import type { Model } from '../../model/model.ts';
import { coefficientsOf } from '../../model/transition.ts';
import type { Network } from '../../population/network.ts';

/** How far R0 can be worked out for a model on a network. */
export interface TheoryScope {
  /** Why it cannot, as what follows "where". */
  readonly obstacle?: string;
  /** Those of the strata, if R0 must tell them apart. */
  readonly shares?: Float64Array;
  readonly caveat?: string;
}

const MOST_STRATA = 40;

export function theoryScopeOf(
  { changes, people, followsLabels, caveat, size, groupNames }: Network,
  model: Model,
): TheoryScope {
  const { transitions, infected } = model;
  const { list } = people.dimensions;
  if (changes) return { obstacle: 'partnerships form and end' };
  const coefficients = transitions.flatMap((each) => coefficientsOf({ ...each, scalings: [] }));
  const [personal] = coefficients.flatMap((coefficient) => personalNamesIn(coefficient, model));
  if (personal) return { obstacle: `"${personal}" differs from person to person` };
  if (!coefficients.some(({ byStratum }) => byStratum)) return { caveat };
  if (
    transitions.some(
      ({ becomes, from, sources }) => becomes && (sources.length > 0 || infected.includes(from)),
    )
  )
    return { obstacle: 'the infected change their labels' };
  if (list.length === 1 && groupNames.length > 0)
    return {
      caveat: joinCaveats(caveat, 'R0 is a plain mean over the groups, whatever their sizes and contacts.'),
    };
  if (people.areRead || followsLabels) return { obstacle: 'both the rates and the graph follow labels' };
  if (people.sizes.filter((count) => count > 0).length > MOST_STRATA)
    return { obstacle: `the rates follow more than ${MOST_STRATA} combinations of labels` };
  const firsts = list.filter(({ startsInFirst }) => startsInFirst);
  return {
    shares: people.sizes.map((count) => count / size),
    caveat: joinCaveats(
      caveat,
      ...firsts.map(({ name, labels }) => `R0 is for people whose ${name} is "${labels[0]}".`),
    ),
  };
}
