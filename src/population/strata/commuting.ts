import { countOf, formatNumber } from '../../base/format.ts';
import { type Finding, findingAt, InputError, fail, type Path } from '../../base/problem.ts';
import type { TripEnd } from '../../data/places/travel.ts';
import { sparseOf, transposed } from '../../math/sparse.ts';
import { NON_NEGATIVE, PROBABILITY } from '../../scenario/ranges.ts';
import type { CellSpec, GridSpec, PatchesSpec } from '../../scenario/schema/population.ts';
import { fileIn, inputOf } from '../inputs.ts';
import type { Strata, StrataContext } from './strata.ts';

const PATH = ['population', 'travel'];

export interface Places {
  readonly sizes: Float64Array;
  readonly find: (place: TripEnd | CellSpec | number, path: Path) => number;
  readonly nameOf: (stratum: number) => string;
}

/** Travellers spend `time_away` at their destination, and everyone spends the rest at home. */
export function commutingOf(
  spec: PatchesSpec | GridSpec,
  places: Places,
  context: StrataContext,
): Pick<Strata, 'visits' | 'exposure'> & { travellers: number; notes?: readonly string[] } {
  if (spec.travel === undefined) {
    if (spec.time_away !== undefined)
      context.warn(findingAt(['population', 'time_away'], 'nobody travels', 'Add "travel", or remove this.'));
    return { travellers: 0 };
  }
  const { sizes } = places;
  const timeAway = context.parameters.number(
    spec.time_away ?? 1 / 3,
    ['population', 'time_away'],
    PROBABILITY,
  );
  const { all, notes = [] } = tripsOf(spec, places, context);
  const trips = all.filter(([origin, destination]) => origin !== destination);
  const within = all.length - trips.length;
  const atHome = within > 0 ? [`${countOf(within, 'trip')} within a place skipped`] : [];
  const leaving = new Float64Array(sizes.length);
  for (const [origin, , people] of trips) leaving[origin] += people;
  // Rounding to whole people may have taken up to one from a place.
  const over = leaving.findIndex((people, stratum) => people > sizes[stratum] + Number(context.wholePeople));
  if (over >= 0) {
    const cause = `${formatNumber(leaving[over])} people travel from ${places.nameOf(over)}, where ${formatNumber(sizes[over])} live`;
    fail(PATH, cause, 'Give the people who make each trip on one day.');
  }
  const shareOf = (origin: number, people: number): number =>
    (timeAway * people) / Math.max(sizes[origin], leaving[origin]);
  const exposure = sparseOf(sizes.length, (put) => {
    leaving.forEach((people, stratum) => put(stratum, stratum, 1 - shareOf(stratum, people)));
    for (const [origin, destination, people] of trips) put(origin, destination, shareOf(origin, people));
  });
  return {
    exposure,
    visits: transposed(exposure),
    travellers: leaving.reduce((a, b) => a + b),
    notes: [...notes, ...atHome],
  };
}

function tripsOf(
  { type, travel }: PatchesSpec | GridSpec,
  { find }: Places,
  { inputs, parameters }: StrataContext,
): { all: number[][]; notes?: readonly string[] } {
  const file = fileIn(travel);
  if (file) {
    const { trips, notes } = inputOf(inputs, type === 'grid' ? 'cellTravel' : 'travel', file);
    const all = trips.map(({ origin, destination, people, place }) => {
      try {
        return [find(origin, PATH), find(destination, PATH), people];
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
      ...PATH,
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
