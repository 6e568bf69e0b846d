import { describe, expect, test } from 'vitest';
import type { Scenario } from '../../../src/index.ts';
import { expectMean } from '../../support/statistics.ts';
import { byStratum, decay, ENGINES, expectRelative, failure, means, runOne, SIR } from './support.ts';

type Interventions = Scenario['interventions'];

describe.each(ENGINES)('on %s', (engine) => {
  const isRandom = engine === 'exact' || engine === 'binomial';
  const town = (rate: number, interventions: Interventions, metrics: Scenario['metrics']): Scenario => ({
    model: decay(rate),
    population: { type: 'patches', sizes: { young: 600, middle: 300, old: 100 } },
    interventions,
    run: { engine, days: 10, replicates: isRandom ? 60 : 1 },
    metrics,
  });
  const move = { type: 'move', from: 'A', to: 'B' } as const;
  const scale = { type: 'scale', transition: 'leave' } as const;
  const staying = (rate: number, days: number) =>
    engine === 'euler' ? (1 - rate) ** days : Math.exp(-rate * days);

  test('scalings act in their window and their patches, and multiply', async () => {
    const { values } = await runOne(
      town(
        0.1,
        {
          a: { ...scale, factor: 3, start: 2, end: 6, in: ['young'] },
          b: { ...scale, factor: 0.5, start: 4, duration: 4 },
        },
        {
          young: 'final(A["young"])',
          middle: 'final(A["middle"])',
          days: 'total(a)',
          cost: 'person_days(a)',
        },
      ),
    );
    const variance = isRandom ? undefined : 1e-12;
    expectMean(
      values.young,
      600 * staying(0.1, 4) * staying(0.3, 2) * staying(0.15, 2) * staying(0.05, 2),
      variance,
    );
    expectMean(values.middle, 300 * staying(0.1, 6) * staying(0.05, 4), variance);
    expect([values.days[0], values.cost[0]]).toEqual([4, expect.closeTo(2400)]);
  });

  test('batches serve patches in order, and stop when nobody is left', async () => {
    const result = await runOne(
      town(
        0,
        { jab: { ...move, per_day: 150, start: 1, order: ['old', 'middle'] } },
        { moved: 'total(jab)' },
      ),
    );
    expect([1, 2, 3, 4].map((day) => byStratum(result, 'B', day))).toEqual([
      [0, 0, 0],
      [0, 50, 100],
      [0, 200, 100],
      [50, 300, 100],
    ]);
    expect([...result.daily.jab.mean]).toEqual([0, 0, 150, 150, 150, 150, 150, 150, 100, 0, 0]);
    expect(result.metrics.moved.mean).toBe(1000);
  });

  test('a percentage is moved once, in proportion to those eligible', async () => {
    const result = await runOne(town(0, { jab: { ...move, count: '20%', start: 3 } }, undefined));
    expect(byStratum(result, 'B', 10)).toEqual([120, 60, 20].map((count) => expect.closeTo(count) as number));
  });

  test('parts of a person add up over days, within the patch given', async () => {
    const result = await runOne(town(0, { jab: { ...move, per_day: 0.4, in: 'old' } }, undefined));
    expect(byStratum(result, 'B', 10)).toEqual([0, 0, expect.closeTo(4)]);
  });

  test.each([
    [false, 900],
    [true, 300],
  ])('with once: %s, a trigger moves %i people', async (once, moved) => {
    const interventions: Interventions = {
      fill: { ...move, per_day: 100 },
      drain: { type: 'move', from: 'B', to: 'A', count: 300, when: 'B > 299', until: 'B < 1', once },
    };
    expect((await means(town(0, interventions, { moved: 'total(drain)' }))).moved).toBeCloseTo(moved);
  });

  test('a triggered scaling lasts for its duration', async () => {
    const ours = await means(
      town(
        0.1,
        { stop: { ...scale, factor: 0, when: 'B >= 200', duration: 3, once: true } },
        { days: 'total(stop)', held: 'at(B, 4) - at(B, 3)', later: 'final(B) - at(B, 5)' },
      ),
    );
    expect(ours).toMatchObject({ days: expect.closeTo(3) as number, held: 0 });
    expect(ours.later).toBeGreaterThan(200);
  });

  const epidemic = async (interventions: Interventions, days: number) =>
    (
      await runOne({
        ...SIR,
        parameters: { beta: { distribution: 'beta', a: 20, b: 20, every: 'day' }, gamma: 0.25 },
        population: {
          type: 'groups',
          sizes: [600, 400],
          contacts: [
            [1, 0.3],
            [0.4, 0.6],
          ],
        },
        interventions,
        run: { engine, days, replicates: 3 },
      })
    ).daily.I.mean;
  const LATE: Interventions = {
    shut: { type: 'scale', transition: 'infection', factor: 0.2, start: 12, in: 1 },
    jab: { type: 'move', from: 'S', to: 'R', per_day: 20, start: 12, when: 'I > 5' },
  };

  test('history is the same until an intervention starts', async () => {
    const [without, acted] = await Promise.all([epidemic({}, 20), epidemic(LATE, 20)]);
    expect(acted.subarray(0, 13)).toEqual(without.subarray(0, 13));
    expect(acted[20]).toBeLessThan(without[20]);
  });

  test('a longer run begins with the shorter', async () => {
    expect((await epidemic(LATE, 30)).subarray(0, 18)).toEqual(await epidemic(LATE, 17));
  });
});

describe('triggers in continuous time', () => {
  const halt = (engine: 'ode' | 'exact'): Scenario => ({
    model: decay(0.1),
    population: { type: 'mixed', size: 1000 },
    interventions: { stop: { type: 'scale', transition: 'leave', factor: 0, when: 'B >= 500' } },
    run: { engine, days: 20 },
    metrics: { B: 'final(B)', days: 'total(stop)', quarter: 'first_day(B >= 250)' },
  });

  test('ode switches at the moment of the crossing', async () => {
    const { B, days, quarter } = await means(halt('ode'));
    expectRelative(B, 500, 1e-9);
    expectRelative(days, 20 - 10 * Math.LN2, 1e-8);
    expectRelative(quarter, -10 * Math.log(0.75), 1e-8);
  });

  test('exact switches at the very event', async () => {
    expect(new Set((await runOne(halt('exact'))).values.B)).toEqual(new Set([500]));
  });

  const thermostat = (until: string): Scenario => ({
    ...SIR,
    interventions: { shut: { type: 'scale', transition: 'infection', factor: 0, when: 'I > 50', until } },
    metrics: { peak: 'peak(I)', days: 'total(shut)' },
  });

  test('"when" and "until" hold prevalence in a band', async () => {
    const { peak, days } = await means(thermostat('I < 25'));
    expectRelative(peak, 50, 1e-8);
    expect(days).toBeGreaterThan(2 * 4 * Math.LN2);
  });

  test('without a gap between them, ode says that they chatter', async () => {
    expect(await failure(thermostat('I < 50'))).toMatch(/switches on and off without end/);
  });
});
