import { expect, test } from 'vitest';
import { ENGINES, failure, means, warningsOf } from './support.ts';

const files = {
  'sizes.csv': 'name,population\na,10\nb,20\n',
  'trips.csv': 'origin,destination,people\na,b,3\na,bb,2\n',
  'oblong.csv': '1,2,3\n4,5,6\n',
  'large.csv': '1,2,3\n4,5,6\n7,8,9\n',
};

function textWith(changes: Record<string, string>): string {
  const sections = {
    population: '{type: mixed, size: 1000}',
    parameters: '{beta: 0.5, gamma: 0.25}',
    model: 'sir',
    initial: '{I: 5}',
    run: '{days: 30}',
    ...changes,
  };
  return Object.entries(sections)
    .map((entry) => entry.join(': '))
    .join('\n');
}

test.each([
  [
    'groups, sizes: sizes.csv, contacts: oblong.csv',
    /^oblong.csv:1: this row has 3 numbers, in a matrix of 2 rows/,
  ],
  ['groups, sizes: sizes.csv, contacts: large.csv', /^1:56: .*the matrix is 3 x 3, but there are 2 groups/],
  ['groups, sizes: sizes.csv, contacts: [[1, 2], [1]]', /^1:65: .*this row has 1 number/],
  ['groups, sizes: {a: 10, b: 0}, contacts: {}', /^1:46: .*nobody lives in the group "b"/],
  ['patches, sizes: {a: 10, 5: -1}', /^1:47: population.sizes.5: the value is -1/],
  ['patches, sizes: {file: sizes.csv, colum: 2}', /unknown key "colum".*Did you mean "column"/s],
  ['patches, sizes: {fil: sizes.csv}', /unknown key "fil".*Did you mean "file"/s],
  ['patches, sizes: sizes.csv, travel: trips.csv', /^trips.csv:3: unknown place "bb".*Did you mean "b"/s],
  ['patches, sizes: sizes.csv, travel: {file: trips.csv, orign: 1}', /Did you mean "origin"/],
  ['patches, sizes: sizes.csv, travel: [[a, b]]', /this list has 2 values.*Give 3/s],
  ['patches, sizes: sizes.csv, travel: [[a, b, 11]]', /11 people travel from "a", where 10 live/],
  ['grid, density: {file: sizes.csv}', /neither a GeoTIFF nor an ESRI ASCII grid/],
  ['grid, density: {file: map.tif, value: density}', /Did you mean "values"/],
  ['grid, rows: 7000, columns: 7000, size: 100', /this needs about .* of memory/],
])('the population {type: %s} is refused at the spot', async (population, message) => {
  expect(await failure(textWith({ population: `{type: ${population}}` }), { files })).toMatch(message);
});

test.each(ENGINES)('births without bound stop %s with the transition and the day', async (engine) => {
  const model = '{compartments: [S, I], transitions: {birth: {to: S, rate: S^2}}}';
  const run = `{days: 30, engine: ${engine}, replicates: 1}`;
  expect(await failure(textWith({ model, run }))).toMatch(/^3:45: model.transitions.birth: .* day \d/);
});

test.each(ENGINES)('a rate that stops being a number stops %s', async (engine) => {
  const text = textWith({
    parameters: '{beta: sqrt(3 - t), gamma: 0.25}',
    run: `{days: 30, engine: ${engine}}`,
  });
  expect(await failure(text)).toMatch(/^2:20: parameters.beta: the rate of infection .* on day [234]/);
});

test('a stiff model too large for implicit steps gets a warning, and a hopeless one an error', async () => {
  const sirs = (rate: number) =>
    textWith({
      model: 'sirs',
      population: `{type: patches, sizes: [${new Array(300).fill(10)}]}`,
      parameters: `{beta: 2 * xi, gamma: xi, xi: ${rate}}`,
      run: '{days: 2}',
    });
  expect(await warningsOf(sirs(1e4))).toMatch(/the model is stiff and too large/);
  expect(await failure(sirs(1e7))).toMatch(/too stiff to solve: day 0 .* infection, the fastest/);
});

test.each(['euler', 'binomial'])('%s warns of a coarse step, and not of a fine one', async (engine) => {
  const withStep = (step: number) =>
    warningsOf(
      textWith({ parameters: '{beta: 3, gamma: 1}', run: `{days: 5, engine: ${engine}, step: ${step}}` }),
    );
  expect(await withStep(1)).toMatch(/a step of 1 day is coarse for infection/);
  expect(await withStep(0.05)).toBe('');
});

test.each([
  [{ population: '{type: patches, sizes: [9, 9], time_away: 0.5}' }, /nobody travels/],
  [
    {
      population: '{type: patches, sizes: [9, 9]}',
      initial: '{I: {in: 1, share: 1%}}',
      run: '{days: 1, engine: exact}',
    },
    /0.09 people is rounded to 0/,
  ],
  [{ run: '{days: 1, step: 0.5}' }, /the ode engine has no fixed step/],
])('the setting without effect in %j gets a warning', async (changes, message) => {
  expect(await warningsOf(textWith(changes))).toMatch(message);
});

test('a population of nobody is refused, unless people arrive and there is no contagion', async () => {
  const population = '{type: mixed, size: 0}';
  expect(await failure(textWith({ population }))).toMatch(/population.size: the value is 0/);
  const model = '{compartments: [X], transitions: {arrival: {to: X, rate: 1e4}}}';
  for (const engine of ENGINES) {
    const run = `{days: 4, engine: ${engine}, replicates: 1}`;
    const { final_X } = await means(textWith({ population, model, run, parameters: '{}', initial: '{}' }));
    // Four SDs of a Poisson count.
    expect(Math.abs(final_X - 4e4)).toBeLessThan(800);
  }
});

test.each([
  [2.5, /4 Erlang stages, which keeps its SD of 2.5 days/],
  [2.4, /4 Erlang stages, with an SD of 2.5 days instead of 2.4/],
])('a duration with an SD of %d says what its stages make of it', async (sd, message) => {
  const model = `{compartments: [S, I], transitions: {end: {from: I, to: S, after: {distribution: gamma, mean: 5, sd: ${sd}}}}}`;
  expect(await warningsOf(textWith({ model, parameters: '{}' }))).toMatch(message);
});

test('names that hold commas are listed in quotes', async () => {
  const text = textWith({
    population: '{type: patches, sizes: {"Kent, UK": 9, Paris: 9}}',
    initial: '{I: {in: zz, count: 1}}',
  });
  expect(await failure(text)).toContain('Choose from "Kent, UK" or "Paris".');
});
