import { countOf, formatNumber } from '../../../base/format.ts';
import { fail, InputError } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import { positionOf, runningTotals } from '../../../math/running-totals.ts';
import { sum } from '../../../math/statistics.ts';
import type { Expression } from '../../../scenario/expression/bind.ts';
import { whole } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import { MergedEdges } from './merged-edges.ts';
import type { FamilyReader, GraphContext, GraphFamily } from './family.ts';
import { PairSet } from './pair-set.ts';
import { amountOf } from './shares.ts';

type Spec = FamilySpec<'communities'>;

const MOST_COMMUNITIES = 100_000;
const BRIDGES = 'bridges';

/** Runs of consecutive people, each with a graph of its own, and a few edges between them. */
export function communities(spec: Spec, context: GraphContext, familyOf: FamilyReader): GraphFamily {
  const { size, parameters, path } = context;
  const { names, sizes } = divide(spec, context);
  const withinPath = [...path, 'within'];
  const familyFor = (people: number): GraphFamily => {
    try {
      return familyOf(spec.within, { size: people, parameters, path: withinPath });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const cause = `${error.problem.cause} (in a community of ${countOf(people, 'person', 'people')})`;
      throw new InputError({ ...error.problem, cause });
    }
  };
  const bySize = new Map([...new Set(sizes)].map((people) => [people, familyFor(people)]));
  const families = sizes.flatMap((people) => bySize.get(people) ?? []);
  const [first] = families;
  const crossPairs = sum(sizes.map((people) => people * (size - people))) / 2;
  const most = Math.ceil(crossPairs / 2);
  const bridges = parameters.number(spec.bridges, [...path, 'bridges'], whole(0, most));
  if (first.layers?.some(({ name }) => name === BRIDGES)) {
    const site = { path: [...withinPath, 'layers', BRIDGES], onKey: true };
    fail(site, `"${BRIDGES}" is the layer of the edges between communities`, 'Choose another name.');
  }
  const layers = first.layers && [...first.layers, { name: BRIDGES, weight: 1 }];
  const expectedEdges = bridges + sum(families.map((family) => family.expectedEdges));
  const distinct = [...bySize.values()];
  const alike = distinct.every(({ description }) => description === first.description);
  return {
    key: `communities ${JSON.stringify([names, sizes, bridges, distinct.map(({ key }) => key)])}`,
    description: `${countOf(sizes.length, 'community', 'communities')} joined by ${countOf(bridges, 'edge')} (within ${alike ? 'each' : 'the first'}: ${first.description})`,
    expectedEdges,
    isConstant: bridges === 0 && distinct.every(({ isConstant }) => isConstant),
    isClustered: distinct.some(({ isClustered }) => isClustered),
    layers,
    communities: { names, sizes },
    generate: (random, scratch) => {
      const merged = new MergedEdges('communities', expectedEdges, scratch);
      const groupOf = scratch.integers('groupOf', size);
      let start = 0;
      let simple = true;
      families.forEach((family, group) => {
        const part = family.generate(random, scratch);
        const { ends, layers: layerOf } = part;
        for (let at = 0; at < ends.length; at += 2)
          merged.add(start + ends[at], start + ends[at + 1], layerOf ? layerOf[at >> 1] : 0);
        simple &&= part.simple === true;
        groupOf.fill(group, start, (start += part.size));
      });
      drawBridges(sizes, bridges, random, scratch, (a, b) => merged.add(a, b, first.layers?.length ?? 0));
      return { size, groupOf, simple, ...merged.finish(layers?.map(({ weight }) => weight) ?? [], scratch) };
    },
  };
}

export function divide(
  spec: Spec,
  { size, parameters, path }: GraphContext,
): { names: string[]; sizes: number[] } {
  if ((spec.count === undefined) === (spec.sizes === undefined)) {
    fail(
      { path, onKey: true },
      'communities need either "count" or "sizes"',
      'Give one of them, such as count: 4 or sizes: {north: 60%, south: 40%}.',
    );
  }
  if (spec.sizes === undefined) {
    const count = parameters.number(
      spec.count ?? 1,
      [...path, 'count'],
      whole(1, Math.min(size, MOST_COMMUNITIES)),
    );
    const sizes = Array.from({ length: count }, (_, i) => Math.ceil((size - i) / count));
    return { names: sizes.map((_, i) => String(i + 1)), sizes };
  }
  const entries: [string | number, Expression][] = Array.isArray(spec.sizes)
    ? [...spec.sizes.entries()]
    : Object.entries(spec.sizes);
  const amounts = entries.map(([key, amount]) => amountOf(amount, [...path, 'sizes', key], parameters));
  const total = sum(amounts);
  if (Math.abs(total - size) > 1e-6 && Math.abs(total - 1) > 1e-6) {
    fail(
      [...path, 'sizes'],
      `the sizes add up to ${formatNumber(total, 7)}`,
      `Make them add up to the ${formatNumber(size)} people, or to 100%.`,
    );
  }
  const borders = runningTotals(amounts).map((reached) => Math.round((size * reached) / total));
  const sizes = borders.map((border, i) => border - (borders[i - 1] ?? 0));
  if (sizes.includes(0))
    fail(
      [...path, 'sizes', entries[sizes.indexOf(0)][0]],
      'this community has no people',
      'Enlarge or remove it.',
    );
  return {
    names: entries.map(([key]) => (typeof key === 'number' ? String(key + 1) : key.normalize())),
    sizes,
  };
}

/** Distinct pairs, uniform over all pairs of people in different communities. */
function drawBridges(
  sizes: readonly number[],
  count: number,
  random: Random,
  scratch: Scratch,
  add: (a: number, b: number) => void,
): void {
  const borders = runningTotals(sizes);
  const size = borders[borders.length - 1];
  const totals = runningTotals(sizes.map((people) => people * (size - people)));
  const taken = new PairSet(count, scratch);
  for (let drawn = 0; drawn < count;) {
    const group = positionOf(totals, random.uniform() * totals[totals.length - 1]);
    const inside = borders[group] - 1 - random.below(sizes[group]);
    const outside = (borders[group] + random.below(size - sizes[group])) % size;
    if (!taken.add(inside, outside)) continue;
    add(inside, outside);
    drawn++;
  }
}
