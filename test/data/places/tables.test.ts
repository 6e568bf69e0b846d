import { describe, expect, test } from 'vitest';
import { formatDate } from '../../../src/base/dates.ts';
import { readDatedValues } from '../../../src/data/places/dated.ts';
import { readPlaces } from '../../../src/data/places/geojson.ts';
import { readSizes } from '../../../src/data/places/sizes.ts';
import { readTravel } from '../../../src/data/places/travel.ts';
import { check, type Scenario } from '../../../src/index.ts';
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
    ['a,b,country\n1,2,Chile\n1200,30,Peru', { row: 'Peru' }],
    ['a,b,Total\n1200,30,1230', {}],
    ['country,a,b,All ages\nPeru,1200,30,1230', { row: 'Peru' }],
  ])('are read from %j', (text, options) => {
    expect(readSizes(file(text), options, () => expect.unreachable())).toMatchObject({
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

  test.each(['NA', 'about 5', '#DIV/0!'])('with %s in the row to read are refused', (cell) => {
    const text = `country,a,b,c\nChile,1,2,3\nPeru,4,${cell},6`;
    expect(() => readSizes(file(text), { row: 'Peru' }, () => undefined)).toThrow(
      `"${cell}" is not a number`,
    );
  });

  test('with a row that equals all the others together get a warning', () => {
    const lines: unknown[] = [];
    readSizes(file('name,size\na,1\nState,6\nb,2\nc,3'), {}, ({ place }) => lines.push(place?.line));
    expect(lines).toEqual([3]);
  });

  test('of features with two populations are refused', () => {
    const text = JSON.stringify({ features: [{ properties: { name: 'a', pop2010: 1, pop2020: 2 } }] });
    expect(() => readPlaces(file(text), {}, () => undefined)).toThrow('not clear which property is the size');
  });
});

test.each([
  ['01,02,7', {}],
  ['flow,origin,destination\n7,01,02', {}],
  ['b,a,c,d\n02,01,1,7', { origin: 'a', destination: 1, people: 'd' }],
])('a trip is read from %j', (text, options) => {
  expect(readTravel(file(text), options, false, () => expect.unreachable()).trips).toMatchObject([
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

  test.each([
    ['young,old,remarks\n2,0.5,school\n1.5,1', 'text:2: column 3 holds text, such as "school"'],
    [',young,old,remarks\nyoung,2,0.5,\nold,1.5,1,a guess', 'text:3: column 4 holds text'],
    ['2,0.5,school\n1.5,1,home', 'text:1: column 3 holds text'],
    [',young,old,remarks\nyoung,2,0.5,\nold,1.5,1,', 'text:1: the header has 4 fields, and the rows have 3'],
    ['2,0.5\n1.5,1\nSource: a survey', 'text:3: this row has no numbers'],
    [',young,old,Total\nyoung,2,0.5,2.5\nold,1.5,1,2.5', 'the column "Total" is a total'],
    [',young,old\nyoung,2,0.5\nold,1.5,1\nTotal,3.5,1.5', 'text:4: this row is a total'],
    ['2,0.5\n1.5,1,see below', 'text:2: column 3 holds text'],
    ['2,0.5,1\n1.5,1,1', 'text:1: this row has 3 numbers, in a matrix of 2 rows'],
  ])('in %j is refused with its true fault', (text, message) =>
    expect(outcome('text', text)).rejects.toThrow(message),
  );

  test('whose labels contradict its order is refused', () =>
    expect(outcome('text', 'old,child\n1,1.5\n0.5,2')).rejects.toThrow(
      /"old" in another position, and no "young"/,
    ));
});

describe('what is doubtful in a file of places', () => {
  const TOWNS = 'town,people\na,1000\nb,2000';
  const features = (...each: [name: string, people: unknown, geometry?: object][]) =>
    JSON.stringify({
      features: each.map(([name, people, geometry]) => ({ properties: { name, people }, geometry })),
    });
  const triangle = {
    type: 'Polygon',
    coordinates: [
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
    ],
  };
  const checked = (sizes: string, trips = 'a,b,1', keys = {}) => {
    const population = { type: 'patches', sizes: { file: 'sizes', ...keys }, travel: 'trips' };
    return check({ ...SIR, initial: { I: 1 }, population } as Scenario, { files: { sizes, trips } });
  };

  test.each([
    ['town,people\na,21.000\nb,640', undefined, '21.000 is read as 21 people'],
    ['a,b\n21.500,64.500', undefined, '21.500 is read as 21.5 people'],
    [features(['a', '21.000'], ['b', '640']), undefined, '21.000 is read as 21 people'],
    ['town,people (thousands)\na,21\nb,64', undefined, 'under the heading "people (thousands)"'],
    ['c,\na,1000\nb,2000', undefined, 'this row is taken for a title'],
    ['a,b,c,Land\n1000,2000,3000,6001', undefined, 'column Land has as many people as all the others'],
    [features(['a', 10], ['b', 20], ['c', 30], ['Land', 60]), undefined, '"Land" has as many people'],
    [features(['a', 10, triangle], ['b', 20]), undefined, 'there will be no map'],
    [TOWNS, 'from,to,people\na,b,1.200\nb,a,35', '1.200 is read as 1.2 people'],
    [
      TOWNS,
      'from,to,year,people\na,b,2019,5\na,b,2020,6',
      'added to line 2, which has "2019" in column year',
    ],
    [TOWNS, 'from,to,trips,people\na,b,10,5', 'from the column "trips", and not from "people"'],
  ])('gets a warning: %j, %j', async (sizes, trips, cause) => {
    expect((await checked(sizes, trips)).warnings).toMatchObject([{ cause: expect.stringContaining(cause) }]);
  });

  test.each([
    ['town,people\na,21.000\nb,6.5', {}],
    ['town,people (thousands)\na,21.125\nb,64.250', { scale: 1000 }],
    [features(['a', 10, triangle], ['b', 20, { type: 'GeometryCollection', geometries: [triangle] }]), {}],
  ])('gets none where it is settled: %j', async (sizes, keys) => {
    expect((await checked(sizes, undefined, keys)).warnings).toEqual([]);
  });

  test.each([
    [TOWNS, 'from,to,mode,people\na,b,car,5\na,b,bus,6\na,b,Total,11', {}, 'trips:4: this row is a total'],
    [features(['a', 10], ['b', 20], ['Total', 30]), undefined, {}, 'the feature "Total" is a total'],
    [features(['a', 10], ['b', 20]), undefined, { row: 'a' }, '"row" is for tables'],
    ['land,a,b\nPeru,10,20', undefined, { row: 'Peru', column: 'a' }, '"column" has no use'],
  ])('is refused: %j, %j, %j', (sizes, trips, keys, cause) =>
    expect(checked(sizes, trips, keys)).rejects.toThrow(cause),
  );

  test('is counted in the description if it is skipped', async () => {
    const { cases } = await checked('Census\nland,year,a,b\nPeru,2020,10,20', 'a,a,5\nb,b,5\na,b,1', {
      row: 'Peru',
    });
    expect(cases[0].population.description).toContain(
      'in sizes, 1 row of titles or units skipped, column "year" skipped; in trips, 2 trips within a place skipped',
    );
  });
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
