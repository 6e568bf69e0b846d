import { describe, expect, test } from 'vitest';
import { formatDate } from '../../../src/base/dates.ts';
import { readDatedValues } from '../../../src/data/places/dated.ts';
import { readPlaces } from '../../../src/data/places/geojson.ts';
import { readSizes } from '../../../src/data/places/sizes.ts';
import { readTravel } from '../../../src/data/places/travel.ts';
import { means, SIR } from '../../engine/counts/support.ts';

const file = (text: string) => ({ name: 'f.csv', text });

describe('sizes', () => {
  test.each([
    ['a,1200\nb,30', {}],
    ['Census\npopulation;name\n1 200;a\n30;b', {}],
    ['a,b\n"1,200",30', {}],
    ['code,place,y2019,y2020\n1,a,9,1200\n2,b,9,30', { id: 'place', column: 'y2020' }],
    ['country,year,a,b,total\nChile,2020,1,2,3\nPeru,2020,1200,30,1230', { row: 'Peru' }],
    ['country,country_code,popTotal,a,b\nChile,152,3,1,2\nPeru,604,1230,1200,30', { row: 'Peru' }],
    [',town,population\n0,a,1200\n1,b,30', {}],
    ['"town" "area" "population"\n"1" "a" 5 1200\n"2" "b" 7 30', {}],
    ['town,population\na,1200,estimated\nb,30', {}],
  ])('are read from %j', (text, options) => {
    expect(readSizes(file(text), options, () => expect.unreachable())).toEqual({
      labels: ['a', 'b'],
      sizes: Float64Array.of(1200, 30),
    });
  });

  test.each([
    ['name,size\na,1\nTotal,1', /f.csv:3: this row is a total/],
    ['name,size\na,\nb,2', /f.csv:2: the size is missing/],
    ['name,men,women\na,1,2', /not clear which column holds the sizes/],
    ['age,size\n0-17,1\n18+,2\nAll ages,3', /f.csv:4: this row is a total/],
    ['name,pop2010,pop2020\na,1,2', /"column": pop2010 or pop2020/],
    ['town,population\na,10,500\nb,30,200', /f.csv:2: this row has 3 fields, where the header has 2/],
  ])('in %j are refused', (text, message) =>
    expect(() => readSizes(file(text), {}, () => undefined)).toThrow(message),
  );

  test('with a gap in the row to read are refused', () => {
    const text = 'country,a,b,c\nChile,1,2,3\nPeru,4,NA,6';
    expect(() => readSizes(file(text), { row: 'Peru' }, () => undefined)).toThrow('"NA" is not a number');
  });

  test('with a row that equals all the others together get a warning', () => {
    const lines: unknown[] = [];
    readSizes(file('name,size\na,1\nState,6\nb,2\nc,3'), {}, ({ place }) => lines.push(place?.line));
    expect(lines).toEqual([3]);
  });

  test('of features with two populations are refused', () => {
    const text = JSON.stringify({ features: [{ properties: { name: 'a', pop2010: 1, pop2020: 2 } }] });
    expect(() => readPlaces(file(text), {})).toThrow('not clear which property is the size');
  });
});

test.each([
  ['01,02,7', {}],
  ['flow,origin,destination\n7,01,02', {}],
  ['b,a,c,d\n02,01,1,7', { origin: 'a', destination: 1, people: 'd' }],
])('a trip is read from %j', (text, options) => {
  expect(readTravel(file(text), options, false)).toMatchObject([
    { origin: '01', destination: '02', people: 7 },
  ]);
});

describe('a contact matrix', () => {
  const outcome = (contacts: string | number[][], text = '') =>
    means(
      { ...SIR, population: { type: 'groups', sizes: { young: 700, old: 300 }, contacts } },
      { files: { text } },
    );

  test.each([
    '2 0.5\n1.5 1',
    ',old,young\nold,1,1.5\nyoung,0.5,2',
    'Group;Old;Young\nyoung;0,5;2\nold;1;1,5',
    ',b,a\na,0.5,2\nb,1,1.5',
    'X1,X2\n2,0.5\n1.5,1',
  ])('in %j is put in the order of the groups', async (text) => {
    expect(await outcome('text', text)).toEqual(
      await outcome([
        [2, 0.5],
        [1.5, 1],
      ]),
    );
  });

  test('whose labels contradict its order is refused', () =>
    expect(outcome('text', 'old,child\n1,1.5\n0.5,2')).rejects.toThrow(
      /"old" in another position, and no "young"/,
    ));
});

describe('dated values', () => {
  const read = (dates: string[]) =>
    readDatedValues(file(`date,beta\n${dates.map((date) => `${date},1`).join('\n')}`)).points.map(({ day }) =>
      formatDate(day),
    );

  test.each([
    ['2020-03-14T00:00:00Z', '2020-03-01T00:00:00Z'],
    ['01.03.2020', '14.03.2020'],
    ['3/1/2020', '3/14/2020'],
    ['1 Mar 2020', '14 Mar 2020'],
    ['3/1/20', '3/14/20'],
    ['20200301', '20200314'],
    ['43891', '43904'],
  ])('are read with the dates %s and %s', (...dates) =>
    expect(read(dates)).toEqual(['2020-03-01', '2020-03-14']),
  );

  test('are refused if the day could be the month', () => {
    expect(() => read(['01/01/2020', '01/04/2020', '01/07/2020', '01/10/2020'])).toThrow(
      /f.csv:3: .*may be 2020-04-01 or 2020-01-04/,
    );
  });

  test('may be by day, and start with an empty cell', () => {
    expect(readDatedValues(file('day,beta\n-1,\n0,0.5'), 'beta')).toMatchObject({
      isDated: false,
      points: [{ day: 0, value: 0.5 }],
    });
  });
});
