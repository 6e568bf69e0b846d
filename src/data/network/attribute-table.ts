/** A table with a row for each node, such as the metadata that comes with SocioPatterns' contacts. */
import { countOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { plainName } from '../columns.ts';
import { findHeader } from '../header.ts';
import { checkNodeCount, type NetworkFile } from './network-file.ts';
import { looksNumeric } from '../numbers.ts';
import { type Row, Rows } from '../rows.ts';
import { refuseFile, type TextFile } from '../text.ts';

const ID = /^(i|(node|vertex|person|user|participant|individual)?(id|name|label)?)$/;

/** Adds the table's columns as attributes. People who are only in the table become nodes without edges. */
export function withAttributeTable(network: NetworkFile, file: TextFile, warn: Warn): NetworkFile {
  const rows: Rows = new Rows(file);
  const all = [...rows];
  const numbers = new Map(network.labels.map((label, node) => [label, node]));
  const { header, body } = findHeader(all, rows.account, {
    isHeader: ({ fields }) =>
      !fields.some(looksNumeric) &&
      fields.some((field, i) => (field !== '' || i === 0) && ID.test(plainName(field))),
    isData: ({ fields }) => numbers.has(fields[0]),
    hasNumericLabels: true,
  });
  const names = header?.fields;
  const width =
    names?.length ?? body.slice(0, 1000).reduce((most, { fields }) => Math.max(most, fields.length), 0);
  const columns = [...Array(width).keys()];
  const matches = columns.map((column) =>
    column === 0 || (names && ID.test(plainName(names[column])))
      ? body.filter(({ fields }) => numbers.has(fields[column])).length
      : 0,
  );
  const most = matches.reduce((a, b) => Math.max(a, b), 0);
  if (most === 0) {
    const fix = `Put labels such as "${network.labels[0]}" in the first column, or in one headed "id".`;
    refuseFile(file.name, 'no row of this table names a node of the graph', fix);
  }
  // Row numbers under an empty heading may match by chance.
  const best = columns.filter((column) => matches[column] === most);
  const id = best.find((column) => names?.[column]) ?? best[0];
  const rowOf = new Map<string, Row>();
  for (const row of body) {
    const label = row.fields[id];
    if (!label) rows.refuse(row.line, 'this row names no node', 'Fill it in, or remove the row.');
    if (row.fields.length > width) {
      const cause = `this row has ${countOf(row.fields.length, 'field')}, where the others have ${width}`;
      rows.refuse(row.line, cause, `Quote a value that holds ${rows.separatorName}.`);
    }
    const earlier = rowOf.get(label);
    if (earlier)
      rows.refuse(
        row.line,
        `"${label}" already has a row, on line ${earlier.line}`,
        'Give each node one row.',
      );
    checkNodeCount(rowOf.size + 1, file.name);
    rowOf.set(label, row);
  }
  const extra = [...rowOf.keys()].filter((label) => !numbers.has(label)).sort();
  const labels = network.labels.concat(extra);
  if (most < network.labels.length) {
    const example = network.labels.find((label) => !rowOf.has(label));
    warn({
      cause: `${countOf(network.labels.length - most, 'node has', 'nodes have')} no row in this table, such as "${example}"`,
      fix: 'Add them, or check that both files write labels the same way.',
      place: { file: file.name },
    });
  }
  const attributes = new Map<string, string[]>();
  for (const [name, values] of network.attributes ?? [])
    attributes.set(name, values.concat(extra.map(() => '')));
  for (const column of columns.filter((each) => each !== id && names?.[each] !== '')) {
    const values = labels.map((label) => rowOf.get(label)?.fields[column] ?? '');
    attributes.set(names?.[column] ?? String(column + 1), values);
  }
  const added =
    extra.length > 0
      ? `, with ${countOf(extra.length, 'person', 'people')} known only from the attributes`
      : '';
  return { ...network, labels, attributes, reading: network.reading + added };
}
