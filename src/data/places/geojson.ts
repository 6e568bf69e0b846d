import { countOf, listOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type Column, plainName } from '../columns.ts';
import { refuseFile, type TextFile } from '../text.ts';
import { isTotalLabel, warnOfHiddenTotal, warnOfPointedThousands } from './people.ts';
import { LABEL_NAMES, type Boundary, SIZE_NAMES, type Sizes, type SizesOptions } from './sizes.ts';

interface Geometry {
  type?: unknown;
  coordinates?: unknown;
  geometries?: unknown;
}

interface Feature {
  id?: unknown;
  properties?: Record<string, unknown> | null;
  geometry?: Geometry | null;
}

/** Places from the features of a GeoJSON file, with their outlines if every one is a polygon. */
export function readPlaces({ name, text }: TextFile, options: SizesOptions, warn: Warn): Sizes {
  if (options.row !== undefined) refuseFile(name, '"row" is for tables, and this is GeoJSON', 'Remove it.');
  let features: (Feature | null)[] | undefined;
  try {
    features = (JSON.parse(text) as { features?: Feature[] }).features;
  } catch (error) {
    refuseFile(name, `not valid JSON: ${(error as Error).message}`, 'Export the file again.');
  }
  if (!Array.isArray(features) || features.length === 0)
    refuseFile(name, 'there are no features', 'Give a GeoJSON FeatureCollection.');
  const records = features.map((feature): Record<string, unknown> => ({
    ...(feature?.id !== undefined && { id: feature.id }),
    ...feature?.properties,
  }));
  const keys = Object.keys(records[0]);
  const keyFor = (given: Column | undefined, usual: RegExp, option: string): string => {
    const [key, rival] = keys.filter((candidate) =>
      given === undefined ? usual.test(plainName(candidate)) : candidate === String(given),
    );
    // Any label will do, but sizes differ.
    if (key !== undefined && (rival === undefined || option === 'id')) return key;
    if (given !== undefined)
      refuseFile(name, `the features have no property "${given}"`, suggest(String(given), keys));
    refuseFile(
      name,
      `it is not clear which property is the ${option === 'id' ? 'label' : 'size'}`,
      `Name it with "${option}": ${listOf(keys, 'or')}.`,
    );
  };
  const [labelKey, sizeKey] = [
    keyFor(options.id, LABEL_NAMES, 'id'),
    keyFor(options.column, SIZE_NAMES, 'column'),
  ];
  const seen = new Set<string>();
  const labels = records.map(({ [labelKey]: label }, i) => {
    if ((typeof label !== 'string' || label.trim() === '') && typeof label !== 'number')
      refuseFile(name, `feature ${i + 1} has no "${labelKey}"`, 'Label every feature.');
    if (seen.has(String(label)))
      refuseFile(
        name,
        `two features have the ${labelKey} "${label}"`,
        'Name a property that differs with "id".',
      );
    if (isTotalLabel(String(label)) && records.length > 1)
      refuseFile(name, `the feature "${label}" is a total, which would count everyone twice`, 'Remove it.');
    seen.add(String(label));
    return String(label).normalize();
  });
  const sizes = Float64Array.from(records, ({ [sizeKey]: value }, i) => {
    const size =
      typeof value === 'number' || (typeof value === 'string' && /^\s*[\d.e+]+\s*$/i.test(value))
        ? Number(value)
        : NaN;
    if (size >= 0 && size < Infinity) return size;
    refuseFile(
      name,
      `the ${sizeKey} of "${labels[i]}" is ${JSON.stringify(value) ?? 'missing'}`,
      'It must be a number, 0 or more, without a thousands separator.',
    );
  });
  const placeOf = (): { file: string } => ({ file: name });
  warnOfHiddenTotal(sizes, (i) => `"${labels[i]}"`, placeOf, warn);
  const texts = records.map(({ [sizeKey]: value }) => String(value).trim());
  if (options.scale === undefined) warnOfPointedThousands(texts, placeOf, warn);
  const outlines = features.map((feature) => outlineOf(feature?.geometry));
  const undrawn = labels.filter((_, i) => outlines[i].length === 0);
  if (undrawn.length > 0 && undrawn.length < labels.length)
    warn({
      cause: `there will be no map, as ${countOf(undrawn.length, 'feature has', 'features have')} no polygon, such as "${undrawn[0]}"`,
      fix: 'Give every feature a polygon, if you want a map. All of them are simulated either way.',
      place: { file: name },
    });
  return { labels, sizes, outlines: undrawn.length === 0 ? outlines : undefined };
}

function outlineOf(geometry: Geometry | null | undefined): Boundary {
  const parts = Array.isArray(geometry?.geometries)
    ? (geometry.geometries as (Geometry | null)[])
    : [geometry];
  return parts.flatMap((part) =>
    part?.type === 'Polygon' || part?.type === 'MultiPolygon' ? ringsOf(part.coordinates, 2) : [],
  );
}

function ringsOf(nested: unknown, depth: number): Boundary {
  if (!Array.isArray(nested)) return [];
  const isPoint = (point: unknown): point is number[] =>
    Array.isArray(point) && Number.isFinite(point[0]) && Number.isFinite(point[1]);
  if (nested.length > 2 && nested.every(isPoint)) return [nested.flatMap(([x, y]) => [x, y])];
  return depth > 0 ? nested.flatMap((part) => ringsOf(part, depth - 1)) : [];
}
