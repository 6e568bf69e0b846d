import { formatNumber } from '../../base/format.ts';
import { fail, findingAt, type Path } from '../../base/problem.ts';
import { apportion } from '../../math/apportion.ts';
import { momentsOf, samplerOf } from '../../math/distribution.ts';
import type { Random } from '../../math/random.ts';
import type { Expression } from '../../scenario/expression/bind.ts';
import type { Parameters } from '../../scenario/parameters.ts';
import { indexOfName } from '../../scenario/names.ts';
import { whole } from '../../scenario/ranges.ts';
import type { SelectionSpec } from '../../scenario/schema/population.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { checkSelection, Headcount, peopleOf, seedingsOf, shareOf } from '../seeding.ts';
import type { Strata, StrataContext } from './strata.ts';

/** Takes people out of the first compartment: `put` is told the compartment, the stratum and how many. */
export interface StrataSeeding {
  readonly isRandom: boolean;
  /** The number that each compartment starts with, or for random cells about that. */
  readonly expected: readonly number[];
  readonly apply: (
    first: Float64Array,
    put: (compartment: number, stratum: number, people: number) => void,
    streams: (purpose: string) => Random,
  ) => void;
}

interface Selection {
  readonly isRandom: boolean;
  readonly expected: number;
  readonly choose: (random: Random) => readonly number[];
  readonly peopleIn: (stratum: number, random: Random) => number;
}

/** Selections of groups, patches and cells come first. Plain counts are then shared among those who are left. */
export function strataSeedingOf(
  definition: Definition,
  strata: Strata,
  context: StrataContext,
): StrataSeeding {
  const { parameters, wholePeople, warn } = context;
  const size = strata.sizes.reduce((a, b) => a + b, 0);
  const headcount = new Headcount(size, warn);
  const expected = definition.model.compartments.map(() => 0);
  const selections: (Selection & { compartment: number; path: Path })[] = [];
  const plain: { compartment: number; people: number }[] = [];
  const { seedings, confirm } = seedingsOf(definition, size, parameters);
  for (const { compartment, spec, path } of seedings) {
    if (typeof spec === 'object') {
      const selection = selectionOf(spec, path, strata, context);
      selections.push({ ...selection, compartment, path });
      headcount.add(selection.expected, path);
      expected[compartment] += selection.expected;
      continue;
    }
    const asked = peopleOf(spec, size, parameters, path);
    const people = wholePeople
      ? headcount.addWhole(asked, parameters.blame(spec, path))
      : headcount.add(asked, parameters.blame(spec, path));
    plain.push({ compartment, people });
    expected[compartment] += people;
  }
  confirm(headcount);
  expected[0] = Math.max(0, size - expected.slice(1).reduce((a, b) => a + b, 0));

  const apply: StrataSeeding['apply'] = (first, put, streams) => {
    const random = streams('seeding');
    for (const { compartment, choose, peopleIn, path, isRandom } of selections) {
      for (const stratum of choose(random)) {
        const asked = peopleIn(stratum, random);
        if (!isRandom && asked > first[stratum] * (1 + 1e-12) + Number(wholePeople) / 2) {
          fail(
            path,
            `this asks for ${formatNumber(asked)} people where ${formatNumber(first[stratum])} are left`,
            'Lower the count or the share.',
          );
        }
        put(compartment, stratum, Math.min(first[stratum], wholePeople ? Math.round(asked) : asked));
      }
    }
    for (const { compartment, people } of plain) {
      if (first.length === 1) {
        put(compartment, 0, Math.min(first[0], people));
        continue;
      }
      const shares = apportion(people, first, wholePeople ? random.uniform() : undefined);
      shares.forEach((share, stratum) => put(compartment, stratum, Math.min(first[stratum], share)));
    }
  };
  return { isRandom: selections.some(({ isRandom }) => isRandom), expected, apply };
}

function selectionOf(
  spec: SelectionSpec,
  path: Path,
  { sizes, labels, cells }: Strata,
  { parameters, wholePeople, warn }: StrataContext,
): Selection {
  checkSelection(spec, path, cells ? ['at', 'cells'] : labels.length > 0 ? ['in'] : []);
  const { count, share } = spec;
  const distribution =
    typeof share === 'object' ? parameters.distribution(share, [...path, 'share']) : undefined;
  const sample = distribution && samplerOf(distribution);
  const fixedShare =
    typeof share === 'object' || share === undefined
      ? undefined
      : shareOf(share, parameters, [...path, 'share']);
  const peopleAmong = count === undefined ? undefined : countOfPeople(count, parameters, [...path, 'count']);
  const meanIn = (size: number): number =>
    peopleAmong
      ? peopleAmong(size)
      : size * (distribution ? Math.min(1, Math.max(0, momentsOf(distribution).mean)) : (fixedShare ?? 0));
  const peopleIn: Selection['peopleIn'] = (stratum, random) => {
    if (!sample) return meanIn(sizes[stratum]);
    const drawn = sample(random);
    if (!(drawn >= 0 && drawn <= 1))
      fail(
        [...path, 'share'],
        `a share came out as ${formatNumber(drawn)}`,
        'Use a distribution that stays between 0 and 1.',
      );
    return drawn * sizes[stratum];
  };
  if (spec.cells !== undefined) {
    const number = parameters.number(spec.cells, [...path, 'cells'], whole(0, sizes.length));
    const typical = meanIn(sizes.reduce((a, b) => a + b) / sizes.length);
    if (wholePeople && typical > 0 && typical < 0.5)
      warn(
        findingAt(
          path,
          `in an average cell, ${formatNumber(typical)} people is rounded to 0`,
          'Give a count of 1 or more.',
        ),
      );
    const choose = (random: Random): number[] => {
      const chosen = new Set<number>();
      while (chosen.size < number) chosen.add(random.below(sizes.length));
      return [...chosen];
    };
    return {
      isRandom: true,
      expected: number * typical,
      choose,
      peopleIn,
    };
  }
  const chosen = cells
    ? (spec.at ?? []).map((cell, i) => cells.find(cell, [...path, 'at', i]))
    : [indexOfName('group or patch', String(spec.in).normalize(), labels, [...path, 'in'])];
  for (const stratum of chosen) {
    const people = meanIn(sizes[stratum]);
    if (wholePeople && !distribution && people > 0 && people < 0.5)
      warn(findingAt(path, `${formatNumber(people)} people is rounded to 0`, 'Give a count of 1 or more.'));
    if (people <= sizes[stratum] * (1 + 1e-12)) continue;
    fail(
      [...path, 'count'],
      `only ${formatNumber(sizes[stratum])} people live there`,
      'Lower the count, or give a share.',
    );
  }
  return {
    isRandom: distribution !== undefined,
    expected: chosen.reduce((total, stratum) => total + meanIn(sizes[stratum]), 0),
    choose: () => chosen,
    peopleIn,
  };
}

/** A count as a function of the size of its stratum. Unless it mentions N or a percentage, it is worked out at once. */
function countOfPeople(count: Expression, parameters: Parameters, path: Path): (size: number) => number {
  const among = (size: number): number => peopleOf(count, size, parameters, path);
  if (!/%|\bN\b/.test(String(count))) {
    const people = among(0);
    return () => people;
  }
  // The first use, while the seeding is made, tells the slots that it follows them.
  let isFirst = true;
  return (size) => (isFirst ? ((isFirst = false), among(size)) : parameters.slots.afresh(() => among(size)));
}
