import { countOf, formatNumber } from '../../../base/format.ts';
import { fail } from '../../../base/problem.ts';
import { between, NON_NEGATIVE, whole } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import { NOTHING_ERASED } from '../from-edges.ts';
import { Partnerships } from '../partnerships.ts';
import type { GraphContext, GraphFamily } from './family.ts';

/** Nearer to full than this, a free place is filled so fast that it is never free. */
const FULLEST = 0.99;

/**
 * Day 0 of partnerships that have long been forming and ending. The expected number is formed at random, and the process
 * then runs on to forget that: for twelve mean durations in a small graph, and for one in a large graph, which starts close.
 */
export function partnerships(
  spec: FamilySpec<'partnerships'>,
  { size, parameters, path }: GraphContext,
): GraphFamily {
  const places = parameters.number(
    spec.max_degree,
    [...path, 'max_degree'],
    whole(1, Math.max(1, Math.min(1000, size - 1))),
  );
  const meanDegree = parameters.number(spec.mean_degree, [...path, 'mean_degree'], NON_NEGATIVE);
  const duration = parameters.number(spec.duration, [...path, 'duration'], between(1e-6, 1e12));
  if (meanDegree > FULLEST * places)
    fail(
      [...path, 'mean_degree'],
      `people cannot have ${formatNumber(meanDegree)} partners on average when they have at most ${places} and spend time without`,
      `Lower it to ${formatNumber(FULLEST * places)} or less, or raise max_degree.`,
    );
  const formation = meanDegree / duration / (places - meanDegree) ** 2;
  const pools = [{ layer: 0, weight: 1, places, formation, duration }];
  const expectedEdges = (size * meanDegree) / 2;
  return {
    key: `partnerships ${size} ${places} ${meanDegree} ${duration}`,
    description: `partnerships of ${countOf(duration, 'day')} on average, ${formatNumber(meanDegree)} a person and at most ${places} at once`,
    expectedEdges,
    changes: { places: size * places, perDay: (2 * expectedEdges) / duration },
    generate: (random, scratch) => {
      const none = {
        offsets: scratch.integers('no offsets', size + 1).fill(0),
        neighbours: new Int32Array(0),
      };
      const empty = { size, outgoing: none, incoming: none, erased: NOTHING_ERASED, partnerships: pools };
      const process = new Partnerships(empty, random, scratch);
      for (let formed = 0, tries = 0; formed + 0.5 < expectedEdges && tries < 10 * expectedEdges; tries++)
        formed += Number(process.tryToForm(0));
      process.planFrom(0);
      const settled = duration * Math.max(1, Math.min(12, 2e4 / expectedEdges));
      while (process.nextTime < settled) process.step();
      const { neighbours } = process.graph.outgoing;
      const ends = scratch.integers('ends', neighbours.length);
      let at = 0;
      for (let place = 0; place < neighbours.length; place++) {
        if (process.mates[place] <= place) continue;
        ends[at++] = neighbours[process.mates[place]];
        ends[at++] = neighbours[place];
      }
      return { size, ends: ends.subarray(0, at), simple: true, partnerships: pools };
    },
  };
}
