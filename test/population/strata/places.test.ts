import { readFileSync } from 'node:fs';
import { describe, expect, test, type TestContext } from 'vitest';
import { check, type Scenario } from '../../../src/index.ts';
import { asciiGrid, byStratum, expectRelative, means, runOne, SIR } from '../../engine/counts/support.ts';
import { dataFile } from '../../support/data.ts';
import { expectMean, total } from '../../support/statistics.ts';

const published = (context: TestContext, name: string) =>
  readFileSync(dataFile(context, `populations/${name}`));
const textWith = (lines: string) =>
  `parameters: {beta: 0.5, gamma: 0.25}\nmodel: sir\nrun: {days: 1}\n${lines}`;

describe('labels', () => {
  test('sizes keep their written order, also when one is overridden', async () => {
    const text = textWith('population: {type: patches, sizes: {0-4: 1, 10: 2, 5: 3}}');
    const { strata } = await runOne(text, { set: { 'population.sizes.5': 30 } });
    expect([strata?.labels, [...strata!.sizes]]).toEqual([
      ['0-4', '10', '5'],
      [1, 2, 30],
    ]);
  });

  test('zeros in labels survive wherever a label is written', async () => {
    const groups = await runOne(
      textWith(`population: {type: groups, sizes: [5, 5], labels: [01, 1.10], contacts: [[1, 1], [1, 1]]}
interventions: {jab: {type: move, from: S, to: R, count: 6, order: [1.10, 01]}}`),
    );
    expect([groups.strata?.labels, byStratum(groups, 'R', 1)]).toEqual([
      ['01', '1.10'],
      [1, 5],
    ]);
    const patches = await runOne(
      textWith(
        `population: {type: patches, sizes: {1: 50, 01: 50, 2: 50}, travel: [[01, 2, 20]]}\ninitial: {I: {in: 2, count: 9}}`,
      ),
    );
    expect(byStratum(patches, 'I', 1).map(Math.sign)).toEqual([0, 1, 1]);
  });
});

describe('grids', () => {
  const files = {
    map: asciiGrid([
      [1, 2, 3, 4],
      [5, 6, -9999, 8],
      [9, 10, 11, 12],
    ]),
  };
  const grid = (population: object, changes: Partial<Scenario> = {}) =>
    ({
      ...SIR,
      population: { type: 'grid', ...population },
      initial: {},
      run: { days: 1, record: ['cells'] },
      ...changes,
    }) as Scenario;

  test('cropping and coarsening keep people and coordinates', async () => {
    const { strata } = await runOne(grid({ density: { file: 'map', crop: [11, 20, 14, 22], coarsen: 2 } }), {
      files,
    });
    expect([[...strata!.sizes], strata?.positions]).toEqual([
      [27, 20],
      [
        [0, 0, 12, 21],
        [0, 1, 14, 21],
      ],
    ]);
  });

  test('a size rescales a map, and stochastic engines round it to the same total', async () => {
    const run: Scenario['run'] = { days: 1, record: ['cells'], engine: 'binomial', replicates: 1 };
    const { sizes } = (await runOne(grid({ density: { file: 'map' }, size: 1000 }, { run }), { files }))
      .strata!;
    expect([total(sizes), sizes.every(Number.isInteger)]).toEqual([1000, true]);
    expect(Math.abs(sizes[0] - 1000 / 71)).toBeLessThan(1);
  });

  test('travel by coordinates carries infection past the neighbours', async () => {
    const trips = 'from_lon,from_lat,to_lon,to_lat,passengers\n13.5,20.5,10.5,22.5,6\n';
    const scenario = grid(
      { density: { file: 'map' }, spread: { type: 'neighbours', away: 0 }, travel: 'trips' },
      { initial: { I: { at: [[0, 0]], share: 0.5 } } },
    );
    const infected = byStratum(await runOne(scenario, { files: { ...files, trips } }), 'I', 1);
    expect(infected.map(Math.sign)).toEqual([1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
  });

  test('Gaussian spread reaches as far as its SD says', async () => {
    const spread = { type: 'gaussian', sd: 3, count: 200, home: 0, away: 1 };
    const result = await runOne(
      grid(
        { rows: 27, columns: 27, size: 729e3, spread },
        {
          initial: { I: { at: [[13, 13]], count: 1 } },
          run: { engine: 'euler', days: 1, record: ['cells'], replicates: 25 },
        },
      ),
    );
    const left = byStratum(result, 'S', 1);
    const infections = byStratum(result, 'S', 0).map((before, i) => before - left[i]);
    const squares = result.strata!.positions!.map(([row, column]) => (row - 13) ** 2 + (column - 13) ** 2);
    // Rounding to whole cells adds 1/12 on each axis. The standard error of 5,000 links is 1.4%.
    expectRelative(total(infections.map((each, i) => each * squares[i])) / 0.5, 2 * (9 + 1 / 12), 0.056);
  });

  test('random cells are distinct, and equally likely', async () => {
    const result = await runOne(
      grid(
        { rows: 2, columns: 2, size: 40 },
        {
          initial: { I: { cells: 3, count: 1 } },
          run: { engine: 'euler', days: 1, record: ['cells'], replicates: 1500 },
        },
      ),
    );
    for (const chance of byStratum(result, 'I', 0)) expectMean([chance], 0.75, (0.75 * 0.25) / 1500);
  });

  test('nearly empty cells beside full ones do not stall ode, nor change its result', async () => {
    const steep = (run: Scenario['run']) =>
      means(
        grid(
          { rows: 21, columns: 21, size: 1e6, density: { type: 'gaussian', sd: 1 } },
          { initial: { I: { at: [[10, 10]], count: 1000 } }, run, metrics: { R: 'final(R)' } },
        ),
      );
    const [coarse, fine] = [
      await steep({ days: 25, engine: 'euler', step: 0.02 }),
      await steep({ days: 25, engine: 'euler', step: 0.01 }),
    ];
    expectRelative((await steep({ days: 25 })).R, 2 * fine.R - coarse.R, 1e-5);
  });
});

describe('published populations', () => {
  test("an epidemic in Manhattan reaches Brooklyn long before Buffalo's county", async (context) => {
    const files = {
      places: published(context, 'new-york-counties-2011.geojson'),
      trips: published(context, 'new-york-county-commuting-2011.csv'),
    };
    const dayIn = (county: number) => `first_day(R["${county}"] > 0.1 * N["${county}"])`;
    const { description, metrics, specimen, strata, r0 } = await runOne(
      {
        ...SIR,
        population: { type: 'patches', sizes: 'places', travel: 'trips' },
        initial: { I: { in: '36061', count: 10 } },
        run: { days: 200 },
        metrics: { kings: dayIn(36047), erie: dayIn(36029), share: 'final(R) / N' },
      },
      { files },
    );
    expect([description.population.size, strata?.labels.length, r0]).toEqual([19_498_514, 62, 2]);
    expect(metrics.erie.mean).toBeGreaterThan(metrics.kings.mean! + 10);
    expectRelative(metrics.share.mean, 0.79681213, 1e-5);
    const { areaAt, width, height } = specimen.map!;
    const pixelOf = (county: string) => areaAt.indexOf(strata!.labels.indexOf(county));
    // Clinton is on the Canadian border, Richmond is the southern tip, and Chautauqua the western one.
    expect(pixelOf('36019') / width).toBeLessThan(0.05 * height);
    expect(pixelOf('36085') / width).toBeGreaterThan(0.95 * height);
    expect(pixelOf('36013') % width).toBeLessThan(0.15 * width);
  });

  const onMap = (density: object, at: { x: number; y: number }, run: Scenario['run']) =>
    ({
      ...SIR,
      population: { type: 'grid', density: { file: 'map', ...density } },
      initial: { I: { at: [at], share: 0.001 } },
      run,
      metrics: { first: 'at(I, 0)', R: 'final(R)' },
    }) as Scenario;

  // The totals and the cells are from NumPy.
  test('GPW has its total, and Tokyo where it belongs', async (context) => {
    const files = { map: published(context, 'gpw-v4-world-2020-1-degree.asc') };
    const tokyo = { x: 139.7, y: 35.7 };
    const { description, metrics } = await runOne(onMap({}, tokyo, { days: 30 }), { files });
    expectRelative(description.population.size, 7_969_444_595, 1e-10);
    expectRelative(metrics.first.mean, 32_092.4, 1e-9);
    expect(metrics.R.mean).toBeGreaterThan(1e7);
    const europe = onMap({ crop: [-11, 35, 40, 72], coarsen: 3 }, { x: 2.3, y: 48.9 }, { days: 1 });
    expectRelative((await check(europe, { files })).cases[0].population.size, 808_273_676.7, 1e-9);
  });

  test("WorldPop's densities make its total, with Luanda in the fullest cell", async (context) => {
    const files = { map: published(context, 'worldpop-africa-2020-20km.tif') };
    const run: Scenario['run'] = { days: 10, engine: 'binomial', replicates: 1 };
    const { description, metrics } = await runOne(onMap({ values: 'density' }, { x: 13.25, y: -8.85 }, run), {
      files,
    });
    expectRelative(description.population.size, 1_217_472_133, 1e-6);
    expect(metrics.first.mean).toBe(7187);
    expect(metrics.R.mean).toBeGreaterThan(7187);
  });
});
