/** A layer that follows people's labels: it is only for some, has a graph for each label, or puts certain people at the head of each household. */
import { countOf, formatNumber, listOf } from '../../../base/format.ts';
import { cached } from '../../../base/cached.ts';
import { fail, InputError } from '../../../base/problem.ts';
import type { Random } from '../../../math/random.ts';
import { sum } from '../../../math/statistics.ts';
import { listed } from '../../../scenario/dimensions.ts';
import { indexOfName } from '../../../scenario/names.ts';
import type { LabelledLayerSpec } from '../../../scenario/schema/graph.ts';
import type { PartnershipLayer } from '../graph.ts';
import type { FamilyReader, GraphContext, GraphFamily } from './family.ts';
import { MergedEdges } from './merged-edges.ts';

const KEYS = ['in', 'by', 'headed_by'] as const;

/** Undefined if the layer has none of the keys. */
export function byLabel(
  spec: LabelledLayerSpec,
  context: GraphContext,
  familyOf: FamilyReader,
): GraphFamily | undefined {
  const { size, parameters, path, labels } = context;
  const given = KEYS.find((key) => spec[key] !== undefined);
  if (!given) return undefined;
  if (!labels || labels.dimensions.list.length === 0)
    fail(
      { path: [...path, given], onKey: true },
      'the people have no labels',
      'Add "dimensions" to the population.',
    );
  if (spec.headed_by !== undefined && spec.type !== 'households')
    fail({ path: [...path, 'headed_by'], onKey: true }, 'only households have a head', 'Remove it.');
  const { dimensions } = labels;
  const [isIn, mayHead] = (['in', 'headed_by'] as const).map((key) =>
    spec[key] === undefined
      ? undefined
      : dimensions.maskOf(dimensions.select(listed(spec[key], [...path, key]))),
  );
  const names = dimensions.list.map(({ name }) => name);
  const dividing = (spec.by === undefined ? [] : listed(spec.by, [...path, 'by'])).map(([name, where]) =>
    indexOfName('dimension', name, names, where),
  );
  /** The parts that hold anyone, each under its first stratum. */
  const partsOf = <T>(each: (add: (stratum: number, item: T) => void) => void): Map<number, T[]> => {
    const parts = new Map<number, T[]>();
    each(
      (stratum, item) =>
        isIn?.[stratum] !== false &&
        cached(parts, dimensions.firstLike(stratum, dividing), () => []).push(item),
    );
    return parts;
  };
  const families = new Map<number, GraphFamily>();
  const familyFor = (people: number): GraphFamily =>
    cached(families, people, () => {
      try {
        return familyOf(spec, { size: people, everyone: size, parameters, path });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new InputError({
          ...error.problem,
          cause: `${error.problem.cause} (among ${countOf(people, 'person', 'people')})`,
        });
      }
    });
  const expected = [...partsOf<number>((add) => labels.sizes.forEach((people, s) => add(s, people))).values()]
    .map((sizes) => Math.round(sum(sizes)))
    .filter((people) => people > 1)
    .map(familyFor);
  if (expected.length === 0)
    fail(
      [...path, given],
      'no two people start with these labels, so the layer would be empty',
      'Widen "in" or "by", or remove the layer.',
    );
  const expectedEdges = sum(expected.map((family) => family.expectedEdges));
  const phrases = KEYS.flatMap((key) =>
    spec[key] === undefined ? [] : `${key.replace('_', ' ')} ${listOf([spec[key]].flat().map(String))}`,
  );
  return {
    key: JSON.stringify([phrases, labels.key, expected.map(({ key }) => key)]),
    description: [expected[0].description, ...phrases].join(', '),
    expectedEdges,
    followsLabels: true,
    isClustered: expected[0].isClustered,
    changes: changesIn(expected),
    generate: (random, scratch, strata = new Int32Array(size)) => {
      const merged = new MergedEdges('by label', expectedEdges, scratch);
      const pools: PartnershipLayer[] = [];
      for (const part of partsOf<number>((add) =>
        strata.forEach((stratum, node) => add(stratum, node)),
      ).values()) {
        if (part.length < 2) continue;
        const { ends, partnerships = [] } = familyFor(part.length).generate(random, scratch);
        let members: Int32Array = Int32Array.from(part);
        random.shuffle(members);
        if (mayHead) members = withHeads(members, ends, (node) => mayHead[strata[node]], random, context);
        for (let at = 0; at < ends.length; at += 2) merged.add(members[ends[at]], members[ends[at + 1]], 0);
        pools.push(...partnerships.map((pool) => ({ ...pool, members })));
      }
      return { size, partnerships: pools, ...merged.finish([], scratch) };
    },
  };
}

/** The places for partners and their changes in some families together, if any has them. */
export function changesIn(families: readonly GraphFamily[]): GraphFamily['changes'] {
  const all = families.flatMap(({ changes }) => changes ?? []);
  return all.length > 0
    ? { places: sum(all.map(({ places }) => places)), perDay: sum(all.map(({ perDay }) => perDay)) }
    : undefined;
}

/** Reorders shuffled people, so that the first of each household may head it and the others are still at random. */
function withHeads(
  people: Int32Array,
  ends: Int32Array,
  mayHead: (node: number) => boolean,
  random: Random,
  { path }: GraphContext,
): Int32Array {
  const isFirst = new Uint8Array(people.length).fill(1);
  for (let at = 0; at < ends.length; at += 2) isFirst[Math.max(ends[at], ends[at + 1])] = 0;
  const [able, households] = [people.filter(mayHead), sum(isFirst)];
  if (able.length < households)
    fail(
      [...path, 'headed_by'],
      `there are ${formatNumber(households)} households, and only ${countOf(able.length, 'person', 'people')} to head them`,
      'Make the households larger, or add labels.',
    );
  const others = new Int32Array(people.length - households);
  others.set(able.subarray(households));
  others.set(
    people.filter((node) => !mayHead(node)),
    able.length - households,
  );
  random.shuffle(others);
  let [head, other] = [0, 0];
  return people.map((_, position) => (isFirst[position] ? able[head++] : others[other++]));
}
