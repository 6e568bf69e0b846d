import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standingsOf } from '../../../src/ensemble/economics/frontier.ts';
import { report, run, type Scenario } from '../../../src/index.ts';
import { findingsOf } from '../../../src/report/run/findings/findings.ts';
import { refusal } from '../../support/scenarios.ts';
import { MOST_ERRORS } from '../../support/statistics.ts';

/** 1,000 people are ill until they recover. A treatment speeds that up, at a price for each day of illness. */
const TREATMENTS = {
  none: [0.01, 0],
  weak: [0.0125, 20],
  good: [0.025, 75],
  dear: [0.02, 110],
  best: [0.05, 250],
};
const ILLNESS: Scenario = {
  parameters: { gamma: 0.01, price: 0 },
  model: { compartments: ['I', 'R'], transitions: { recovery: { from: 'I', to: 'R', rate: 'gamma' } } },
  population: { type: 'mixed', size: 1000 },
  run: { days: 730 },
  variants: Object.fromEntries(
    Object.entries(TREATMENTS).map(([name, [gamma, price]]) => [name, { gamma, price }]),
  ),
  metrics: {
    days: 'discounted(integral(I), 0.035)',
    cost: { value: 'price * days', unit: '£' },
    qalys: { value: '0.73 * days / 365', unit: 'QALYs' },
  },
  economics: { cost: 'cost', loss: 'qalys', threshold: 30000 },
};

test('costs, ICERs and both kinds of dominance are those of the closed form', async () => {
  const [none, weak, good, dear, best] = Object.values(TREATMENTS).map(([gamma, price]) => {
    const rate = gamma + Math.log(1.035) / 365;
    const days = (1000 * (1 - Math.exp(-730 * rate))) / rate;
    return { cost: price * days, loss: 0.002 * days };
  });
  const icer = (from: typeof none, to: typeof none) => (to.cost - from.cost) / (from.loss - to.loss);
  const near = (value: number) => expect.closeTo(value, -Math.log10(1e-7 * Math.abs(value)));
  expect(icer(none, weak)).toBeGreaterThan(icer(weak, good));
  const result = await run(ILLNESS);
  const [{ variants, decision, curve }] = result.economics!;
  expect(variants).toMatchObject([
    { status: 'frontier', against: [] },
    { status: 'extendedly_dominated', against: ['none', 'good'], added_cost: { mean: near(weak.cost) } },
    { status: 'frontier', against: ['none'], icer: near(icer(none, good)) },
    { status: 'dominated', against: ['good'], loss_averted: { mean: near(none.loss - dear.loss) } },
    { status: 'frontier', against: ['good'], icer: near(icer(good, best)) },
  ]);
  expect(variants[2].net_benefit?.mean).toEqual(near(30000 * (none.loss - good.loss) - good.cost));
  expect(decision).toEqual({ threshold: 30000, best: 'good', lead: expect.anything() });
  for (const { threshold, best: chosen } of curve)
    expect(chosen).toBe(
      threshold < icer(none, good) ? 'none' : threshold < icer(good, best) ? 'good' : 'best',
    );
  expect(findingsOf(result).join(' ')).toMatch(
    /up to £30,000 per QALY, "good" is the best value.*"weak" is ruled out, as a mix of "none" and "good".*"dear" is ruled out/,
  );
});

/** Acting costs 100 and averts a loss that is uniform from 0 to 2. */
const GAMBLE: Scenario = {
  ...ILLNESS,
  parameters: { gamma: 0.1, acts: 0, effect: { distribution: 'uniform', min: 0, max: 2 } },
  run: { days: 1, replicates: 4000 },
  variants: { wait: {}, act: { acts: 1 } },
  metrics: { cost: '100 * acts', qalys: '2 - acts * effect' },
  economics: { cost: 'cost', loss: 'qalys', threshold: 80 },
};

test('acceptability and the value of perfect information are those of the closed form', async () => {
  const [{ curve, decision, n }] = (await run(GAMBLE)).economics!;
  expect(decision?.best).toBe('wait');
  for (const { threshold, chance_best: chances, evpi } of [decision!, ...curve]) {
    const chance = Math.max(0, 1 - 50 / threshold);
    expect(Math.abs(chances!.act - chance)).toBeLessThanOrEqual(
      MOST_ERRORS * Math.sqrt((chance * (1 - chance)) / n),
    );
    expect(chances!.act + chances!.wait).toBeCloseTo(1, 12);
    // What the choice misses is uniform from 0 to `most`, with probability `share`.
    const [share, most] = threshold <= 100 ? [chance, Math.max(0, 2 * threshold - 100)] : [1 - chance, 100];
    const error = most * Math.sqrt((share / 3 - share ** 2 / 4) / n);
    expect(Math.abs(evpi!.estimate! - (share * most) / 2)).toBeLessThanOrEqual(MOST_ERRORS * error);
    if (threshold === 80) expect((evpi!.ci95![1] - evpi!.estimate!) / (1.96 * error)).toBeCloseTo(1, 1);
  }
});

test('where chance plays a part there is no value of information, and the report says why', async () => {
  const result = await run({ ...GAMBLE, run: { days: 1, engine: 'binomial', replicates: 10 } });
  expect(result.economics?.[0].decision?.evpi).toBeUndefined();
  const page = await report(result);
  expect(page).toContain('the value of information is not given');
  expect(page).toContain('Acceptability curves');
});

test('each point of a sweep has its own analysis, and twins share the chance of being best', async () => {
  const sweep = { 'economics.threshold': [10, 1e6] };
  const variants = { wait: {}, act: { acts: 1 }, again: { acts: 1 } };
  const { economics } = await run({ ...GAMBLE, sweep, variants }, { replicates: 20 });
  expect(economics?.map(({ decision }) => Object.values(decision!.chance_best!))).toEqual([
    [1, 0, 0],
    [0, 0.5, 0.5],
  ]);
  expect(economics?.[1].variants[2].status).toBe('equal');
  expect(economics?.[1].decision?.lead.estimate).toBeGreaterThan(0);
});

test('replicates without a cost are left out of every variant, with a warning', async () => {
  const metrics = { ...GAMBLE.metrics, cost: { value: '100 * acts', when: '!acts || effect > 1' } };
  const { economics, cases, warnings } = await run({ ...GAMBLE, metrics }, { replicates: 50 });
  expect(economics?.[0].n).toBe(cases[1].metrics.cost.n);
  expect(warnings.map(({ cause }) => cause)).toEqual([expect.stringMatching(/leave out \d+ of 50/)]);
});

test('a point is on the frontier exactly if no other, and no mix of two, is better', () => {
  const point = fc.record({ cost: fc.integer({ min: -4, max: 8 }), loss: fc.nat(8) });
  const property = fc.property(fc.array(point, { minLength: 2, maxLength: 7 }), (given) => {
    const points = given.map((each, i) => ({ ...each, name: String(i) }));
    const standings = standingsOf(points);
    points.forEach(({ cost, loss }, i) => {
      const isBeaten = points.some((a) => a.cost <= cost && a.loss <= loss && a.cost + a.loss < cost + loss);
      const isBeatenByMix = points.some((a) =>
        points.some(
          (b) =>
            a.loss > loss &&
            b.loss < loss &&
            a.cost * (loss - b.loss) + b.cost * (a.loss - loss) < cost * (a.loss - b.loss),
        ),
      );
      const isRepeat = points.slice(0, i).some((a) => a.cost === cost && a.loss === loss);
      const expected = isRepeat
        ? 'equal'
        : isBeaten
          ? 'dominated'
          : isBeatenByMix
            ? 'extendedly_dominated'
            : 'frontier';
      expect(standings[i].status).toBe(expected);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.for<[Partial<Scenario>, RegExp]>([
  [
    { economics: { cost: 'costs', loss: 'qalys' } },
    /economics.cost: there is no metric "costs".*Did you mean "cost"/s,
  ],
  [{ economics: { cost: 'cost', loss: 'cost' } }, /are one metric/],
  [{ economics: { cost: 'cost', loss: 'qalys', threshold: -1 } }, /economics.threshold/],
  [{ economics: { cost: 'cost', loss: 'qalys', threshold: 'effect' } }, /a decision has one threshold/],
  [{ metrics: { cost: 1, qalys: { value: 2, better: 'higher' } } }, /more of "qalys" is better/],
  [{ variants: { a: {}, b: { 'economics.threshold': 5 } } }, /different economics/],
])('%j is refused', async ([change, message]) => {
  expect((await refusal({ ...GAMBLE, ...change })).message).toMatch(message);
});
