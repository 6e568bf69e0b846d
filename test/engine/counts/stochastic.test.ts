import { describe, expect, test } from 'vitest';
import type { Scenario } from '../../../src/index.ts';
import { marginal, type Move, solve, type State } from '../../support/master-equation.ts';
import { expectFrequencies, expectMean, expectVariance, moments, total } from '../../support/statistics.ts';
import { expectRelative, means, runOne } from './support.ts';

describe('the Discrete Stochastic Models Test Suite', () => {
  const RUNS = 10_000;
  const expectByItsRule = async (
    transitions: object,
    initial: number,
    momentsAt: (day: number) => [mean: number, variance: number],
  ): Promise<void> => {
    const days = [5, 25, 50];
    const { values } = await runOne({
      model: { compartments: ['Rest', 'X'], transitions },
      population: { type: 'mixed', size: 100 },
      initial: { X: initial },
      run: { engine: 'exact', days: 50, replicates: RUNS },
      metrics: Object.fromEntries(days.map((day) => [`x${day}`, `at(X, ${day})`])),
    } as Scenario);
    for (const day of days) {
      const [mean, variance] = momentsAt(day);
      const ours = moments(values[`x${day}`]);
      expect(Math.abs((ours.mean - mean) * Math.sqrt(RUNS / variance))).toBeLessThan(3);
      expect(Math.abs(Math.sqrt(RUNS / 2) * (ours.variance / variance - 1))).toBeLessThan(5);
    }
  };

  test('birth and death has the right mean and variance', () =>
    expectByItsRule({ birth: { to: 'X', rate: '0.1 * X' }, death: { from: 'X', rate: 0.11 } }, 10, (day) => {
      const kept = Math.exp(-0.01 * day);
      return [10 * kept, 10 * 21 * kept * (1 - kept)];
    }));

  test('immigration and death has the right mean and variance', () =>
    expectByItsRule({ arrival: { to: 'X', rate: 1 }, death: { from: 'X', rate: 0.1 } }, 0, (day) => {
      const mean = 10 * (1 - Math.exp(-0.1 * day));
      return [mean, mean];
    }));
});

describe('against the master equation', () => {
  interface Tiny extends Pick<Scenario, 'population' | 'initial'> {
    sizes: number[];
    first: number[];
    force: (infectious: number[], living: number[]) => number[];
  }
  const dot = (a: number[], b: number[]) => total(a.map((value, i) => value * b[i]));
  const ratios = (a: number[], b: number[]) => a.map((value, i) => (b[i] > 0 ? value / b[i] : 0));
  const row = (threshold: number): Tiny => ({
    population: {
      type: 'grid',
      rows: 1,
      columns: 3,
      size: 9,
      spread: { type: 'neighbours', home: 0.2, away: 1.6, threshold },
    },
    initial: { I: { at: [[0, 0]], count: 1 } },
    sizes: [3, 3, 3],
    first: [1, 0, 0],
    force: (I, N) => {
      const pressing = (cell: number) => (I[cell] > threshold ? 0.2 * I[cell] : 0);
      return ratios(
        I.map((own, i) => (i === 1 ? 1.4 : 1.6) * own + pressing(i - 1) + pressing(i + 1)),
        N,
      );
    },
  });
  const TINY: Record<string, Tiny> = {
    'a mixed population': {
      population: { type: 'mixed', size: 8 },
      initial: { I: 2 },
      sizes: [8],
      first: [2],
      force: ratios,
    },
    groups: {
      population: {
        type: 'groups',
        sizes: { a: 3, b: 4 },
        contacts: { a: { a: 1, b: 0.3 }, b: { a: 1.2, b: 0.5 } },
      },
      initial: { I: { in: 'a', count: 1 } },
      sizes: [3, 4],
      first: [1, 0],
      force: (I, N) =>
        [
          [1, 0.3],
          [1.2, 0.5],
        ].map((contacts) => dot(contacts, ratios(I, N))),
    },
    patches: {
      population: {
        type: 'patches',
        sizes: { a: 3, b: 4 },
        travel: [
          ['a', 'b', 2],
          ['b', 'a', 1],
        ],
        time_away: 0.6,
      },
      initial: { I: { in: 'a', count: 1 } },
      sizes: [3, 4],
      first: [1, 0],
      force: (I, N) => {
        const prevalence = [
          [0.6, 0.15],
          [0.4, 0.85],
        ].map((visits) => dot(visits, I) / dot(visits, N) || 0);
        return [
          [0.6, 0.4],
          [0.15, 0.85],
        ].map((time) => dot(time, prevalence));
      },
    },
    'a grid': row(0),
    'a grid with a threshold': row(1),
  };

  /** Everyone who is infected dies, so that the denominators change too. A state is each stratum's S, then its I. */
  function infectionsOf({ sizes, first, force }: Tiny): Map<number, number> {
    const n = sizes.length;
    const movesOf = (state: State): Move[] => {
      const [S, I] = [state.slice(0, n), state.slice(n)];
      const forces = force(
        I,
        S.map((count, i) => count + I[i]),
      );
      return sizes.flatMap((_, i): Move[] => [
        ...(S[i] * forces[i] > 0
          ? [[state.with(i, S[i] - 1).with(n + i, I[i] + 1), () => S[i] * forces[i]] as Move]
          : []),
        ...(I[i] > 0 ? [[state.with(n + i, I[i] - 1), () => 0.4 * I[i]] as Move] : []),
      ]);
    };
    const [law] = solve([...sizes.map((size, i) => size - first[i]), ...first], movesOf, [2]);
    return marginal(law, (state) => 100 * total(state.slice(0, n)) + total(state.slice(n)));
  }

  const sample = async ({ population, initial }: Tiny, run: Partial<Scenario['run']>) =>
    (
      await runOne({
        model: {
          compartments: ['S', 'I', 'D'],
          dead: ['D'],
          transitions: {
            infection: { from: 'S', to: 'I', by: 'I', rate: 1 },
            death: { from: 'I', to: 'D', rate: 0.4 },
          },
        },
        population,
        initial,
        run: { days: 2, ...run },
        metrics: { state: 'final(100 * S + I)' },
      })
    ).values.state;
  const meanOf = (chances: Map<number, number>) =>
    total([...chances].map(([value, chance]) => value * chance));

  test.each(Object.keys(TINY))('exact has the right distribution in %s', async (name) => {
    const values = await sample(TINY[name], { engine: 'exact', replicates: 12_000 });
    const chances = infectionsOf(TINY[name]);
    expectFrequencies(values, chances);
    expectMean(values, meanOf(chances));
  });

  test('binomial misses it with daily steps, and meets it with short ones', async () => {
    const tiny = TINY['a mixed population'];
    const chances = infectionsOf(tiny);
    const coarse = await sample(tiny, { engine: 'binomial', replicates: 2000 });
    expect(() => expectFrequencies(coarse, chances)).toThrow();
    const fine = await sample(tiny, { engine: 'binomial', step: 0.02, replicates: 10_000 });
    expectFrequencies(fine, chances);
    expectMean(fine, meanOf(chances));
  });
});

describe('durations', () => {
  const stay = (leave: object, run: Partial<Scenario['run']>, rivals: object = {}): Scenario => ({
    model: {
      compartments: ['A', 'B', 'C'],
      transitions: { leave: { from: 'A', to: 'B', ...leave }, ...rivals },
    },
    population: { type: 'mixed', size: 1000 },
    run: { days: 5, ...run },
    metrics: { before: 'at(A, 4)', A: 'final(A)', C: 'final(C)' },
  });
  const GAMMA = { after: { distribution: 'gamma', mean: 6, sd: 3 } };
  // Four stages at 2/3 a day: fewer than four events of a Poisson process by day 5.
  const x = 10 / 3;
  const staying = Math.exp(-x) * (1 + x + x ** 2 / 2 + x ** 3 / 6);

  test('a mean and an SD choose the Erlang distribution', async () => {
    expectRelative((await means(stay(GAMMA, {}))).A, 1000 * staying, 1e-9);
    const { values } = await runOne(stay(GAMMA, { engine: 'exact' }));
    expectMean(values.A, 1000 * staying);
    expectVariance(values.A, 1000 * staying, 1000 * staying * (1 - staying));
  });

  test('a fixed duration is exact on binomial when its stages are the steps', async () => {
    expect(await means(stay({ after: 5 }, { engine: 'binomial' }))).toMatchObject({ before: 1000, A: 0 });
  });

  test('a hazard still acts on binomial while a fixed duration runs', async () => {
    const rivals = { death: { from: 'A', to: 'C', rate: 0.1 } };
    const { values } = await runOne(stay({ after: 5 }, { engine: 'binomial' }, rivals));
    expectMean(values.C, 1000 * (1 - Math.exp(-0.5)));
  });

  test('scaling a duration on binomial slows each stage', async () => {
    const { values } = await runOne({
      ...stay({ after: 5 }, { engine: 'binomial' }),
      interventions: { slow: { type: 'scale', transition: 'leave', factor: 0.8 } },
    });
    expectMean(values.A, 1000 * (1 - 0.8 ** 5));
  });

  test('a daily probability of 1 is certain on binomial', async () => {
    expect((await means(stay({ daily_probability: 1 }, { engine: 'binomial' }))).before).toBe(0);
  });
});
