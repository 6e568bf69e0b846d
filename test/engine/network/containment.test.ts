import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { marginal, meanAndVariance, type Move, solve, type State } from '../../support/master-equation.ts';
import { SMALL } from '../../support/scenarios.ts';
import { expectMean, total } from '../../support/statistics.ts';
import {
  copiesOf,
  daysOf,
  ENGINES,
  type Interventions,
  modelOf,
  onEdges,
  range,
  RING_AND_STAR,
  sir,
  SURELY,
} from './on-edges.ts';
import { sideBySide, WEIGHTED } from './small-epidemics.ts';

test.for(['proposes', 'lists'])(
  'isolation and tracing follow the master equation when the exact engine %s edges',
  async (mode) => {
    const [beta, gamma, isolation, found] = [0.8, 0.5, 0.7, 0.6];
    // A state is five compartments, then for each person 0 if free, 1 if isolated and 2 if in quarantine.
    const movesOf = (state: State): Move[] =>
      range(5).flatMap((node): Move[] => {
        const recovery: Move[] = state[node] === 1 ? [[state.with(node, 2), () => gamma]] : [];
        if (state[node] !== 1 || state[5 + node] > 0) return recovery;
        const contacts = WEIGHTED.edges
          .flatMap(([a, b, weight]) => (a === node || b === node ? [[a + b - node, weight]] : []))
          .filter(([other]) => state[5 + other] === 0);
        let traced: [State, number][] = [[state.with(5 + node, 1), isolation]];
        for (const [other] of contacts)
          traced = traced.flatMap(([to, rate]) => [
            [to, rate * (1 - found)],
            [to.with(5 + other, 2), rate * found],
          ]);
        return [
          ...recovery,
          ...traced.map(([to, rate]): Move => [to, () => rate]),
          ...contacts
            .filter(([other]) => state[other] === 0)
            .map(([other, weight]): Move => [state.with(other, 1), () => beta * weight]),
        ];
      });
    const [law] = solve([1, 0, 0, 0, 0, 0, 0, 0, 0, 0], movesOf, [2], 1 / 16);
    // Two susceptible people can never infect each other. Nor can two in J, whom nothing isolates.
    const { setting, files } = sideBySide(range(400).map(() => WEIGHTED));
    const heavy = mode === 'lists';
    if (heavy) files['edges.csv'] += '\ns,t,1e5\ni,j,1e5';
    const { cases } = await run(
      {
        ...setting,
        model: modelOf('SIRJ', sir({ rate: beta, by: ['I', 'J'] }, { rate: gamma }).transitions),
        initial: { ...setting.initial, ...(heavy && { J: { nodes: ['i', 'j'] } }) },
        interventions: {
          isolation: { type: 'isolate', who: 'I', rate: isolation },
          tracing: { type: 'trace', probability: found },
        },
        metrics: { infected: 'final(I + R)', isolated: 'total(isolation)', traced: 'total(tracing)' },
        run: { days: 2, replicates: 200 },
      },
      { files },
    );
    const counts = {
      infected: (state: State) => state.slice(0, 5).filter(Boolean).length,
      isolated: (state: State) => state.slice(5).filter((hold) => hold === 1).length,
      traced: (state: State) => state.slice(5).filter((hold) => hold === 2).length,
    };
    for (const [name, count] of Object.entries(counts)) {
      const { mean, variance } = meanAndVariance(marginal(law, count));
      expectMean(cases[0].values[name], 400 * mean, 400 * variance, name);
    }
  },
);

describe.for(ENGINES)('on the %s engine', (engine) => {
  const STAR = 'a,b a,c a,d d,e';
  const still = sir({ rate: 0 }, { rate: 0 });
  const first = { type: 'isolate', who: 'I', nodes: ['a'], start: 1 } as Interventions[string];
  const onStar = (interventions: Interventions, model = still, options = {}) =>
    onEdges(
      STAR,
      {
        model,
        initial: { I: { nodes: ['a'] } },
        interventions,
        run: { engine, days: 7, replicates: 1, record: ['at_risk'] },
      },
      options,
    );

  test('tracing at probability 0 changes nothing', async () => {
    const isolation = { type: 'isolate', who: 'I', daily_probability: 0.1, days: 4 } as const;
    const { cases } = await run({
      ...SMALL,
      run: { ...SMALL.run, engine },
      interventions: { isolation },
      variants: {
        without: {},
        with: { 'interventions.tracing': { type: 'trace', probability: 0, start: 3, delay: 1 } },
      },
    });
    expect(cases[1].values).toMatchObject(cases[0].values);
    expect(cases[1].samples).toMatchObject(cases[0].samples);
    expect(cases[1].interventions?.tracing.total.mean).toBe(0);
  });

  test('tracing at probability 1 reaches every contact, in any state and along either direction', async () => {
    const result = await onEdges(
      'a,b b,a c,a a,d d,e a,f',
      {
        model: modelOf('SIRD', still.transitions),
        initial: { I: { nodes: ['a', 'b'] }, R: { nodes: ['c'] }, D: { nodes: ['f'] } },
        interventions: { first, tracing: { type: 'trace', probability: 1 } },
        run: { engine, days: 2, replicates: 1 },
      },
      { directed: true },
    );
    const { labels = [], scenes } = result.story!;
    expect(labels.filter((_, node) => scenes[2].cutOff[node]).sort()).toEqual(['a', 'b', 'c', 'd']);
    expect(daysOf(result, 'tracing')).toEqual([0, 0, 3]);
  });

  test('quarantine starts after its delay, lasts its days, and costs them', async () => {
    const result = await onStar({ first, tracing: { type: 'trace', probability: 1, delay: 2, days: 3 } });
    expect(daysOf(result, 'first.held')).toEqual([0, 0, 1, 1, 1, 1, 1, 1]);
    expect(daysOf(result, 'tracing')).toEqual([0, 0, 0, 3, 0, 0, 0, 0]);
    expect(daysOf(result, 'tracing.held')).toEqual([0, 0, 0, 3, 3, 3, 0, 0]);
    expect(result.interventions).toMatchObject({
      first: { total: { mean: 1 }, person_days: { mean: 6 } },
      tracing: { total: { mean: 3 }, person_days: { mean: 9 } },
    });
  });

  test('a delayed quarantine follows on from one that ends in the same instant', async () => {
    const result = await onEdges('a,b c,b', {
      model: still,
      initial: { I: { nodes: ['a', 'c'] } },
      interventions: {
        first,
        second: { type: 'isolate', who: 'I', nodes: ['c'], start: 2 },
        tracing: { type: 'trace', probability: 1, delay: 2, days: 1 },
      },
      run: { engine, days: 6, replicates: 1 },
    });
    expect(daysOf(result, 'tracing.held')).toEqual([0, 0, 0, 1, 1, 0, 0]);
  });

  test('people in quarantine start no tracing', async () => {
    const second = { type: 'isolate', who: 'S', nodes: ['d'], start: 2 } as Interventions[string];
    const traced = async (days: number) =>
      (await onStar({ first, second, tracing: { type: 'trace', probability: 1, days } })).interventions
        ?.tracing.total.mean;
    expect(await traced(5)).toBe(3);
    expect(await traced(1)).toBe(4);
  });

  test('isolation holds for its days, or for good, and takes contacts out of at_risk', async () => {
    const isolation = { type: 'isolate', who: 'I', nodes: ['a'] } as Interventions[string];
    const model = sir(SURELY, { rate: 0 });
    const brief = await onStar({ isolation: { ...isolation, days: 3 } as Interventions[string] }, model);
    expect(daysOf(brief, 'S').slice(0, 4)).toEqual([4, 4, 4, 4]);
    expect(daysOf(brief, 'S')[4]).toBe(engine === 'exact' ? 0 : 1);
    expect(daysOf(brief, 'at_risk').slice(0, 4)).toEqual([3, 0, 0, 3]);
    expect(daysOf(await onStar({ isolation }, model), 'S')[7]).toBe(4);
  });

  test('death ends an isolation and its cost', async () => {
    const result = await onStar({ first }, modelOf('SID', { death: { from: 'I', to: 'D', after: 4 } }));
    expect(result.interventions?.first.person_days?.mean).toBe(3);
  });

  test('isolation and tracing act at their chances, by group and within their window', async () => {
    const { edges, each } = copiesOf('a,b c,d', 2000);
    const groups = Object.fromEntries(
      each('a', 'b', 'c', 'd').nodes.map((name) => [name, /[ad]/.test(name) ? 'old' : 'young']),
    );
    const { values } = await onEdges(
      edges,
      {
        parameters: { chance: { per_group: { old: 0.3, young: 0.1 } } },
        model: still,
        initial: { I: each('a', 'c') },
        interventions: {
          isolation: { type: 'isolate', who: 'I', daily_probability: 'chance', start: 1, end: 3 },
          tracing: { type: 'trace', probability: '2 * chance', in: 'young' },
        },
        metrics: { isolated: 'total(isolation)', traced: 'total(tracing)' },
        run: { engine, days: 5, replicates: 40 },
      },
      { groups },
    );
    expectMean(values.isolated, 2000 * (0.51 + 0.19));
    expectMean(values.traced, 2000 * 0.51 * 0.2);
  });

  test('isolation and tracing in one layer leave the others open', async () => {
    const finalOf = async (interventions: Interventions) => {
      const { cases } = await run({
        model: modelOf('SEI', { infection: { from: 'S', to: 'E', by: 'I', rate: 't < 1 ? 0 : 1e4' } }),
        population: RING_AND_STAR,
        initial: { I: 1 },
        interventions,
        run: { engine, days: 2, replicates: 1 },
      });
      return [daysOf(cases[0], 'E')[2], cases[0].interventions?.tracing?.total.mean];
    };
    const isolation = { type: 'isolate', who: 'I', rate: 100, in: 'ring' } as const;
    expect(await finalOf({ isolation })).toEqual([2, undefined]);
    expect(await finalOf({ isolation, tracing: { type: 'trace', probability: 1, in: 'star' } })).toEqual([
      0, 2,
    ]);
  });

  test('person-days are the sum of those held each day, when holds start on whole days', async () => {
    const { cases } = await run({
      ...SMALL,
      interventions: {
        isolation:
          engine === 'binomial'
            ? { type: 'isolate', who: 'I', daily_probability: 0.2, days: 3 }
            : { type: 'isolate', who: 'S', nodes: range(30), start: 2, days: 3 },
        tracing: { type: 'trace', probability: 0.5, delay: 1, days: 4 },
      },
      run: { engine, days: 30, replicates: 1 },
    });
    const personDays = cases[0].interventions?.tracing.person_days?.mean;
    expect(personDays).toBeGreaterThan(20);
    expect(personDays).toBe(total(daysOf(cases[0], 'tracing.held').slice(0, 30)));
    expect(cases[0].interventions?.tracing.total.mean).toBe(total(daysOf(cases[0], 'tracing')));
  });
});
