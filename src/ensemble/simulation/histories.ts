/** The random numbers of a replicate: its own, or those with which a calibration followed the data. */
import { countOf } from '../../base/format.ts';
import { fail, findingAt, type Warn } from '../../base/problem.ts';
import type { Histories } from '../../data/places/histories.ts';
import type { Streams } from '../../engine/replicate.ts';
import { Random } from '../../math/random.ts';
import { inputOf, type Inputs } from '../../population/inputs.ts';
import type { Draws } from '../../scenario/draws.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { Replay } from './simulator.ts';

export function historiesOf(
  { histories: file }: Definition,
  inputs: Inputs,
  draws: Draws | undefined,
): Histories | undefined {
  if (file === undefined) return undefined;
  const histories = inputOf(inputs, 'histories', { file });
  if (histories.rows.length === draws?.rows) return histories;
  const cause = `these are the histories of ${countOf(histories.rows.length, 'draw')}, and the scenario has ${draws?.rows ?? 'none'}`;
  fail(['histories'], cause, 'Name the draws that were written with them, or remove this.');
}

export function legStream(seed: number, random = new Random()): Random {
  return random.restart(seed, 0, 'leg');
}

/** The first cases are placed by the seed of the first leg. */
export function seedingStream(seed: number, random = new Random()): Random {
  return random.restart(seed, 0, 'seeding');
}

/** After its last leg, a replicate goes on with its `own` streams. */
export function replayOf(
  histories: Histories,
  number: number,
  own: Streams,
): { streams: Streams; replay: Replay } {
  const { legs: ends, rows, day, seed } = histories;
  const { seeds } = rows[number % rows.length];
  if (ends.length === 0)
    return {
      streams: (purpose) => own(purpose).restart(seed, seeds[0], purpose),
      replay: { legs: [], graph: seeds[0] },
    };
  const legs = ends.map((until, i) => ({ after: ends[i - 1] ?? -1, until, random: legStream(seeds[i]) }));
  return {
    streams: (purpose) => (purpose === 'seeding' ? seedingStream(seeds[0]) : own(purpose)),
    replay: { legs: [...legs, { after: day, until: day, random: own('projection') }], graph: number },
  };
}

/** A number that changes whenever anyone is in another compartment. */
export function checkOf(compartments: number, countIn: (compartment: number) => number): number {
  let check = 0;
  for (let c = 0; c < compartments; c++) check += Math.sqrt(c + 1) * countIn(c);
  return check;
}

export function warnIfOffHistory(
  { rows, day }: Histories,
  number: number,
  daily: Float64Array,
  days: number,
  compartments: number,
  warn: Warn,
): void {
  const { check } = rows[number % rows.length];
  if (
    day > days ||
    Math.abs(checkOf(compartments, (c) => daily[c * (days + 1) + day]) - check) <= 1e-9 * check
  )
    return;
  warn(
    findingAt(
      ['histories'],
      `a case differs from the calibrated model by day ${day}. It keeps each draw's parameters and random numbers, but is not held to the data`,
      'That is right for a counterfactual. If the model itself or the version of Epiloom has changed, calibrate it again.',
    ),
  );
}
