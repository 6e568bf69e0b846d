import { expect, test } from 'vitest';
import { complaint, edgeTexts, load } from '../../support/graphs.ts';

const edgesIn = async (...args: Parameters<typeof load>) => edgeTexts((await load(...args)).graph);

test.for([
  ['write.csv', '"","a","b","c"\n"a",0,2,0.5\n"b",2,0,0\n"c",0.5,0,0'],
  ['write.table', '"a" "b" "c"\n"a" 0 2 0.5\n"b" 2 0 0\n"c" 0.5 0 0'],
  ['a spreadsheet, with empty cells', 'Who meets whom\n\nName;a;b;c\na;;2;0,5\nb;2;-;\nc;0,5;;'],
  ['pandas, without the index', 'a,b,c\n0,2,0.5\n2,0,0\n0.5,0,0'],
  ['hand, with labels at the side', 'a 0 2 0.5\nb 2 0 0\nc 0.5 0 0'],
])('a symmetric matrix written by %s has edges without direction', async ([, text]) => {
  expect(await edgesIn(text, { weight: true })).toEqual(['a-b 2', 'a-c 0.5']);
});

test('any other matrix leads from row to column, and people are numbered from 1 unless they have labels', async () => {
  expect(await edgesIn('0 1 1\n0 0 0\n0 1 0')).toEqual(['1>2', '1>3', '3>2']);
  expect(await edgesIn(',0,1,2\n0,0,1,1\n1,0,0,0\n2,0,1,0')).toEqual(['0>1', '0>2', '2>1']);
  expect(await edgesIn('0 1 1\n0 0 0\n0 1 0', { directed: false })).toEqual(['1-2', '1-3', '2-3']);
  expect(await edgesIn('0 1 0\n1 0 0\n0 0 0', { directed: true })).toEqual(['1>2', '2>1']);
});

test('a large matrix is known by its first rows, even with ones down its diagonal', async () => {
  const ring = [...Array(30).keys()].map((i, _, all) =>
    all.map((j) => Number((i - j + 31) % 30 < 3)).join(' '),
  );
  const { description } = await load(ring.join('\n'));
  expect(description).toContain('an adjacency matrix, unweighted; 30 edges after erasing 30 self-loops');
  expect(await complaint(ring.slice(0, 20).join('\n'))).toContain('20: the matrix ends after 20 of 30 rows');
});

test('a square edge list stays an edge list, as does any table whose columns are named', async () => {
  expect(await edgesIn('1 2 5\n1 3 4\n2 3 1', { weight: true })).toEqual(['1-2 5', '1-3 4', '2-3 1']);
  expect(await edgesIn('a,b,1,3\na,c,2,4\nb,c,1,2', { weight: 3 })).toEqual(['a-b 1', 'a-c 2', 'b-c 1']);
  expect(await edgesIn('a,b,1,3\na,c,2,4\nb,c,1,2')).toEqual(['a-b', 'a-c', 'b-c']);
  expect(await edgesIn('0 1 2\n2 0 1\n1 2 0', { weight: 3 })).toContain('0-1 2');
  expect(await edgesIn('0 1 1\n2 0 1\n1 2 0', { source: 1, target: 2 })).toEqual(['0-1', '0-2', '1-2']);
});

test('rows in another order than the columns are refused', async () => {
  const text = ',a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nd,0,0,1,0\nc,0,0,0,1';
  expect(await complaint(text)).toContain('4: the row "d" is in the place of the column "c"');
});

test('a matrix with a word in a cell is refused, and not read as an edge list', async () => {
  const text = ',a,b,c,d\na,0,n/a,0,0\nb,1,0,0,0\nc,0,0,0,1\nd,0,0,1,0';
  expect(await complaint(text)).toContain('2: the weight "n/a" is not a number');
});
