import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { byStratum, ENGINES, expectRelative, runOne } from '../../engine/counts/support.ts';
import { marginal, solve } from '../../support/master-equation.ts';
import { expectFrequencies, expectMean, total } from '../../support/statistics.ts';

const rate = fc.integer({ min: 1, max: 20 }).map((n) => n / 40);
const listOf = (length: number, item) => fc.array(item, { minLength: length, maxLength: length });

/** An SIRD model with water, by age, region and dose, and the numbers that fill it in. */
const crossedModels = fc
  .record({ ages: fc.integer({ min: 1, max: 3 }), regions: fc.integer({ min: 1, max: 3 }) })
  .chain(({ ages, regions }) =>
    fc.record({
      order: fc.shuffledSubarray(['age', 'region', 'dose'], { minLength: 3 }),
      ageShares: listOf(ages, fc.integer({ min: 1, max: 5 })),
      regionShares: listOf(regions, fc.integer({ min: 1, max: 5 })),
      home: listOf(ages, listOf(ages, rate)),
      school: listOf(ages, listOf(ages, rate)),
      trips: listOf(regions, listOf(regions, fc.constantFrom(0, 10, 35))),
      stays: listOf(ages, fc.integer({ min: 8, max: 40 })),
      infectiousness: listOf(ages, rate),
      recovery: listOf(regions, rate),
      numbers: listOf(7, rate),
    }),
  );

const SIZE = 1000;
const DOSES = ['none', 'one'];
const named = (prefix: string, values) =>
  Object.fromEntries(values.map((value, i) => [`${prefix}${i}`, value]));

function crossed(given, run) {
  const { order, ageShares, regionShares, home, school, trips, stays, infectiousness, recovery } = given;
  const [protection, fatal, dosing, waning, closed, shedding, drinking] = given.numbers;
  const last = ageShares.length - 1;
  const dimensions = {
    age: {
      sizes: named('a', ageShares),
      contacts: { home, school },
      ageing: named('a', stays.slice(0, last)),
    },
    region: {
      sizes: named('r', regionShares),
      travel: trips.flatMap((row, r) => row.map((people, j) => [`r${r}`, `r${j}`, r === j ? 0 : people])),
      time_away: 0.4,
    },
    dose: { labels: DOSES },
  };
  return {
    parameters: {
      susceptibility: { per_group: { one: protection }, default: 1 },
      infectiousness: { per_group: named('a', infectiousness) },
      gamma: { per_group: named('r', recovery) },
    },
    model: {
      compartments: ['S', 'I', 'R', 'D'],
      dead: ['D'],
      quantities: { W: { initial: 0.5, change: `${shedding} * (I - W)` } },
      transitions: {
        infection: { from: 'S', to: 'I', by: { I: 'infectiousness', W: 0.1 }, rate: 'susceptibility' },
        water: { from: 'S', to: 'I', in: 'r0', rate: `${drinking} * W / (50 + W)` },
        recovery: { from: 'I', to: { R: 1 - fatal, D: fatal }, rate: 'gamma' },
        dosing: { from: ['S', 'R'], becomes: 'one', rate: dosing / 10 },
        waning: { from: 'R', to: 'S', in: 'one', becomes: 'none', rate: waning },
        birth: { to: 'S', in: 'a0', rate: 4 },
        death: { from: ['S', 'I', 'R'], in: `a${last}`, rate: 0.01 },
      },
    },
    population: {
      type: 'crossed',
      size: SIZE,
      dimensions: Object.fromEntries(order.map((name) => [name, dimensions[name]])),
    },
    initial: { I: { in: ['a0', 'r0'], share: 0.5 } },
    interventions: {
      closure: { type: 'scale', transition: 'infection', in: ['school', 'r0'], factor: closed, start: 4 },
    },
    run: { days: 12, ...run },
    metrics: {
      young: 'total(infection["a0"])',
      dosed: 'final(S["one", "r0"])',
      water: 'final(W["r0"])',
      born: 'total(birth)',
      left: 'total(death)',
    },
  };
}

/** The same as one well-mixed population, with a compartment for each stratum and every rate written out. */
function flattened(given, run) {
  const { ageShares, regionShares, home, school, trips, stays, infectiousness, recovery } = given;
  const [protection, fatal, dosing, waning, closed, shedding, drinking] = given.numbers;
  const [ages, regions] = [ageShares, regionShares].map((shares) => [...shares.keys()]);
  const share = (shares, i) => shares[i] / total(shares);
  const away = (r, j) => (r === j ? 0 : (0.4 * trips[r][j]) / (SIZE * share(regionShares, r)));
  const time = (r, j) => (r === j ? 1 - total(regions.map((other) => away(r, other))) : away(r, j));
  const present = (a, j, term) =>
    `(${regions.flatMap((r) => DOSES.map((_, d) => `${time(r, j)} * (${term(`${a}${r}${d}`)})`)).join(' + ')})`;
  const prevalence = (a, j) =>
    `${present(a, j, (s) => `${infectiousness[a]} * I${s} + 0.1 * W${s}`)} / ${present(a, j, (s) => `S${s} + I${s} + R${s}`)}`;
  const strata = ages.flatMap((a) => regions.flatMap((r) => DOSES.map((_, d) => [a, r, d])));
  const [transitions, quantities, initial] = [{}, {}, {}];
  for (const [a, r, d] of strata) {
    const s = `${a}${r}${d}`;
    const closure = r === 0 ? `(t < 4 ? 1 : ${closed})` : 1;
    const force = ages.flatMap((b) =>
      regions.map(
        (j) => `(${home[a][b]} + ${closure} * ${school[a][b]}) * ${time(r, j)} * ${prevalence(b, j)}`,
      ),
    );
    transitions[`infection${s}`] = {
      from: `S${s}`,
      to: `I${s}`,
      rate: `${d ? protection : 1} * (${force.join(' + ')})`,
    };
    if (r === 0)
      transitions[`water${s}`] = { from: `S${s}`, to: `I${s}`, rate: `${drinking} * W${s} / (50 + W${s})` };
    transitions[`recovery${s}`] = {
      from: `I${s}`,
      to: { [`R${s}`]: 1 - fatal, [`D${s}`]: fatal },
      rate: recovery[r],
    };
    if (d) transitions[`waning${s}`] = { from: `R${s}`, to: `S${a}${r}0`, rate: waning };
    if (a === 0 && !d) transitions[`birth${s}`] = { to: `S${s}`, rate: 4 * share(regionShares, r) };
    for (const c of 'SIR') {
      if (!d && c !== 'I')
        transitions[`dosing${c}${s}`] = { from: c + s, to: `${c}${a}${r}1`, rate: dosing / 10 };
      transitions[`older${c}${s}`] =
        a < ages.length - 1
          ? { from: c + s, to: `${c}${a + 1}${r}${d}`, rate: 1 / stays[a] }
          : { from: c + s, rate: 0.01 };
    }
    quantities[`W${s}`] = { initial: 0.5, change: `${shedding} * (I${s} - W${s})` };
    const people = d ? 0 : SIZE * share(ageShares, a) * share(regionShares, r);
    if (a + r + d > 0) initial[`S${s}`] = people;
    else initial.I000 = people / 2;
  }
  const compartments = [...'SIRD'].flatMap((c) => strata.map((stratum) => c + stratum.join('')));
  const sumOf = (keep, term) =>
    strata
      .filter(keep)
      .map((stratum) => term(stratum.join('')))
      .join(' + ');
  return {
    model: { compartments, dead: compartments.filter((name) => name[0] === 'D'), transitions, quantities },
    population: { type: 'mixed', size: SIZE },
    initial,
    run: { days: 12, ...run },
    metrics: {
      young: sumOf(
        ([a]) => a === 0,
        (s) => `total(infection${s})`,
      ),
      dosed: `final(${sumOf(
        ([, r, d]) => r === 0 && d === 1,
        (s) => `S${s}`,
      )})`,
      water: `final(${sumOf(
        ([, r]) => r === 0,
        (s) => `W${s}`,
      )})`,
    },
  };
}

describe('a random crossed model', () => {
  test.each([[{ engine: 'ode' }], [{ engine: 'euler', step: 0.125 }]])(
    'equals the same model flattened, with %o',
    (settings) =>
      fc.assert(
        fc.asyncProperty(crossedModels, async (given) => {
          const [ours, flat] = [
            await runOne(crossed(given, settings)),
            await runOne(flattened(given, settings)),
          ];
          for (const name of Object.keys(flat.metrics))
            expectRelative(ours.metrics[name].mean, flat.metrics[name].mean, 1e-7);
          ours.strata.labels.forEach((label, s) => {
            const suffix = `${/a(\d)/.exec(label)[1]}${/r(\d)/.exec(label)[1]}${Number(!label.includes('none'))}`;
            for (const c of 'SIRD')
              expect(byStratum(ours, c, 12)[s]).toBeCloseTo(flat.daily[c + suffix].mean[12], 5);
            expect(ours.strata.variables.W.mean[12 * ours.strata.sizes.length + s]).toBeCloseTo(
              flat.daily[`W${suffix}`].mean[12],
              5,
            );
          });
        }),
        { numRuns: 6, seed: 18 },
      ),
  );

  test.each(ENGINES)('creates and loses nobody on %s, and has no count below 0', (engine) =>
    fc.assert(
      fc.asyncProperty(crossedModels, async (given) => {
        const result = await runOne(crossed(given, { engine, replicates: 1 }));
        const { born, left } = result.metrics;
        const counts = [...'SIRD'].flatMap((c) => byStratum(result, c, 12));
        expect(total(counts)).toBeCloseTo(SIZE + born.mean - left.mean, 6);
        expect(Math.min(...result.strata.mean)).toBeGreaterThanOrEqual(0);
        expect(counts.every(Number.isInteger)).toBe(engine === 'exact' || engine === 'binomial');
        const tallied = total(
          result.strata.variables.total_infections.mean.slice(-result.strata.sizes.length),
        );
        expect(tallied).toBeCloseTo(total(result.daily.new_infections.mean), 6);
      }),
      { numRuns: 8, seed: 18 },
    ),
  );
});

describe('a tiny crossed population', () => {
  const [home, school] = [
    [
      [1, 0.5],
      [0.5, 1],
    ],
    [
      [2, 0],
      [0, 0],
    ],
  ];
  const scenario = (run) => ({
    parameters: {
      susceptibility: { per_group: { one: 0.3 }, default: 1 },
      weight: { per_group: { child: 1, adult: 0.5 } },
    },
    model: {
      compartments: ['S', 'I', 'R'],
      transitions: {
        infection: { from: 'S', to: 'I', by: { I: 'weight' }, rate: 'susceptibility' },
        recovery: { from: 'I', to: 'R', rate: 0.5 },
        dosing: { from: 'S', becomes: 'one', rate: 0.4 },
      },
    },
    population: {
      type: 'crossed',
      sizes: [
        { age: 'child', region: 'north', size: 2 },
        { age: 'child', region: 'south', size: 1 },
        { age: 'adult', region: 'north', size: 0 },
        { age: 'adult', region: 'south', size: 1 },
      ],
      dimensions: {
        dose: { labels: DOSES },
        age: { contacts: { home, school }, ageing: { child: 4 } },
        region: { travel: [['north', 'south', 1]], time_away: 0.5 },
      },
    },
    initial: { I: { in: ['child', 'north'], count: 1 } },
    interventions: {
      closure: { type: 'scale', transition: 'infection', in: 'school', factor: 0.2, start: 1 },
    },
    run: { days: 3, replicates: 20_000, ...run },
    metrics: { outcome: 'total(infection["south"]) + 3 * final(R["adult"]) + 15 * final(S["one"])' },
  });
  /** A person is [compartment, age, region, dose]. The first was infected at the start. */
  const time = [
    [0.75, 0.25],
    [0, 1],
  ];
  const movesOf = (state) => {
    const people = [0, 1, 2, 3].map((i) => state.slice(4 * i, 4 * i + 4));
    const prevalence = (b, j) => {
      const among = people.filter(([, age]) => age === b);
      const infectious = total(among.map(([c, , r]) => (c === 1 ? time[r][j] * [1, 0.5][b] : 0)));
      return infectious / total(among.map(([, , r]) => time[r][j])) || 0;
    };
    return people.flatMap(([c, a, r, d], i) => {
      const force = (matrix) =>
        total([0, 1].flatMap((b) => [0, 1].map((j) => matrix[a][b] * time[r][j] * prevalence(b, j))));
      const [atHome, atSchool] = [home, school].map((matrix) => (d ? 0.3 : 1) * force(matrix));
      const to = (part, value) => state.with(4 * i + part, value);
      return [
        ...(c === 0 ? [[to(0, 1).with(4 * i + 3, 0), (t) => atHome + (t < 1 ? 1 : 0.2) * atSchool]] : []),
        ...(c === 0 && d === 0 ? [[to(3, 1), () => 0.4]] : []),
        ...(c === 1 ? [[to(0, 2), () => 0.5]] : []),
        ...(a === 0 ? [[to(1, 1), () => 0.25]] : []),
      ];
    });
  };
  const [law] = solve([1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0], movesOf, [3], 1 / 16);
  const chances = marginal(law, (state) =>
    total(
      [0, 1, 2, 3].map((i) => {
        const [c, a, r, d] = state.slice(4 * i);
        return Number(c > 0 && r === 1) + 3 * Number(c === 2 && a === 1) + 15 * Number(c === 0 && d === 1);
      }),
    ),
  );

  test.each([[{ engine: 'exact' }], [{ engine: 'binomial', step: 1 / 128 }]])(
    'follows the master equation with %o',
    async (settings) => {
      expectFrequencies((await runOne(scenario(settings))).values.outcome, chances);
    },
  );
});

describe('ageing', () => {
  test.each([
    [1, 0.1866667],
    [5, 0.199804],
    [15, 0.1999939],
  ])('through %i equal classes gives an endemic force of infection of %f a year', async (n, force) => {
    const [stay, gamma] = [(75 * 365) / n, 100];
    const { r0, theory } = await runOne({
      model: {
        compartments: ['S', 'I', 'R'],
        transitions: {
          birth: { to: 'S', in: 1, rate: 1e6 / (75 * 365) },
          infection: { from: 'S', to: 'I', by: 'I', r0: 15 },
          recovery: { from: 'I', to: 'R', rate: gamma },
          death: { from: ['S', 'I', 'R'], in: n, rate: 1 / stay },
        },
      },
      population: {
        type: 'crossed',
        size: 1e6,
        dimensions: { age: { sizes: new Array(n).fill(1), ageing: stay } },
      },
      initial: { I: 1 },
      run: { days: 1 },
    });
    expect([r0, theory.caveat]).toEqual([15, undefined]);
    expectRelative((365 * 15 * gamma * theory.equilibrium.counts.I) / 1e6, force, 2e-6);
  });

  test("once a year gives the susceptibles of Keeling and Rohani's programme 3.4", async () => {
    const classes = ['a', 'b', 'c', 'd'];
    const rows = [
      [2.089, 2.089, 2.086, 2.037],
      [2.089, 9.336, 2.086, 2.037],
      [2.086, 2.086, 2.086, 2.037],
      [2.037, 2.037, 2.037, 2.037],
    ];
    const [S, R] = [
      [0.05, 0.01, 0.01, 0.008],
      [0.0298, 0.04313333, 0.12313333, 0.72513333],
    ];
    const each = (counts) => classes.map((label, i) => ({ in: label, count: counts[i] ?? counts }));
    const result = await runOne({
      model: {
        compartments: ['S', 'E', 'I', 'R'],
        transitions: {
          birth: { to: 'S', in: 'a', rate: 1 / (75 * 365) },
          ...Object.fromEntries(
            classes.map((label, i) => [
              `infection_${label}`,
              {
                from: 'S',
                to: 'E',
                in: label,
                rate: rows[i].map((b, j) => `${b} * I["${classes[j]}"]`).join(' + '),
              },
            ]),
          ),
          onset: { from: 'E', to: 'I', rate: 1 / 8 },
          recovery: { from: 'I', to: 'R', rate: 1 / 5 },
          death: { from: ['S', 'E', 'I', 'R'], in: 'd', rate: 1 / (55 * 365) },
        },
      },
      population: {
        type: 'patches',
        sizes: Object.fromEntries(classes.map((label, i) => [label, S[i] + R[i] + 2e-4])),
        ageing: { a: 6 * 365, b: 4 * 365, c: 10 * 365 },
        ageing_every: 365,
      },
      initial: { E: each(1e-4), I: each(1e-4), R: each(R) },
      run: { days: 36500, snapshot_every: 3650 },
    });
    const expected = {
      1: [0.048653, 0.014813, 0.012999, 0.0070615],
      10: [0.045509, 0.01273, 0.012883, 0.0078249],
    };
    for (const [snapshot, shares] of Object.entries(expected))
      shares.forEach((share, i) => expectRelative(byStratum(result, 'S', Number(snapshot))[i], share, 5e-5));
  });

  test.each(['exact', 'binomial'])(
    'in steps moves each person on %s with its probability, and no further than one label',
    async (engine) => {
      const { values } = await runOne({
        model: { compartments: ['A'], transitions: {} },
        population: {
          type: 'patches',
          sizes: { a: 40, b: 0, c: 0 },
          ageing: { a: 8, b: 2 },
          ageing_every: 2,
        },
        run: { engine, days: 3, replicates: 2000 },
        metrics: { before: 'at(A["b"], 2)', b: 'final(A["b"])', c: 'final(A["c"])' },
      });
      expect(total([...values.before, ...values.c])).toBe(0);
      expectMean(values.b, 10, 7.5);
    },
  );
});

test('a crossed population of one dimension is the groups or the patches that it spells out', async () => {
  const base = {
    parameters: { r0: 2, gamma: 0.2 },
    model: 'sir',
    initial: { I: { in: 'b', count: 5 } },
    run: { days: 60 },
  };
  const sizes = { a: 300, b: 700 };
  for (const [type, mixing] of [
    [
      'groups',
      {
        contacts: [
          [3, 2],
          [1, 5],
        ],
      },
    ],
    ['patches', { travel: [['a', 'b', 60]] }],
  ]) {
    const { cases } = await run({
      ...base,
      population: { type, sizes, ...mixing },
      variants: {
        plain: {},
        crossed: { population: { type: 'crossed', size: 1000, dimensions: { own: { sizes, ...mixing } } } },
      },
    });
    expectRelative(cases[1].metrics.infections.mean, cases[0].metrics.infections.mean, 1e-8);
    expectRelative(cases[1].theory.final_size, cases[0].theory.final_size, 1e-8);
  }
});
