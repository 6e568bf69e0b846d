import { formatNumber } from '../../../base/format.ts';
import { fail } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import { whole } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import type { GraphContext, GraphFamily } from './family.ts';
import type { Edges } from '../graph.ts';
import { PairSet } from './pair-set.ts';

/** A switch succeeds about one time in four at worst, so this many failures mean a dead end in a tiny graph. */
const MOST_TRIES = 200;

/** A random simple graph in which everyone has exactly the same degree. */
export function regular(spec: FamilySpec<'regular'>, { size, parameters, path }: GraphContext): GraphFamily {
  const site = [...path, 'degree'];
  const degree = parameters.number(spec.degree, site, whole(0, size - 1));
  if ((size * degree) % 2 === 1) {
    fail(
      parameters.blame(spec.degree, site),
      `${formatNumber(size)} people cannot all have degree ${degree}, as every edge has two ends`,
      'Make the degree or the number of people even.',
    );
  }
  return {
    key: `regular ${size} ${degree}`,
    description: `random regular graph with degree ${formatNumber(degree)}`,
    expectedEdges: (size * degree) / 2,
    excessDegree: Math.max(0, degree - 1),
    isConstant: degree === 0 || degree === size - 1,
    generate: (random, scratch) => regularEdges(size, degree, random, scratch),
  };
}

/** Switches need free pairs, so a dense graph is made as the complement of a sparse one. */
function regularEdges(size: number, degree: number, random: Random, scratch: Scratch): Edges {
  const sparse = Math.min(degree, size - 1 - degree);
  const stubs = scratch.integers('stubs', size * sparse);
  let pairs: PairSet;
  do {
    for (let at = 0; at < stubs.length; at++) stubs[at] = at % size;
    random.shuffle(stubs);
    pairs = new PairSet(stubs.length / 2, scratch);
  } while (!untangle(stubs, pairs, random));
  if (sparse === degree) return { size, ends: stubs, simple: true };
  const ends = scratch.integers('ends', size * degree);
  for (let node = 1, at = 0; node < size; node++) {
    for (let other = 0; other < node; other++) {
      if (pairs.has(node, other)) continue;
      ends[at++] = node;
      ends[at++] = other;
    }
  }
  return { size, ends, simple: true };
}

/** Mends each self-loop or repeat a-b with a random sound edge c-d: they become a-c and b-d, which keeps all degrees. */
function untangle(ends: Int32Array, pairs: PairSet, random: Random): boolean {
  let sound = 0;
  for (let at = 0; at < ends.length; at += 2) {
    const a = ends[at];
    const b = ends[at + 1];
    if (a === b || !pairs.add(a, b)) continue;
    ends[at] = ends[sound];
    ends[at + 1] = ends[sound + 1];
    ends[sound++] = a;
    ends[sound++] = b;
  }
  for (let tries = 0; sound < ends.length;) {
    if (sound === 0 || tries++ === MOST_TRIES) return false;
    const at = random.below(sound);
    const [a, b, c, d] = [ends[sound], ends[sound + 1], ends[at], ends[at ^ 1]];
    if (a === c || b === d || pairs.has(a, c) || pairs.has(b, d)) continue;
    pairs.delete(c, d);
    pairs.add(a, c);
    pairs.add(b, d);
    ends[at ^ 1] = a;
    ends[sound] = d;
    sound += 2;
    tries = 0;
  }
  return true;
}
