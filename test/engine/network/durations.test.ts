import { afterEach, describe, expect, test, vi } from 'vitest';
import { ExactNetwork } from '../../../src/engine/network/exact.ts';
import { check, run, type Scenario } from '../../../src/index.ts';
import type { TransitionSpec } from '../../../src/scenario/schema/model.ts';
import { meanAndVariance } from '../../support/master-equation.ts';
import { expectFrequencies, expectMean, expectVariance, total } from '../../support/statistics.ts';
import { copiesOf, daysOf, type Engine, ENGINES, modelOf, onEdges, range, sir } from './on-edges.ts';

const SIZE = 20_000;
const EDGES = 'a,b,1.5 a,c,0.3 b,c,2.6 c,d,1 d,e,0.7 e,b,0.1';

afterEach(() => vi.restoreAllMocks());

/** Everyone starts in I. Each metric counts people, and must be this share of them. */
async function expectShares(
  transitions: Record<string, TransitionSpec>,
  shares: Record<string, number>,
  engine: Engine = 'exact',
  step?: number,
) {
  const { cases } = await run({
    model: modelOf('IRD', transitions),
    population: { type: 'network', size: SIZE, graph: { type: 'lattice' } },
    metrics: Object.fromEntries(Object.keys(shares).map((metric, i) => [`m${i}`, metric])),
    run: { engine, step, days: 30, replicates: 3 },
  });
  Object.entries(shares).forEach(([metric, share], i) =>
    expectMean(cases[0].values[`m${i}`], SIZE * share, SIZE * share * (1 - share), metric),
  );
}

/** The size of a's cluster when each edge is open with its own chance, over all subsets of edges. */
function percolate(chanceOf: (weight: number) => number): Map<number, number> {
  const edges = EDGES.split(' ').map((edge) => edge.split(','));
  const sizes = new Map<number, number>();
  for (const subset of range(2 ** edges.length)) {
    const open = edges.filter((_, i) => subset & (1 << i));
    const cluster = new Set(['a']);
    for (const node of cluster)
      for (const [a, b] of open) if (a === node || b === node) cluster.add(a).add(b);
    const chances = edges.map((edge) => (open.includes(edge) ? chanceOf(+edge[2]) : 1 - chanceOf(+edge[2])));
    sizes.set(cluster.size, (sizes.get(cluster.size) ?? 0) + chances.reduce((a, b) => a * b));
  }
  return sizes;
}

describe.for(ENGINES)(
  'with fixed durations, final sizes on the %s engine are those of bond percolation',
  (engine) => {
    const seir = (rate: number) =>
      modelOf('SEIR', {
        infection: { from: 'S', to: 'E', by: 'I', rate },
        onset: { from: 'E', to: 'I', after: 1.5 },
        recovery: { from: 'I', to: 'R', after: 3 },
      });

    test('on a small weighted graph', async () => {
      const { values } = await onEdges(
        EDGES,
        {
          model: seir(0.2),
          initial: { E: { nodes: ['a'] } },
          metrics: { size: 'final(R)' },
          run: { engine, days: 25, replicates: 12_000 },
        },
        { weight: true },
      );
      const sizes = percolate((weight) => 1 - Math.exp(-0.6 * weight));
      expectFrequencies(values.size, sizes);
      expectMean(values.size, meanAndVariance(sizes).mean);
    });

    test('on a large random graph', async () => {
      const { cases } = await run({
        model: seir(0.15),
        population: { type: 'network', size: 10_000, graph: { type: 'erdos_renyi', mean_degree: 5 } },
        initial: { E: '1%' },
        metrics: { share: 'final(R) / N' },
        run: { engine, days: 200, replicates: 30 },
      });
      const r0 = 5 * (1 - Math.exp(-0.45));
      const fixedPoint = (spared: number) => range(500).reduce((z) => 1 - spared * Math.exp(-r0 * z), 1);
      expectMean(cases[0].values.share, fixedPoint(0.99));
      expect(cases[0].r0).toBeCloseTo(r0, 3);
      expect(cases[0].theory?.final_size).toBeCloseTo(fixedPoint(1), 1);
    });
  },
);

describe('a duration on the exact engine has its distribution', () => {
  const sigma = Math.sqrt(Math.log(1.25));
  const median = 4 / Math.sqrt(1.25);
  test.for<[TransitionSpec['after'], Record<number, number>]>([
    [2.5, { 2.4999: 1, 2.5: 0 }],
    [
      { distribution: 'exponential', mean: 3 },
      { 1: Math.exp(-1 / 3), 5: Math.exp(-5 / 3) },
    ],
    [
      { distribution: 'uniform', min: 1, max: 5 },
      { 0.99: 1, 2: 0.75, 4.5: 0.125 },
    ],
    [
      { distribution: 'gamma', mean: 4, sd: Math.sqrt(8) },
      { 2: 2 * Math.exp(-1), 6: 4 * Math.exp(-3) },
    ],
    [
      { distribution: 'weibull', mean: 4, sd: 4 * Math.sqrt(4 / Math.PI - 1) },
      { 2: Math.exp(-Math.PI / 16), 4: Math.exp(-Math.PI / 4) },
    ],
    [
      { distribution: 'lognormal', mean: 4, sd: 2 },
      { [median]: 0.5, [median * Math.exp(sigma)]: 0.158655 },
    ],
    // Negative draws are drawn again.
    [
      { distribution: 'normal', mean: 2, sd: 2 },
      { 2: 0.5 / 0.841345, 4: 0.158655 / 0.841345 },
    ],
    [
      { distribution: 'beta', a: 2, b: 1 },
      { 0.5: 0.75, 0.9: 0.19 },
    ],
    [
      { distribution: 'poisson', mean: 2 },
      { 0.5: 1 - Math.exp(-2), 2: 1 - 5 * Math.exp(-2) },
    ],
    [
      { distribution: 'negative_binomial', mean: 3, k: 1 },
      { 1: 0.75 ** 2, 4: 0.75 ** 5 },
    ],
    [
      { distribution: 'zeta', exponent: 3 },
      { 0.5: 1, 1: 1 - 1 / 1.2020569 },
    ],
  ])('for %j', async ([after, survival]) => {
    const shares = Object.entries(survival).map(([day, share]) => [`at(I, ${day})`, share] as const);
    await expectShares({ recovery: { from: 'I', to: 'R', after } }, Object.fromEntries(shares));
  });
});

describe.for(ENGINES)('on the %s engine', (engine) => {
  const race = (recovery: TransitionSpec, death: TransitionSpec) => ({
    recovery: { from: 'I', to: 'R', ...recovery },
    death: { from: 'I', to: 'D', ...death },
  });

  test('the shorter of two durations wins, and of equal ones the first', async () => {
    await expectShares(race({ after: 5.5 }, { after: 5 }), { 'final(D)': 1 }, engine);
    await expectShares(race({ after: 5 }, { after: 5 }), { 'final(R)': 1 }, engine);
    const after = { distribution: 'uniform', min: 0, max: 4 } as const;
    await expectShares(race({ after }, { after: 2.5 }), { 'final(D)': 1.5 / 4 }, engine);
  });

  test('a duration competes with a rate, and then branches', async () => {
    const transitions = race({ after: 4, to: { R: 0.7, D: 0.3 } }, { rate: 0.2 });
    const shares = { 'total(death)': 1 - Math.exp(-0.8), 'final(R)': 0.7 * Math.exp(-0.8), 'at(I, 4)': 0 };
    await expectShares(transitions, shares, engine);
  });

  test('someone who leaves and comes back starts the duration afresh', async () => {
    const result = await onEdges('a,b', {
      model: modelOf('IRX', { recovery: { from: 'I', to: 'R', after: 3 } }),
      interventions: {
        away: { type: 'move', from: 'I', to: 'X', nodes: ['a'], start: 1 },
        back: { type: 'move', from: 'X', to: 'I', count: 1, start: 2 },
      },
      run: { engine, days: 6, replicates: 1 },
    });
    expect(daysOf(result, 'R')).toEqual([0, 0, 0, 1, 1, 2, 2]);
  });
});

test('with fixed steps a duration ends at one of the two nearest step ends, and keeps its mean', async () => {
  const after = (days: number) => ({ recovery: { from: 'I', to: 'R', after: days } });
  await expectShares(after(2.3), { 'at(I, 1)': 1, 'at(I, 2)': 0.3, 'at(I, 3)': 0 }, 'binomial');
  await expectShares(after(0.2), { 'at(I, 0)': 1, 'at(I, 1)': 0 }, 'binomial');
  // Steps of 0.3 end on days 1.9, 2 and 2.3.
  await expectShares(after(2), { 'at(I, 1.95)': 1, 'at(I, 2)': 0 }, 'binomial', 0.3);
  await expectShares(after(2.1), { 'at(I, 1.95)': 1, 'at(I, 2)': 1 / 3, 'at(I, 2.3)': 0 }, 'binomial', 0.3);
});

test('durations hold while the exact engine lists open edges', async () => {
  const switches = vi.spyOn(ExactNetwork.prototype, 'switchEdgeSet');
  const { edges, each } = copiesOf(EDGES, 300);
  // Heavy edges between like people waste proposals from either side.
  const { values } = await onEdges(
    `${edges} s,t,100000 i,j,100000`,
    {
      model: sir({ rate: 0.2 }, { after: 3 }),
      initial: { I: { nodes: [...each('a').nodes, 'i', 'j'] } },
      metrics: { size: 'final(R) - 2' },
      run: { days: 16, replicates: 200 },
    },
    { weight: true },
  );
  const { mean, variance } = meanAndVariance(percolate((weight) => 1 - Math.exp(-0.6 * weight)));
  expect(new Set(switches.mock.contexts).size).toBe(200);
  expectMean(values.size, 300 * mean, 300 * variance);
  expectVariance(values.size, 300 * mean, 300 * variance);
});

test.for([
  ['proposes', ''],
  ['lists', ' s,t,1000000 i,j,1000000'],
])('a rate that follows t acts for just the duration when the exact engine %s edges', async ([, heavy]) => {
  const { edges, each } = copiesOf('a,b,1', 2000);
  const { values } = await onEdges(
    edges + heavy,
    {
      model: sir({ rate: '0.3 * (1 + sin(3 * t))' }, { after: 2.5 }),
      initial: { I: { nodes: [...each('a').nodes, ...(heavy ? ['i', 'j'] : [])] } },
      metrics: { infected: 'total(infection)' },
      run: { days: 4, replicates: 30 },
    },
    { weight: true },
  );
  const chance = 1 - Math.exp(-0.3 * (2.5 + (1 - Math.cos(7.5)) / 3));
  expectMean(values.infected, 2000 * chance, 2000 * chance * (1 - chance));
});

describe('R0 on a regular graph is the chance of infecting a contact times the other contacts', () => {
  const population = { type: 'network', size: 1000, graph: { type: 'regular', degree: 6 } } as const;
  const r0Of = async (model: Scenario['model']) =>
    (await check({ model, population, initial: { I: 1 }, run: { days: 1 } })).cases[0].r0;

  test.for<[TransitionSpec['after'], number]>([
    [4, 1 - Math.exp(-0.8)],
    [{ distribution: 'gamma', mean: 4, sd: 2 }, 1 - 1.2 ** -4],
    [{ distribution: 'uniform', min: 2, max: 6 }, 1 - (Math.exp(-0.4) - Math.exp(-1.2)) / 0.8],
  ])('with the duration %j', async ([after, chance]) => {
    expect(await r0Of(sir({ rate: 0.2 }, { after }))).toBeCloseTo(5 * chance, 2);
  });

  test('with two infectious stages, and death during the first', async () => {
    const model = modelOf('SEIRD', {
      infection: { from: 'S', to: 'E', by: { E: 0.5, I: 1 }, rate: 0.2 },
      onset: { from: 'E', to: { I: 0.6, R: 0.4 }, after: 2 },
      death: { from: 'E', to: 'D', rate: 0.3 },
      recovery: { from: 'I', to: 'R', after: 4 },
    });
    const chance = total([0.25 * (1 - Math.exp(-0.8)), Math.exp(-0.8) * 0.6 * (1 - Math.exp(-0.8))]);
    expect(await r0Of(model)).toBeCloseTo(5 * chance, 8);
  });

  test('with daily chances, counted over the whole days for which a case is infectious', async () => {
    const model = sir({ daily_probability: 0.05 }, { daily_probability: 1 / 14 });
    const scenario = { model, population, initial: { I: 1 }, run: { engine: 'binomial', days: 1 } } as const;
    expect((await check(scenario)).cases[0].r0).toBeCloseTo((5 * 0.05) / (1 - 0.95 * (13 / 14)), 8);
  });

  test.for(ENGINES)('so that r0: 2 infects two in five of the contacts on the %s engine', async (engine) => {
    const { cases } = await run({
      model: modelOf('SEIR', {
        infection: { from: 'S', to: 'E', by: 'I', r0: 2 },
        onset: { from: 'E', to: 'I', after: 50 },
        recovery: { from: 'I', to: 'R', after: 4 },
      }),
      population: { ...population, graph: { ...population.graph, fixed: true } },
      initial: { I: 1 },
      metrics: { infected: 'final(E)' },
      run: { engine, days: 5, replicates: 6000 },
    });
    expect(cases[0].r0).toBeCloseTo(2, 8);
    expectMean(cases[0].values.infected, 6 * 0.4, 6 * 0.4 * 0.6);
  });
});
