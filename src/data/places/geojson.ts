import { listOf } from '../../base/format.ts';
import { suggest } from '../../base/suggest.ts';
import { type Column, plainName } from '../columns.ts';
import { refuseFile, type TextFile } from '../text.ts';
import { LABEL_NAMES, type Outline, SIZE_NAMES, type Sizes, type SizesOptions } from './sizes.ts';

interface Feature {
  id?: unknown;
  properties?: Record<string, unknown> | null;
  geometry?: { type?: string; coordinates?: unknown } | null;
}

/** Places from the features of a GeoJSON file, with their outlines if every one is a polygon. */
export function readPlaces({ name, text }: TextFile, options: SizesOptions): Sizes {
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
    if (typeof label !== 'string' && typeof label !== 'number')
      refuseFile(name, `feature ${i + 1} has no "${labelKey}"`, 'Label every feature.');
    if (seen.has(String(label)))
      refuseFile(
        name,
        `two features have the ${labelKey} "${label}"`,
        'Name a property that differs with "id".',
      );
    seen.add(String(label));
    return String(label).normalize();
  });
  const sizes = Float64Array.from(records, ({ [sizeKey]: value }, i) => {
    const size =
      typeof value === 'number' || (typeof value === 'string' && value.trim()) ? Number(value) : NaN;
    if (size >= 0 && size < Infinity) return size;
    refuseFile(
      name,
      `the ${sizeKey} of "${labels[i]}" is ${JSON.stringify(value) ?? 'missing'}`,
      'It must be a number, 0 or more.',
    );
  });
  const outlines = features.map((feature) =>
    feature?.geometry?.type?.endsWith?.('Polygon') ? ringsOf(feature.geometry.coordinates, 2) : [],
  );
  return { labels, sizes, outlines: outlines.every((rings) => rings.length > 0) ? outlines : undefined };
}

function ringsOf(nested: unknown, depth: number): Outline {
  if (!Array.isArray(nested)) return [];
  const isPoint = (point: unknown): point is number[] =>
    Array.isArray(point) && Number.isFinite(point[0]) && Number.isFinite(point[1]);
  if (nested.length > 2 && nested.every(isPoint)) return [nested.flatMap(([x, y]) => [x, y])];
  return depth > 0 ? nested.flatMap((part) => ringsOf(part, depth - 1)) : [];
}
