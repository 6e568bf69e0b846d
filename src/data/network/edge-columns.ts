/** Works out from the first rows of an edge list where its data starts and what each column holds. */
import { countOf } from '../../base/format.ts';
import { suggest } from '../../base/suggest.ts';
import { type Column, plainName } from '../columns.ts';
import { findHeader } from '../header.ts';
import { looksNumeric } from '../numbers.ts';
import type { Row, Rows } from '../rows.ts';
import { refuseFile } from '../text.ts';

export interface EdgeOptions {
  readonly header?: boolean;
  readonly source?: Column;
  readonly target?: Column;
  readonly time?: Column;
  readonly weight?: Column | boolean;
  /** If set, the times are read too. */
  readonly timed?: string;
}

/** Columns counted from 0; -1 for one that is not there. */
export interface EdgeColumns {
  readonly firstLine: number;
  readonly width: number;
  readonly names: readonly string[] | undefined;
  readonly source: number;
  readonly target: number;
  readonly time: number;
  readonly weight: number;
  /** A column that looks like weights although none were asked for. */
  readonly unusedWeight: number;
  /** A further column of nodes, as an adjacency list has, where the two were not named. */
  readonly unusedNodes: number;
}

const PERSON = '(node|id|person|vertex|name|user|individual|participant|animal)(id)?';
const SOURCE = new RegExp(
  `^(source|src|from|origin|ego|sender|infector)(node)?(id|name)?$|^${PERSON}(1|a|i)$`,
);
const TARGET = new RegExp(
  `^(target|dst|dest|to|destination|alter|receiver|infectee)(node)?(id|name)?$|^${PERSON}(2|b|j)$`,
);
const WEIGHT = /^(weights?|value|strength|w)$/;
const TIME = /^(t|time|timestamp|datetime)$/;
const DATE = /^(date|day)$/;
/** Names that mean the two nodes only when both are there. */
const PAIRS = [
  ['i', 'j'],
  ['u', 'v'],
  ['v1', 'v2'],
  ['case', 'contact'],
  ['caseid', 'contactid'],
];
/** An edge leads from the tail in statnet and from the head in knowledge graphs. Each writes that end first. */
const ENDS = ['head', 'tail'];
const SAMPLE_ROWS = 5000;
const MOST_TITLE_ROWS = 10;

export function findEdgeColumns(rows: Rows, options: EdgeOptions): EdgeColumns {
  const sample: Row[] = [];
  for (const row of rows) if (sample.push(row) === SAMPLE_ROWS) break;
  const { header, body } =
    options.header === false
      ? { header: undefined, body: sample }
      : findHeader(sample, rows.account, { isHeader: headerTest(sample, options), hasNumericLabels: true });
  if (body.length === 0)
    refuseFile(rows.file.name, 'there are no edges in this file', 'Give one pair of nodes on each line.');
  const names = header?.fields;
  const width = names?.length ?? commonestWidth(body);
  const { line } = header ?? body[0];
  if (width < 2)
    rows.refuse(
      line,
      'an edge needs two nodes',
      'Separate them with a space, a tab, a comma or a semicolon.',
    );

  const plain = (names ?? []).map(plainName);
  const locate = (column: Column): number => {
    const byName = plain.indexOf(plainName(String(column)));
    const index = byName < 0 || typeof column === 'number' ? Number(column) - 1 : byName;
    if (Number.isInteger(index) && index >= 0 && index < width) return index;
    const byNumber = `Give its number, from 1 to ${width}.`;
    const fix = names && typeof column === 'string' ? suggest(column, names) : byNumber;
    rows.refuse(line, `there is no column "${column}" among the ${countOf(width, 'column')} here`, fix);
  };
  const [pairedSource, pairedTarget] = pairIn(plain).map((name) => plain.indexOf(name));
  const named = (given: Column | undefined, pattern: RegExp, paired = -1): number =>
    given !== undefined
      ? locate(given)
      : Math.max(
          paired,
          plain.findIndex((name) => pattern.test(name)),
        );
  let source = named(options.source, SOURCE, pairedSource);
  let target = named(options.target, TARGET, pairedTarget);
  let time = named(options.time, TIME);
  if (time < 0 && options.timed) time = named(undefined, DATE);
  const areNamed = source >= 0 && target >= 0;
  const usualWeight = options.weight === true || (options.weight === 'weight' && !names);
  let weight = usualWeight || !options.weight ? named(undefined, WEIGHT) : locate(options.weight);

  const isFilled = (i: number): boolean => (names ? names[i] !== '' : body.some(({ fields }) => fields[i]));
  const free = [...Array(width).keys()].filter(
    (i) => isFilled(i) && ![source, target, time, weight].includes(i),
  );
  if (source < 0 && target < 0 && time < 0 && free.length >= 3 && startsWithTimes(rows, body, free))
    time = free.shift() ?? -1;
  if (source < 0) source = free.shift() ?? -1;
  if (target < 0) target = free.shift() ?? -1;
  if (source < 0 || target < 0 || new Set([source, target, weight]).size < 3) {
    rows.refuse(
      line,
      'an edge needs two columns of nodes, apart from its weight',
      'Name them with source and target.',
    );
  }
  if (weight < 0 && time < 0)
    weight = free.find((i) => i > target && body.some(({ fields }) => looksNumeric(fields[i] ?? ''))) ?? -1;
  if (weight < 0 && usualWeight)
    rows.refuse(line, 'there is no column of weights', 'Remove weight, or give its column.');
  const unusedWeight = options.weight === undefined ? weight : -1;
  const nodes = new Set(body.flatMap(({ fields }) => [fields[source], fields[target]]));
  const holdsNodes = (i: number): boolean => {
    const texts = body.map(({ fields }) => fields[i]).filter(Boolean);
    return 2 * texts.filter((text) => nodes.has(text) && !looksNumeric(text)).length > texts.length;
  };
  return {
    firstLine: body[0].line,
    width,
    names,
    source,
    target,
    time,
    weight: options.weight ? weight : -1,
    unusedWeight,
    unusedNodes: areNamed ? -1 : (free.find(holdsNodes) ?? -1),
  };
}

/** Finds the row with the usual names, or else the first full one if the user says that there is a header. */
function headerTest(sample: readonly Row[], options: EdgeOptions): (row: Row, at: number) => boolean {
  const asked = [options.source, options.target, options.weight, options.time].flatMap((column) =>
    typeof column === 'string' && !looksNumeric(column) ? [plainName(column)] : [],
  );
  const width = commonestWidth(sample);
  const firstFull = Math.max(
    0,
    sample.slice(0, MOST_TITLE_ROWS).findIndex(({ fields }) => fields.length >= Math.max(2, width - 1)),
  );
  const usual = sample.slice(0, MOST_TITLE_ROWS).findIndex(({ fields }, at) => {
    const plain = fields.map(plainName);
    const has = (pattern: RegExp): boolean => plain.some((name) => pattern.test(name));
    // In a network of "node1", "node2" or single letters, such names come up again further down.
    const recurs = (name: string): boolean =>
      sample.some((row, i) => i !== at && row.fields.includes(name) && row.fields.join() !== fields.join());
    if (
      fields.length < 2 ||
      (fields.some((field) => field !== '' && recurs(field)) && !plain.includes('source'))
    )
      return false;
    if (at > firstFull)
      return (
        (has(/^source$/) && has(/^target$/)) ||
        (has(/^(source|from)$/) && has(/^(target|to)$/) && sample[0].fields.length !== fields.length)
      );
    const hasPair = (has(SOURCE) && has(TARGET)) || pairIn(plain).length > 0;
    return hasPair || has(/^(source|target|from|weight)$/) || plain.some((name) => asked.includes(name));
  });
  return (_, at) => at === (usual < 0 && options.header ? firstFull : usual);
}

function pairIn(names: readonly string[]): string[] {
  const pairs = [...PAIRS, ENDS.toSorted((a, b) => names.indexOf(a) - names.indexOf(b))];
  return pairs.find((pair) => pair.every((name) => names.includes(name))) ?? [];
}

function commonestWidth(rows: readonly Row[]): number {
  const tally = new Map<number, number>();
  for (const { fields } of rows) tally.set(fields.length, (tally.get(fields.length) ?? 0) + 1);
  const most = Math.max(...[...tally].map(([width, count]) => (width > 1 ? count : 0)));
  return [...tally].find(([width, count]) => width > 1 && count === most)?.[0] ?? 1;
}

/** Tells "t i j" from "i j weight" by which two columns share their values, as the ends of edges do. */
function startsWithTimes(rows: Rows, body: readonly Row[], columns: readonly number[]): boolean {
  const [first, second, third] = columns.map((i) => body.map(({ fields }) => fields[i] ?? ''));
  if (!first.every((text) => looksNumeric(text) || /^\d{4}-\d\d-\d\d/.test(text))) return false;
  const asEdge = overlap(first, second);
  const asContact = overlap(second, third);
  const inOrder = first.every((text, i) => i === 0 || !(Number(text) < Number(first[i - 1])));
  const inTicks =
    first.every((text) => (Number(text) - Number(first[0])) % 20 === 0) && new Set(first).size > 1;
  if (
    asEdge === 0 &&
    inTicks &&
    third.every((text) => !/[.,]/.test(text)) &&
    (asContact > 0 || body.length > 2)
  )
    return true;
  // Nobody meets themselves, but a time or a weight may well equal a node's number.
  const loopsAsEdge = first.some((text, i) => text === second[i]);
  const loopsAsContact = second.some((text, i) => text === third[i]);
  if (loopsAsContact && !loopsAsEdge && asEdge > 0) return false;
  const onlyContactsFit = inOrder && loopsAsEdge && !loopsAsContact && asContact > 0.5;
  if (!onlyContactsFit && (asContact <= asEdge || (body.length < 10 && asEdge > 0))) return false;
  const unlikeEdges = asEdge === 0 || loopsAsEdge || inTicks || pairsRecur(second, third);
  if (unlikeEdges && asContact > 2 * asEdge && body.length >= 10 && (inOrder || asContact > 0.5)) return true;
  const fix = 'Say which columns hold the nodes: source: 1, target: 2, or source: 2, target: 3.';
  rows.refuse(body[0].line, 'the columns could be "node node weight" or "time node node"', fix);
}

function pairsRecur(a: readonly string[], b: readonly string[]): boolean {
  return new Set(a.map((text, i) => `${text} ${b[i]}`)).size < 0.75 * a.length;
}

function overlap(a: readonly string[], b: readonly string[]): number {
  const [left, right] = [new Set(a), new Set(b)];
  const shared = [...left].filter((value) => right.has(value)).length;
  return shared / (left.size + right.size - shared);
}
