/** The contact matrices of one dimension: one, or one for each setting such as home and school. */
import { countOf, formatNumber } from '../../base/format.ts';
import { fail, findingAt, type Path, type Warn } from '../../base/problem.ts';
import type { LabelledMatrix } from '../../data/places/matrix.ts';
import { type SparseMatrix, sparseOf } from '../../math/sparse.ts';
import { sum } from '../../math/statistics.ts';
import { areRising, firstAgesOf, inOrderOfAge } from '../../scenario/ages.ts';
import { indexOfName } from '../../scenario/names.ts';
import { between } from '../../scenario/ranges.ts';
import type { ContactsFileSpec, DimensionSpec, MatrixSpec } from '../../scenario/schema/population.ts';
import { contactsFileIn, inputOf, matricesIn } from '../inputs.ts';
import { regrouped } from './age-bands.ts';
import { type LabelledSizes, notesOn, sizesOf } from './sizes.ts';
import type { Setting, StrataContext } from './strata.ts';

export const CONTACTS = between(0, 1e12);
/** As a share of the contacts between groups. */
const NOTABLE_IMBALANCE = 0.1;
const MOST_LABELS = 2000;

type Matrix = number[][];

export interface Contacts {
  /** Those of the sizes, or of a file if the sizes have none. */
  readonly labels: readonly string[];
  /** All settings together. */
  readonly matrix: SparseMatrix;
  readonly settings: readonly Setting[];
  readonly meanContacts: number;
  /** The end of a description. */
  readonly remarks: string;
}

export function contactsOf(
  spec: DimensionSpec,
  path: Path,
  groups: LabelledSizes,
  context: StrataContext,
): Contacts {
  const { sizes } = groups;
  const where = [...path, 'contacts'];
  if (sizes.length > MOST_LABELS)
    fail(
      where,
      `a matrix for ${formatNumber(sizes.length)} groups is too large`,
      'Use patches with a travel table.',
    );
  const written = matricesIn(spec.contacts ?? [], where);
  if (spec.ages && !written.some(({ matrix }) => contactsFileIn(matrix)?.bands !== undefined))
    fail(
      { path: [...path, 'ages'], onKey: true },
      'no matrix is regrouped to these ages',
      'Add "bands" beside the file of contacts, or remove this.',
    );
  let named = groups;
  const parts = written.map(({ name, matrix, path: own }) => {
    const read = matrixOf(matrix, own, named, () => agesOf(spec, path, groups), context);
    if (read.labels) named = { ...groups, labels: [...read.labels], isLabelled: true };
    return { name, ...read };
  });
  const together = (matrices: readonly Matrix[]): Matrix =>
    matrices[0].map((row, i) => row.map((_, j) => matrices.reduce((total, each) => total + each[i][j], 0)));
  warnOfTranspose(together(parts.map(({ matrix }) => matrix)), sizes, named.labels, where, context.warn);
  const matrices = parts.map(({ matrix }) => (spec.reciprocal ? reciprocalOf(matrix, sizes) : matrix));
  const sparse = (matrix: Matrix): SparseMatrix =>
    sparseOf(sizes.length, (put) =>
      matrix.forEach((row, i) => row.forEach((contacts, j) => put(i, j, contacts))),
    );
  const all = together(matrices);
  return {
    labels: named.labels,
    matrix: sparse(all),
    settings: parts.flatMap(({ name }, i) =>
      name === undefined ? [] : [{ name, matrix: sparse(matrices[i]) }],
    ),
    meanContacts: sum(all.map((row, i) => sizes[i] * sum(row))) / sum(sizes),
    remarks: parts.map(({ notes }, i) => notesOn(written[i].matrix, notes)).join(''),
  };
}

/** Two groups share the mean of the contacts that each reports with the other. */
function reciprocalOf(matrix: Matrix, sizes: Float64Array): Matrix {
  return matrix.map((row, i) =>
    row.map((contacts, j) =>
      sizes[i] > 0 && sizes[j] > 0 ? (contacts + (sizes[j] * matrix[j][i]) / sizes[i]) / 2 : contacts,
    ),
  );
}

function agesOf(
  { ages }: DimensionSpec,
  path: Path,
  { labels, isLabelled }: LabelledSizes,
): readonly number[] {
  const fix = `Give "ages" beside the contacts: the first age of each of the ${labels.length} labels, rising, as in [0, 18, 65].`;
  if (ages && (ages.length !== labels.length || !areRising(ages)))
    fail([...path, 'ages'], 'these do not fit the labels', fix);
  const own = ages ?? (isLabelled ? firstAgesOf(labels) : undefined);
  return areRising(own)
    ? own
    : fail({ path: [...path, 'contacts'], onKey: true }, 'the labels do not give rising ages in years', fix);
}

/** Each contact has two ends, so sizes[i] * C[i][j] should be near sizes[j] * C[j][i]. Surveys miss that a little. */
function warnOfTranspose(
  matrix: readonly (readonly number[])[],
  sizes: Float64Array,
  labels: readonly string[],
  path: Path,
  warn: Warn,
): void {
  const imbalanceOf = (contacts: (i: number, j: number) => number): { share: number; worst: number[] } => {
    let [unmatched, all, most, worst] = [0, 0, 0, [0, 0]];
    for (let i = 0; i < sizes.length; i++) {
      for (let j = 0; j < i; j++) {
        const [there, back] = [sizes[i] * contacts(i, j), sizes[j] * contacts(j, i)];
        const gap = Math.abs(there - back);
        if (gap > most) [most, worst] = [gap, [j, i]];
        unmatched += gap;
        all += there + back;
      }
    }
    return { share: unmatched / all, worst };
  };
  const [given, transposed] = [imbalanceOf((i, j) => matrix[i][j]), imbalanceOf((i, j) => matrix[j][i])];
  if (!(transposed.share < given.share / 2 && given.share - transposed.share > NOTABLE_IMBALANCE)) return;
  const [a, b] = given.worst;
  const daily = (i: number, j: number): string => formatNumber(sizes[i] * matrix[i][j], 3);
  warn(
    findingAt(
      { path, onKey: true },
      `the transpose of this matrix fits the sizes better: as given, "${labels[a]}" has ${daily(a, b)} contacts a day with "${labels[b]}", who have ${daily(b, a)} with them`,
      'Row i holds the contacts of one person in group i. If your source has them in columns, swap rows and columns.',
    ),
  );
}

/** It has `labels` if they come from its file. */
function matrixOf(
  spec: MatrixSpec,
  path: Path,
  groups: LabelledSizes,
  ages: () => readonly number[],
  context: StrataContext,
): { matrix: Matrix; labels?: readonly string[]; notes?: readonly string[] } {
  const { parameters, inputs } = context;
  const { labels } = groups;
  const count = labels.length;
  const fix = `Give one row and one column for each of the ${count} groups.`;
  const file = contactsFileIn(spec);
  if (file) {
    const read = inputOf(inputs, 'contacts', file);
    if (file.bands !== undefined) return regroupedFile(read, file, path, ages(), groups.sizes, context);
    if (file.sizes !== undefined)
      fail(
        { path: [...path, 'sizes'], onKey: true },
        'these weigh bands that are regrouped',
        'Add "bands", or remove this.',
      );
    if (read.size !== count)
      fail(
        path,
        `the matrix is ${read.size} x ${read.size}, but there are ${countOf(count, 'group')}`,
        `${fix} "bands" beside the file regroups its ages, and "merge_from" under sizes joins the last groups.`,
      );
    if (
      !(read.rowLabels ?? read.columnLabels) &&
      inOrderOfAge(labels).some((label, i) => label !== labels[i])
    )
      context.warn(
        findingAt(
          path,
          `this matrix has no labels, and is read in the order ${labels.slice(0, 6).join(', ')}`,
          'If it goes from the youngest up, list the sizes so too.',
        ),
      );
    const own = groups.isLabelled ? undefined : (read.rowLabels ?? read.columnLabels);
    return { matrix: inOrderOf(own ?? labels, read, path), labels: own, notes: read.notes };
  }
  if (Array.isArray(spec)) {
    if (spec.length !== count)
      fail(
        path,
        `the matrix has ${countOf(spec.length, 'row')}, but there are ${countOf(count, 'group')}`,
        fix,
      );
    const ragged = spec.findIndex((row) => row.length !== count);
    if (ragged >= 0) fail([...path, ragged], `this row has ${countOf(spec[ragged].length, 'number')}`, fix);
    return {
      matrix: spec.map((row, i) =>
        row.map((value, j) => parameters.number(value, [...path, i, j], CONTACTS)),
      ),
    };
  }
  const matrix = labels.map(() => labels.map(() => 0));
  for (const [from, row] of Object.entries(spec as Record<string, Record<string, string | number>>)) {
    const i = indexOfName('group', from.normalize(), labels, { path: [...path, from], onKey: true });
    for (const [to, contacts] of Object.entries(row)) {
      const where = [...path, from, to];
      const j = indexOfName('group', to.normalize(), labels, { path: where, onKey: true });
      matrix[i][j] = parameters.number(contacts, where, CONTACTS);
    }
  }
  return { matrix };
}

function regroupedFile(
  read: LabelledMatrix,
  { bands, sizes: weights }: ContactsFileSpec,
  path: Path,
  ages: readonly number[],
  sizes: Float64Array,
  context: StrataContext,
): { matrix: Matrix; notes: readonly string[] } {
  const { size, rowLabels, columnLabels, notes = [] } = read;
  const labels = rowLabels ?? columnLabels;
  const own =
    typeof bands === 'number'
      ? Array.from({ length: size }, (_, i) => i * bands)
      : bands === 'labels'
        ? firstAgesOf(labels)
        : bands;
  if (!areRising(own) || own.length !== size)
    fail(
      [...path, 'bands'],
      `this does not give rising ages for the file's ${countOf(size, 'band')}`,
      'Give their width in years, or the first age of each.',
    );
  if (own[0] !== ages[0])
    fail(
      [...path, 'bands'],
      `the file's bands start at age ${own[0]}, and the labels at ${ages[0]}`,
      'Start both at the same age.',
    );
  const people =
    weights === undefined
      ? undefined
      : sizesOf(weights, 'band', context, { path: [...path, 'sizes'], areShares: true }).sizes;
  if (people && people.length !== size)
    fail(
      [...path, 'sizes'],
      `there are ${people.length} sizes for the file's ${countOf(size, 'band')}`,
      'Give one for each. "merge_from" joins the last.',
    );
  const matrix = inOrderOf(labels ?? own.map(String), read, path);
  return {
    matrix: regrouped({ ages: own, matrix, sizes: people }, ages, sizes),
    notes: [...notes, `${countOf(size, 'band')} regrouped`],
  };
}

/** Where the file uses the groups' labels, they decide the order. Otherwise its columns follow its rows. */
function inOrderOf(
  named: readonly string[],
  { size, values, rowLabels, columnLabels }: LabelledMatrix,
  path: Path,
): Matrix {
  const orderBy = (own: readonly string[] | undefined): number[] => {
    const matches = [named, rowLabels ?? []].map((wanted) => wanted.map((label) => positionOf(label, own)));
    const whole = matches[0].includes(-1) ? undefined : matches[0];
    const misplaced = matches[0].findIndex((position, i) => position >= 0 && position !== i);
    if (!whole && misplaced >= 0) {
      const cause = `the file has "${named[misplaced]}" in another position, and no "${named[matches[0].indexOf(-1)]}"`;
      fail(path, cause, 'Use the same labels in the sizes and the matrix.');
    }
    return (
      whole ??
      (new Set(matches[1]).size === size && !matches[1].includes(-1) ? matches[1] : [...named.keys()])
    );
  };
  const [rows, columns] = [orderBy(rowLabels ?? columnLabels), orderBy(columnLabels ?? rowLabels)];
  return rows.map((row) => columns.map((column) => values[row * size + column]));
}

/** An exact match, or else one that differs only in case. */
function positionOf(label: string, labels: readonly string[] = []): number {
  const exact = labels.indexOf(label);
  return exact >= 0 ? exact : labels.findIndex((other) => other.toLowerCase() === label.toLowerCase());
}
