/** The strata of a well-mixed population, and of groups with a contact matrix. */
import { countOf, formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { sparseOf } from '../../math/sparse.ts';
import { Dimensions } from '../../scenario/dimensions.ts';
import { between } from '../../scenario/ranges.ts';
import type { GroupsSpec, MixedSpec } from '../../scenario/schema/population.ts';
import { CONTACTS, contactsOf } from './contacts.ts';
import { notesOn, roundedSizes, sizesOf } from './sizes.ts';
import type { Strata, StrataContext } from './strata.ts';

export function mixedStrata(spec: MixedSpec, context: StrataContext): Strata {
  const path = ['population', 'size'];
  const size = context.parameters.number(spec.size, path, between(0, LIMITS.people));
  const contacts = context.parameters.number(spec.contacts ?? 1, ['population', 'contacts'], CONTACTS);
  return {
    kind: 'mixed',
    description: contacts === 1 ? 'well mixed' : `well mixed, with ${countOf(contacts, 'contact')} each`,
    sizes: size === 0 ? Float64Array.of(0) : roundedSizes(Float64Array.of(size), path, context),
    dimensions: new Dimensions([]),
    visits: [],
    exposure: [{ matrix: sparseOf(1, (put) => put(0, 0, contacts)), inner: 1 }],
  };
}

export function groupStrata(spec: GroupsSpec, context: StrataContext): Strata {
  const groups = sizesOf(spec.sizes, 'group', context, { labels: spec.labels });
  const { labels, matrix, settings, meanContacts, remarks } = contactsOf(
    spec,
    ['population'],
    groups,
    context,
  );
  return {
    kind: 'groups',
    description: `${countOf(labels.length, 'group')}, with ${formatNumber(meanContacts, 3)} contacts each on average${notesOn(spec.sizes, groups.notes)}${remarks}`,
    sizes: groups.sizes,
    dimensions: Dimensions.of('group', labels),
    visits: [],
    exposure: [{ matrix, inner: 1, settings }],
  };
}
