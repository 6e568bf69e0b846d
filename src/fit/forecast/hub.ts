/** Forecasts as the table that a hub accepts: its round, horizons, location codes, levels and bounds. */
import { formatDate, parseDate } from '../../base/dates.ts';
import { listOf } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import type { Dataset } from '../../data/series/dataset.ts';
import { placeKey } from '../../data/series/place-names.ts';
import type { PlaceId } from '../../data/series/places.ts';
import { TOTAL } from '../../data/series/words.ts';
import type { ForecastPlacesOptions } from '../options.ts';
import { dayOf } from '../window.ts';
import type { Forecast } from './forecast.ts';
import { type HubRound, type HubTarget, readHub } from './hub-tasks.ts';
import { LEVELS } from './score.ts';
import { weekdayOf } from './weeks.ts';

/** One submission to a hub. */
export interface HubFile {
  /** The hub's name for what is forecast. */
  target: string;
  /** The hub's date for the round. */
  reference_date: string;
  /** The hub's task columns, then `output_type`, `output_type_id` and `value`. */
  columns: string[];
  /** A cell for each column. Only `value` is a number. */
  rows: (string | number)[][];
}

const END_COLUMNS = ['target_end_date', 'target_date'];
const MOST_LISTED = 6;

function someOf(items: readonly string[]): string {
  return listOf([
    ...items.slice(0, MOST_LISTED),
    ...(items.length > MOST_LISTED ? [`${items.length - MOST_LISTED} more`] : []),
  ]);
}

const locationsOf = ({ rounds }: HubTarget): string[] => [
  ...new Set(rounds.flatMap(({ columns }) => columns.get('location')?.all ?? [])),
];
const isNational = (code: string): boolean => placeKey(code) === 'united states' || TOTAL.is(code);

/** Undefined without a `hub`. */
export function hubTargetOf(
  { hub, target, referenceDate }: Pick<ForecastPlacesOptions, 'hub' | 'target' | 'referenceDate'>,
  areCounts: () => boolean,
): HubTarget | undefined {
  if (hub !== undefined) return readHub(hub, target, areCounts());
  if (referenceDate !== undefined)
    refuse(
      `${mention('referenceDate')} chooses a round of a hub`,
      `Give ${mention('hub')}, or end the data with ${mention('to')}.`,
    );
  return undefined;
}

/** The hub's code for a place. The sum of all places is its national location. */
export function hubLocation(
  target: HubTarget,
  { name, codes }: PlaceId,
  asked: string | undefined,
  advice = 'Give the data a column of those codes.',
): string {
  const locations = locationsOf(target);
  if (locations.length === 0) return name;
  const keys = [name, ...codes.map((code) => code.slice(code.indexOf(':') + 1))].map(placeKey);
  const found =
    keys.flatMap((key) => locations.filter((code) => placeKey(code) === key)).at(0) ??
    (asked?.toLowerCase() === 'total' ? locations.find(isNational) : undefined) ??
    (name === '' && locations.length === 1 ? locations[0] : undefined);
  return (
    found ??
    refuse(
      `the hub has no location for ${name || 'a series without a place'}`,
      `Its locations are ${someOf(locations)}. ${advice}`,
    )
  );
}

/** The total, if the hub has a national location that the data lack, and the data's places are exactly its others. */
export function hubPlaces(target: HubTarget, dataset: Dataset): { places: string[]; warnings: Problem[] } {
  const locations = locationsOf(target);
  const national = locations.find(isNational);
  if (national === undefined || dataset.has(national)) return { places: [], warnings: [] };
  const parts = locations.filter((code) => code !== national);
  if (parts.length === dataset.places().length && parts.every((code) => dataset.has(code)))
    return { places: ['total'], warnings: [] };
  const cause = `"${national}" is not forecast, as the data have no such place, and theirs are not exactly the hub's others`;
  return {
    places: [],
    warnings: [
      {
        cause,
        fix: `To take their sum for it, add ${mention('place', 'total')} to ${mention('place', 'all')}.`,
      },
    ],
  };
}

/** As given, or else the first round that is still open when the last week of data ends. */
function roundOf({ name, rounds }: HubTarget, lastWeek: number, given: string | undefined): HubRound {
  const wanted = given === undefined ? undefined : dayOf({ dated: true }, given, 'referenceDate');
  const round = rounds.find(({ day, due }) => (wanted === undefined ? due >= lastWeek : day === wanted));
  const [first, last] = [rounds[0], rounds[rounds.length - 1]].map(({ day }) => formatDate(day));
  return (
    round ??
    refuse(
      `the hub has no round of "${name}" ${given === undefined ? `that is open after the data end on ${formatDate(lastWeek)}` : `on ${given}`}`,
      `Its reference dates run from ${first} to ${last}. Check ${mention('referenceDate')} and ${mention('hub')}.`,
    )
  );
}

/** Between the two nearest of the forecast's own levels, within the hub's bounds. */
function valueAt(
  quantiles: readonly number[],
  level: number,
  { type, minimum = -Infinity, maximum = Infinity }: HubRound['value'],
): number {
  const above = Math.max(
    1,
    LEVELS.findIndex((each) => each >= level),
  );
  const share = (level - LEVELS[above - 1]) / (LEVELS[above] - LEVELS[above - 1]);
  const value = quantiles[above - 1] + share * (quantiles[above] - quantiles[above - 1]);
  return Math.min(
    maximum,
    Math.max(minimum, type === 'integer' ? Math.round(value) : Number(value.toPrecision(12))),
  );
}

function levelsOf({ levels }: HubRound): string[] {
  const isWithin = (level: string): boolean =>
    Number(level) >= LEVELS[0] && Number(level) <= LEVELS[LEVELS.length - 1];
  const beyond = levels.required.filter((level) => !isWithin(level));
  if (beyond.length > 0 || !levels.all.some(isWithin))
    refuse(
      `the hub requires quantiles beyond those from 0.01 to 0.99 that are forecast`,
      `Leave out ${mention('hub')} for a plain file of quantiles.`,
    );
  return levels.all.filter(isWithin).sort((a, b) => Number(a) - Number(b));
}

/** The value of a column that is neither a date, a horizon, a location nor the target. */
function onlyValue(column: string, { columns }: HubRound): string {
  const { required = [], all = [] } = columns.get(column) ?? {};
  if (all.length <= 1 || required.length === 1) return required.at(0) ?? all.at(0) ?? 'NA';
  return refuse(
    `the hub divides its tasks by "${column}" (${someOf(all)}), and nothing says which the data are`,
    `Leave only that one in a copy of the file given to ${mention('hub')}.`,
  );
}

export function hubFile(
  target: HubTarget,
  fits: readonly Forecast[],
  locations: readonly string[],
  referenceDate: string | undefined,
): { file: HubFile; warnings: Problem[] } {
  const lastWeek = Math.max(...fits.map(({ reference_date }) => parseDate(reference_date) ?? NaN));
  const round = roundOf(target, lastWeek, referenceDate);
  const { day, columns, fixed } = round;
  const [names, levels, date] = [[...columns.keys()], levelsOf(round), formatDate(day)];
  const allows = (column: string, value: string): boolean => columns.get(column)?.all.includes(value) ?? true;
  const endOf = (horizon: string): string => formatDate(day + 7 * Number(horizon));
  const { all = [], required = [] } = columns.get('horizon') ?? {};
  const horizons = all.filter(
    (each) => /^-?\d+$/.test(each) && END_COLUMNS.every((column) => allows(column, endOf(each))),
  );
  if (horizons.length === 0)
    refuse(
      `the hub's target dates are not its reference date plus a "horizon" of whole weeks`,
      `Leave out ${mention('hub')} for a plain file of quantiles.`,
    );
  if ((day - lastWeek) % 7 !== 0)
    refuse(
      `the hub's weeks end on ${weekdayOf(day)}, and those of the forecast on ${weekdayOf(lastWeek)}`,
      `Use ${mention('weekEnds', weekdayOf(day))}.`,
    );
  const twice = locations.findIndex(
    (code, i) => locations.indexOf(code) < i || (i > 0 && !columns.has('location')),
  );
  if (twice >= 0)
    refuse(
      `the hub has no location of its own for ${fits[twice].place}`,
      `Choose places with ${mention('place')}.`,
    );
  const rows: HubFile['rows'] = [];
  const lacking: string[] = [];
  fits.forEach(({ forecasts, reference_date, place }, i) => {
    for (const horizon of allows('location', locations[i]) ? horizons : []) {
      const ahead = forecasts.find(({ target_end_date }) => target_end_date === endOf(horizon));
      const task = `horizon ${horizon}${place && ` for ${place}`}`;
      if (!ahead && required.includes(horizon))
        refuse(
          `the hub requires ${task}, which is not one of the four weeks after ${reference_date}`,
          `Check ${mention('referenceDate')} and ${mention('to')}.`,
        );
      if (!ahead && endOf(horizon) > reference_date) lacking.push(task);
      if (!ahead) continue;
      const own: HubRound['fixed'] = {
        horizon,
        location: locations[i],
        ...Object.fromEntries(END_COLUMNS.map((column) => [column, endOf(horizon)])),
        ...fixed,
      };
      const cells = names.map((column) => own[column] ?? onlyValue(column, round));
      for (const level of levels)
        rows.push([...cells, 'quantile', level, valueAt(ahead.quantiles, Number(level), round.value)]);
    }
  });
  if (rows.length === 0)
    refuse(
      `the hub's round of ${date} asks for none of the four weeks after the data end on ${formatDate(lastWeek)}`,
      `Check ${mention('referenceDate')} and ${mention('to')}.`,
    );
  const absent = columns.get('location')?.required.filter((code) => !locations.includes(code)) ?? [];
  const wanted = [...round.alsoRequired, ...absent.map((code) => `the location "${code}"`)];
  const warnings: (Problem | false)[] = [
    lacking.length > 0 && {
      cause: `the hub's file leaves out ${someOf(lacking)}, as that is over four weeks after the data`,
    },
    wanted.length > 0 && {
      cause: `the hub also requires ${someOf(wanted)}`,
      fix: 'Add those rows before submitting the file.',
    },
  ];
  return {
    file: {
      target: target.name,
      reference_date: date,
      columns: [...names, 'output_type', 'output_type_id', 'value'],
      rows,
    },
    warnings: warnings.filter((each) => each !== false),
  };
}
