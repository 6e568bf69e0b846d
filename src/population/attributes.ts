/** The labels of a network's people: its groups, and dimensions that are read from its node table or drawn by their shares. */
import { countOf, formatNumber, listOf } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, type Path } from '../base/problem.ts';
import type { Scratch } from '../base/scratch.ts';
import { suggest } from '../base/suggest.ts';
import type { Attributes } from '../data/network/network-file.ts';
import { apportion } from '../math/apportion.ts';
import type { Random } from '../math/random.ts';
import { Dimensions } from '../scenario/dimensions.ts';
import type { NetworkSpec } from '../scenario/schema/population.ts';
import { attributeNamed, type Groups, groupsOf } from './graph/node-groups.ts';
import type { PopulationContext } from './context.ts';
import { crossingOf } from './strata/crossing.ts';

export interface PeopleLabels {
  readonly dimensions: Dimensions;
  /** Equal for labels that are dealt in the same way. */
  readonly key: string;
  /** A phrase, or nothing if there are only groups. */
  readonly description?: string;
  /** By stratum, the people that it is expected to start with. */
  readonly sizes: Float64Array;
  /** Whether any labels are drawn, and whether any belong to the nodes. */
  readonly areDrawn: boolean;
  readonly areRead: boolean;
  /** Each person's stratum, unless there is only one. Those that are drawn live in `scratch`. */
  readonly deal: (random: Random, scratch: Scratch) => Int32Array | undefined;
}

const PATH = ['population', 'dimensions'];
const GROUP = 'group';

export function peopleLabelsOf(
  specs: NetworkSpec['dimensions'] = {},
  size: number,
  groups: Groups,
  attributes: Attributes | undefined,
  context: PopulationContext,
): PeopleLabels {
  const read = new Map(groups.groupOf ? [[GROUP, groups]] : []);
  if (groups.groupOf && Object.hasOwn(specs, GROUP))
    fail(
      { path: [...PATH, GROUP], onKey: true },
      `"${GROUP}" is the dimension of the graph's groups`,
      'Rename this one.',
    );
  for (const [name, spec] of Object.entries(specs)) {
    const column = spec.column ?? attributeNamed(attributes, name);
    if (column !== undefined) read.set(name, readFrom(attributes, column, spec, [...PATH, name]));
    else if ((spec.sizes ?? spec.labels) === undefined && attributes?.size)
      fail(
        { path: [...PATH, name], onKey: true },
        `the nodes have no attribute "${name}"`,
        suggest(name, attributes.keys()),
      );
  }
  const names = [...(groups.groupOf ? [GROUP] : []), ...Object.keys(specs)];
  const crossing =
    Object.keys(specs).length === 0
      ? undefined
      : crossingOf(
          {
            dimensions: Object.fromEntries(
              names.map((name) => [
                name,
                read.has(name) ? { labels: [...(read.get(name)?.groupNames ?? [])] } : specs[name],
              ]),
            ),
          },
          context,
          checkCount,
        );
  const dimensions = crossing
    ? new Dimensions(
        crossing.dimensions.list.map((each) =>
          read.has(each.name) ? { ...each, startsInFirst: false } : each,
        ),
      )
    : Dimensions.of(GROUP, groups.groupNames);
  const own = read.size > 0 ? new Int32Array(size) : undefined;
  for (const [name, { groupOf }] of read) {
    const stride = dimensions.withLabel(0, names.indexOf(name), 1);
    for (let node = 0; own && groupOf && node < size; node++) own[node] += stride * groupOf[node];
  }
  // These are the shares of the labels that are drawn, with each of the others at its first.
  const shares = crossing?.sizes ?? Float64Array.of(1);
  const drawn = [...shares.keys()].filter((stratum) => shares[stratum] > 0);
  const people = new Float64Array(dimensions.count);
  if (own) for (const stratum of own) people[stratum]++;
  else people[0] = size;
  const sizes = new Float64Array(dimensions.count);
  people.forEach(
    (count, stratum) => count > 0 && drawn.forEach((more) => (sizes[stratum + more] += count * shares[more])),
  );
  const described = dimensions.list.map(({ name, labels, startsInFirst }) => {
    const source = read.has(name)
      ? ', from the nodes'
      : startsInFirst
        ? `, all "${labels[0]}" at first`
        : ', at random';
    return `${name} (${countOf(labels.length, 'label')}${source})`;
  });
  return {
    dimensions,
    key: JSON.stringify([dimensions.list, [...sizes], specs]),
    description: crossing && `people by ${listOf(described)}${crossing.remarks}`,
    sizes,
    areDrawn: drawn.length > 1,
    areRead: own !== undefined,
    deal: (random, scratch) => {
      if (!crossing) return own;
      const strata = scratch.integers('dealt strata', size);
      let first = 0;
      apportion(size, shares, random.uniform()).forEach((count, stratum) =>
        strata.fill(stratum, first, (first += count)),
      );
      if (drawn.length > 1) random.shuffle(strata);
      for (let node = 0; own && node < size; node++) strata[node] += own[node];
      return strata;
    },
  };
}

/** The values of a column, in the order of `labels` if those are given. */
function readFrom(
  attributes: Attributes | undefined,
  column: string | number,
  { sizes, labels }: NonNullable<NetworkSpec['dimensions']>[string],
  path: Path,
): Groups {
  if (sizes !== undefined)
    fail(
      { path: [...path, 'sizes'], onKey: true },
      `the nodes have the attribute "${column}" already`,
      'Remove "sizes" to read it, or rename the dimension.',
    );
  const { groupOf, groupNames } = groupsOf(attributes ?? new Map(), column, [...path, 'column']);
  if (!labels) return { groupOf, groupNames };
  const listed = labels.map((label) => String(label).trim().normalize());
  const missing = groupNames.find((name) => !listed.includes(name));
  if (missing !== undefined)
    fail(
      [...path, 'labels'],
      `some nodes have "${missing}", which is not among these labels`,
      'Add it, or correct the table.',
    );
  const positions = groupNames.map((name) => listed.indexOf(name));
  return { groupNames: listed, groupOf: groupOf?.map((group) => positions[group]) };
}

function checkCount(sized: readonly { name: string; count: number }[]): void {
  const strata = sized.reduce((product, { count }) => product * count, 1);
  if (strata > LIMITS.labelledStrata)
    fail(
      { path: PATH, onKey: true },
      `${sized.map(({ name, count }) => `${formatNumber(count)} (${name})`).join(' x ')} makes ${formatNumber(strata)} combinations of labels`,
      `Use fewer labels. The limit is ${formatNumber(LIMITS.labelledStrata)}.`,
    );
}
