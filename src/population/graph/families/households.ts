import { formatNumber } from '../../../base/format.ts';
import { LIMITS } from '../../../base/limits.ts';
import { fail, type Path } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Sampler } from '../../../math/distribution.ts';
import { Random } from '../../../math/random.ts';
import { positionOf, runningTotals } from '../../../math/running-totals.ts';
import { sum } from '../../../math/statistics.ts';
import type { Expression } from '../../../scenario/expression/bind.ts';
import { whole } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import { type Degrees, degreesOf } from './degrees.ts';
import type { GraphContext, GraphFamily } from './family.ts';
import type { Edges } from '../graph.ts';
import { amountOf } from './shares.ts';

type Sizes = Pick<Degrees, 'key' | 'description' | 'sample'>;

const TRIAL_HOUSEHOLDS = 5000;

/** Runs of consecutive people who are all in contact. The last household takes whoever is left. */
export function households(spec: FamilySpec<'households'>, context: GraphContext): GraphFamily {
  const { size, everyone = size, parameters } = context;
  const path = [...context.path, 'size'];
  const isConstant = typeof spec.size !== 'object';
  if (typeof spec.size !== 'object') parameters.number(spec.size, path, whole(1, everyone));
  const { key, description, sample } =
    typeof spec.size === 'object' && 'shares' in spec.size
      ? tabledSizes(spec.size.shares, { ...context, size: everyone, path: [...path, 'shares'] })
      : degreesOf(spec.size, everyone, parameters, path);
  const random = new Random().restart(0, 0, 'trial households');
  const trial = Array.from({ length: TRIAL_HOUSEHOLDS }, () => sample(random));
  if (sum(trial) < TRIAL_HOUSEHOLDS / 100)
    fail(path, 'almost every household comes out empty', 'Choose a distribution with sizes of 1 and more.');
  return {
    key: `households ${size} ${key}`,
    description: `households of size ${description}`,
    expectedEdges: (size * sum(trial.map(pairsAmong))) / sum(trial),
    isConstant,
    isClustered: true,
    generate: (stream, scratch) => cliques(size, sample, path, stream, scratch),
  };
}

function pairsAmong(people: number): number {
  return (people * (people - 1)) / 2;
}

/** Shares are of households, and only their ratios matter, so that a census table can be given as it is. */
function tabledSizes(table: Record<string, Expression>, { size, parameters, path }: GraphContext): Sizes {
  const sizes = Object.keys(table).map((key) => {
    if (/^[1-9]\d*$/.test(key) && Number(key) <= size) return Number(key);
    const fix = `Give a whole number from 1 to ${formatNumber(size)}.`;
    return fail({ path: [...path, key], onKey: true }, `"${key}" is not the size of a household`, fix);
  });
  const shares = Object.entries(table).map(([key, share]) => amountOf(share, [...path, key], parameters));
  const total = sum(shares);
  if (total === 0) fail(path, 'no size has a share above 0', 'For example: {1: 30%, 2: 40%, 4: 30%}.');
  const totals = runningTotals(shares);
  const mean = sum(shares.map((share, i) => share * sizes[i])) / total;
  return {
    key: JSON.stringify([sizes, shares]),
    description: `${formatNumber(mean)} on average`,
    sample: (random) => sizes[positionOf(totals, random.uniform() * total)],
  };
}

function cliques(size: number, sample: Sampler, path: Path, random: Random, scratch: Scratch): Edges {
  const firstAtHome = scratch.integers('firstAtHome', size);
  let edges = 0;
  for (let first = 0; first < size;) {
    const people = Math.min(sample(random), size - first);
    firstAtHome.fill(first, first, first + people);
    edges += pairsAmong(people);
    first += people;
  }
  if (edges > LIMITS.edges) fail(path, 'a graph came out with too many edges', 'Set a lower max.');
  const ends = scratch.integers('ends', 2 * edges);
  for (let node = 0, at = 0; node < size; node++) {
    for (let other = firstAtHome[node]; other < node; other++) {
      ends[at++] = node;
      ends[at++] = other;
    }
  }
  return { size, ends, simple: true };
}
