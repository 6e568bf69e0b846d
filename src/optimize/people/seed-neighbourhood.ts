/**
 * Whether an outbreak takes off is decided near its first cases. Cut down to those, outbreaks are small enough for
 * many swaps. This is approximate, as routes that leave the neighbourhood and return are lost.
 */
import { transpose } from '../../population/graph/graph.ts';
import type { Outbreak } from './dominators.ts';

/** A chain of infection that reaches this many people outside the neighbourhood is taken to reach them all. */
const ESCAPE = 40;
const ESCAPES = -1;

/** The part of an outbreak among the people marked in `neighbourhood`, with one last node for all beyond. */
export function nearFirstCases(
  { people, firstCases, forward }: Outbreak,
  neighbourhood: Uint8Array,
): Outbreak {
  const { offsets, neighbours } = forward;
  const kept: number[] = [];
  const numbers = new Int32Array(people.length).fill(-1);
  for (let node = 0; node < people.length; node++)
    if (node <= firstCases || neighbourhood[people[node]]) numbers[node] = kept.push(node) - 1;

  const marks = new Int32Array(people.length);
  let searches = 0;
  const escapes = (start: number): boolean => {
    const reached = [start];
    if (marks[start] !== ESCAPES) marks[start] = ++searches;
    for (const node of reached) {
      for (let edge = offsets[node]; edge < offsets[node + 1] && marks[start] !== ESCAPES; edge++) {
        const next = neighbours[edge];
        if (numbers[next] >= 0 || marks[next] === searches) continue;
        if (marks[next] === ESCAPES || reached.push(next) >= ESCAPE) marks[start] = ESCAPES;
        else marks[next] = searches;
      }
    }
    return marks[start] === ESCAPES;
  };

  const starts = [0];
  const targets: number[] = [];
  for (const node of kept) {
    let leadsOut = false;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      if (numbers[neighbours[edge]] >= 0) targets.push(numbers[neighbours[edge]]);
      else leadsOut ||= escapes(neighbours[edge]);
    }
    if (leadsOut) targets.push(kept.length);
    starts.push(targets.length);
  }
  const near = { offsets: new Int32Array([...starts, targets.length]), neighbours: new Int32Array(targets) };
  return {
    people: Int32Array.from([...kept, 0], (node) => people[node]),
    firstCases,
    forward: near,
    backward: transpose(near),
    beyond: people.length - kept.length,
  };
}
