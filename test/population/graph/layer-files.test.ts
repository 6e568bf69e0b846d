import { expect, test } from 'vitest';
import { run, type Scenario } from '../../../src/index.ts';
import { expectMean } from '../../support/statistics.ts';

const files = {
  'home.csv': 'source,target\na,b\nc,d',
  'work.csv': 'source,target,hours\nb,c,4',
  'both.csv': 'source,target\nb,a\nd,e',
  'people.csv': 'id,role\na,cook\nb,cook\nc,guest\nd,cook\nz,guest',
  'others.csv': 'id,role\nb,cook\nc,cook',
};

const layered = (layers: object, more: object = {}) =>
  run(
    {
      model: {
        compartments: ['S', 'I'],
        transitions: { infection: { from: 'S', to: 'I', by: 'I', rate: 0.1 } },
      },
      population: { type: 'network', graph: { type: 'layers', layers } },
      initial: { I: { nodes: ['b'] } },
      run: { days: 14, replicates: 1 },
      ...more,
    } as Scenario,
    { files },
  );
const HOME = { file: 'home.csv', attributes: 'people.csv', groups: 'role' };

test.for<[object, number]>([
  [{}, 1],
  [{ weight: 0.125, weight_column: 'hours' }, 0.5],
])(
  'with %j, a layer from a file that closes at weekends infects as its open days say',
  async ([keys, exposure]) => {
    const { cases } = await layered(
      { home: HOME, work: { file: 'work.csv', ...keys } },
      {
        interventions: { weekend: { type: 'scale', transition: 'infection', in: 'work', factor: 'open' } },
        parameters: { open: { steps: { 0: 1, 5: 0, 7: 1, 12: 0 } } },
        metrics: { c: 'final(I["guest"])' },
        run: { days: 14, replicates: 2500 },
      },
    );
    const chance = -Math.expm1(-exposure);
    expect(cases[0].description.population.size).toBe(5);
    expectMean(cases[0].values.c, chance, chance * (1 - chance));
  },
);

test('a generated layer covers everyone whom the files name', async () => {
  const { cases } = await layered({ all: { type: 'households', size: 5, weight: 1e3 }, home: HOME });
  expect(cases[0].daily.I.mean[14]).toBe(5);
});

test('a pair in two files gets a warning, and a column given as a weight is refused', async () => {
  const { warnings } = await layered({ home: HOME, other: { file: 'both.csv' } });
  expect(warnings.map(({ cause }) => cause)).toContain(
    '1 pair of other is in home too, and will count there alone',
  );
  await expect(layered({ work: { file: 'work.csv', weight: 'hours' } })).rejects.toThrow(/weight_column/);
  await expect(layered({ work: { file: 'work.csv', directed: true } })).rejects.toThrow(/lead both ways/);
});

test('tables of nodes that disagree get a warning', async () => {
  const { warnings } = await layered({ home: HOME, work: { file: 'work.csv', attributes: 'others.csv' } });
  expect(warnings.map(({ cause }) => cause)).toContain(
    '"c" has role "cook" here, and "guest" in an earlier layer, which is the one used',
  );
});
