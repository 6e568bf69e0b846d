import { formatNumber } from '../../base/format.ts';
import { fail, findingAt, type Path } from '../../base/problem.ts';
import { apportion } from '../../math/apportion.ts';
import { momentsOf, samplerOf } from '../../math/distribution.ts';
import type { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import type { Expression } from '../../scenario/expression/bind.ts';
import type { Parameters } from '../../scenario/parameters.ts';
import { type Dimensions, limitedBy, listed } from '../../scenario/dimensions.ts';
import { whole } from '../../scenario/ranges.ts';
import type { SelectionSpec } from '../../scenario/schema/population.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { checkSelection, Headcount, peopleOf, seedingsOf, shareOf } from '../seeding.ts';
import type { Strata, StrataContext } from './strata.ts';

/** Takes people out of the first compartment: `put` is told the compartment, the stratum, how many, and the stratum that they start in. */
export interface StrataSeeding {
  readonly isRandom: boolean;
  /** The number that each compartment starts with, or for random cells about that. */
  readonly expected: readonly number[];
  readonly apply: (
    first: Float64Array,
    put: (compartment: number, stratum: number, people: number, target?: number) => void,
    streams: (purpose: string) => Random,
  ) => void;
}

interface Selection {
  readonly isRandom: boolean;
  readonly expected: number;
  /** Sets of strata: one cell each, or all that have some labels. */
  readonly choose: (random: Random) => readonly (readonly number[])[];
  readonly peopleAmong: (strata: readonly number[], random: Random) => number;
  /** By stratum, where its chosen people go, if they are given labels that nobody starts with. */
  readonly becomes?: Int32Array;
}

/** Selections by labels and of cells come first. Plain counts are then shared among those who are left. */
export function strataSeedingOf(
  definition: Definition,
  strata: Strata,
  context: StrataContext,
  infected: readonly number[],
): StrataSeeding {
  const { parameters, wholePeople, warn } = context;
  const size = strata.sizes.reduce((a, b) => a + b, 0);
  const headcount = new Headcount(size, warn);
  const expected = definition.model.compartments.map(() => 0);
  const selections: (Selection & { compartment: number; path: Path })[] = [];
  const plain: { compartment: number; people: number }[] = [];
  const { seedings, confirm } = seedingsOf(definition, size, parameters);
  for (const { compartment, spec, path } of seedings) {
    const selection = typeof spec === 'object' && selectionOf(spec, path, strata, context);
    const { strain, list } = strata.dimensions;
    const hasStrain =
      selection &&
      selection.becomes &&
      strata.dimensions.labelAt(selection.becomes[0], Math.max(0, strain)) > 0;
    if (strain >= 0 && infected.includes(compartment) && !hasStrain && spec !== 0)
      fail(
        path,
        'these people have no strain',
        `Give them one, as in {in: ${list[strain].labels[1]}, count: 10}.`,
      );
    if (selection) {
      selections.push({ ...selection, compartment, path });
      if (compartment > 0 || !selection.becomes) headcount.add(selection.expected, path);
      expected[compartment] += selection.expected;
      continue;
    }
    const amount = spec as Expression;
    const asked = peopleOf(amount, size, parameters, path);
    const people = wholePeople
      ? headcount.addWhole(asked, parameters.blame(amount, path))
      : headcount.add(asked, parameters.blame(amount, path));
    plain.push({ compartment, people });
    expected[compartment] += people;
  }
  confirm(headcount);
  expected[0] = Math.max(0, size - expected.slice(1).reduce((a, b) => a + b, 0));

  const apply: StrataSeeding['apply'] = (first, put, streams) => {
    const random = streams('seeding');
    for (const { compartment, choose, peopleAmong, path, isRandom, becomes } of selections) {
      for (const chosen of choose(random)) {
        const asked = peopleAmong(chosen, random);
        const left = Float64Array.from(chosen, (stratum) => first[stratum]);
        const available = sum(left);
        if (!isRandom && asked > available * (1 + 1e-12) + Number(wholePeople) / 2) {
          fail(
            path,
            `this asks for ${formatNumber(asked)} people where ${formatNumber(available)} are left`,
            'Lower the count or the share.',
          );
        }
        const people = Math.min(available, wholePeople ? Math.round(asked) : asked);
        const shares =
          chosen.length === 1
            ? [people]
            : apportion(people, left, wholePeople ? random.uniform() : undefined);
        chosen.forEach((stratum, i) =>
          put(compartment, stratum, Math.min(left[i], shares[i]), becomes?.[stratum]),
        );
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
  { sizes, dimensions, cells }: Strata,
  { parameters, wholePeople, warn }: StrataContext,
): Selection {
  checkSelection(spec, path, cells ? ['at', 'cells'] : dimensions.list.length > 0 ? ['in'] : []);
  const { count, share } = spec;
  const distribution =
    typeof share === 'object' ? parameters.distribution(share, [...path, 'share']) : undefined;
  const sample = distribution && samplerOf(distribution);
  const fixedShare =
    typeof share === 'object' || share === undefined
      ? undefined
      : shareOf(share, parameters, [...path, 'share']);
  const counted = count === undefined ? undefined : countOfPeople(count, parameters, [...path, 'count']);
  const meanIn = (size: number): number =>
    counted
      ? counted(size)
      : size * (distribution ? Math.min(1, Math.max(0, momentsOf(distribution).mean)) : (fixedShare ?? 0));
  const sizeOf = (strata: readonly number[]): number => strata.reduce((total, s) => total + sizes[s], 0);
  const peopleAmong: Selection['peopleAmong'] = (strata, random) => {
    if (!sample) return meanIn(sizeOf(strata));
    const drawn = sample(random);
    if (!(drawn >= 0 && drawn <= 1))
      fail(
        [...path, 'share'],
        `a share came out as ${formatNumber(drawn)}`,
        'Use a distribution that stays between 0 and 1.',
      );
    return drawn * sizeOf(strata);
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
    const choose = (random: Random): number[][] => {
      const chosen = new Set<number>();
      while (chosen.size < number) chosen.add(random.below(sizes.length));
      return Array.from(chosen, (cell) => [cell]);
    };
    return {
      isRandom: true,
      expected: number * typical,
      choose,
      peopleAmong,
    };
  }
  const labelled = cells ? undefined : labelledAmong(spec.in ?? [], dimensions, [...path, 'in']);
  const chosen = labelled
    ? [labelled.strata]
    : (spec.at ?? []).map((cell, i) => [cells?.find(cell, [...path, 'at', i]) ?? 0]);
  for (const strata of chosen) {
    const people = meanIn(sizeOf(strata));
    if (wholePeople && !distribution && people > 0 && people < 0.5)
      warn(findingAt(path, `${formatNumber(people)} people is rounded to 0`, 'Give a count of 1 or more.'));
    if (people <= sizeOf(strata) * (1 + 1e-12)) continue;
    fail(
      [...path, 'count'],
      `only ${formatNumber(sizeOf(strata))} people live there`,
      'Lower the count, or give a share.',
    );
  }
  return {
    isRandom: distribution !== undefined,
    expected: chosen.reduce((total, strata) => total + meanIn(sizeOf(strata)), 0),
    choose: () => chosen,
    peopleAmong,
    becomes: labelled?.becomes,
  };
}

/** Where everyone starts in the first label of a dimension, people are taken from that and given the label named. */
export function labelledAmong(
  spec: NonNullable<SelectionSpec['in']>,
  dimensions: Dimensions,
  path: Path,
): { strata: number[]; becomes?: Int32Array } {
  const selection = dimensions.select(listed(spec, path));
  const given = selection.map((labels, d) => {
    if (!labels || !dimensions.list[d].startsInFirst || labels[0] === 0) return undefined;
    if (labels.length > 1)
      fail(
        path,
        `nobody starts with these labels of ${dimensions.list[d].name}`,
        'Write one entry for each.',
      );
    return labels;
  });
  if (limitedBy(given).length === 0) return { strata: dimensions.strataOf(selection) };
  const strata = dimensions.strataOf(selection.map((labels, d) => (given[d] ? [0] : labels)));
  return { strata, becomes: dimensions.relabelling(given) };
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
