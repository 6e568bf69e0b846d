/** Labels that say which ages they hold. */

/** The first age of each band in years, from labels such as 0-4, 5 to 17, 65+ or under 5; undefined unless all have one. */
export function firstAgesOf(labels: readonly string[] = []): number[] | undefined {
  if (labels.some((label) => /\d\s*[mwd]/i.test(label))) return undefined;
  const ages = labels.map((label) => (/^\s*(<|under)/i.test(label) ? 0 : Number(/\d+/.exec(label)?.[0])));
  return ages.some(Number.isNaN) ? undefined : ages;
}

export function areRising(ages: readonly number[] | undefined): ages is readonly number[] {
  return Boolean(ages?.length && ages.every((age, i) => age > (ages[i - 1] ?? -1)));
}

/** From the youngest, if all labels are bands of ages, such as 5-14 or 65+. Otherwise as they are. */
export function inOrderOfAge(labels: readonly string[]): readonly string[] {
  const ages =
    labels.every((label) => /^(<|under)|\d\s*([-–_]|to)\s*\d|\d\s*\+/i.test(label)) && firstAgesOf(labels);
  return ages ? [...labels.keys()].sort((a, b) => ages[a] - ages[b]).map((i) => labels[i]) : labels;
}
