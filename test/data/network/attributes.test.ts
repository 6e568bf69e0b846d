import { expect, test } from 'vitest';
import { complaint, edgeTexts, load } from '../../support/graphs.ts';

const EDGES = '1 2\n2 3\n';

test.each([
  ['id,ward\n3,B\n1,A\n2,A\n', 'ward'],
  ['Wards in May\n\nID;WARD\n1;A\n2;A\n3;B\n', 'ward'],
  ['ward\tnode\nA\t1\nA\t2\nB\t3\n', 'ward'],
  ['nurse,ward\n1,A\n2,A\n3,B\n', 'ward'],
  [',id,ward\n1,3,B\n2,1,A\n3,2,A\n', 'ward'],
  ['1 A\n2 A\n3 B\n', 2],
])('a table gives the groups, with or without a header (%#)', async (table, groups) => {
  const { graph, groupNames, warnings } = await load(EDGES, { groups }, table);
  expect([groupNames, [...graph.groupOf!], warnings]).toEqual([['A', 'B'], [0, 0, 1], []]);
});

test('people who are only in the table become nodes without contacts', async () => {
  const { graph, description } = await load(EDGES, {}, '9 C\n1 A\n2 A\n3 B\n');
  expect([graph.labels, edgeTexts(graph)]).toEqual([
    ['1', '2', '3', '9'],
    ['1-2', '2-3'],
  ]);
  expect(description).toContain('1 person known only from the attributes');
});

test('people who are missing from the table form a group of their own, with a warning', async () => {
  const { groupNames, warnings } = await load(EDGES, { groups: 2 }, '1 A\n2 A\n');
  expect([groupNames, warnings]).toEqual([['(none)', 'A'], ['1 node has no row in this table, such as "3"']]);
});

test('one group under two spellings gives a warning', async () => {
  const { warnings } = await load(EDGES, { groups: 2 }, '1 North\n2 north.\n3 South\n');
  expect(warnings).toEqual(['"North" and "north." are read as two groups']);
});

test('the last two columns of timed contacts are an attribute if they agree for each person', async () => {
  const rows = '20,1,2,NUR,PAT\n40,3,1,PAT,NUR\n60,2,3,PAT,PAT\n';
  expect([...(await load(rows)).attributes]).toEqual([['role', ['NUR', 'PAT', 'PAT']]]);
  expect([...(await load(`t,i,j,status_i,status_j\n${rows}`)).attributes.keys()]).toEqual(['status']);
  expect((await load(`${rows}80,1,2,PAT,PAT\n`)).attributes.size).toBe(0);
});

test.each([
  ['id,ward\n1,A\n1,B\n', '3: "1" already has a row, on line 2'],
  ['id,ward\n1,A\n2,A,x\n3,B\n', '3: this row has 3 fields'],
  ['id,ward\nann,A\n', 'table: no row of this table names a node'],
  ['', 'table: no row of this table names a node'],
])('a faulty table is refused with its place (%#)', async (table, message) => {
  expect(await complaint(EDGES, {}, table)).toContain(message);
});
