/** Quantiles over time, with data drawn on them. */
import { formatDate } from '../../base/dates.ts';
import type { Layer } from './timeline.ts';
import { INK, type Stroke } from './palette.ts';

/** `origin` is the date of day 0, in days since 1970. */
function whenOf(day: number, origin: number | undefined): string | number {
  return origin === undefined ? day : formatDate(origin + Math.round(day));
}

/** The median, in a band for each pair of `levels`. `at` gives a quantile on the day at a position. */
export function bandLayer(
  look: Stroke & Pick<Layer, 'label' | 'as'>,
  days: readonly number[],
  origin: number | undefined,
  at: (level: number, position: number) => number,
  levels: readonly (readonly [number, number])[] = [
    [0.025, 0.975],
    [0.25, 0.75],
  ],
): Layer {
  // A single day has no width of its own.
  const positions =
    days.length > 1 ? days.map((day, i) => [day, i]) : [-1, 1].map((shift) => [days[0] + shift, 0]);
  return {
    ...look,
    points: positions.map(([day, i]) => [whenOf(day, origin), at(0.5, i)]),
    bands: levels.map(([low, high]) =>
      positions.map(([day, i]) => [whenOf(day, origin), at(low, i), at(high, i)]),
    ),
  };
}

export function dataLayer(
  days: readonly number[],
  values: readonly number[],
  origin: number | undefined,
): Layer {
  return {
    label: 'Data',
    colour: INK,
    as: 'dots',
    points: values.map((value, i) => [whenOf(days[i], origin), value]),
  };
}
