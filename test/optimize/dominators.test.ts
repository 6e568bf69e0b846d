import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dominators, type Outbreak } from '../../src/optimize/people/dominators.ts';
import { MarginalGains } from '../../src/optimize/people/marginal-gains.ts';
import { transpose } from '../../src/population/graph/graph.ts';

const SIZE = 16;
const person = fc.integer({ min: 1, max: SIZE - 1 });

/** Person i is node i. Short hops make the chains and loops in which dominators are hard to find. */
const outbreaks = fc
  .tuple(
    fc.array(fc.tuple(person, person), { maxLength: 20 }),
    fc.array(fc.tuple(person, fc.constantFrom(-2, -1, 1, 1, 2)), { minLength: 10, maxLength: 40 }),
    fc.integer({ min: 1, max: 3 }),
  )
  .map(([far, near, firstCases]): Outbreak => {
    const edges = [...far, ...near.map(([from, by]) => [from, from + by])].filter(
      ([, to]) => to > firstCases && to < SIZE,
    );
    for (let node = 1; node <= firstCases; node++) edges.push([0, node]);
    edges.sort((a, b) => a[0] - b[0]);
    const forward = {
      offsets: Int32Array.from(
        { length: SIZE + 1 },
        (_, node) => edges.filter(([from]) => from < node).length,
      ),
      neighbours: Int32Array.from(edges, ([, to]) => to),
    };
    const people = Int32Array.from({ length: SIZE }, (_, node) => node || SIZE);
    return { people, firstCases, forward, backward: transpose(forward) };
  });

function infections({ forward: { offsets, neighbours }, firstCases }: Outbreak, blocked: number[]): number {
  const reached = new Set([0]);
  for (const node of reached)
    for (const next of neighbours.subarray(offsets[node], offsets[node + 1]))
      if (!blocked.includes(next)) reached.add(next);
  return [...reached].filter((node) => node > firstCases).length;
}

test('every gain is what removing that person and counting again gives, as the protected change', () => {
  const lists = fc.array(fc.uniqueArray(person, { maxLength: 3 }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(outbreaks, outbreaks, lists, (one, other, changes) => {
      const marginal = new MarginalGains([one, other], SIZE);
      const mean = (blocked: number[]): number => (infections(one, blocked) + infections(other, blocked)) / 2;
      const everyone = Array.from({ length: SIZE - 1 }, (_, i) => i + 1);
      for (const blocked of changes) {
        marginal.protect(blocked);
        expect(everyone.map((each) => marginal.gainOf(each))).toEqual(
          everyone.map((each) => mean(blocked) - mean([...blocked, each])),
        );
        const mask = Uint8Array.from({ length: SIZE + 1 }, (_, each) => Number(blocked.includes(each)));
        expect(new Dominators(SIZE).infections(one, mask)).toBe(infections(one, blocked));
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
