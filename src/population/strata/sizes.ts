import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, type Path } from '../../base/problem.ts';
import type { Sizes } from '../../data/places/sizes.ts';
import { apportion } from '../../math/apportion.ts';
import { sum } from '../../math/statistics.ts';
import { indexOfName } from '../../scenario/names.ts';
import { between, POSITIVE } from '../../scenario/ranges.ts';
import type { SizesFileSpec, SizesSpec } from '../../scenario/schema/population.ts';
import { fileIn, inputOf } from '../inputs.ts';
import type { StrataContext } from './strata.ts';

export const PEOPLE = {
  ...between(Number.MIN_VALUE, LIMITS.people),
  text: `above 0 and at most ${formatNumber(LIMITS.people)}`,
};

interface SizesOptions {
  readonly path?: Path;
  readonly labels?: readonly (string | number)[];
  /** Shares may be percentages or 0, and are not rounded. */
  readonly areShares?: boolean;
}

type SizesContext = Omit<StrataContext, 'afford'>;

export interface LabelledSizes extends Sizes {
  readonly labels: string[];
  /** False if the labels are only the numbers from 1. */
  readonly isLabelled: boolean;
}

/** The end of a description, which says what was skipped in the file that `spec` names, if it names one. */
export function notesOn(spec: unknown, notes: readonly string[] = []): string {
  const file = fileIn(spec)?.file;
  return file !== undefined && notes.length > 0 ? `; in ${file}, ${notes.join(', ')}` : '';
}

/** The groups or patches that `sizes` gives. */
export function sizesOf(
  spec: SizesSpec,
  noun: string,
  context: SizesContext,
  { path = ['population', 'sizes'], labels: givenLabels, areShares = false }: SizesOptions = {},
): LabelledSizes {
  const file = fileIn(spec);
  const entries = file ? [] : entriesOf(spec as Record<string, string | number>);
  const misspelt = entries.find(([, size]) => /\.(csv|tsv|txt|json|geojson|gz)$/i.test(String(size)));
  if (misspelt && !Array.isArray(spec))
    fail(
      { path: [...path, misspelt[0]], onKey: true },
      `unknown key "${misspelt[0]}"`,
      'Did you mean "file"?',
    );
  const pathOf = (i: number): Path => (file ? path : [...path, Array.isArray(spec) ? i : entries[i][0]]);
  const percentage = entries.findIndex(([, size]) => String(size).trim().endsWith('%'));
  if (areShares && percentage >= 0 && entries.some(([, size]) => !String(size).trim().endsWith('%')))
    fail(
      pathOf(percentage),
      'some of these sizes are percentages, and some are not',
      'Write all in the same way.',
    );
  if (!areShares && percentage >= 0)
    fail(
      pathOf(percentage),
      'a size is a number of people, and not a share',
      'For 2% of 50,000, write 0.02 * 50000.',
    );
  const read = file
    ? fromFile(file, path, context)
    : {
        labels: Array.isArray(spec) ? undefined : entries.map(([label]) => label),
        sizes: Float64Array.from(entries, ([, size], i) =>
          context.parameters.number(
            percentage < 0 ? size : String(size).trim().slice(0, -1),
            pathOf(i),
            between(0, LIMITS.people),
          ),
        ),
      };
  const { length } = read.sizes;
  if (length === 0 || length > LIMITS.labelledStrata)
    fail(
      path,
      `there are ${formatNumber(length)} sizes`,
      `Give between 1 and ${formatNumber(LIMITS.labelledStrata)}.`,
    );
  if (givenLabels && givenLabels.length !== length) {
    fail(
      [...path.slice(0, -1), 'labels'],
      `there are ${givenLabels.length} labels for ${length} sizes`,
      `Give one label for each ${noun}.`,
    );
  }
  const written = givenLabels ?? read.labels;
  const labels = Array.from(written ?? read.sizes.map((_, i) => i + 1), (label) =>
    String(label).trim().normalize(),
  );
  if (new Set(labels).size < length)
    fail(
      path,
      `"${labels.find((label, i) => labels.indexOf(label) < i)}" is listed twice`,
      'Give each label once.',
    );
  const sizes = roundedSizes(read.sizes, path, { wholePeople: context.wholePeople && !areShares });
  const empty = sizes.indexOf(0);
  if (empty >= 0 && !areShares && !context.canFill)
    fail(
      pathOf(empty),
      `nobody lives in the ${noun} "${labels[empty]}"`,
      `Give it people, or remove it here and from the ${noun === 'group' ? 'contacts' : 'travel'}.`,
    );
  return { ...read, labels, sizes, isLabelled: written !== undefined };
}

/** A key may have a leading space that holds it in order. An override of that size comes without one. */
function entriesOf(sizes: Record<string, string | number>): [string, string | number][] {
  return Object.keys(sizes)
    .filter((key) => !Object.hasOwn(sizes, ` ${key}`))
    .map((key) => [key.trim(), sizes[Object.hasOwn(sizes, key.trim()) ? key.trim() : key]]);
}

function fromFile(spec: SizesFileSpec, path: Path, { inputs, parameters }: SizesContext): Sizes {
  const read = inputOf(inputs, 'sizes', spec);
  const scale = parameters.number(spec.scale ?? 1, [...path, 'scale'], POSITIVE);
  const sizes = read.sizes.map((size) => size * scale);
  if (spec.merge_from === undefined) return { ...read, sizes };
  const { labels, notes } = read;
  const last = indexOfName('label', String(spec.merge_from), labels ?? [], [...path, 'merge_from']);
  sizes[last] = sum(sizes.subarray(last));
  return { labels: labels?.slice(0, last + 1), sizes: sizes.subarray(0, last + 1), notes };
}

/** Sizes as the engine takes them: for a stochastic one, rounded so as to keep the total. */
export function roundedSizes(
  sizes: Float64Array,
  path: Path,
  { wholePeople }: Pick<StrataContext, 'wholePeople'>,
): Float64Array {
  const total = sizes.reduce((a, b) => a + b, 0);
  if (!(total > 0 && total <= LIMITS.people) || (wholePeople && total < 0.5)) {
    fail(
      path,
      `this makes ${formatNumber(total)} people`,
      `A population holds between 1 and ${formatNumber(LIMITS.people)}.`,
    );
  }
  return wholePeople ? apportion(Math.round(total), sizes, 0.5) : sizes;
}
