import { describe, expect, test } from 'vitest';
import { check, run, type Scenario } from '../../src/index.ts';
import { refusal, SMALL, SMALL_TEXT } from '../support/scenarios.ts';
import { expectMean, expectVariance } from '../support/statistics.ts';

describe('presets', () => {
  test.for([
    ['sir', 'infection S>I, recovery I>R gamma'],
    ['sis', 'infection S>I, recovery I>S gamma'],
    ['sirs', 'infection S>I, recovery I>R gamma, waning R>S xi'],
    ['sird', 'infection S>I, recovery I>R gamma, death I>D mu'],
    ['seir', 'infection S>E, onset E>I sigma, recovery I>R gamma'],
    ['seirs', 'infection S>E, onset E>I sigma, recovery I>R gamma, waning R>S xi'],
  ] as const)('%s stands for %s', async ([model, expected]) => {
    const parameters = { beta: 0.1, gamma: 0.2, sigma: 0.3, xi: 0.4, mu: 0.5 };
    const [{ transitions }] = (await check({ ...SMALL, model, parameters })).cases;
    const written = transitions.map(({ name, from, to, speed }) =>
      [name, `${from}>${to[0].compartment}`, ...(/gamma|sigma|xi|mu/.exec(speed) ?? [])].join(' '),
    );
    expect(written.join(', ')).toBe(expected);
  });

  test('a preset, its spelled-out model and the same in JSON give the same numbers', async () => {
    const [first, ...others] = await Promise.all(
      [SMALL, SMALL_TEXT, JSON.stringify(SMALL)].map((each) => run(each)),
    );
    for (const { cases } of others) expect(cases[0].values).toEqual(first.cases[0].values);
  });

  test('a preset names the parameter that it lacks', async () => {
    expect((await refusal({ ...SMALL, model: 'seir' })).message).toContain('"sigma"');
  });
});

describe('sweeps, variants and overrides', () => {
  const scenario: Scenario = {
    ...SMALL,
    sweep: { beta: [0.1, 0.2], 'run.days': [5, 9] },
    variants: { usual: {}, quick: { gamma: 1 } },
  };

  test('every variant runs at every point, and the first key varies slowest', async () => {
    const { cases } = await check(scenario);
    expect(cases.map(({ parameters, days }) => [parameters.beta, days, parameters.gamma].join())).toEqual([
      '0.1,5,0.2',
      '0.1,5,1',
      '0.1,9,0.2',
      '0.1,9,1',
      '0.2,5,0.2',
      '0.2,5,1',
      '0.2,9,0.2',
      '0.2,9,1',
    ]);
    expect(cases[1].name).toBe('quick, beta=0.1, run.days=5');
  });

  test('setting a swept parameter pins it', async () => {
    const { cases } = await check(scenario, { set: { beta: 0.7 } });
    expect(cases.map(({ parameters }) => parameters.beta)).toEqual([0.7, 0.7, 0.7, 0.7]);
  });

  test('an override replaces the whole value at its path', async () => {
    const [{ daily }] = (await run({ ...SMALL, initial: { I: 5, R: 50 } }, { set: { initial: { I: 2 } } }))
      .cases;
    expect([daily.I.mean[0], daily.R.mean[0]]).toEqual([2, 0]);
  });

  test('an override reaches into a preset', async () => {
    const changed = await run(SMALL, { set: { 'model.transitions.recovery.rate': '2 * gamma' } });
    expect(changed.cases[0].values).toEqual((await run(SMALL, { set: { gamma: 0.4 } })).cases[0].values);
  });

  test('a case gives the same numbers alone as among others', async () => {
    const { cases } = await run(scenario);
    const alone = await run(scenario, { cases: [cases[5].name] });
    expect(alone.cases.map(({ values }) => values)).toEqual([cases[5].values]);
  });

  test('variants are compared in pairs with the baseline at the same point', async () => {
    const { cases } = await run({ ...scenario, variants: { usual: {}, same: {}, quick: { gamma: 1 } } });
    const [usual, same, quick] = cases.slice(-3);
    expect(same.differences?.infections_averted).toMatchObject({ mean: 0, ci95: [0, 0] });
    expect(quick.differences?.baseline).toBe(usual.name);
    expect(quick.differences?.infections_averted.mean).toBeCloseTo(
      usual.metrics.infections.mean! - quick.metrics.infections.mean!,
      9,
    );
  });
});

describe('parameters', () => {
  test('steps take days or dates, and change at the start of their day', async () => {
    const [{ metrics }] = (
      await run({
        ...SMALL,
        parameters: { ...SMALL.parameters, level: { steps: { '2020-02-27': 1, '2020-03-01': 2, 10: 3 } } },
        run: { days: 12, replicates: 1, start: '2020-02-27' },
        metrics: {
          second: 'first_day(level == 2)',
          third: 'first_day(level == 3)',
          onTheDay: 'at(level, 3)',
        },
      })
    ).cases;
    expect(Object.values(metrics).map(({ mean }) => mean)).toEqual([3, 10, 2]);
  });

  test('a distribution is drawn once a replicate, or anew each day', async () => {
    const law = { distribution: 'uniform', min: 0, max: 1 } as const;
    const [{ values }] = (
      await run({
        ...SMALL,
        parameters: { ...SMALL.parameters, once: law, daily: { ...law, every: 'day' } },
        run: { days: 2, replicates: 1000 },
        metrics: {
          drift: 'at(once, 1) - at(once, 0) + at(daily, 0.9) - at(daily, 0)',
          change: 'at(daily, 1) - at(daily, 0)',
        },
      })
    ).cases;
    expect(new Set(values.drift)).toEqual(new Set([0]));
    expectMean(values['parameters.once'], 0.5, 1 / 12);
    expectVariance(values['parameters.once'], 0.5, 1 / 12);
    expectVariance(values.change, 0, 1 / 6);
  });

  test("a user's name shadows a built-in one", async () => {
    const { cases } = await check({ ...SMALL, parameters: { pi: 0.5, t: 2, beta: 'pi / t', gamma: 1 } });
    expect(cases[0].parameters.beta).toBe(0.25);
  });
});
