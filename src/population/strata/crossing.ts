/** The labels of crossed dimensions, and the share of people in each stratum. */
import { countOf, listOf } from '../../base/format.ts';
import { fail, InputError, type Path } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import type { Boundary } from '../../data/places/sizes.ts';
import { sum } from '../../math/statistics.ts';
import { inOrderOfAge } from '../../scenario/ages.ts';
import { type Dimension, Dimensions } from '../../scenario/dimensions.ts';
import { NON_NEGATIVE } from '../../scenario/ranges.ts';
import type { CrossedSpec, DimensionSpec } from '../../scenario/schema/population.ts';
import { fileIn, inputOf } from '../inputs.ts';
import type { PopulationContext } from '../context.ts';
import { notesOn, sizesOf } from './sizes.ts';

export interface LabelledDimension extends Dimension {
  readonly spec: DimensionSpec;
  readonly path: Path;
  /** False if the labels are only the numbers from 1. */
  readonly isLabelled: boolean;
  /** Absent if a table gives the sizes. */
  readonly shares?: ArrayLike<number>;
  readonly outlines?: readonly Boundary[];
  readonly remarks?: string;
}

/** Told of the size of each dimension before any is made that could be too large. */
type CheckSize = (sized: { name: string; count: number; path: Path; isHistory?: boolean }[]) => void;

/** A table with a label for each of some dimensions, and a size, in each row. */
interface JointTable {
  readonly labels: ReadonlyMap<string, readonly string[]>;
  readonly sizes: ArrayLike<number>;
  /** Throws for a row, or for the whole table. */
  readonly refuse: (row: number | undefined, cause: string, fix: string) => never;
  readonly remarks: string;
}

const PATH = ['population', 'dimensions'];
const SIZES = ['population', 'sizes'];
const HISTORY = 'history';
/** The other columns of strata.csv. */
const RESERVED = ['case', 'day', 'date', 'stratum', 'variable', 'mean', 'ci95_low', 'ci95_high'];

/** The sizes are people if a table gives them, and otherwise add up to 1. */
export function crossingOf(
  spec: Pick<CrossedSpec, 'sizes' | 'dimensions'>,
  context: PopulationContext,
  checkSize: CheckSize,
): { list: LabelledDimension[]; dimensions: Dimensions; sizes: Float64Array; remarks: string } {
  const names = Object.keys(spec.dimensions);
  if (names.length === 0) fail(PATH, 'there are no dimensions', 'Add one, or use a mixed population.');
  const table = spec.sizes === undefined ? undefined : jointTableOf(spec.sizes, names, context);
  const written = names.map((name) => dimensionOf(name, spec.dimensions[name], table, context));
  const [strains, second] = written.filter(({ role }) => role === 'strain') as (
    LabelledDimension | undefined
  )[];
  if (second)
    fail(
      { path: second.path, onKey: true },
      'there are two dimensions of strains',
      'List all strains in one.',
    );
  const remembers = strains !== undefined && strains.spec.memory !== 'latest';
  if (remembers && names.includes(HISTORY))
    fail(
      { path: [...PATH, HISTORY], onKey: true },
      `"${HISTORY}" is the dimension of earlier strains`,
      'Rename this one.',
    );
  checkSize([
    ...written.map(({ name, labels, path }) => ({ name, count: labels.length, path })),
    ...(remembers
      ? [{ name: HISTORY, count: 2 ** (strains.labels.length - 1), path: strains.path, isHistory: true }]
      : []),
  ]);
  const list = remembers ? [...written, historyOf(strains)] : written;
  const dimensions = new Dimensions(
    list.map(({ name, labels, startsInFirst, role }) => ({ name, labels, startsInFirst, role })),
  );
  const tabled = [...list.keys()].filter((d) => !list[d].shares);
  const joint = table && jointSizesOf(table, dimensions, tabled);
  const sizes = Float64Array.from({ length: dimensions.count }, (_, s) =>
    list.reduce(
      (size, { shares }, d) => (shares ? size * (shares[dimensions.labelAt(s, d)] ?? 0) : size),
      joint?.get(dimensions.firstLike(s, tabled)) ?? 1,
    ),
  );
  return { list, dimensions, sizes, remarks: [table, ...list].map((each) => each?.remarks ?? '').join('') };
}

function dimensionOf(
  name: string,
  spec: DimensionSpec,
  table: JointTable | undefined,
  context: PopulationContext,
): LabelledDimension {
  const path = [...PATH, name];
  const site = (key: string): { path: Path; onKey: true } => ({ path: [...path, key], onKey: true });
  if (RESERVED.includes(name))
    fail({ path, onKey: true }, `"${name}" is a column of strata.csv`, 'Rename the dimension.');
  const common = { name, spec, path, isLabelled: true };
  const forStrains = ['strains', 'cross_immunity', 'memory'];
  const foreign = Object.keys(spec).find((key) => forStrains.includes(key) !== Boolean(spec.strains));
  if (foreign) {
    const cause = spec.strains
      ? `a dimension of strains has no "${foreign}"`
      : `"${foreign}" goes with "strains"`;
    fail(site(foreign), cause, 'Remove it.');
  }
  const column = table?.labels.get(name);
  if (column && (spec.sizes ?? spec.strains))
    fail(
      site(spec.sizes ? 'sizes' : 'strains'),
      `the table of sizes has a column for ${name} too`,
      'Remove one of the two.',
    );
  if (spec.strains) {
    const labels = distinct(['naive', ...distinct(spec.strains, [...path, 'strains'])], [...path, 'strains']);
    return { ...common, labels, shares: [1], startsInFirst: true, role: 'strain' };
  }
  if (spec.sizes !== undefined) {
    const options = { path: [...path, 'sizes'], labels: spec.labels, areShares: true };
    const { labels, sizes, outlines, notes, isLabelled } = sizesOf(
      spec.sizes,
      'label',
      { ...context, wholePeople: false },
      options,
    );
    const total = sum(sizes);
    return {
      ...common,
      labels,
      isLabelled,
      outlines,
      shares: sizes.map((size) => size / total),
      remarks: notesOn(spec.sizes, notes),
    };
  }
  if (spec.labels === undefined && !column)
    fail(
      { path, onKey: true },
      `${name} has no labels`,
      `Give it "sizes" or "labels"${table ? ', or a column in the table of sizes' : ''}.`,
    );
  const labels = spec.labels
    ? distinct(spec.labels, [...path, 'labels'])
    : inOrderOfAge([...new Set(column)]);
  return column ? { ...common, labels } : { ...common, labels, shares: [1], startsInFirst: true };
}

function distinct(written: readonly (string | number)[], path: Path): string[] {
  const labels = written.map((label) => String(label).trim().normalize());
  if (labels.length === 0) fail(path, 'this list is empty', 'Name at least one.');
  if (new Set(labels).size < labels.length)
    fail(
      path,
      `"${labels.find((label, i) => labels.indexOf(label) < i)}" is listed twice`,
      'Give each label once.',
    );
  return labels;
}

/** The strains that someone had before their latest, as bits. */
function historyOf({ labels: [, ...strains], path }: LabelledDimension): LabelledDimension {
  const labels = Array.from({ length: 2 ** strains.length }, (_, bits) =>
    bits === 0 ? 'primary' : `after ${strains.filter((_, k) => (bits >> k) & 1).join(' and ')}`,
  );
  return {
    name: HISTORY,
    labels,
    role: 'history',
    startsInFirst: true,
    shares: [1],
    spec: {},
    path,
    isLabelled: true,
  };
}

function jointTableOf(
  spec: NonNullable<CrossedSpec['sizes']>,
  names: readonly string[],
  { inputs, parameters }: PopulationContext,
): JointTable {
  const file = fileIn(spec);
  if (file) {
    const { labels, sizes, places, notes } = inputOf(inputs, 'jointSizes', { ...file, dimensions: names });
    const refuse: JointTable['refuse'] = (row, cause, fix) => {
      if (row === undefined) fail(SIZES, cause, fix);
      throw new InputError({ cause, fix, place: places[row] });
    };
    return { labels, sizes, refuse, remarks: notesOn(spec, notes) };
  }
  const rows = spec as Record<string, string | number>[];
  const refuse: JointTable['refuse'] = (row, cause, fix) =>
    fail(row === undefined ? SIZES : [...SIZES, row], cause, fix);
  const columns = names.filter((name) => rows.some((row) => Object.hasOwn(row, name)));
  const keys = [...columns, 'size'];
  rows.forEach((row, i) => {
    const unknown = Object.keys(row).find((key) => !keys.includes(key));
    if (unknown)
      fail(
        { path: [...SIZES, i, unknown], onKey: true },
        `unknown key "${unknown}"`,
        suggest(unknown, [...names, 'size']),
      );
    const missing = keys.find((key) => !Object.hasOwn(row, key));
    if (missing) refuse(i, `"${missing}" is missing`, `Give every row ${listOf(keys)}.`);
  });
  if (columns.length === 0)
    refuse(undefined, 'no row names a dimension', `Write rows such as {${names[0]}: ..., size: 1000}.`);
  return {
    labels: new Map(columns.map((name) => [name, rows.map((row) => String(row[name]).trim().normalize())])),
    sizes: rows.map(({ size }, i) => parameters.number(size, [...SIZES, i, 'size'], NON_NEGATIVE)),
    refuse,
    remarks: '',
  };
}

/** By the first stratum of each combination of labels. Every combination needs exactly one row. */
function jointSizesOf(
  { labels, sizes, refuse }: JointTable,
  dimensions: Dimensions,
  tabled: readonly number[],
): Map<number, number> {
  const joint = new Map<number, number>();
  for (let row = 0; row < sizes.length; row++) {
    const stratum = tabled.reduce((s, d) => {
      const { name, labels: valid } = dimensions.list[d];
      const text = labels.get(name)?.[row] ?? '';
      const label = dimensions.positionOf(text, d);
      if (label < 0) refuse(row, `"${text}" is not a label of ${name}`, suggest(text, valid));
      return dimensions.withLabel(s, d, label);
    }, 0);
    if (joint.has(stratum))
      refuse(
        row,
        `"${dimensions.nameOf(stratum, tabled)}" has more than one row`,
        'Keep one, choose rows with "where", or add a dimension for the column that tells them apart.',
      );
    joint.set(stratum, sizes[row]);
  }
  const all = dimensions.list.map(({ labels: own }, d) => (tabled.includes(d) ? [...own.keys()] : undefined));
  const missing = dimensions.strataOf(all, true).filter((stratum) => !joint.has(stratum));
  if (missing.length > 0) {
    const more = missing.length > 1 ? `, nor for ${countOf(missing.length - 1, 'other combination')}` : '';
    refuse(
      undefined,
      `the table has no row for "${dimensions.nameOf(missing[0], tabled)}"${more}`,
      'Add a row for each combination, with 0 where nobody lives.',
    );
  }
  return joint;
}
