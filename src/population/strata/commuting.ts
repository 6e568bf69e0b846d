import { countOf, formatNumber } from '../../base/format.ts';
import { type Finding, findingAt, InputError, fail, type Path } from '../../base/problem.ts';
import type { TripEnd } from '../../data/places/travel.ts';
import { sparseOf, transposed } from '../../math/sparse.ts';
import { indexOfName } from '../../scenario/names.ts';
import { NON_NEGATIVE, PROBABILITY } from '../../scenario/ranges.ts';
import type { CellSpec, GridSpec, PatchesSpec } from '../../scenario/schema/population.ts';
import { fileIn, inputOf } from '../inputs.ts';
import type { Strata, StrataContext } from './strata.ts';

type TravelSpec = Pick<PatchesSpec | GridSpec, 'travel' | 'time_away'> & { readonly type?: string };

export interface Places {
  readonly sizes: Float64Array;
  readonly find: (place: TripEnd | CellSpec | number, path: Path) => number;
  readonly nameOf: (stratum: number) => string;
}

export function labelledPlaces(labels: readonly string[], sizes: Float64Array): Places {
  // Spreadsheets and YAML drop the leading zeros of codes such as 01001.
  const bare = (label: string): string => label.replace(/^0+(?=\d+$)/, '');
  const positions = new Map([
    ...labels.map((label, i) => [bare(label), i] as const),
    ...labels.map((label, i) => [label, i] as const),
  ]);
  return {
    sizes,
    nameOf: (stratum) => `"${labels[stratum]}"`,
    find: (place, path) => {
      const label = `${place as string}`.normalize();
      return positions.get(label) ?? positions.get(bare(label)) ?? indexOfName('place', label, labels, path);
    },
  };
}

/** Travellers spend `time_away` at their destination, and everyone spends the rest at home. */
export function commutingOf(
  spec: TravelSpec,
  places: Places,
  context: StrataContext,
  base: Path = ['population'],
): Pick<Strata, 'visits' | 'exposure'> & { travellers: number; notes?: readonly string[] } {
  if (spec.travel === undefined) {
    if (spec.time_away !== undefined)
      context.warn(findingAt([...base, 'time_away'], 'nobody travels', 'Add "travel", or remove this.'));
    return { travellers: 0, visits: [], exposure: [] };
  }
  const { sizes } = places;
  const path = [...base, 'travel'];
  const timeAway = context.parameters.number(spec.time_away ?? 1 / 3, [...base, 'time_away'], PROBABILITY);
  const { all, notes = [] } = tripsOf(spec, places, path, context);
  const trips = all.filter(([origin, destination]) => origin !== destination);
  const within = all.length - trips.length;
  const atHome = within > 0 ? [`${countOf(within, 'trip')} within a place skipped`] : [];
  const leaving = new Float64Array(sizes.length);
  for (const [origin, , people] of trips) leaving[origin] += people;
  // Rounding to whole people may have taken up to one from a place.
  const over = leaving.findIndex((people, stratum) => people > sizes[stratum] + Number(context.wholePeople));
  if (over >= 0) {
    const cause = `${formatNumber(leaving[over])} people travel from ${places.nameOf(over)}, where ${formatNumber(sizes[over])} live`;
    fail(path, cause, 'Give the people who make each trip on one day.');
  }
  const shareOf = (origin: number, people: number): number =>
    people > 0 ? (timeAway * people) / Math.max(sizes[origin], leaving[origin]) : 0;
  const exposure = sparseOf(sizes.length, (put) => {
    leaving.forEach((people, stratum) => put(stratum, stratum, 1 - shareOf(stratum, people)));
    for (const [origin, destination, people] of trips) put(origin, destination, shareOf(origin, people));
  });
  return {
    exposure: [{ matrix: exposure, inner: 1 }],
    visits: [{ matrix: transposed(exposure), inner: 1 }],
    travellers: leaving.reduce((a, b) => a + b),
    notes: [...notes, ...atHome],
  };
}

function tripsOf(
  { type, travel }: TravelSpec,
  { find }: Places,
  path: Path,
  { inputs, parameters }: StrataContext,
): { all: number[][]; notes?: readonly string[] } {
  const file = fileIn(travel);
  if (file) {
    const { trips, notes } = inputOf(inputs, type === 'grid' ? 'cellTravel' : 'travel', file);
    const all = trips.map(({ origin, destination, people, place }) => {
      try {
        return [find(origin, path), find(destination, path), people];
      } catch (error) {
        throw error instanceof InputError
          ? new InputError({ ...error.problem, site: undefined, place } as Finding)
          : error;
      }
    });
    return { all, notes };
  }
  const all = (Array.isArray(travel) ? travel : []).map((trip, i) => {
    const [origin, destination, people] = Array.isArray(trip)
      ? trip
      : [trip.origin, trip.destination, trip.people];
    const pathOf = (position: number, key: string): Path => [
      ...path,
      i,
      Array.isArray(trip) ? position : key,
    ];
    return [
      find(origin, pathOf(0, 'origin')),
      find(destination, pathOf(1, 'destination')),
      parameters.number(people, pathOf(2, 'people'), NON_NEGATIVE),
    ];
  });
  return { all };
}
