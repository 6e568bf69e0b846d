/** The strata of a well-mixed population, and of groups with a contact matrix. */
import { countOf, formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, findingAt, type Warn } from '../../base/problem.ts';
import { sparseOf } from '../../math/sparse.ts';
import { indexOfName } from '../../scenario/names.ts';
import { between } from '../../scenario/ranges.ts';
import type { GroupsSpec, MixedSpec } from '../../scenario/schema/population.ts';
import { fileIn, inputOf } from '../inputs.ts';
import { type LabelledSizes, notesOn, roundedSizes, sizesOf } from './sizes.ts';
import type { Strata, StrataContext } from './strata.ts';

const PATH = ['population', 'contacts'];
const CONTACTS = between(0, 1e12);
/** As a share of the contacts between groups. */
const NOTABLE_IMBALANCE = 0.1;

export function mixedStrata(spec: MixedSpec, context: StrataContext): Strata {
  const path = ['population', 'size'];
  const size = context.parameters.number(spec.size, path, between(0, LIMITS.people));
  const contacts = context.parameters.number(spec.contacts ?? 1, PATH, CONTACTS);
  return {
    kind: 'mixed',
    description: contacts === 1 ? 'well mixed' : `well mixed, with ${countOf(contacts, 'contact')} each`,
    sizes: size === 0 ? Float64Array.of(0) : roundedSizes(Float64Array.of(size), path, context),
    labels: [],
    exposure: sparseOf(1, (put) => put(0, 0, contacts)),
  };
}

export function groupStrata(spec: GroupsSpec, context: StrataContext): Strata {
  const groups = sizesOf(spec.sizes, 'group', context, spec.labels);
  const { labels, contactsOf, notes } = matrixOf(spec.contacts, groups, context);
  const { sizes } = groups;
  const matrix = labels.map((_, i) => labels.map((_, j) => contactsOf(i, j)));
  const total = matrix.reduce((contacts, row, i) => contacts + sizes[i] * row.reduce((a, b) => a + b), 0);
  warnOfTranspose(matrix, sizes, labels, context.warn);
  const remarks = notesOn(spec.sizes, groups.notes) + notesOn(spec.contacts, notes);
  return {
    kind: 'groups',
    description: `${countOf(labels.length, 'group')}, with ${formatNumber(total / sizes.reduce((a, b) => a + b), 3)} contacts each on average${remarks}`,
    sizes,
    labels,
    exposure: sparseOf(labels.length, (put) =>
      matrix.forEach((row, i) => row.forEach((contacts, j) => put(i, j, contacts))),
    ),
  };
}

/** Each contact has two ends, so sizes[i] * C[i][j] should be near sizes[j] * C[j][i]. Surveys miss that a little. */
function warnOfTranspose(
  matrix: readonly (readonly number[])[],
  sizes: Float64Array,
  labels: readonly string[],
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
      { path: PATH, onKey: true },
      `the transpose of this matrix fits the sizes better: as given, "${labels[a]}" has ${daily(a, b)} contacts a day with "${labels[b]}", who have ${daily(b, a)} with them`,
      'Row i holds the contacts of one person in group i. If your source has them in columns, swap rows and columns.',
    ),
  );
}

function matrixOf(
  spec: GroupsSpec['contacts'],
  { labels, isLabelled }: LabelledSizes,
  context: StrataContext,
): { labels: readonly string[]; contactsOf: (i: number, j: number) => number; notes?: readonly string[] } {
  const { parameters, inputs } = context;
  const count = labels.length;
  const fix = `Give one row and one column for each of the ${count} groups.`;
  if (count > 2000)
    fail(PATH, `a matrix for ${formatNumber(count)} groups is too large`, 'Use patches with a travel table.');
  const file = fileIn(spec);
  if (file) {
    const { size, values, rowLabels, columnLabels, notes } = inputOf(inputs, 'contacts', file);
    if (size !== count)
      fail(
        PATH,
        `the matrix is ${size} x ${size}, but there are ${countOf(count, 'group')}`,
        `${fix} "merge_from" under sizes joins the last groups.`,
      );
    const named = isLabelled ? labels : (rowLabels ?? columnLabels ?? labels);
    // Where the file uses the groups' labels, they decide the order. Otherwise its columns follow its rows.
    const orderBy = (own: readonly string[] | undefined): number[] => {
      const matches = [named, rowLabels ?? []].map((wanted) => wanted.map((label) => positionOf(label, own)));
      const whole = matches[0].includes(-1) ? undefined : matches[0];
      const misplaced = matches[0].findIndex((position, i) => position >= 0 && position !== i);
      if (!whole && misplaced >= 0) {
        const cause = `the file has "${named[misplaced]}" in another position, and no "${named[matches[0].indexOf(-1)]}"`;
        fail(PATH, cause, 'Use the same labels in the sizes and the matrix.');
      }
      return (
        whole ??
        (new Set(matches[1]).size === count && !matches[1].includes(-1) ? matches[1] : [...named.keys()])
      );
    };
    const [rows, columns] = [orderBy(rowLabels ?? columnLabels), orderBy(columnLabels ?? rowLabels)];
    return { labels: named, contactsOf: (i, j) => values[rows[i] * size + columns[j]], notes };
  }
  if (Array.isArray(spec)) {
    if (spec.length !== count)
      fail(
        PATH,
        `the matrix has ${countOf(spec.length, 'row')}, but there are ${countOf(count, 'group')}`,
        fix,
      );
    const ragged = spec.findIndex((row) => row.length !== count);
    if (ragged >= 0) fail([...PATH, ragged], `this row has ${countOf(spec[ragged].length, 'number')}`, fix);
    return { labels, contactsOf: (i, j) => parameters.number(spec[i][j], [...PATH, i, j], CONTACTS) };
  }
  const values = new Float64Array(count * count);
  for (const [from, row] of Object.entries(spec as Record<string, Record<string, string | number>>)) {
    const i = indexOfName('group', from.normalize(), labels, { path: [...PATH, from], onKey: true });
    for (const [to, contacts] of Object.entries(row)) {
      const path = [...PATH, from, to];
      values[i * count + indexOfName('group', to.normalize(), labels, { path, onKey: true })] =
        parameters.number(contacts, path, CONTACTS);
    }
  }
  return { labels, contactsOf: (i, j) => values[i * count + j] };
}

/** An exact match, or else one that differs only in case. */
function positionOf(label: string, labels: readonly string[] = []): number {
  const exact = labels.indexOf(label);
  return exact >= 0 ? exact : labels.findIndex((other) => other.toLowerCase() === label.toLowerCase());
}
