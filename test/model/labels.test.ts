/** Choosing by labels, values and doses from tables, and what a move does with them. */
import { describe, expect, test } from 'vitest';
import { check, run } from '../../src/index.ts';
import { RESULT_FILES } from '../../src/report/run/files.ts';
import { ENGINES, expectRelative, failure, means, runOne, warningsOf } from '../engine/counts/support.ts';
import { expectMean, expectVariance } from '../support/statistics.ts';

const dimensions = {
  age: { sizes: { child: 20, adult: 60, old: 20 } },
  region: { sizes: { north: 1, south: 3 } },
  dose: { labels: ['none', 'one', 'two'] },
};
const town = (more = {}, own = {}) => ({
  model: { compartments: ['S', 'R', 'V'], transitions: {} },
  population: { type: 'crossed', size: 1000, dimensions: { ...dimensions, ...own } },
  run: { days: 4, start: '2027-01-01' },
  ...more,
});
const leaving = (rate) => ({
  compartments: ['S', 'R', 'V'],
  transitions: { leave: { from: 'S', to: 'R', rate } },
});
const rounded = (values) => Object.values(values).map((value) => Number(value.toFixed(7)));
const finals = (...texts) => Object.fromEntries(texts.map((text, i) => [`m${i}`, `final(${text})`]));

test('labels of one dimension are alternatives, and those of several all hold', async () => {
  const metrics = finals(
    'S["old"]',
    'S["old", "north"]',
    'N["old", "child", "region=south"]',
    'S["one"]',
    'R["two"]',
    'S["two"]',
  );
  const initial = {
    R: { in: ['old', 'south', 'two'], share: '40%' },
    S: { in: ['child', 'two'], count: 10 },
  };
  expect(rounded(await means(town({ metrics, initial })))).toEqual([140, 50, 300, 0, 60, 10]);
});

test('of the keys of per_group, the one with more dimensions wins', async () => {
  const parameters = { p: { per_group: { 'old, north': 0.5, 'age=old': 0.25 }, default: 0 } };
  const scenario = town({
    parameters,
    model: leaving('p'),
    run: { engine: 'euler', days: 1 },
    metrics: finals('R["north"]', 'R["south"]'),
  });
  expect(rounded(await means(scenario))).toEqual([25, 37.5]);
});

test('arrivals by label each get their whole rate, in a label that starts empty too, unless it is per head', async () => {
  const transitions = {
    birth: { to: 'S', in: ['child', 'one'], rate: 'births' },
    per_head: { to: 'R', in: 'old', rate: 'births * N / 1e4' },
  };
  const scenario = town({
    parameters: { births: { per_group: { north: 10, south: 1 } } },
    model: { compartments: ['S', 'R'], transitions },
    run: { engine: 'euler', days: 1 },
    metrics: finals('S["one", "north", "child"]', 'S["one"]', 'R["north"]'),
  });
  expect(rounded(await means(scenario))).toEqual([10, 11, 0.25]);
});

test('durations for different labels each keep their own mean and stages', async () => {
  const transitions = {
    young: { from: 'S', to: 'R', in: 'child', after: 2, stages: 1 },
    older: { from: 'S', to: 'R', in: 'old', after: 4, stages: 2 },
  };
  const { m0, m1, m2 } = await means(
    town({
      model: { compartments: ['S', 'R'], transitions },
      metrics: finals('S["child"]', 'S["old"]', 'R["adult"]'),
    }),
  );
  expectRelative(m0, 200 * Math.exp(-2), 1e-8);
  expectRelative(m1, 200 * 3 * Math.exp(-2), 1e-8);
  expect(m2).toBe(0);
});

describe('a move', () => {
  test.each(ENGINES)(
    'on %s serves labels in order, from several compartments, and counts what it could not give',
    async (engine) => {
      const jab = {
        type: 'move',
        from: ['S', 'R'],
        in: ['old', 'adult', 'none'],
        becomes: 'one',
        per_day: 300,
        order: ['old', 'north'],
      };
      const result = await runOne(
        town({
          initial: { R: '10%' },
          interventions: { jab },
          run: { engine, days: 4 },
          metrics: {
            old: 'at(N["old", "one"], 1)',
            north: 'at(N["adult", "north", "one"], 1)',
            kept: 'final(R)',
            served: 'total(jab["adult"])',
          },
        }),
      );
      expect(rounded(Object.values(result.metrics).map(({ mean }) => mean))).toEqual([200, 100, 100, 600]);
      expect(rounded([result.interventions.jab.total.mean, result.interventions.jab.unmet.mean])).toEqual([
        800, 400,
      ]);
    },
  );

  test('gives an all-or-nothing vaccine its shares, which on a stochastic engine are binomial', async () => {
    const scenario = {
      model: { compartments: ['S', 'V', 'F'], transitions: {} },
      population: { type: 'mixed', size: 5000 },
      interventions: { doses: { type: 'move', from: 'S', to: { V: 0.7, F: 0.3 }, count: 1000 } },
      run: { days: 2 },
    };
    expect(rounded(await means(scenario))).toEqual([4000, 700, 300]);
    const { values } = await runOne({ ...scenario, run: { engine: 'exact', days: 1, replicates: 1000 } });
    expectMean(values.final_V, 700, 210);
    expectVariance(values.final_V, 700, 210);
  });

  test('takes a share of the eligible that may differ by label, without bias for few people', async () => {
    const scenario = town({
      parameters: { coverage: { per_group: { child: 0.0025, old: 0.5 } } },
      interventions: { jab: { type: 'move', from: 'S', to: 'V', in: ['child', 'old'], share: 'coverage' } },
      run: { engine: 'binomial', days: 1, replicates: 1000 },
      metrics: finals('V["child"]', 'V["old"]'),
    });
    const { values } = await runOne(scenario);
    expectMean(values.m0, 0.5, 0.25);
    expect(new Set(values.m1)).toEqual(new Set([100]));
  });

  test('moves nobody twice in one batch', async () => {
    const jab = { type: 'move', from: ['S', 'V'], to: 'V', becomes: 'one', count: 400 };
    const { m0, m1 } = await means(
      town({ initial: { V: 500 }, interventions: { jab }, metrics: finals('V["one"]', 'S') }),
    );
    expect(rounded([m0, m1])).toEqual([400, 300]);
  });
});

describe('a long table', () => {
  const DOSES = `date,age,area,doses
2026-12-31,old,north,7
2027-01-01,old,north,30
2027-01-01,old,south,10
2027-01-02,old,north,30
2027-01-02,adult,north,5
2027-01-03,adult,south,4
2027-01-03,child,south,2
`;
  const dosing = (more = {}) =>
    town({
      interventions: {
        jab: {
          type: 'move',
          from: 'S',
          becomes: 'one',
          in: ['adult', 'old', 'none'],
          per_day: { file: 'd.csv' },
          ...more,
        },
      },
      metrics: finals('S["one", "old", "north"]', 'S["one", "old", "south"]', 'S["one", "adult"]'),
    });
  const files = { 'd.csv': DOSES };

  test('gives each row’s doses on its day, and accounts for all the rest', async () => {
    const { cases, warnings } = await run(dosing(), { files });
    expect(rounded(Object.values(cases[0].metrics).map(({ mean }) => mean))).toEqual([50, 10, 9]);
    expect(cases[0].interventions.jab.unmet.mean).toBeCloseTo(10);
    expect(warnings.map(({ cause }) => cause)).toEqual([
      'jab leaves out 2 of the 88 in d.csv, which are for labels that it does not cover',
      'jab leaves out 7 of the 88 in d.csv, which are dated before day 0',
    ]);
  });

  test('keeps its labels when rows are chosen by them, or when they are numbers under another heading', async () => {
    const north = dosing({ in: ['old', 'north'], per_day: { file: 'd.csv', where: { area: 'north' } } });
    expect(rounded(await means(north, { files }))).toEqual([50, 0, 0]);
    const jab = { type: 'move', from: 'S', to: 'V', per_day: { file: 'd.csv', column: 'n' } };
    const coded = town(
      { interventions: { jab }, metrics: finals('V["36001"]') },
      { region: { sizes: { 36001: 1, 36005: 3 } } },
    );
    expect(
      rounded(await means(coded, { files: { 'd.csv': 'day,fips,n\n1,36001,10\n2,36005,20\n' } })),
    ).toEqual([10]);
  });

  test('with labels of no dimension gets a warning', async () => {
    const others = { 'd.csv': 'day,band,n\n1,65+,10\n2,18-64,20\n' };
    expect(await warningsOf(dosing(), { files: others })).toContain(
      '"band" holds the labels of no dimension',
    );
  });

  test('of sizes that is sorted as text still ages people from the youngest up', async () => {
    const scenario = town({
      population: { type: 'crossed', sizes: 's.csv', dimensions: { age: { ageing: 1 } } },
    });
    const { strata } = await runOne(scenario, {
      files: { 's.csv': 'age,size\n0-4,1\n15-64,1\n5-14,1\n65+,1\n' },
    });
    expect(strata.labels).toEqual(['0-4', '5-14', '15-64', '65+']);
  });

  test('of weekly doses gets a warning', async () => {
    const weekly = { 'd.csv': 'day,doses\n0,5\n7,5\n14,5\n' };
    expect(await warningsOf({ ...dosing(), run: { days: 20 } }, { files: weekly })).toContain(
      'nobody is moved on the 12 days between',
    );
  });

  test.each([
    ['a missing combination', DOSES, { in: 'none' }, 'per_day: d.csv has no row for "child, north"'],
    [
      'an unknown label',
      DOSES.replace('adult,north', 'adlut,north'),
      {},
      'd.csv:6: "adlut" is not a label of age',
    ],
    [
      'an unknown label in a column known by its cells',
      DOSES.replace('adult,north', 'adult,east'),
      {},
      'd.csv:6: "east" is not a label of region',
    ],
    ['a repeated row', `${DOSES}2027-01-01,old,south,1\n`, {}, 'd.csv:9: "old, south" has more than one row'],
  ])('with %s is refused', async (_, text, more, message) => {
    expect(await failure(dosing(more), { files: { 'd.csv': text } })).toContain(message);
  });

  test.each(['ode', 'exact'])(
    'of a parameter holds, or goes straight from value to value, on %s',
    async (engine) => {
      const table = { 'p.csv': 'day,region,p\n-2,north,0\n0,south,0.3\n2,north,0.4\n3,south,0\n' };
      for (const [interpolate, areas] of [
        [false, [0.8, 0.9]],
        [true, [1.4, 0.45]],
      ]) {
        const { values } = await runOne(
          town({
            parameters: { p: { file: 'p.csv', interpolate } },
            model: leaving('p'),
            run: { engine, days: 4 },
            metrics: finals('S["north"]', 'S["south"]'),
          }),
          { files: table },
        );
        [250, 750].forEach((size, i) => {
          if (engine === 'exact') expectMean(values[`m${i}`], size * Math.exp(-areas[i]));
          else expectRelative(values[`m${i}`][0], size * Math.exp(-areas[i]), 1e-8);
        });
      }
    },
  );

  test('with no dates gives a value for each label', async () => {
    const scenario = town({
      parameters: { p: { file: 'p.csv', default: 0 } },
      model: leaving('p'),
      run: { engine: 'euler', days: 1 },
    });
    expect(
      (await means(scenario, { files: { 'p.csv': 'age,p\nold,0.2\nchild,0.1\n' } })).final_R,
    ).toBeCloseTo(60);
  });

  test('of sizes is read in any order, and crossed with the other dimensions', async () => {
    const scenario = {
      ...town({ metrics: finals('S["young", "north"]', 'S["old", "south", "women"]') }),
      population: {
        type: 'crossed',
        sizes: 's.csv',
        dimensions: { region: {}, sex: { sizes: { men: '40%', women: '60%' } }, age: {} },
      },
    };
    const text = 'Age,Region,population\nyoung,north,10\nold,south,40\nold,north,20\nyoung,south,30\n';
    expect(rounded(await means(scenario, { files: { 's.csv': text } }))).toEqual([10, 24]);
    expect(await failure(scenario, { files: { 's.csv': text.replace('old,north,20\n', '') } })).toContain(
      'population.sizes: the table has no row for "north, old"',
    );
  });
});

describe('a contact matrix', () => {
  const infected = (age, files = {}) =>
    means(
      {
        parameters: { beta: 0.01, gamma: 0 },
        model: 'sir',
        population: { type: 'crossed', size: 1000, dimensions: { age } },
        initial: { I: { in: Object.keys(age.sizes)[1], share: 0.5 } },
        run: { engine: 'euler', days: 1 },
        metrics: Object.fromEntries(
          Object.keys(age.sizes).map((label, i) => [
            `m${i}`,
            `total(infection["${label}"]) / at(S["${label}"], 0) / 0.005`,
          ]),
        ),
      },
      { files },
    );
  const files = { 'c.csv': '4,2,1\n1,6,3\n2,2,8\n' };

  test('is regrouped with the weights of its bands', async () => {
    const contacts = { file: 'c.csv', bands: 10, sizes: [5, 1, 3] };
    // The second label holds the second and third bands, a quarter and three quarters.
    expect(rounded(await infected({ sizes: { '0-9': 5, '10+': 4 }, contacts }, files))).toEqual([
      3,
      0.25 * 9 + 0.75 * 10,
    ]);
  });

  test('is cut where a label splits a band, by years of age', async () => {
    const age = {
      sizes: { young: 15, older: 70 },
      ages: [0, 15],
      contacts: { file: 'c.csv', bands: [0, 10, 20] },
    };
    // With as many people at every age up to 85, half the second band is older.
    expect(rounded(await infected(age, files))).toEqual(
      rounded([(2 / 3) * 2 + (1 / 3) * 6, (5 * 6 + 65 * 9) / 70]),
    );
  });

  test('is not regrouped by labels in months', async () => {
    const age = { sizes: { '0-11m': 1, '12m+': 80 }, contacts: { file: 'c.csv', bands: 10 } };
    await expect(infected(age, files)).rejects.toThrow('rising ages in years');
  });

  test('is made reciprocal', async () => {
    const age = {
      sizes: { a: 1, b: 3 },
      contacts: [
        [1, 6],
        [1, 2],
      ],
      reciprocal: true,
    };
    expect(rounded(await infected(age))).toEqual([4.5, 2]);
  });
});

test.each([
  [{ metrics: finals('S["nrth"]') }, {}, 'metrics.m0: unknown label "nrth"', 'Did you mean "north"?'],
  [
    { metrics: finals('S["none"]') },
    { risk: { labels: ['none', 'high'] } },
    'a label of dose and risk',
    'dose=none or risk=none',
  ],
  [
    { model: { compartments: ['S'], transitions: { x: { from: 'S', becomes: ['one', 'two'], rate: 1 } } } },
    {},
    'x.becomes[0]: nobody can be both',
    'one label of dose',
  ],
  [
    { parameters: { p: { per_group: { old: 1, north: 2 }, default: 0 } }, model: leaving('p') },
    {},
    'both "old" and "north" give a value',
    'multiply two parameters',
  ],
  [
    { parameters: { p: { per_group: { old: 1, child: 2 } } }, model: leaving('p') },
    {},
    'no value for "adult"',
    '"default"',
  ],
  [
    {},
    {
      age: {
        ...dimensions.age,
        contacts: [
          [1, 2],
          [3, 4],
        ],
      },
    },
    'dimensions.age.contacts: the matrix has 2 rows',
    'each of the 3',
  ],
  [
    {},
    { age: { ...dimensions.age, contacts: { home: [[1]] } } },
    'contacts.home: the matrix has 1 row',
    'each of the 3',
  ],
  [
    {},
    { age: { ...dimensions.age, ageing: { child: 1, adult: 1, old: 1 } } },
    'ageing.old: "old" is the last label',
    'in: old',
  ],
  [{}, { age: { ...dimensions.age, ageing: 100, ageing_every: 365 } }, 'is 3.65', 'less than ageing_every'],
  [
    {},
    { a: { sizes: new Array(2000).fill(1) }, b: { sizes: new Array(500).fill(1) } },
    'dimensions.a: 3 (age)',
    'fewer labels of a',
  ],
])('%j with %j is refused', async (more, own, cause, fix) => {
  const message = await failure(town(more, own));
  expect(message).toContain(cause);
  expect(message).toContain(fix);
});

test.each([
  [{ old: 4, 'adult, north': 1 }, 'p', 'Name the same dimensions in every key'],
  [{ old: 0.01 }, 'p * N', "not that label's own"],
])('doses by %j as %s are refused, as they would be multiplied', async (per_group, per_day, message) => {
  const interventions = { jab: { type: 'move', from: 'S', to: 'V', per_day } };
  expect(await failure(town({ parameters: { p: { per_group, default: 0 } }, interventions }))).toContain(
    message,
  );
});

test('a first dose that also takes people back from two gets a warning', async () => {
  const interventions = { jab: { type: 'move', from: 'S', becomes: 'one', per_day: 1 } };
  expect(await warningsOf(town({ interventions }))).toContain('from "two" back to "one"');
});

describe('R0', () => {
  /** Two ages, of which the young grow up while they are ill. Each meets the other as often as `contacts` says. */
  const growing = (infection, run = {}) => ({
    model: {
      compartments: ['S', 'I', 'R'],
      transitions: {
        infection: { from: 'S', to: 'I', ...infection },
        recovery: { from: 'I', to: 'R', rate: 0.2 },
      },
    },
    population: {
      type: 'groups',
      sizes: { a: 500, b: 500 },
      contacts: [
        [3, 1],
        [1, 0],
      ],
      ageing: { a: 5 },
    },
    initial: { I: 1 },
    run: { days: 1, ...run },
  });

  test('follows the infected as they age, and says that the population is not steady', async () => {
    // Someone infected young spends 2.5 days in each age, and someone infected old 5 in the second.
    const [[p, q], [r, s]] = [
      [3 * 2.5 + 2.5, 5],
      [2.5, 0],
    ];
    const [{ r0, theory }] = (await check(growing({ by: 'I', rate: 0.1 }))).cases;
    expectRelative(r0, (0.1 * (p + s + Math.sqrt((p - s) ** 2 + 4 * q * r))) / 2, 1e-8);
    expect([theory.caveat, theory.final_size]).toEqual([
      expect.stringContaining('would change even without infection'),
      undefined,
    ]);
  });

  test('is found for a rate written by hand, with its endemic state', async () => {
    const scenario = {
      ...growing({ rate: '0.5 * I / (S + I + R)' }),
      population: { type: 'mixed', size: 1000 },
    };
    scenario.model.transitions.waning = { from: 'R', to: 'S', rate: 0.05 };
    const [{ r0, theory }] = (await check(scenario)).cases;
    expect([r0, theory.equilibrium.counts]).toEqual([2.5, { S: 400, I: 120, R: 480 }]);
  });

  test('counts the longer stays of binomial steps, as it does without ageing', async () => {
    const scenario = growing({ by: 'I', rate: 0.1 }, { engine: 'binomial' });
    const r0Of = async (ageing) =>
      (await check({ ...scenario, population: { ...scenario.population, ageing } })).cases[0].r0;
    expectRelative(await r0Of(1e9), await r0Of(undefined), 1e-7);
  });

  test('of many strata is the same from the Jacobian as from the mean stays', async () => {
    const regions = Array.from({ length: 40 }, (_, i) => i + 1);
    const r0Of = async (ageing) => {
      const age = {
        sizes: [1, 2, 3],
        contacts: [
          [5, 2, 1],
          [1, 4, 1],
          [0.3, 1, 2],
        ],
        ageing,
      };
      const region = {
        sizes: regions.map((i) => 1 + (i % 5)),
        travel: regions.map((i) => [i, (i % 40) + 1, 500]),
      };
      const scenario = growing({ by: 'I', rate: 'beta' });
      const parameters = { beta: { per_group: { 'region=7': 0.105, 'region=20': 0.104 }, default: 0.1 } };
      return (
        await check({
          ...scenario,
          parameters,
          population: { type: 'crossed', size: 1e6, dimensions: { age, region } },
        })
      ).cases[0].r0;
    };
    expectRelative(await r0Of(1e9), await r0Of(undefined), 1e-7);
  });
});

test('strata.csv has a column for each dimension', async () => {
  const lines = [...RESULT_FILES['strata.csv'](await run(town()))].map((line) => line.trim());
  expect([lines[0], lines[1 + 3 * 9]]).toEqual([
    'case,day,date,age,region,dose,variable,mean,ci95_low,ci95_high',
    'default,0,2027-01-01,adult,south,none,S,450,450,450',
  ]);
});
