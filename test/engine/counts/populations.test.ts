/** Every engine in every population, against the formulas of the manual as solved with SciPy and NumPy. */
import { describe, expect, test } from 'vitest';
import { check, type Scenario } from '../../../src/index.ts';
import { expectMean } from '../../support/statistics.ts';
import { asciiGrid, expectRelative, means, runOne } from './support.ts';

const COMPARTMENTS = ['S', 'E', 'I', 'R', 'D'];
const CONTAGION = { from: 'S', to: 'E', by: { E: 0.4, I: 1 } };
const ILLNESS = {
  onset: { from: 'E', to: 'I', rate: 0.5 },
  end: { from: 'I', to: { R: 0.9, D: 0.1 }, after: 4, stages: 2 },
};
const TURNOVER = {
  waning: { from: 'R', to: 'S', rate: 0.02 },
  leaving: { from: 'R', rate: 0.01 },
  birth: { to: 'S', rate: 300 },
};
const files = {
  map: asciiGrid([
    [30000, 10000, -9999],
    [20000, 0, 25000],
    [0, 0, 15000],
  ]),
};

const POPULATIONS: Record<keyof typeof REFERENCE, Pick<Scenario, 'population' | 'initial'>> = {
  mixed: { population: { type: 'mixed', size: 1e5, contacts: 1.5 }, initial: { I: 2000 } },
  groups: {
    population: {
      type: 'groups',
      sizes: { a: 2e4, b: 5e4, c: 3e4 },
      contacts: [
        [3, 1, 0.5],
        [0.4, 2, 0],
        [0.2, 0.6, 1],
      ],
    },
    initial: { I: { in: 'a', count: 2000 } },
  },
  patches: {
    population: {
      type: 'patches',
      sizes: { a: 5e4, b: 3e4, c: 2e4 },
      travel: [
        ['a', 'b', 9000],
        ['b', 'a', 1500],
        { origin: 'b', destination: 'c', people: 12000 },
        ['c', 'c', 5000],
      ],
      time_away: 0.4,
    },
    initial: { I: { in: 'a', count: 2000 } },
  },
  grid: {
    population: {
      type: 'grid',
      density: { file: 'map' },
      spread: { type: 'neighbours', home: 0.8, away: 0.8 },
      travel: [[[0, 0], { x: 12.5, y: 20.5 }, 6000]],
    },
    initial: { I: { at: [[0, 0]], count: 2000 } },
  },
};

/** The compartments on day 10, by DOP853 and by Euler steps of a quarter day. */
const REFERENCE = {
  mixed: {
    r0: 2.88,
    finalSize: 0.931653258,
    ode: [59751.7941606, 13214.8575555, 17275.4901554, 11079.1839288, 1342.93387731],
    euler: [61656.5355153, 12958.5420667, 16600.8655275, 10246.4882227, 1238.26618552],
  },
  groups: {
    r0: 6.472093683,
    finalSize: 0.984543797,
    ode: [9752.99799496, 14282.1117702, 37548.8546244, 36038.2424058, 4347.63516829],
    euler: [9613.10954875, 14975.8885022, 39220.3163054, 34209.7088508, 4096.05326912],
  },
  patches: {
    r0: 1.92,
    finalSize: 0.773543947,
    ode: [87610.5203428, 3730.08264069, 5464.03367202, 5326.81668773, 661.038054842],
    euler: [87922.1146072, 3678.31012292, 5377.87648342, 5184.33900119, 641.36819641],
  },
  grid: {
    r0: 3.072,
    finalSize: 0.942650939,
    ode: [61681.2164929, 12271.9646787, 16442.5740545, 10941.0512347, 1327.55265437],
    euler: [63569.3019969, 11963.4746436, 15789.3878475, 10150.1146396, 1227.77310472],
  },
};

describe.each(['mixed', 'groups', 'patches', 'grid'] as const)('in a %s population', (kind) => {
  const { r0, finalSize, ode, euler } = REFERENCE[kind];
  const scenario = (
    run: Partial<Scenario['run']>,
    strength: object = { rate: 0.4 },
    turnover: object = TURNOVER,
  ): Scenario => ({
    model: {
      compartments: COMPARTMENTS,
      dead: ['D'],
      transitions: { infection: { ...CONTAGION, ...strength }, ...ILLNESS, ...turnover },
    },
    ...POPULATIONS[kind],
    run: { days: 10, ...run },
    metrics: Object.fromEntries(COMPARTMENTS.map((name) => [name, `final(${name})`])),
  });

  test('ode solves the equations', async () => {
    const ours = await means(scenario({ tolerance: 1e-10 }), { files });
    COMPARTMENTS.forEach((name, c) => expectRelative(ours[name], ode[c], 1e-8));
  });

  test('euler takes the same steps', async () => {
    const ours = await means(scenario({ engine: 'euler', step: 0.25 }), { files });
    COMPARTMENTS.forEach((name, c) => expectRelative(ours[name], euler[c], 1e-10));
  });

  test('the error of euler falls in proportion to the step', async () => {
    const errorAt = async (step: number) =>
      (await means(scenario({ engine: 'euler', step }), { files })).R - ode[3];
    expectRelative((await errorAt(0.02)) / (await errorAt(0.002)), 10, 0.02);
  });

  test.each([
    { engine: 'exact', replicates: 8 },
    { engine: 'binomial', step: 0.005, replicates: 8 },
  ] as const)('$engine follows the equations on average', async (run) => {
    const { values } = await runOne(scenario(run), { files });
    // This allows 3.5%. A contagion that is 5% off moves some compartment by over 10%.
    COMPARTMENTS.forEach((name, c) => expectMean(values[name], ode[c], (0.025 * ode[c]) ** 2, name));
  });

  test('R0 and the final size are those of the next-generation matrix', async () => {
    const [ours] = (await check(scenario({}, undefined, {}), { files })).cases;
    expectRelative(ours.r0, r0, 1e-8);
    expectRelative(ours.theory?.final_size, finalSize, 1e-8);
    expectRelative(ours.theory?.herd_immunity, 1 - 1 / r0, 1e-8);
  });

  test('"r0" stands for the rate that gives it', async () => {
    const { r0: ours, metrics } = await runOne(scenario({ tolerance: 1e-10 }, { r0 }), { files });
    expect(ours).toBe(r0);
    expectRelative(metrics.S.mean, ode[0], 1e-7);
  });
});
