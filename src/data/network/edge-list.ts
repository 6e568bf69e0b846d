import { countOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { EdgeCollector } from './edge-collector.ts';
import { type EdgeColumns, type EdgeOptions, findEdgeColumns } from './edge-columns.ts';
import { EndAttribute } from './end-attribute.ts';
import {
  namesTimes,
  warnOfUnreadTimes,
  warnOfHeaderAsEdge,
  warnOfNobody,
  warnOfTwoSpellings,
  warnOfUnusedWeights,
} from './warnings.ts';
import { readTimes } from './times.ts';
import type { NetworkFile } from './network-file.ts';
import { readNumbers } from '../numbers.ts';
import { Rows } from '../rows.ts';
import type { TextFile } from '../text.ts';

export interface EdgeListOptions extends EdgeOptions {
  readonly resolution?: number;
}

/** Reads one edge from each row of delimited text. */
export function readEdgeList(file: TextFile, options: EdgeListOptions, warn: Warn): NetworkFile {
  const rows = new Rows(file, withoutTrailers);
  const columns = findEdgeColumns(rows, options);
  const { firstLine, width, source, target, time, weight, names } = columns;
  if (options.timed && time < 0)
    rows.refuse(firstLine, 'there is no column of times', 'Name it, such as "time: 1".');
  const edges = new EdgeCollector(file.name);
  const role = EndAttribute.in(columns);
  const texts: string[] = [];
  const times: string[] = [];
  const lines: number[] = [];
  const type = names?.findIndex((name) => /^type$/i.test(name)) ?? -1;
  let claimsDirection = /^(# Directed graph|% asym)\b/.test(file.text);
  for (const { fields, line } of rows) {
    if (line < firstLine) continue;
    // Files joined end to end repeat their header.
    if (names && fields[source] === names[source] && fields[target] === names[target]) {
      rows.account.skip(line, 'header');
      continue;
    }
    if (!fields[source] || !fields[target]) {
      rows.refuse(
        line,
        'an edge needs two nodes',
        `Give both, separated by ${rows.separatorName} like the other rows.`,
      );
    }
    if (fields.length > width) {
      const cause = `this row has ${countOf(fields.length, 'field')}, where ${names ? 'the header has' : 'the others have'} ${width}`;
      rows.refuse(
        line,
        cause,
        `Give one edge on each row, and quote a label that holds ${rows.separatorName}.`,
      );
    }
    edges.edge(fields[source], fields[target]);
    role?.note(fields);
    if (type >= 0) claimsDirection ||= /^directed$/i.test(fields[type] ?? '');
    if (weight >= 0) texts.push(fields[weight] ?? '');
    if (options.timed) times.push(fields[time] ?? '');
    if (weight >= 0 || options.timed) lines.push(line);
  }
  const { labels, ends } = edges.finish();
  warnOfUnreadColumns(columns, options, file.name, warn);
  if (!names && options.header === undefined) warnOfHeaderAsEdge({ labels, ends }, file.name, warn);
  warnOfTwoSpellings(labels, 'people', file.name, warn);
  warnOfNobody(labels, file.name, warn);
  const lineOf = (row: number): number => lines[row];
  return {
    labels,
    ends,
    weights: weight < 0 ? undefined : readNumbers(rows, { texts, lineOf, noun: 'the weight' }),
    timed: time >= 0,
    times: options.timed ? readTimes(rows, times, lineOf) : undefined,
    attributes: role?.finish(labels),
    claimsDirection,
    reading: describe(columns, rows, options),
  };
}

function warnOfUnreadColumns(
  { names, source, target, time, weight, unusedWeight, unusedNodes }: EdgeColumns,
  { timed, resolution }: EdgeListOptions,
  file: string,
  warn: Warn,
): void {
  const keyOf = (column: number): string | number => names?.[column] ?? column + 1;
  if (unusedWeight >= 0)
    warnOfUnusedWeights(`column ${keyOf(unusedWeight)}`, keyOf(unusedWeight), file, warn);
  if (unusedNodes >= 0)
    warn({
      cause: `column ${keyOf(unusedNodes)} names people too, and is not read`,
      fix: 'Give one pair of people on each row, and name their columns with "source" and "target".',
      place: { file },
    });
  const times = names?.find((name, i) => ![source, target, weight].includes(i) && namesTimes(name));
  if (times && time < 0)
    warnOfUnreadTimes(
      file,
      `To replay contacts at moments, add "timed: replay" and "time: ${times}" to the graph. With "time" alone, each pair is one edge.`,
      warn,
    );
  const length = names?.find((name) => /^(duration|length|end|stop|terminus)/i.test(name));
  if (timed && length && resolution === undefined)
    warn({
      cause: `column ${length} is not read, as every row is taken to last equally long`,
      fix: 'Say how long with "resolution", or give each pair one row with its time together as a weight.',
      place: { file },
    });
}

/** Drops a comment after an edge, and turns the attributes that NetworkX writes there into a weight. "Ward # 2" stays whole. */
function withoutTrailers(line: string): string {
  const bare = line.includes('#') ? line.replace(/\s#(?!\s+\d+\w?\s*([,;|\t]|$))(\s[^"]*)?$/, '') : line;
  if (!bare.endsWith('}')) return bare;
  return bare.replace(/\{(?:'.*)?\}$/, (attributes) => /'weight': ([^,}]+)/.exec(attributes)?.[1] ?? '');
}

function describe(
  { names, source, target, time, weight }: EdgeColumns,
  rows: Rows,
  { timed }: EdgeListOptions,
): string {
  const name = (column: number): string => (names ? `"${names[column]}"` : String(column + 1));
  return [
    time < 0 ? 'an edge list' : 'timed contacts',
    `separated by ${rows.separatorName}`,
    `nodes in columns ${name(source)} and ${name(target)}`,
    timed ? `times in column ${name(time)}` : weight < 0 ? 'unweighted' : `weights in column ${name(weight)}`,
    ...rows.account.notes(),
  ].join(', ');
}
