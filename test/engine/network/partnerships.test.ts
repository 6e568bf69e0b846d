import { describe, expect, test } from 'vitest';
import { run, type Scenario } from '../../../src/index.ts';
import { marginal, type Move, solve, type State } from '../../support/master-equation.ts';
import { expectAgreement, expectFrequencies, expectMean, moments } from '../../support/statistics.ts';
import { ENGINES, modelOf, range, sir } from './on-edges.ts';

const partnered = (size: number, mean_degree: number, max_degree: number, duration: number) =>
  ({ type: 'network', size, graph: { type: 'partnerships', mean_degree, max_degree, duration } }) as const;

describe.for([
  ['exact', 1, 0.6, false],
  ['exact', 2, 1, true],
  ['binomial', 2, 1, true],
] as const)('on the %s engine, four people with at most %d partners', ([engine, most, mean, dies]) => {
  test('follow the master equation, with the edges as part of the state', async () => {
    const [beta, gamma, duration] = [1.5, 0.5, 0.8];
    const pairs = range(4).flatMap((a) => range(a).map((b) => [a, b]));
    // A state is whether day 0 has come, four compartments, and six edges. Before day 0, only edges change.
    const edgesOf = (state: State, node: number) =>
      range(6).filter((e) => state[5 + e] && pairs[e].includes(node));
    const movesOf = (state: State): Move[] => {
      const isGone = (node: number) => dies && state[1 + node] === 2;
      const free = (node: number) => (isGone(node) ? 0 : most - edgesOf(state, node).length);
      const others = range(4).filter((node) => !isGone(node)).length - 1;
      const forming = mean / duration / (most - mean) ** 2 / others;
      const changes = pairs.map(([a, b], e): [State, number] =>
        state[5 + e]
          ? [state.with(5 + e, 0), 1 / duration]
          : [state.with(5 + e, 1), forming * free(a) * free(b)],
      );
      const illness = range(state[0] ? 4 : 0).map((node): [State, number] => {
        const own = edgesOf(state, node);
        if (state[1 + node] === 1)
          return [
            own.reduce((each, e) => (dies ? each.with(5 + e, 0) : each), state.with(1 + node, 2)),
            gamma,
          ];
        const infectors = own.filter((e) => pairs[e].some((other) => state[1 + other] === 1));
        return [state.with(1 + node, 1), state[1 + node] === 0 ? beta * infectors.length : 0];
      });
      return [...changes, ...illness].flatMap(([to, rate]): Move[] => (rate > 0 ? [[to, () => rate]] : []));
    };
    const [settled] = solve([0, 1, ...range(9).fill(0)], movesOf, [15], 1 / 16);
    // One state that leads at once to the settled ones would be stiff, so each is solved by itself.
    const alike = new Map<string, { state: State; chance: number }>();
    for (const { state, chance } of settled) {
      const key = [
        edgesOf(state, 0).length,
        ...range(3)
          .map((i) => [
            edgesOf(state, i + 1).length,
            state[5 + pairs.findIndex(([a, b]) => a === i + 1 && b === 0)],
          ])
          .sort(),
      ].join();
      alike.set(key, { state, chance: chance + (alike.get(key)?.chance ?? 0) });
    }
    const law = [...alike.values()].flatMap(({ state, chance }) =>
      solve(state.with(0, 1), movesOf, [2], 1 / 8)[0].map((each) => ({
        ...each,
        chance: each.chance * chance,
      })),
    );
    const last = dies ? 'D' : 'R';
    const { cases } = await run({
      model: modelOf(`SI${last}`, {
        infection: { from: 'S', to: 'I', by: 'I', rate: beta },
        end: { from: 'I', to: last, rate: gamma },
      }),
      population: partnered(4, mean, most, duration),
      initial: { I: 1 },
      metrics: { both: 'final(10 * S + I)' },
      run: {
        engine,
        days: 2,
        replicates: engine === 'exact' ? 4000 : 1000,
        ...(engine === 'binomial' && { step: 1 / 64 }),
      },
    });
    const countOf = (state: State, c: number) => state.slice(1, 5).filter((each) => each === c).length;
    expectFrequencies(
      cases[0].values.both,
      marginal(law, (state) => 10 * countOf(state, 0) + countOf(state, 1)),
    );
  });
});

describe('the share infected', () => {
  const [beta, gamma, mean, most, seeded] = [0.9, 1, 3, 5, 0.01];
  const simulated = async (duration: number, size: number, days: number, replicates: number) => {
    const { cases } = await run({
      model: sir({ rate: beta }, { rate: gamma }),
      population: partnered(size, mean, most, duration),
      initial: { I: seeded * size },
      metrics: { share: '1 - final(S) / N' },
      run: { days, replicates },
    });
    const { mean: share, variance } = moments(cases[0].values.share);
    return { share, error: Math.sqrt(variance / replicates) };
  };
  const integrated = (start: number[], slope: (y: number[]) => number[], days: number, step = 1e-4) => {
    let y = start;
    for (let i = 0; i < days / step; i++) y = slope(y).map((change, k) => y[k] + step * change);
    return y;
  };

  test('is that of the static graph, by percolation, when partnerships are long', async () => {
    const [passes, taken] = [beta / (beta + gamma), mean / most];
    let spared = 0;
    for (let i = 0; i < 1000; i++) spared = 1 - taken * passes * (1 - (1 - seeded) * spared ** (most - 1));
    const { share, error } = await simulated(1e9, 10_000, 100, 20);
    expectAgreement('the share', share, 1 - (1 - seeded) * spared ** most, [error]);
  });

  /**
   * Miller, Slim and Volz's (2012) model of dormant contacts. For a place that has not infected its owner (theta), phi is
   * the chance that it is free or leads to someone in S or I; xi is the share of all places that are free, by state.
   */
  const edgeBased = (duration: number, days: number) => {
    const [ends, taken] = [1 / duration, mean / most];
    const forms = (ends * taken) / (1 - taken);
    const [theta] = integrated(
      [1, taken * (1 - seeded), taken * seeded, 1 - taken, 0, 0],
      ([theta, phiS, phiI, phiFree, xiR, removed]) => {
        const xiS = (1 - seeded) * phiFree * theta ** (most - 1);
        const xiI = 1 - taken - xiS - xiR;
        const infected = (beta * phiI * phiS * (most - 1)) / theta;
        const formed = (forms * phiFree) / (1 - taken);
        return [
          -beta * phiI,
          -infected + formed * xiS - ends * phiS,
          infected + formed * xiI - (beta + gamma + ends) * phiI,
          ends * (theta - phiFree) - forms * phiFree,
          ends * (removed - xiR) - forms * xiR + gamma * xiI,
          gamma * (1 - (1 - seeded) * theta ** most - removed),
        ];
      },
      days,
    );
    return 1 - (1 - seeded) * theta ** most;
  };

  test('follows the edge-based equations in between', async () => {
    const { share, error } = await simulated(1, 10_000, 6, 10);
    expectAgreement('the share', share, edgeBased(1, 6), [error]);
  });

  test('is that of even mixing when partnerships are brief', async () => {
    const [susceptible] = integrated(
      [1 - seeded, seeded],
      ([s, i]) => [-beta * mean * s * i, beta * mean * s * i - gamma * i],
      9,
    );
    const { share, error } = await simulated(0.02, 1000, 9, 3);
    expectAgreement('the share', share, 1 - susceptible, [error]);
  });
});

describe.for(ENGINES)('on the %s engine', (engine) => {
  test.for([undefined, 0, 6])(
    'tracing that looks back %s days finds the partners of that time',
    async (days) => {
      const [mean, duration, cases] = [0.8, 4, 100];
      const { values } = (
        await run({
          model: modelOf('SEI', { onset: { from: 'E', to: 'I', after: 8 } }),
          population: partnered(5000, mean, 2, duration),
          initial: { E: cases },
          interventions: { x: { type: 'trace', following: 'onset', look_back: days } },
          run: { engine, days: 8, replicates: 20 },
        })
      ).cases[0];
      const expected = 5000 * -Math.expm1((-cases * mean * (1 + (days ?? 0) / duration)) / 5000);
      expectMean(values['interventions.x.total'], expected);
    },
  );

  test('partnerships can be one layer among others, and be scaled by themselves', async () => {
    const { cases } = await run({
      model: modelOf('SEI', { infection: { from: 'S', to: 'E', by: 'I', rate: 0.01 } }),
      population: {
        type: 'network',
        size: 4000,
        graph: {
          type: 'layers',
          layers: {
            home: { type: 'households', size: 2 },
            casual: { ...partnered(0, 0.5, 1, 0.5).graph, weight: 4 },
          },
        },
      },
      initial: { I: 2000 },
      interventions: { x: { type: 'scale', transition: 'infection', in: 'home', factor: 0 } },
      metrics: { exposed: 'final(E)' },
      run: { engine, days: 3, replicates: 60, ...(engine === 'binomial' && { step: 0.25 }) },
    });
    // The hazard is 0.04 for a quarter of the time. Its variation in time lowers the mean by under half a percent.
    const { mean, variance } = moments(cases[0].values.exposed);
    expectAgreement('the exposed', mean, 2000 * -Math.expm1(-0.03), [Math.sqrt(variance / 60)]);
  });
});

test('R0 is neither shown nor accepted where partnerships change', async () => {
  const scenario: Scenario = {
    model: sir({ rate: 1 }, { rate: 1 }),
    population: partnered(100, 1, 2, 5),
    initial: { I: 1 },
    run: { days: 2, replicates: 1 },
  };
  expect((await run(scenario)).cases[0]).toMatchObject({ r0: null, theory: undefined });
  await expect(run({ ...scenario, model: sir({ r0: 2 }, { rate: 1 }) })).rejects.toThrow(
    /partnerships form and end/,
  );
  await expect(run({ ...scenario, population: partnered(100, 2, 2, 5) })).rejects.toThrow(/at most 2/);
  await expect(run({ ...scenario, population: partnered(1e6, 1, 2, 1e-6) })).rejects.toThrow(
    /would not finish/,
  );
});
