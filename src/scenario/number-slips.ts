/** Numbers that YAML reads, but not as they were meant: [21,500] is two numbers, and 21.000 is twenty-one. */
import { type Document, isPair, isScalar, type Scalar, visit, type YAMLSeq } from 'yaml';

export type WarnAt = (offset: number, cause: string, fix: string) => void;

/** Keys under which numbers are people, who are seldom counted in thousandths. */
const POPULATIONS = new Set(['size', 'sizes', 'travel']);
/** Keys under which a program may have written fractions of people, though not with a zero at the end. */
const AMOUNTS = new Set(['initial', 'count', 'per_day', 'days', 'replicates']);

/** `outerKey` is the key that the document is the value of, when it is only part of a scenario. */
export function findNumberSlips(document: Document, text: string, outerKey: string, warn: WarnAt): void {
  visit(document, {
    Seq(_, node) {
      if (node.flow) warnOfSplitNumber(node, text, warn);
    },
    Scalar(role, { type, source = '', range }, ancestors) {
      if (role === 'key' || type !== 'PLAIN' || !/^[1-9]\d{0,2}\.\d{3}$/.test(source)) return;
      // The keys of variants and sweeps are whole paths.
      const keys = ancestors
        .filter(isPair)
        .flatMap(({ key }) => (isScalar(key) ? String(key.value).split('.') : []));
      const isUnder = (names: Set<string>): boolean => [outerKey, ...keys].some((key) => names.has(key));
      if (keys.includes('parameters') || ['x', 'y', 'scale'].includes(keys.at(-1) ?? '')) return;
      if (!isUnder(POPULATIONS) && !(isUnder(AMOUNTS) && source.endsWith('0'))) return;
      warn(
        range?.[0] ?? 0,
        `${source} is read as ${Number(source)}, with a decimal point`,
        `If it means ${source.replace('.', '')}, write it without a thousands separator. If not, write ${source}0.`,
      );
    },
  });
}

/** A comma without a space may lie inside a number, if other commas have a space or a zero follows it. */
function warnOfSplitNumber({ items }: YAMLSeq, text: string, warn: WarnAt): void {
  const isNumber = (item: unknown): item is Scalar.Parsed => isScalar(item) && typeof item.value === 'number';
  if (!items.every(isNumber)) return;
  const commas = items.slice(1).map((after, i) => ({
    before: items[i],
    after,
    isTight: text.slice(items[i].range[1], after.range[0]) === ',',
  }));
  const areOthersSpaced = commas.some(({ isTight }) => !isTight);
  const inside = commas.find(
    ({ before, after, isTight }) =>
      isTight && /^-?\d+$/.test(before.source) && (areOthersSpaced ? /^\d+$/ : /^0\d+$/).test(after.source),
  );
  if (!inside) return;
  const [before, after] = [inside.before.source, inside.after.source];
  const isThousands = after.length === 3 && /^-?[1-9]\d{0,2}$/.test(before);
  warn(
    inside.before.range[0],
    `${before},${after} is read as two numbers, in a list of ${items.length}`,
    `If it is one number, write ${isThousands ? 'it without a thousands separator' : `${before}.${after}`}. If not, put a space after the comma.`,
  );
}
