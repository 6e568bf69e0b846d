import { describe, expect, test } from 'vitest';
import { run, type Scenario } from '../../../src/index.ts';
import { refusal, SMALL } from '../../support/scenarios.ts';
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
} from './on-edges.ts';

const STILL = modelOf('SIV', { infection: { from: 'S', to: 'I', by: 'I', rate: 0 } });
const VACCINATE = { type: 'move', from: 'S', to: 'V' } as const;
const TOWNS = {
  type: 'network',
  size: 100,
  graph: {
    type: 'communities',
    sizes: { big: 90, small: 10 },
    within: { type: 'regular', degree: 4 },
    bridges: 5,
    fixed: true,
  },
} as const;

describe.for(ENGINES)('on the %s engine', (engine) => {
  const inTowns = async (interventions: Interventions, rest: Partial<Scenario> = {}) =>
    (
      await run({
        model: STILL,
        population: TOWNS,
        interventions,
        run: { engine, days: 6, replicates: 1, start: '2020-03-01' },
        ...rest,
      })
    ).cases[0];

  describe.for([
    ['rates', { rate: 0.2 }],
    ['durations', { after: { distribution: 'gamma', mean: 5, sd: 2 } }],
  ] as const)('with %s, history is identical until the start of', ([, recovery]) => {
    test.for<[string, Interventions]>([
      ['a scaling', { x: { type: 'scale', transition: 'infection', factor: 0.3, start: 8 } }],
      [
        'a scaling that follows the state',
        { x: { type: 'scale', transition: 'infection', factor: '1 / (1 + I)', start: 8 } },
      ],
      [
        'a scaling that follows t',
        { x: { type: 'scale', transition: 'infection', factor: 'exp(-t)', start: 8 } },
      ],
      [
        'a scaling set off by t',
        { x: { type: 'scale', transition: 'infection', factor: 0, when: 't >= 8' } },
      ],
      ['a campaign', { x: { type: 'move', from: 'S', to: 'R', per_day: 9, order: 'degree', start: 8 } }],
      [
        'isolation and tracing',
        {
          x: { type: 'isolate', who: 'I', rate: '0.1 + I / N', start: 8 },
          y: { type: 'trace', probability: 0.5 },
        },
      ],
    ])('%s', async ([, interventions]) => {
      const { cases } = await run({
        ...SMALL,
        parameters: {},
        model: sir({ rate: 0.1 }, recovery),
        run: { engine, days: 16, replicates: 5 },
        variants: { before: {}, after: { interventions } },
      });
      const [before, after] = cases.map((each) => range(5).map((replicate) => daysOf(each, 'I', replicate)));
      expect(after.map((days) => days.slice(0, 9))).toEqual(before.map((days) => days.slice(0, 9)));
      expect(after).not.toEqual(before);
    });
  });

  test.for<[object, number[]]>([
    [{ per_day: 2.5 }, [0, 2, 5, 7, 10, 12, 15]],
    [{ per_day: '30%' }, [0, 30, 60, 90, 100, 100, 100]],
    [{ per_day: '30%', in: 'small' }, [0, 3, 6, 9, 10, 10, 10]],
    [{ count: '20%', in: ['small', 'big'] }, [0, 20, 20, 20, 20, 20, 20]],
    [{ per_day: 4, in: 'small' }, [0, 4, 8, 10, 10, 10, 10]],
    [{ per_day: 1, start: 1, end: 4 }, [0, 0, 1, 2, 3, 3, 3]],
    [{ per_day: 1, start: '2020-03-03', duration: 2 }, [0, 0, 0, 1, 2, 2, 2]],
    [{ per_day: 3, until: 'V > 7' }, [0, 3, 6, 9, 9, 9, 9]],
    [{ count: 500, start: 2 }, [0, 0, 0, 100, 100, 100, 100]],
    [{ nodes: [3, 95], in: 'big' }, [0, 1, 1, 1, 1, 1, 1]],
    [{ count: 1, when: 't >= 2' }, [0, 0, 0, 1, 1, 1, 1]],
    [{ count: 1, when: 'V < 50', duration: 2 }, [0, 1, 1, 2, 2, 3, 3]],
    [{ count: 1, when: 'V < 50', duration: 2, once: true }, [0, 1, 1, 1, 1, 1, 1]],
  ])('a move with %j takes the people that it should', async ([options, moved]) => {
    const result = await inTowns({ doses: { ...VACCINATE, ...options } });
    expect(daysOf(result, 'V')).toEqual(moved);
    expect(daysOf(result, 'doses')).toEqual(moved.map((count, day) => count - (moved[day - 1] ?? 0)));
  });

  test('a move takes groups in order of priority', async () => {
    const metrics = { small: 'at(V["small"], 2)', big: 'at(V["big"], 2)' };
    const result = await inTowns({ doses: { ...VACCINATE, per_day: 7, order: ['small'] } }, { metrics });
    expect(result.metrics).toMatchObject({ small: { mean: 10 }, big: { mean: 4 } });
  });

  test('a trigger switches on and off with the state, again and again unless once', async () => {
    const daysOn = async (once: boolean) => {
      const result = await inTowns({
        cases: { type: 'move', from: 'S', to: 'I', per_day: 't == 1 || t == 4 ? 5 : 0' },
        cures: { type: 'move', from: 'I', to: 'V', count: 5, start: 3 },
        lockdown: {
          type: 'scale',
          transition: 'infection',
          factor: 0,
          when: 'I >= 5',
          until: 'I == 0',
          once,
          in: 'small',
        },
      });
      expect(result.interventions?.lockdown.person_days?.mean).toBe(10 * total(daysOf(result, 'lockdown')));
      return daysOf(result, 'lockdown');
    };
    expect(await daysOn(false)).toEqual([0, 0, 1, 1, 0, 1, 1]);
    expect(await daysOn(true)).toEqual([0, 0, 1, 1, 0, 0, 0]);
  });

  test('a trigger acts at the event, or after the step, that sets it off', async () => {
    const { cases } = await run({
      ...SMALL,
      parameters: { beta: 0.3, gamma: 0.01 },
      interventions: {
        stop: { type: 'scale', transition: 'infection', factor: 0, when: 'total(infection) >= 20' },
      },
      metrics: { day: 'first_day(total(infection) >= 20)', on: 'total(stop)', later: 'total(infection)' },
      run: { engine, days: 30, replicates: 10 },
    });
    const { day, on, later } = cases[0].values;
    range(10).forEach((i) => {
      expect(day[i] + on[i]).toBeCloseTo(30, 9);
      const byThen = total(daysOf(cases[0], 'new_infections', i).slice(0, day[i] + 1));
      expect(later[i]).toBe(engine === 'exact' ? 20 : byThen);
    });
  });

  test('rates, shares and scalings are read for the group of the person who moves', async () => {
    const { edges, each } = copiesOf('a,b a,c', 2000);
    const groups = Object.fromEntries(each('a', 'b', 'c').nodes.map((name) => [name, name[0]]));
    const { values } = await onEdges(
      edges,
      {
        parameters: {
          beta: { per_group: { b: 0.2, c: 0.5 }, default: 0 },
          fatal: { per_group: { b: 0.4 }, default: 0 },
        },
        model: modelOf('SIRD', {
          infection: { from: 'S', to: { R: '1 - fatal', D: 'fatal' }, by: 'I', rate: 'beta' },
        }),
        initial: { I: { in: 'a', share: 1 } },
        interventions: { shield: { type: 'scale', transition: 'infection', factor: 0.3, in: 'c', start: 1 } },
        metrics: { b: 'final(S["b"])', c: 'final(S["c"])', living: 'final(N["b"])' },
        run: { engine, days: 3, replicates: 30 },
      },
      { groups },
    );
    expectMean(values.b, 2000 * Math.exp(-0.6));
    expectMean(values.c, 2000 * Math.exp(-0.5 - 2 * 0.15));
    expectMean(values.living, 2000 * (1 - 0.4 * (1 - Math.exp(-0.6))));
  });

  test.for([0.25, 3])('scaling one layer by %d leaves the other as it is', async (factor) => {
    const { cases } = await run({
      model: modelOf('SEI', { infection: { from: 'S', to: 'E', by: 'I', rate: 0.6 } }),
      population: { ...RING_AND_STAR, graph: { ...RING_AND_STAR.graph, fixed: true } },
      initial: { I: 1 },
      interventions: { x: { type: 'scale', transition: 'infection', factor, in: 'star' } },
      metrics: { spared: 'final(S)' },
      run: { engine, days: 1, replicates: 12_000 },
    });
    expectMean(cases[0].values.spared, 2 * Math.exp(-0.9) + 2 * Math.exp(-0.24 * factor));
  });
});

describe('whom a campaign takes', () => {
  const EDGES = 'a,b a,c a,d b,c d,e e,f';
  const NAMES = [...'abcdef'];
  const contactsOf = (name: string) =>
    EDGES.split(' ').flatMap((edge) => (edge.includes(name) ? edge.replace(name, '').replace(',', '') : []));

  async function expectTaken(order: 'random' | 'degree' | 'acquaintance', chances: number[]) {
    const { values } = await onEdges(
      EDGES,
      {
        model: STILL,
        interventions: { doses: { ...VACCINATE, per_day: 1, order } },
        metrics: Object.fromEntries(NAMES.map((name) => [name, `final(V["${name}"])`])),
        run: { days: 2, replicates: 12_000 },
      },
      { groups: Object.fromEntries(NAMES.map((name) => [name, name])) },
    );
    NAMES.forEach((name, i) => expectMean(values[name], chances[i], chances[i] * (1 - chances[i]), name));
  }

  test('at random, everyone is as likely', () =>
    expectTaken(
      'random',
      NAMES.map(() => 1 / 3),
    ));

  test('by degree, the hub goes first and ties fall at random', () =>
    expectTaken('degree', [1, 0.25, 0.25, 0.25, 0.25, 0]));

  test('by acquaintance, random people name a random contact until a new one is named', () => {
    const named = NAMES.map(
      (name) => total(contactsOf(name).map((other) => 1 / contactsOf(other).length)) / 6,
    );
    const second = (i: number) =>
      total(named.map((first, j) => (j === i ? 0 : (first * named[i]) / (1 - first))));
    return expectTaken(
      'acquaintance',
      named.map((first, i) => first + second(i)),
    );
  });

  test('named nodes have no order', async () => {
    const interventions = { doses: { ...VACCINATE, to: 'R', nodes: [1], order: 'degree' as const } };
    expect((await refusal({ ...SMALL, interventions })).message).toMatch(/named nodes all move at once/);
  });
});

describe('seeding in a group', () => {
  const scenario = { model: STILL, population: TOWNS, run: { days: 1, replicates: 5 } };

  test('goes by its real size', async () => {
    const { cases } = await run({
      ...scenario,
      initial: { S: 5, I: { in: 'small', share: '100%' }, V: 85 },
      metrics: { small: 'final(I["small"])', big: 'final(V["big"])' },
    });
    expect(cases[0].metrics).toMatchObject({ small: { mean: 10 }, big: { mean: 85 } });
  });

  test('is refused beyond its size', async () => {
    expect((await refusal({ ...scenario, initial: { I: { in: 'small', count: 11 } } })).message).toMatch(
      /11 people in a group of 10/,
    );
  });
});
