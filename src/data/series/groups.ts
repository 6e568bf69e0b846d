/** Splits the rows of a table into one group for each place, age band or other stratum. */
import type { Frame } from './frame.ts';
import type { ReadOptions } from './options.ts';
import { placeKey, usState } from './place-names.ts';
import { isPartition } from './strata.ts';
import { isMissing } from './values.ts';
import {
  ABOUT_PLACE,
  CODE,
  fold,
  PLACE_LEVELS,
  POPULATION,
  RANK,
  ROLE_WORDS,
  SITE,
  squeeze,
  TOTAL,
} from './words.ts';

export interface Group {
  readonly name: string;
  /** One for each key column, from the smallest unit of place to the largest and then the strata. */
  readonly labels: readonly string[];
  /** For each label, the forms in which it is looked up: alone, and with the larger units after it. */
  readonly spellings: readonly (readonly string[])[];
  /** Such as "fips:6" and "iso:mex". The prefix keeps California's CA apart from Canada's. */
  readonly codes: readonly string[];
  /** What kind of place it is, such as a nation or a region, in a table that says so. */
  readonly rank?: string;
  readonly rows: readonly number[];
}

/** A column that tells groups apart. `partition` is for ages and sexes, and `other` for what may overlap. */
export interface Key {
  readonly name: string;
  readonly nature: 'place' | 'chosen' | 'partition' | 'other';
  readonly isChosen: boolean;
}

export interface Grouping {
  readonly groups: readonly Group[];
  readonly keys: readonly Key[];
  /** How many of the keys name places. */
  readonly placeKeys: number;
  /** Every column that labels rows, and so holds no counts. */
  readonly labelling: readonly number[];
}

const COUNTRY = PLACE_LEVELS.length - 1;

/** `moments` tells apart the rows that belong to one group, such as by their dates. */
export function groupRows(
  frame: Frame,
  moments: readonly (number | string)[],
  taken: readonly number[],
  options: ReadOptions,
): Grouping {
  const { names } = frame;
  const free = (name: string, i: number): boolean =>
    !taken.includes(i) && !ABOUT_PLACE.isIn(name) && !POPULATION.isIn(name) && frame.typeOf(i) !== 'empty';
  const isCount = (name: string): boolean => Object.values(ROLE_WORDS).some((words) => words.isIn(name));
  // As in the files of forecast hubs, where "location" is the code of "location_name".
  const hasNameBeside = (name: string): boolean =>
    levelOf(name) >= 0 && names.some((other) => squeeze(other) === `${squeeze(name)}name`);
  const codes = frame.where(
    (name, i) => free(name, i) && (CODE.isIn(name) || hasNameBeside(name)) && !isCount(name),
  );
  const named = frame
    .where((name, i) => {
      if (!free(name, i) || codes.includes(i) || levelOf(name) < 0) return false;
      return frame.typeOf(i) === 'text' || PLACE_LEVELS[levelOf(name)].is(name);
    })
    .sort((a, b) => levelOf(names[a]) - levelOf(names[b]));
  const coded = codes
    .filter((i) => /fips|iso|geo|postal|abbrev/i.test(names[i]) || levelOf(names[i]) >= 0)
    .slice(0, 1);
  const sizeOf = (i: number): number => new Set(frame.texts(i)).size;
  const labels = frame.where(
    (name, i) =>
      (free(name, i) ||
        (!taken.includes(i) && frame.typeOf(i) === 'text' && !isRank(name) && /type/i.test(name))) &&
      !isCount(name) &&
      frame.typeOf(i) !== 'date',
  );
  const isSite = (name: string): boolean =>
    SITE.is(
      fold(name.replace(/[ _.]?(name|id|code|no|number)$/i, ''))
        .split(' ')
        .at(-1) ?? '',
    );
  const sites = [...new Set([...labels.filter((i) => isSite(names[i])), ...named])];
  const ownSite = sites
    .filter((i) => frame.typeOf(i) === 'text' && sizeOf(i) > 1)
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  const places =
    options.placeColumn !== undefined
      ? [frame.find(options.placeColumn)]
      : ([named, coded].find(({ length }) => length > 0) ?? ownSite.slice(0, 1));
  const chosen = frame.chosen.filter((i) => !taken.includes(i) && !places.includes(i) && sizeOf(i) > 1);
  const given = [...places, ...chosen];
  const keys = [
    ...given,
    ...strata(
      frame,
      moments,
      given,
      labels.filter((i) => !given.includes(i)),
    ),
  ];
  const members = withoutRenamings(
    frame,
    gathered(keysOf(frame, keys)),
    moments,
    [...codes, ...keys.slice(places.length)],
    codes.length > 0,
  );
  const typical = members.map((rows) => frame.rows[rows[rows.length >> 1]].fields);
  const rankColumn = frame
    .where((name, i) => isRank(name) && !frame.chosen.includes(i) && !keys.includes(i))
    .at(0);
  const stateColumn = (places.length > 0 ? places : keys.slice(0, 1)).find((i) =>
    holdsStates(
      names[i],
      typical.map((fields) => fields[i] ?? ''),
    ),
  );
  const placeKeys = places.length || Math.min(1, keys.length);
  const groups = members.map((rows, g): Group => {
    const fields = typical[g];
    const state = stateColumn === undefined ? undefined : usState(fields[stateColumn] ?? '');
    const labels = keys.map((i) =>
      i === stateColumn && state ? state.name : (fields[i] ?? '').replaceAll('_', ' '),
    );
    const own = codes.filter((i) => fields[i]).map((i) => `${codeSystem(names[i])}:${placeKey(fields[i])}`);
    const ofState = state ? [`fips:${state.fips}`, `postal:${placeKey(state.postal)}`] : [];
    const spellings = labels.map((label, key) =>
      label ? [label, nameFrom(labels, key, placeKeys)].map(placeKey) : [],
    );
    return {
      name: labels.filter(Boolean).join(', '),
      labels,
      spellings,
      codes: [...new Set([...own, ...ofState])],
      rank: rankColumn === undefined ? undefined : fields[rankColumn],
      rows,
    };
  });
  const keyAt = (column: number, key: number): Key => {
    const [name, isChosen] = [names[column], frame.chosen.includes(column)];
    const labels = [...new Set(groups.map((group) => group.labels[key]))];
    const isPlace = places.includes(column) || sites.includes(column) || column === stateColumn;
    return {
      name,
      isChosen,
      nature: isPlace ? 'place' : isChosen ? 'chosen' : isPartition(name, labels) ? 'partition' : 'other',
    };
  };
  accountForLabels(frame, groups, keys, places);
  return { groups, keys: keys.map(keyAt), placeKeys, labelling: [...keys, ...codes, ...frame.chosen] };
}

/** Such as "Ontario, Canada" from the label Ontario. */
export function nameFrom(labels: readonly string[], key: number, placeKeys: number): string {
  return labels
    .slice(key, Math.max(key + 1, placeKeys))
    .filter(Boolean)
    .join(', ');
}

function levelOf(name: string): number {
  const isProvince = /province|state/i.test(name) && PLACE_LEVELS[1].isIn(name);
  return isProvince
    ? 1
    : PLACE_LEVELS.findLastIndex(
        (words) => words.isIn(name) || words.is(squeeze(name).replace(/names?$/, '')),
      );
}

/** As in "area_type", which says whether a row is about a nation or a region. */
function isRank(name: string): boolean {
  return RANK.isIn(name) && (levelOf(name) >= 0 || /geo|admin/i.test(name));
}

/** Says where rows of several spellings were merged, and where rows name no place. */
function accountForLabels(
  frame: Frame,
  groups: readonly Group[],
  keys: readonly number[],
  places: readonly number[],
): void {
  for (const { rows, labels } of groups) {
    const spelled = (row: number): string =>
      keys
        .map((i) => frame.rows[row].fields[i] ?? '')
        .filter(Boolean)
        .join(', ');
    const other = rows.find((row) =>
      keys.some((i) => frame.rows[row].fields[i] !== frame.rows[rows[0]].fields[i]),
    );
    if (other !== undefined && spelled(other) !== spelled(rows[0]))
      frame.notes.push(`"${spelled(rows[0])}" and "${spelled(other)}" taken as one`);
    if (places.length === 1 && groups.length > 1 && labels[0] === '')
      for (const row of rows)
        frame.grid.account.doubt(
          frame.rows[row].line,
          'this row names no place, and counts only towards the total',
          'Fill in its place.',
        );
  }
}

function codeSystem(name: string): string {
  if (/fips/i.test(name)) return 'fips';
  return /iso|geoid|country/i.test(name) ? 'iso' : /abbrev|postal/i.test(name) ? 'postal' : 'own';
}

/** Labels that differ only in case, accents or punctuation are the same. */
function keysOf({ rows }: Frame, columns: readonly number[]): string[] {
  const known = new Map<string, string>();
  const keyOf = (label = ''): string =>
    known.get(label) ?? (known.set(label, placeKey(label)).get(label) as string);
  return rows.map(({ fields }) => columns.map((i) => keyOf(fields[i])).join('\0'));
}

/** The positions of each distinct key. */
export function gathered(keys: readonly string[]): number[][] {
  const members = new Map<string, number[]>();
  keys.forEach((key, i) => (members.get(key) ?? members.set(key, []).get(key))?.push(i));
  return [...members.values()];
}

/** Groups with the same codes that never report at the same moment are one place under several names. */
function withoutRenamings(
  frame: Frame,
  members: number[][],
  moments: readonly (number | string)[],
  columns: readonly number[],
  hasCodes: boolean,
): number[][] {
  if (!hasCodes) return members;
  const cells = members.map(([row]) => columns.map((i) => frame.rows[row].fields[i] ?? ''));
  return gathered(cells.map((each, i) => (each[0] === '' ? String(i) : `\0${each.join('\0')}`))).flatMap(
    (sharing) => {
      if (sharing.length === 1) return [members[sharing[0]]];
      const rows = sharing.flatMap((i) => members[i]).sort((a, b) => a - b);
      if (new Set(rows.map((row) => moments[row])).size < rows.length) return sharing.map((i) => members[i]);
      return [rows];
    },
  );
}

/** Numbers and two-letter codes are also used for other places, so the column's name has to agree. */
function holdsStates(name: string, labels: readonly string[]): boolean {
  const distinct = [...new Set(labels)].filter((label) => !isMissing(label));
  const states = distinct.filter((label) => usState(label) !== undefined);
  if (levelOf(name) === COUNTRY || /iso/i.test(name) || states.length < 0.7 * distinct.length) return false;
  if (states.some((label) => /^\d/.test(label)))
    return /fips/i.test(name) || (/^(state|location)$/i.test(name) && states.length > 45);
  return (
    states.length > 1 ||
    /state|geo|postal/i.test(name) ||
    states.some((label) => label.length > 2 && label !== 'Georgia')
  );
}

/** The further columns that it takes for each group to have one row at each moment. */
function strata(
  frame: Frame,
  moments: readonly (number | string)[],
  places: readonly number[],
  candidates: readonly number[],
): number[] {
  const repeats = (columns: readonly number[]): { count: number; most: number } => {
    const seen = new Map<string, Map<number | string, number>>();
    let [count, most] = [0, 1];
    keysOf(frame, columns).forEach((key, row) => {
      const tally = seen.get(key) ?? new Map<number | string, number>();
      const times = (tally.get(moments[row]) ?? 0) + 1;
      seen.set(key, tally.set(moments[row], times));
      if (times > 1) [count, most] = [count + 1, Math.max(most, times)];
    });
    return { count, most };
  };
  const chosen: number[] = [];
  for (let left = repeats(places); left.count > 0; left = repeats([...places, ...chosen])) {
    const { count, most } = left;
    // A column of counts would tell rows apart too, but it has far more values than any moment has rows.
    const [best] = candidates
      .filter((i) => !chosen.includes(i))
      .map((column) => ({
        column,
        isText: frame.typeOf(column) === 'text',
        size: new Set(frame.texts(column)).size,
      }))
      .filter(({ column, isText, size }) =>
        isText
          ? size <= Math.max(3 * most, frame.rows.length / 10)
          : (CODE.isIn(frame.names[column]) || size <= most) && count >= frame.rows.length / 4,
      )
      .map((each) => ({ ...each, count: repeats([...places, ...chosen, each.column]).count }))
      .sort((a, b) => a.count - b.count || Number(b.isText) - Number(a.isText));
    if (!best || best.count === count) break;
    chosen.push(best.column);
  }
  // The row "total" of a subtype covers its own pathogen alone, so a column that sorts the labels into sets is a key too.
  const totalled = chosen.find((i) => [...new Set(frame.texts(i))].some((label) => TOTAL.is(label)));
  if (totalled === undefined) return chosen;
  const count = (columns: readonly number[]): number => new Set(keysOf(frame, [...places, ...columns])).size;
  const isSet = (i: number): boolean =>
    !chosen.includes(i) &&
    frame.typeOf(i) === 'text' &&
    count([i]) > count([]) &&
    count([i]) < count([totalled]) &&
    count([totalled, i]) === count([totalled]) &&
    frame.rows.some(
      ({ fields }) =>
        TOTAL.is(fields[totalled] ?? '') && !TOTAL.is(fields[i] ?? '') && !isMissing(fields[i] ?? ''),
    );
  return [...chosen, ...candidates.filter(isSet)];
}
