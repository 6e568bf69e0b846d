/** YAML or JSON text to plain data, and back from a path in that data to a line and column. */
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  Scalar,
  visit,
  type YAMLError,
} from 'yaml';
import { formatBytes } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { InputError, type Place, type Problem, type Site } from '../base/problem.ts';
import { findNumberSlips } from './number-slips.ts';
import { findSyntaxSlip, swallowedValue } from './syntax-slips.ts';

export interface Source {
  readonly data: unknown;
  readonly placeOf: (site: Site) => Place;
  /** About the way that values are written. */
  readonly warnings?: readonly Problem[];
}

/** Keys whose values are labels, so that 01001 stays 01001. */
const TEXT_KEYS = new Set(['title', 'file', 'attributes', 'nodes', 'among', 'in', 'becomes']);

/** Keys whose values may be labels or numbers. A value is text if reading it as a number would change its spelling. */
const LABEL_KEYS = new Set([
  'order',
  'labels',
  'strains',
  'travel',
  'origin',
  'destination',
  'row',
  'merge_from',
]);

const MOST_WARNINGS = 5;

const SYNTAX_FIXES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Keep one scenario in each file.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put quotes around a value that contains ": ".',
  BLOCK_IN_FLOW: 'Check for a missing comma, and put quotes around a value that contains ": ".',
};
const GENERAL_FIX =
  'Check indentation and brackets. Inside { } or [ ], quote a value that has commas or brackets.';

/** `key` is the key that the text is the value of, when it is only part of a scenario. */
export function readSource(text: string, file: string | undefined, key = ''): Source {
  if (text.length > LIMITS.scenarioBytes) {
    const cause = `a scenario may be at most ${formatBytes(LIMITS.scenarioBytes)}`;
    throw new InputError({ cause, fix: 'Move long tables to files of their own.', place: { file } });
  }
  const lineCounter = new LineCounter();
  const normalised = text
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u00A0', ' ');
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    const excerpt = normalised
      .slice(lineCounter.lineStarts[line - 1], lineCounter.lineStarts[line])
      .trimEnd();
    return { file, line: Math.max(1, line), column: Math.max(1, col), excerpt };
  };
  const document = parseDocument(normalised, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    stringKeys: true,
    uniqueKeys: false,
  });
  joinListKeys(document);
  const [error] = [...document.errors, ...document.warnings];
  const [from, to] = (error?.pos ?? [0, 0]).map((offset) => lineCounter.linePos(offset).line);
  const slip = error && findSyntaxSlip(normalised, (line) => line >= from - 1 && line <= to + 1);
  if (slip) throw new InputError({ cause: slip.cause, fix: slip.fix, place: placeAt(slip.offset) });
  if (error) {
    const fix =
      error.code === 'TAG_RESOLVE_FAILED' ? 'Quote a value that starts with "!".' : SYNTAX_FIXES[error.code];
    throw new InputError({
      cause: `not valid YAML: ${error.message}`,
      fix: fix ?? GENERAL_FIX,
      place: placeAt(error.pos[0]),
    });
  }
  try {
    checkKeysAndAliases(document, placeAt);
    const warnings: Problem[] = [];
    findNumberSlips(document, normalised, key, (offset, cause, fix) => {
      if (warnings.length < MOST_WARNINGS) warnings.push({ cause, fix, place: placeAt(offset) });
    });
    keepLabelsAsText(document, key);
    return {
      warnings,
      data: document.toJS({ maxAliasCount: LIMITS.yamlAliases }) as unknown,
      placeOf: (site) => placeAt(offsetOf(document, normalised, site)),
    };
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const fix = 'Use fewer aliases and less nesting, and quote a value that starts with "*".';
    throw new InputError({ cause: `not valid YAML: ${(cause as Error).message}`, fix, place: { file } });
  }
}

/** A key of `per_group` may be a list of labels: [old, north] is "old, north". */
export function joinListKeys(document: Document): void {
  if (document.errors.length === 0) return;
  const starts = new Set<number>();
  visit(document, {
    Pair(_, { key: name, value }) {
      if (!isScalar(name) || !String(name.value).endsWith('per_group') || !isMap(value)) return;
      for (const pair of value.items) {
        const { key } = pair;
        if (!isSeq(key) || !key.items.every(isScalar)) continue;
        const labels = key.items.map(({ source }) => source).join(', ');
        pair.key = Object.assign(new Scalar(labels), { range: key.range });
        starts.add(startOf(key));
      }
    },
  });
  document.errors = document.errors.filter(
    ({ code, pos }) => code !== 'NON_STRING_KEY' || !starts.has(pos[0]),
  );
}

/** The library would find the same faults, but in quadratic time, and for aliases without a place. */
function checkKeysAndAliases(document: Document, placeAt: (offset: number) => Place): void {
  const anchors = new Map<string, unknown>();
  let count = 0;
  const refuse = (node: unknown, cause: string, fix: string): never => {
    throw new InputError({ cause, fix, place: placeAt(startOf(node)) });
  };
  visit(document, {
    Node(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
    },
    Alias(_, node) {
      if (!anchors.has(node.source))
        refuse(
          node,
          `there is no anchor &${node.source} before this alias`,
          'Define it first, or quote a value that starts with "*".',
        );
      if (++count > LIMITS.yamlAliases)
        refuse(node, `there are more than ${LIMITS.yamlAliases} aliases`, 'Use fewer.');
    },
  });
  visit(document, {
    Map(_, { items, flow }) {
      const seen = new Set<unknown>();
      for (const { key, value } of flow ? items : []) {
        const slip =
          value === null && isScalar(key) && key.type === 'PLAIN' && swallowedValue(String(key.value));
        if (slip) refuse(key, slip.cause, slip.fix);
      }
      for (const key of items.map((item) => item.key).filter(isScalar)) {
        if (seen.has(key.value))
          refuse(
            key,
            `the key "${String(key.value)}" is given twice`,
            /^\d{3}$/.test(String(key.value)) && flow
              ? 'If this is part of a number, write it with no thousands separator.'
              : 'Remove or rename one of the two.',
          );
        seen.add(key.value);
      }
    },
    Pair(_, { key, value }) {
      if (!isScalar(key) || key.source !== '<<' || key.type !== 'PLAIN') return;
      const sources = (isSeq(value) ? value.items : [value]).map((item) =>
        isAlias(item) ? anchors.get(item.source) : item,
      );
      if (!sources.every((source) => isMap(source) || (isAlias(value) && isSeq(source))))
        refuse(key, '"<<" merges maps, and this is not one', 'Give it the alias of a map.');
    },
  });
}

function keepLabelsAsText(document: Document, outerKey: string): void {
  const keyOver = (ancestors: readonly unknown[]): string => {
    const pair = ancestors.findLast(isPair);
    // The keys of a variant are whole paths.
    return pair && isScalar(pair.key) ? String(pair.key.value).replace(/^.*\./, '') : outerKey;
  };
  visit(document, {
    Scalar(role, node, ancestors) {
      if (role === 'key' || node.value === null || node.source === undefined) return;
      const key = keyOver(ancestors);
      const isRespelt = typeof node.value === 'number' && String(node.value) !== node.source;
      if (TEXT_KEYS.has(key) || (LABEL_KEYS.has(key) && isRespelt)) node.value = node.source;
    },
    Map(_, node, ancestors) {
      if (keyOver(ancestors) === 'sizes') keepOrder(node.items.map(({ key }) => key).filter(isScalar));
    },
  });
}

/** JavaScript puts keys such as "5" first. A leading space, which labels lose again, keeps them where they were written. */
function keepOrder(keys: readonly Scalar[]): void {
  const written = keys.map(({ value }) => String(value));
  const kept = Object.keys(Object.fromEntries(written.map((key) => [key, 0])));
  if (kept.every((key, i) => key === written[i])) return;
  keys.forEach((key, i) => (key.value = written[i].replace(/^(?=\d+$)/, ' ')));
}

/** Goes as far along the path as the text does: a preset's transitions, for one, are not written anywhere. */
function offsetOf(document: Document, text: string, site: Site): number {
  let node: unknown = document.contents;
  let keyStart = 0;
  for (const key of site.path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value).trim() === String(key).trim())
      : undefined;
    const child = isSeq(node) ? node.items[Number(key)] : pair?.value;
    if (!pair && !child) return isScalar(node) ? startOf(node) : keyStart;
    keyStart = startOf(pair?.key ?? child);
    node = child;
  }
  if (site.onKey || !isScalar(node) || node.value === null) return keyStart;
  const start = startOf(node) + (node.type === 'PLAIN' ? 0 : 1);
  const writtenAsIs = typeof node.value === 'string' && text.startsWith(node.value, start);
  return writtenAsIs && site.offset !== undefined ? start + site.offset : startOf(node);
}

function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}
