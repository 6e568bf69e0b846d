/** The strata of several dimensions, such as age, region and doses. */
import { countOf, formatNumber, listOf } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, type Path } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';
import { type CrossedSpec, type DimensionSpec } from '../../scenario/schema/population.ts';
import { outlineCanvas } from './canvas.ts';
import { commutingOf, labelledPlaces } from './commuting.ts';
import { contactsOf } from './contacts.ts';
import { crossingOf, type LabelledDimension } from './crossing.ts';
import { notesOn, PEOPLE, roundedSizes } from './sizes.ts';
import type { Axis, Strata, StrataContext } from './strata.ts';
import { Dimensions } from '../../scenario/dimensions.ts';

const PATH = ['population'];

export function crossedStrata(spec: CrossedSpec, context: StrataContext): Strata {
  const crossing = crossingOf(spec, context, (sized) => {
    const strata = sized.reduce((n, { count }) => n * count, 1);
    const largest = sized.reduce((a, b) => (b.count > a.count ? b : a));
    const cut = largest.isHistory
      ? 'Give the strains "memory: latest", or use fewer.'
      : `Use fewer labels of ${largest.name}, the largest dimension.`;
    const site = { path: largest.path, onKey: true };
    const product = sized.map(({ name, count }) => `${formatNumber(count)} (${name})`).join(' x ');
    if (strata > LIMITS.crossedStrata)
      fail(
        site,
        `${product} makes ${formatNumber(strata)} strata`,
        `${cut} The limit is ${formatNumber(LIMITS.crossedStrata)}.`,
      );
    context.afford(strata, 0, { path: largest.path, fix: cut });
  });
  if (spec.size === undefined && spec.sizes === undefined)
    fail(
      { path: PATH, onKey: true },
      '"size" is missing',
      'The sizes of dimensions are shares. Add the number of people.',
    );
  const size =
    spec.size === undefined ? undefined : context.parameters.number(spec.size, [...PATH, 'size'], PEOPLE);
  const scale = size === undefined ? 1 : size / sum(crossing.sizes);
  const sizes = roundedSizes(
    crossing.sizes.map((each) => each * scale),
    [...PATH, spec.sizes ? 'sizes' : 'size'],
    context,
  );

  const mixings = crossing.list.map((dimension, d) =>
    mixingOf(dimension, crossing.dimensions.totals(sizes, d), context),
  );
  const dimensions = new Dimensions(
    crossing.dimensions.list.map((each, d) => ({ ...each, labels: mixings[d].labels })),
  );
  const withSettings = crossing.list.filter((_, d) => mixings[d].exposure.at(0)?.settings?.length);
  if (withSettings.length > 1)
    fail(
      { path: [...withSettings[1].path, 'contacts'], onKey: true },
      `both ${listOf(withSettings.map(({ name }) => name))} have contacts by setting`,
      'Give settings in one dimension, and one matrix in the other.',
    );
  // Contacts are dense, and quickest where their labels lie next to each other.
  const order = [...mixings.keys()]
    .filter((d) => mixings[d].exposure.length > 0)
    .sort((a, b) => mixings[b].visits.length - mixings[a].visits.length);
  const places = new Dimensions(order.map((d) => dimensions.list[d]));
  const axesOf = (key: 'visits' | 'exposure'): Axis[] =>
    order.flatMap((d, i) => mixings[d][key].map((axis) => ({ ...axis, inner: places.withLabel(0, i, 1) })));
  const of = Int32Array.from(sizes, (_, s) =>
    order.reduce((place, d, i) => places.withLabel(place, i, dimensions.labelAt(s, d)), 0),
  );
  const mapped = crossing.list.findIndex(({ outlines }) => outlines);
  const outlines = crossing.list[mapped]?.outlines;
  const parts = dimensions.list.map(
    ({ name, labels }, d) => `${name} (${countOf(labels.length, 'label')}${mixings[d].text})`,
  );
  const remarks = crossing.remarks + mixings.map((each) => each.remarks).join('');
  return {
    kind: 'crossed',
    description: `${countOf(sizes.length, 'stratum', 'strata')}, by ${listOf(parts)}${remarks}`,
    sizes,
    dimensions,
    places: of.every((place, s) => place === s) ? undefined : { count: places.count, of },
    visits: axesOf('visits'),
    exposure: axesOf('exposure'),
    canvas:
      outlines &&
      (() => ({ ...outlineCanvas(outlines), areaOf: of.map((_, s) => dimensions.labelAt(s, mapped)) })),
  };
}

/** A dimension mixes by contacts, by travel, or else at random. */
function mixingOf(
  { spec, path, labels, isLabelled }: LabelledDimension,
  sizes: Float64Array,
  context: StrataContext,
): Pick<Strata, 'visits' | 'exposure'> & { labels: readonly string[]; text: string; remarks: string } {
  refuseUnless(spec, 'contacts', ['ages', 'reciprocal'], path);
  if (spec.contacts === undefined) {
    const { travellers, notes, ...commuting } = commutingOf(
      spec,
      labelledPlaces(labels, sizes),
      context,
      path,
    );
    const text = spec.travel ? `, ${countOf(Math.round(travellers), 'commuter')}` : '';
    return { ...commuting, labels, text, remarks: notesOn(spec.travel, notes) };
  }
  for (const key of ['travel', 'time_away'] as const)
    if (spec[key] !== undefined)
      fail(
        { path: [...path, key], onKey: true },
        'a dimension mixes by contacts or by travel, not both',
        'Remove one, or give each a dimension of its own.',
      );
  const contacts = contactsOf(spec, path, { labels: [...labels], sizes, isLabelled }, context);
  return {
    ...contacts,
    visits: [],
    exposure: [{ matrix: contacts.matrix, inner: 1, settings: contacts.settings }],
    text: `, ${formatNumber(contacts.meanContacts, 3)} contacts each`,
  };
}

function refuseUnless(
  spec: DimensionSpec,
  needed: keyof DimensionSpec,
  keys: readonly (keyof DimensionSpec)[],
  path: Path,
): void {
  const key = keys.find((each) => spec[each] !== undefined);
  if (key && spec[needed] === undefined)
    fail(
      { path: [...path, key], onKey: true },
      `"${key}" goes with "${needed}"`,
      `Add "${needed}", or remove this.`,
    );
}
