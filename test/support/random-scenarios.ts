/** Random counted models, populations, interventions and metrics, with every feature that a kernel has code for. */
import fc from 'fast-check';

/** The share of its random scenarios that a test tries. */
export const SCENARIOS_TRIED = process.env.EPILOOM_THOROUGH ? 1 : 0.2;

const NAMES = ['A', 'B', 'C', 'D'];
const living = fc.constantFrom('A', 'B', 'C');
const size = fc.constantFrom(3, 30, 400);

const PARAMETERS = {
  daily: { distribution: 'beta', a: 2, b: 5, every: 'day' },
  drawn: { distribution: 'uniform', min: 0.1, max: 0.9 },
  stepped: { steps: { 0: 0.2, 1.5: 'drawn', 4: 0.05 } },
};
const BY_LABEL = { per_group: { 1: 'drawn', 2: '0.3 + 0.2 * cos(t)' }, default: 'stepped' };

const RATES = [
  ...[0, 0.05, 0.7, 2, 'daily', 'drawn', 'stepped', 'own', 'own * exp(-drawn)'],
  ...['1 + sin(3 * t)', 't < 1.5 ? 0 : drawn', 'mod(t, 2) > 1.2 ? 0.8 : 0.1', 'exp(-(t - 3)^2)'],
  ...['B / (1 + N)', 'own * sqrt(1 + C) / (5 + t)', 'min(1, (A / (N + 1))^1.5 + log1p(drawn))'],
];

const transition = fc
  .tuple(
    living,
    fc.shuffledSubarray(NAMES, { minLength: 3 }),
    fc.constantFrom<unknown>('B', ['A', 'C'], { B: 'drawn', C: '0.5 + 0.1 * t' }),
    fc.constantFrom(...RATES),
    fc.constantFrom<string | number>(0.3, 'own', '0.5 + 0.4 * sin(t)', 'A / (1 + N)'),
    fc.nat(6),
  )
  .map(([from, others, by, rate, share, kind]) => {
    const [to, second] = others.filter((name) => name !== from);
    const split = { [to]: share, [second]: `1 - (${share})` };
    return [
      { from, to, rate },
      { from, to, by, rate },
      { from, to, by, rate },
      { from, to: split, by, rate },
      { from, to: split, daily_probability: 'daily' },
      { from, rate },
      { to: split, rate },
    ][kind];
  });

const labelled = fc.oneof(
  fc.tuple(fc.constantFrom(2, 3, 19), size).map(([count, people]) => ({
    type: 'groups',
    sizes: Array.from({ length: count }, (_, i) => people + i),
    contacts: Array.from({ length: count }, (_, i) =>
      Array.from({ length: count }, (_, j) => ((i + 2 * j) % 5) / count),
    ),
  })),
  fc.tuple(fc.constantFrom(3, 8, 51), size, fc.constantFrom(0.3, 1)).map(([count, people, time_away]) => ({
    type: 'patches',
    sizes: Array.from({ length: count }, (_, i) => people + (i % 4)),
    travel: Array.from({ length: count }, (_, i) => [i + 1, ((i + 1) % count) + 1, 1 + (i % 2)]),
    time_away,
  })),
  fc.tuple(size, fc.constantFrom(undefined, 2.5)).map(([people, every]) => ({
    type: 'crossed',
    size: 9 * people,
    dimensions: {
      age: {
        sizes: [2, 1, 3],
        contacts: {
          home: [
            [1, 0, 1],
            [0, 1, 1],
            [1, 1, 0],
          ],
          out: [
            [0, 2, 0],
            [1, 0, 0],
            [0, 0, 1],
          ],
        },
        ageing: 3,
        ageing_every: every,
      },
      town: {
        sizes: { x: 1, y: 2, z: 2 },
        travel: [
          ['x', 'y', 2],
          ['z', 'x', 1],
        ],
      },
      dose: { labels: ['none', 'one', 'two'] },
    },
  })),
);
const unlabelled = fc.oneof(
  {
    weight: 2,
    arbitrary: fc.record({ type: fc.constant('mixed'), size, contacts: fc.constantFrom(1, 2.5) }),
  },
  fc.record({
    type: fc.constant('grid'),
    rows: fc.integer({ min: 1, max: 3 }),
    columns: fc.integer({ min: 1, max: 4 }),
    size: fc.constant(300),
    spread: fc.constantFrom(
      { type: 'neighbours' },
      { type: 'neighbours', threshold: 12 },
      { type: 'gaussian', sd: 1, count: 3, away: 2 },
    ),
  }),
);

const INTERVENTIONS = [
  ['jab', { type: 'move', from: 'A', to: 'C', per_day: 2.5, start: '4 * drawn' }],
  ['cull', { type: 'move', from: 'B', to: 'D', count: '50%', when: 'C >= 0.15 * N + 0.5' }],
  ['boost', { type: 'scale', transition: 'x0', factor: 3, when: 'B >= 1.5 && t > 0.7', duration: 1.5 }],
  [
    'ease',
    { type: 'scale', transition: 'x0', factor: '1 / (1 + t)', start: 1.25, until: 'total(x0) > 20.5' },
  ],
];
const LOCAL_INTERVENTIONS = [
  ['shut', { type: 'scale', transition: 'x0', factor: 'own', start: 2, end: 5, in: 2 }],
  ['ring', { type: 'move', from: 'C', to: 'A', per_day: 3, start: 3, order: [2], in: [1, 2] }],
];
const CROSSED_INTERVENTIONS = {
  dose: {
    type: 'move',
    from: ['A', 'C'],
    to: { C: 0.6, A: 0.4 },
    in: 'none',
    becomes: 'one',
    per_day: 'own',
  },
  close: { type: 'scale', transition: 'caught', factor: 'own', in: ['out', 'y'], start: 2 },
};
const CROSSED_TRANSITIONS = {
  caught: { from: ['A', 'C'], to: 'B', by: { B: 'stepped', W: 0.5 }, in: ['none', 'one'], rate: 0.3 },
  boosted: { from: ['A', 'B'], in: 'one', becomes: 'two', rate: '0.2 + W / (1 + W)' },
};

export function randomScenarios(engine: string) {
  const step =
    engine === 'euler' || engine === 'binomial' ? fc.constantFrom(1, 0.25, 0.4) : fc.constant(undefined);
  const place = fc.oneof(
    fc.record({
      population: labelled,
      acts: fc.subarray([...INTERVENTIONS, ...LOCAL_INTERVENTIONS]),
      own: fc.constant<unknown>(BY_LABEL),
    }),
    fc.record({ population: unlabelled, acts: fc.subarray(INTERVENTIONS), own: fc.constant<unknown>(0.4) }),
  );
  return fc
    .tuple(fc.array(transition, { minLength: 1, maxLength: 5 }), fc.option(living), place, step)
    .map(([list, timed, { population, acts, own }, step]) => ({
      parameters: { ...PARAMETERS, own },
      model: {
        compartments: NAMES,
        dead: ['D'],
        transitions: {
          ...Object.fromEntries(list.map((each, i) => [`x${i}`, each])),
          ...(timed && { end: { from: timed, to: 'D', after: '2 + drawn', stages: 3 } }),
          ...(population.type === 'crossed' && CROSSED_TRANSITIONS),
        },
        ...(population.type === 'crossed' && {
          quantities: { W: { initial: 'drawn', change: 'B - W / 4' } },
        }),
      },
      population,
      initial: { B: '40 * drawn%', C: '10%' },
      interventions: {
        ...Object.fromEntries(acts),
        ...(population.type === 'crossed' && CROSSED_INTERVENTIONS),
      },
      run: {
        engine,
        days: 7,
        replicates: 2,
        ...(step && { step }),
        ...(engine === 'ode' && { tolerance: 1e-7 }),
      },
      metrics: {
        moved: 'total(x0)',
        highest: 'peak(B + C)',
        crossing: 'first_day(C > B + 0.5)',
        between: 'at(A, 2.6)',
        last: own === BY_LABEL ? 'final(B["2"])' : 'final(N)',
      },
    }));
}
