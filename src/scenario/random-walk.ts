/** A parameter whose logarithm takes a normal step every so many days. */
import type { Path } from '../base/problem.ts';
import type { Random } from '../math/random.ts';
import { type Draws, drawnValue, stepName } from './draws.ts';
import type { Expression } from './expression/bind.ts';
import { between, POSITIVE, type Range } from './ranges.ts';
import type { RandomWalkSpec } from './schema/model.ts';

export interface WalkSettings {
  readonly first: number;
  readonly sd: number;
  /** Day 0, and then the day of each step. */
  readonly days: readonly number[];
}

export interface RandomWalk {
  readonly name: string;
  /** Kept up to date with the slots. */
  readonly settings: WalkSettings;
  /** The value from each of the days on. The next replicate starts with what this holds. */
  readonly input: { readonly values: number[] };
}

interface Reader {
  readonly number: (expression: Expression, path: Path, range: Range) => number;
  readonly day: (expression: Expression, path: Path) => number;
}

/** The steps come before `lastDay`. */
export function walkSettings(
  spec: RandomWalkSpec,
  path: Path,
  lastDay: number,
  reader: Reader,
): WalkSettings {
  const every = reader.number(spec.every, [...path, 'every'], between(1, 1e5));
  const [start = every, end = Infinity] = (['start', 'end'] as const).map((key) =>
    spec[key] === undefined ? undefined : reader.day(spec[key], [...path, key]),
  );
  const days = [0];
  for (let step = Math.max(0, Math.floor(-start / every) + 1); start + step * every < lastDay; step++)
    if (start + step * every <= end) days.push(start + step * every);
  return {
    first: reader.number(spec.random_walk, [...path, 'random_walk'], POSITIVE),
    sd: reader.number(spec.sd, [...path, 'sd'], between(0, 100)),
    days,
  };
}

/** Gives a walk its values for one replicate: those that the draws have, and then random ones. */
export function drawWalk(
  { name, settings, input: { values } }: RandomWalk,
  random: Random,
  draws?: Draws,
  replicate = 0,
): void {
  for (let step = 1; step < values.length; step++) {
    const onward = values[step - 1] * Math.exp(settings.sd * random.normal());
    values[step] = drawnValue(draws, stepName(name, step), replicate) ?? onward;
  }
}
