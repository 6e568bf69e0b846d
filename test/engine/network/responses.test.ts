import { describe, expect, test } from 'vitest';
import { run, type Scenario } from '../../../src/index.ts';
import {
  type Law,
  marginal,
  meanAndVariance,
  type Move,
  solve,
  type State,
} from '../../support/master-equation.ts';
import { SMALL } from '../../support/scenarios.ts';
import { expectFrequencies, expectMean } from '../../support/statistics.ts';
import {
  copiesOf,
  daysOf,
  type Engine,
  ENGINES,
  type Interventions,
  modelOf,
  onEdges,
  range,
  sir,
} from './on-edges.ts';

const PATH = 'a,b b,c c,d';
const [S, I, R, V] = [0, 1, 2, 3];
const [BETA, GAMMA] = [1.2, 0.3];
const SIRV = modelOf('SIRV', sir({ rate: BETA }, { rate: GAMMA }).transitions);

/** A state is four compartments, then four times each of: cut off, reported, and vaccinated in vain. */
const [HELD, REPORTED, FAILED] = [4, 8, 12];
type Outcomes = [State, number][];
type Reaction = (state: State, node: number) => Outcomes;

const within = (node: number, rings: number) =>
  range(4).filter((other) => other !== node && Math.abs(other - node) <= rings);
const then = (outcomes: Outcomes, react: (state: State) => Outcomes): Outcomes =>
  outcomes.flatMap(([state, p]) => react(state).map(([next, q]): Outcomes[0] => [next, p * q]));
const eachOf = (nodes: number[], state: State, react: Reaction) =>
  nodes.reduce<Outcomes>((outcomes, node) => then(outcomes, (each) => react(each, node)), [[state, 1]]);
const hold =
  (p: number): Reaction =>
  (state, node) => [
    [state.with(HELD + node, 1), p],
    [state, 1 - p],
  ];

/** SIR on a path of four whose second person is ill. The ill are tested at `rate`, and `react` follows a positive result. */
function lawOf(rate: number, react: Reaction, falsePositives = 0): Law {
  const movesOf = (state: State): Move[] =>
    range(4).flatMap((node) => {
      const infectors = within(node, 1).filter((other) => state[other] === I && !state[HELD + other]);
      const outcomes: Outcomes =
        state[node] === S
          ? [
              [state.with(node, I), state[HELD + node] ? 0 : BETA * infectors.length],
              ...then([[state, falsePositives]], (each) => react(each, node)),
            ]
          : state[node] === I
            ? [
                [state.with(node, R), GAMMA],
                ...then([[state.with(REPORTED + node, 1), state[REPORTED + node] ? 0 : rate]], (each) =>
                  react(each, node),
                ),
              ]
            : [];
      return outcomes.flatMap(([to, hazard]): Move[] => (hazard > 0 ? [[to, () => hazard]] : []));
    });
  return solve([S, I, S, S, ...range(12).fill(0)], movesOf, [2], 1 / 16)[0];
}

const TESTING = { type: 'test', who: 'I', rate: 1.5, sensitivity: 0.6 } as const;
const countOf =
  (first: number, value = 1) =>
  (state: State) =>
    state.slice(first, first + 4).filter((each) => each === value).length;
const COUNTS = { 'final(S)': countOf(0, S), 'final(V)': countOf(0, V) };

describe.for(ENGINES)('on the %s engine', (engine) => {
  test.for<[string, Interventions, Law, Record<string, (state: State) => number>]>([
    [
      'isolation after a test with false results',
      {
        testing: { ...TESTING, who: ['S', 'I'], specificity: 0.8 },
        x: { type: 'isolate', following: 'testing', probability: 0.7 },
      },
      lawOf(0.9, hold(0.7), 0.3),
      { 'total(x)': countOf(HELD) },
    ],
    [
      'tracing of susceptible contacts',
      { testing: TESTING, x: { type: 'trace', following: 'testing', who: 'S', probability: 0.7 } },
      lawOf(0.9, (state, node) =>
        eachOf(
          within(node, 1).filter((other) => state[other] === S),
          state,
          hold(0.7),
        ),
      ),
      { 'total(x)': countOf(HELD), 'positives(testing)': countOf(REPORTED) },
    ],
    [
      'tracing onward from contacts who test positive',
      { testing: TESTING, x: { type: 'trace', following: 'testing', probability: 0.7 } },
      lawOf(0.9, (state, node) => eachOf(within(node, 1), state, hold(0.7))),
      { 'total(x)': countOf(HELD) },
    ],
    [
      'vaccination of two rings',
      {
        testing: TESTING,
        x: {
          type: 'move',
          contacts_of: 'testing',
          rings: 2,
          from: 'S',
          to: { V: 0.7, S: 0.3 },
          probability: 0.8,
        },
      },
      lawOf(0.9, (state, node) =>
        eachOf(within(node, 2), state, (each, other) =>
          each[other] !== S || each[FAILED + other]
            ? [[each, 1]]
            : [
                [each.with(other, V), 0.56],
                [each.with(FAILED + other, 1), 0.24],
                [each, 0.2],
              ],
        ),
      ),
      { 'total(x)': (state) => countOf(0, V)(state) + countOf(FAILED)(state) },
    ],
    [
      'treatment after a test',
      { testing: TESTING, x: { type: 'move', following: 'testing', from: 'I', to: 'V', adherence: 0.7 } },
      lawOf(0.9, (state, node) => [
        [state.with(node, V), 0.7],
        [state, 0.3],
      ]),
      { 'total(x)': countOf(0, V) },
    ],
  ])('%s follows the master equation', async ([, interventions, law, costs]) => {
    const counts = { ...COUNTS, ...costs };
    const { edges, each } = copiesOf(PATH, 500);
    const { values } = await onEdges(edges, {
      model: SIRV,
      initial: { I: each('b') },
      interventions,
      metrics: Object.fromEntries(Object.keys(counts).map((text) => [text, text])),
      run: { engine, days: 2, replicates: 60, ...(engine === 'binomial' && { step: 1 / 512 }) },
    });
    for (const [name, count] of Object.entries(counts)) {
      const { mean, variance } = meanAndVariance(marginal(law, count));
      expectMean(values[name], 500 * mean, 500 * variance, name);
    }
  });

  /** Nothing spreads. The hub h falls ill on day 1, and leaf a has a further contact z. */
  const onStar = (interventions: Interventions, more: Partial<Scenario> = {}, copies = 1) => {
    const { edges, each } = copiesOf('h,a h,b h,c h,d h,e a,z', copies);
    return onEdges(edges, {
      model: modelOf('SEIV', {
        infection: { from: 'S', to: 'E', by: 'I', rate: 0 },
        onset: { from: 'E', to: 'I', after: 1 },
      }),
      initial: { E: each('h') },
      interventions,
      ...more,
      run: { engine, days: 8, replicates: copies > 1 ? 30 : 1, ...more.run },
    });
  };
  const onSymptoms = { type: 'test', following: 'onset', delay: 2 } as const;

  test('on a star, each step takes its share', async () => {
    const { values } = await onStar(
      {
        testing: { ...onSymptoms, probability: 0.9, sensitivity: 0.8 },
        isolation: { type: 'isolate', following: 'testing', adherence: 0.6, days: 3 },
        quarantine: {
          type: 'trace',
          following: 'testing',
          probability: 0.5,
          adherence: 0.7,
          delay: 1,
          days: 2,
        },
        ring: {
          type: 'move',
          contacts_of: 'testing',
          rings: 2,
          from: 'S',
          to: { V: 0.83, S: 0.17 },
          probability: 0.9,
        },
      },
      { metrics: { vaccinated: 'final(V)' } },
      400,
    );
    const expected = {
      'interventions.testing.total': 0.9,
      'interventions.testing.positives': 0.72,
      'interventions.isolation.person_days': 0.72 * 0.6 * 3,
      'interventions.quarantine.person_days': 0.72 * 5 * 0.35 * 2,
      'interventions.ring.total': 0.72 * 6 * 0.9,
      vaccinated: 0.72 * 6 * 0.9 * 0.83,
    };
    for (const [name, mean] of Object.entries(expected))
      expectMean(values[name], 400 * mean, undefined, name);
  });

  test('those who await a positive result take no further test, and no place in the queue', async () => {
    const { cases } = await run({
      model: modelOf('IR', {}),
      population: { type: 'network', size: 20, graph: { type: 'regular', degree: 2 } },
      interventions: { x: { type: 'test', who: 'I', rate: 30, delay: 3, per_day: 8 } },
      run: { engine, days: 4, replicates: 1 },
    });
    expect(daysOf(cases[0], 'x')).toEqual([0, 8, 8, 4, 0]);
    expect(daysOf(cases[0], 'x.backlog')).toEqual([0, 12, 4, 0, 0]);
  });

  test('a capacity may come from a table, for one label', async () => {
    const scenario = (ages: string[]): Scenario => ({
      model: modelOf('IR', {}),
      population: {
        type: 'network',
        size: 20,
        dimensions: { age: { sizes: { young: 1, old: 1 } } },
        graph: { type: 'regular', degree: 2 },
      },
      interventions: {
        x: { type: 'isolate', who: 'I', in: ages, rate: 30, per_day: { file: 'beds' } },
      },
      run: { engine, days: 5, replicates: 1 },
    });
    const files = { beds: 'day,age,beds\n0,old,2\n0,young,9\n2,old,3\n3,old,1' };
    const { cases } = await run(scenario(['old']), { files });
    expect(daysOf(cases[0], 'x')).toEqual([0, 2, 0, 3, 1, 0]);
    await expect(run(scenario(['young', 'old']), { files })).rejects.toThrow(/one number for everyone/);
  });

  test('waits and delays add up', async () => {
    const result = await onStar({
      testing: { ...onSymptoms, wait: 1 },
      isolation: { type: 'isolate', following: 'testing', days: 2 },
      quarantine: { type: 'trace', following: 'testing', delay: 1, days: 2 },
      release: { type: 'test', following: 'quarantine', wait: 1 },
    });
    expect(daysOf(result, 'testing')).toEqual([0, 0, 1, 0, 0, 0, 0, 0, 0]);
    expect(daysOf(result, 'testing.positives')).toEqual([0, 0, 0, 0, 1, 0, 0, 0, 0]);
    expect(daysOf(result, 'isolation.held')).toEqual([0, 0, 0, 0, 1, 1, 0, 0, 0]);
    expect(daysOf(result, 'quarantine.held')).toEqual([0, 0, 0, 0, 0, 5, 5, 0, 0]);
    expect(daysOf(result, 'release')).toEqual([0, 0, 0, 0, 0, 0, 5, 0, 0]);
  });

  test.for<[number, number[], number[]]>([
    [2, [0, 2, 2, 1, 0, 0], [0, 3, 1, 0, 0, 0]],
    [1.5, [0, 1, 2, 1, 1, 0], [0, 4, 2, 1, 0, 0]],
    [0, [0, 0, 0, 0, 0, 0], [0, 5, 5, 5, 5, 5]],
  ])('with %d places a day, the rest wait', async ([places, served, backlog]) => {
    const result = await onStar(
      { x: { type: 'trace', following: 'onset', per_day: places, end: 2 } },
      { run: { days: 5 }, metrics: { waiting: 'final(backlog(x))' } },
    );
    expect([daysOf(result, 'x'), daysOf(result, 'x.backlog')]).toEqual([served, backlog]);
    expect(result.interventions?.x.peak_backlog?.mean).toBe(backlog[1]);
    expect(result.values.waiting[0]).toBe(backlog[5]);
  });

  test('a queue is served in order, and passes over those who no longer qualify', async () => {
    const result = await onEdges('a,b c,d e,f', {
      model: modelOf('SABCVWXR', {
        first: { from: 'A', to: 'V', after: 1 },
        second: { from: 'B', to: 'W', after: 2 },
        third: { from: 'C', to: 'X', after: 3 },
        cure: { from: 'W', to: 'S', after: 2 },
      }),
      initial: { A: { nodes: ['e'] }, B: { nodes: ['c'] }, C: { nodes: ['a'] } },
      interventions: {
        x: {
          type: 'move',
          following: ['third', 'second', 'first'],
          from: ['V', 'W', 'X'],
          to: 'R',
          per_day: 't >= 5',
        },
      },
      run: { engine, days: 7, replicates: 1 },
    });
    expect(['V', 'X', 'x'].map((name) => daysOf(result, name).slice(5))).toEqual([
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 1],
    ]);
  });

  test.for([
    [1, 0],
    [3, 5],
    [undefined, 5],
  ] as const)(
    'looking back %s days from two days into an isolation finds %d contacts',
    async ([days, found]) => {
      const result = await onStar({
        isolation: { type: 'isolate', following: 'onset' },
        testing: onSymptoms,
        x: { type: 'trace', following: 'testing', look_back: days },
      });
      expect(result.interventions?.x.total.mean).toBe(found);
    },
  );

  test('on timed contacts, only those met in the window are traced', async () => {
    const { interventions } = await onEdges(
      'h,a,0 h,b,2 h,c,3 h,d,6',
      {
        model: modelOf('SEI', { onset: { from: 'E', to: 'I', after: 5 } }),
        initial: { E: { nodes: ['h'] } },
        interventions: { x: { type: 'trace', following: 'onset', look_back: 3 } },
        run: { engine, days: 6, replicates: 1 },
      },
      { timed: 'replay', time_unit: 'days', resolution: 0.5 },
    );
    expect(interventions?.x.total.mean).toBe(2);
  });

  test('someone who refuses does so every time', async () => {
    const { values } = await onStar(
      { x: { type: 'isolate', who: 'S', rate: 50, adherence: 0.3 } },
      { run: { days: 2 } },
      50,
    );
    expectMean(values['interventions.x.total'], 300 * 0.3, 300 * 0.21);
  });

  test('tests that set each other off come to an end', async () => {
    const result = await onStar({ x: { type: 'test', contacts_of: ['onset', 'x'], specificity: 0 } });
    expect(daysOf(result, 'x')).toEqual([0, 7, 0, 0, 0, 0, 0, 0, 0]);
  });

  test.for<[string, Interventions]>([
    [
      'screening',
      {
        x: { type: 'test', who: ['S', 'I'], rate: 0.3, specificity: 0.9, per_day: 9, start: 8 },
        y: { type: 'isolate', following: 'x', delay: 0.5 },
      },
    ],
    [
      'tracing',
      { x: { type: 'trace', following: 'infection', look_back: 2, days: 3, per_day: 5, start: 8 } },
    ],
    [
      'a ring',
      { x: { type: 'move', contacts_of: 'recovery', rings: 2, from: 'S', to: { R: 0.5, S: 0.5 }, start: 8 } },
    ],
  ])('history is the same until %s starts', async ([, interventions]) => {
    for (const graph of [
      SMALL.population.graph,
      { type: 'partnerships', mean_degree: 5, max_degree: 8, duration: 9 } as const,
    ])
      await expectSameUntilDay8(engine, graph, interventions);
  });
});

async function expectSameUntilDay8(engine: Engine, graph: object, interventions: Interventions) {
  const { cases } = await run({
    model: sir({ rate: 0.1 }, { after: { distribution: 'gamma', mean: 6, sd: 3 } }),
    population: { type: 'network', size: 500, graph },
    initial: { I: 10 },
    run: { engine, days: 16, replicates: 3 },
    variants: { before: {}, after: { interventions } },
  } as Scenario);
  const [before, after] = cases.map((each) => range(3).map((replicate) => daysOf(each, 'I', replicate)));
  expect(after.map((days) => days.slice(0, 9))).toEqual(before.map((days) => days.slice(0, 9)));
  expect(after).not.toEqual(before);
}

test('a laboratory with two tests a day follows the master equation', async () => {
  // A state is those reported, those waiting, and the places used today. Everyone is ill, and no test fails.
  const [people, rate, places] = [6, 0.5, 2];
  const movesOf = ([done, waiting, used]: State): Move[] =>
    done + waiting < people
      ? [
          [
            used < places ? [done + 1, waiting, used + 1] : [done, waiting + 1, used],
            () => rate * (people - done - waiting),
          ],
        ]
      : [];
  const nextDay = (law: Law): Law =>
    law.flatMap(({ state: [done, waiting], chance }) => {
      const served = Math.min(waiting, places);
      return solve([done + served, waiting - served, served], movesOf, [1])[0].map((each) => ({
        ...each,
        chance: each.chance * chance,
      }));
    });
  const { cases } = await run({
    model: modelOf('IR', {}),
    population: { type: 'network', size: people, graph: { type: 'regular', degree: 2 } },
    interventions: { x: { type: 'test', who: 'I', rate, per_day: places } },
    metrics: { both: '10 * total(x) + final(backlog(x))' },
    run: { days: 2, replicates: 4000 },
  });
  const law = nextDay(nextDay([{ state: [0, 0, 0], chance: 1 }]));
  expectFrequencies(
    cases[0].values.both,
    marginal(law, ([done, waiting]) => 10 * done + waiting),
  );
});

test.for<[object, RegExp]>([
  [{ type: 'isolate', following: 'tasting' }, /unknown test, isolation or transition "tasting"/],
  [{ type: 'isolate', following: 'testing', rate: 1 }, /has both rate and following/],
  [{ type: 'isolate', rate: 1 }, /"who" is missing/],
  [{ type: 'test', who: 'R', rate: 1 }, /no result can be positive/],
  [{ type: 'test', following: 'infection', rings: 2 }, /serves no contacts/],
  [{ type: 'test', who: 'I', rate: 1, sensitivity: 80 }, /sensitivity of x is 80/],
  [{ type: 'move', from: 'S', to: 'R', count: 1, delay: 2 }, /for a move that follows/],
  [{ type: 'move', from: 'S', to: 'R', contacts_of: 'testing', count: 2 }, /serves people as they come/],
  [{ type: 'move', from: 'S', to: 'R', contacts_of: 'x' }, /cannot be followed/],
  [{ type: 'trace', following: 'testing', rings: 0 }, /whole number from 1/],
  [{ type: 'isolate', contacts_of: 'testing' }, /use the type trace/],
  [{ type: 'isolate', who: 'I', rate: 1, when: 'positives(testing["a"]) > 1' }, /takes no label/],
  [{ type: 'isolate', who: 'I', rate: 1, when: 'backlog(x["a"]) > 1' }, /takes no label/],
  [{ type: 'test', who: 'S', rate: 1e9, specificity: 1 }, /most of them x,/],
])('%j is refused', async ([x, message]) => {
  await expect(run({ ...SMALL, interventions: { testing: TESTING, x } } as Scenario)).rejects.toThrow(
    message,
  );
});

test.for([TESTING, { type: 'move', from: 'S', to: 'R', contacts_of: 'infection' }])(
  'a counted population refuses %j',
  async (x) => {
    const scenario = { ...SMALL, population: { type: 'mixed', size: 100 }, interventions: { x } };
    await expect(run(scenario as Scenario)).rejects.toThrow(/needs a network/);
  },
);
