/** Every engine, population, timing and intervention together, and the table of them in docs/what-runs-where.md. */
import { describe, expect, test } from 'vitest';
import { type CaseResult, InputError, run } from '../../src/index.ts';
import { readPage, tablesUnder } from './markdown.ts';

const ENGINES = ['ode', 'euler', 'exact', 'binomial'];
const PEOPLE = 120;
const FIRST_CASES = 30;
const DAYS = 40;
const REPLICATES = 16;
const STEP = 0.25;
const ILLNESS_DAYS = 4;
const R0 = 2;

/** A ring on which everyone has 8 neighbours. Each pair meets for one half of the day. */
const CONTACTS = Array.from({ length: 4 * PEOPLE }, (_, edge) => {
  const [person, reach] = [edge >> 2, [1, 7, 18, 41][edge % 4]];
  return `${edge % 2 ? 0 : 12},p${person},p${(person + reach) % PEOPLE}`;
});
const FILES = { 'contacts.csv': ['time,source,target', ...CONTACTS].join('\n') };

/** A counted population's R0 is `contacts` × hazard × days of illness. A network has `onward` contacts. */
const POPULATIONS: Record<string, { spec: object; contacts?: number; onward?: number; together?: number }> = {
  mixed: { spec: { type: 'mixed', size: PEOPLE, contacts: 2 }, contacts: 2 },
  groups: {
    spec: { type: 'groups', sizes: { a: 40, b: 80 }, contacts: { a: { a: 1, b: 2 }, b: { a: 1, b: 2 } } },
    contacts: 3,
  },
  patches: { spec: { type: 'patches', sizes: { a: 40, b: 80 }, travel: [['a', 'b', 20]] }, contacts: 1 },
  crossed: {
    spec: {
      type: 'crossed',
      size: PEOPLE,
      dimensions: {
        age: {
          sizes: { a: 1, b: 2 },
          contacts: [
            [1, 2],
            [1, 2],
          ],
          ageing: 1e9,
        },
        town: { sizes: { c: 1, d: 1 }, travel: [['c', 'd', 20]] },
      },
    },
    contacts: 3,
  },
  grid: { spec: { type: 'grid', rows: 2, columns: 2, size: PEOPLE }, contacts: 1 },
  network: { spec: { type: 'network', size: PEOPLE, graph: { type: 'regular', degree: 8 } }, onward: 7 },
  replay: {
    spec: { type: 'network', graph: { file: 'contacts.csv', timed: 'replay', time_unit: 'hours' } },
    onward: 7,
    together: 0.5,
  },
};

const INTERVENTIONS: Record<string, object> = {
  none: {},
  scale: { measure: { type: 'scale', transition: 'infection', factor: 0.2, duration: 30 } },
  move: { measure: { type: 'move', from: 'S', to: 'V', count: 50 } },
  isolate: { measure: { type: 'isolate', who: 'I', rate: 0.75 } },
  test: {
    testing: { type: 'test', who: 'I', rate: 0.75 },
    measure: { type: 'isolate', following: 'testing' },
  },
  trace: {
    measure: { type: 'trace', probability: 1 },
    isolation: { type: 'isolate', who: 'I', rate: 0.75 },
  },
};

const TIMINGS = ['rate', 'daily_probability', 'after', 'r0'];

interface Combination {
  engine: string;
  population: string;
  timing: string;
  intervention: string;
}

/** The hazard of infection that gives R0 in continuous time, with an exponential illness. */
function hazardIn(population: string): number {
  const { contacts, onward = NaN, together = 1 } = POPULATIONS[population];
  return R0 / ILLNESS_DAYS / (contacts ?? (onward - R0) * together);
}

/** SIR with the timing on each transition that can have it. `more` adds transitions, or replaces them. */
function scenarioOf({ engine, population, timing, intervention }: Combination, more: object = {}): string {
  const [beta, gamma] = [hazardIn(population), 1 / ILLNESS_DAYS];
  const [infection, recovery] = {
    rate: [{ rate: beta }, { rate: gamma }],
    daily_probability: [beta, gamma].map((hazard) => ({ daily_probability: 1 - Math.exp(-hazard) })),
    after: [{ rate: beta }, { after: ILLNESS_DAYS }],
    r0: [{ r0: R0 }, { rate: gamma }],
  }[timing]!;
  return JSON.stringify({
    model: {
      compartments: ['S', 'I', 'R', 'V', 'Q'],
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', ...infection },
        recovery: { from: 'I', to: 'R', ...recovery },
        ...more,
      },
    },
    population: POPULATIONS[population].spec,
    initial: { I: FIRST_CASES },
    interventions: INTERVENTIONS[intervention],
    run: {
      engine,
      days: DAYS,
      ...(isRandom(engine) && { replicates: REPLICATES }),
      ...(hasSteps(engine) && { step: STEP }),
    },
    metrics: {
      infections: 'total(infection)',
      recoveries: 'total(recovery)',
      ...Object.fromEntries(['S', 'I', 'R', 'V', 'Q'].map((name) => [`last_${name}`, `final(${name})`])),
    },
  });
}

const isRandom = (engine: string): boolean => engine === 'exact' || engine === 'binomial';
const hasSteps = (engine: string): boolean => engine === 'euler' || engine === 'binomial';
const meanOf = (result: CaseResult, metric: string): number => result.metrics[metric].mean!;

const outcomes = new Map<string, Promise<CaseResult | InputError>>();

function outcomeOf(scenario: string): Promise<CaseResult | InputError> {
  if (!outcomes.has(scenario)) {
    const refused = (error: unknown): InputError => {
      if (error instanceof InputError) return error;
      throw error;
    };
    outcomes.set(
      scenario,
      run(scenario, { files: FILES }).then(({ cases }) => cases[0], refused),
    );
  }
  return outcomes.get(scenario)!;
}

async function resultOf(combination: Combination, more?: object): Promise<CaseResult> {
  const outcome = await outcomeOf(scenarioOf(combination, more));
  if (outcome instanceof InputError) throw outcome;
  return outcome;
}

function expectPeopleConserved({ daily, values }: CaseResult): void {
  const totals = daily.S.mean.map((_, day) =>
    ['S', 'I', 'R', 'V', 'Q'].reduce((total, name) => total + daily[name].mean[day], 0),
  );
  expect(Math.max(...totals.map((total) => Math.abs(total - PEOPLE)))).toBeLessThan(1e-4);
  // In each replicate, the events counted must account for who ends up where.
  const gaps = values.infections.map(
    (infections, i) =>
      Math.abs(PEOPLE - FIRST_CASES - infections - values.last_V[i] - values.last_S[i]) +
      Math.abs(FIRST_CASES + infections - values.last_I[i] - values.last_R[i] - values.last_Q[i]) +
      Math.abs(values.recoveries[i] - values.last_R[i]),
  );
  expect(Math.max(...gaps)).toBeLessThan(1e-6);
}

/** The days spent ill, over the illnesses that ended. */
function expectMeanIllness({ engine, timing }: Combination, result: CaseResult): void {
  const ill = result.daily.I.mean;
  const cases = meanOf(result, 'recoveries');
  const days = (ill.reduce((a, b) => a + b) - (ill[0] + ill[DAYS]) / 2) / cases;
  // With steps, a stay is a whole number of them.
  const expected =
    engine === 'binomial' && timing !== 'after' ? STEP / -Math.expm1(-STEP / ILLNESS_DAYS) : ILLNESS_DAYS;
  // The area under daily counts misplaces a first case's recovery by at most half a day if all come at once.
  const counting = timing === 'after' ? (0.5 * FIRST_CASES) / cases + 0.03 : 0.1;
  const sd = timing === 'after' ? 1 : ILLNESS_DAYS;
  const chance = isRandom(engine) ? (4 * sd) / Math.sqrt(cases * REPLICATES) : 0;
  expect(Math.abs(days - expected)).toBeLessThan(counting + chance);
}

/** Without interventions, the size of the outbreak is that of the final-size equation, or of percolation. */
function expectFinalSize({ engine, population, timing }: Combination, result: CaseResult): void {
  const { contacts, onward = NaN, together = 1 } = POPULATIONS[population];
  const susceptible = 1 - FIRST_CASES / PEOPLE;
  const chance =
    timing === 'after' ? -Math.expm1(-hazardIn(population) * together * ILLNESS_DAYS) : R0 / onward;
  let spared = 0;
  for (let i = 0, passes = 1; i < 200; i++) {
    passes = 1 - susceptible * (1 - chance * passes) ** onward;
    spared = contacts ? Math.exp(-R0 * (1 - susceptible * spared)) : (1 - chance * passes) ** (onward + 1);
  }
  const { mean, sd } = result.metrics.infections;
  const expected = (PEOPLE - FIRST_CASES) * (1 - spared);
  // Both formulas are for large populations in continuous time.
  const error = engine === 'ode' ? 0.001 : 0.03;
  expect(Math.abs(mean! - expected)).toBeLessThan(error * expected + (4 * (sd ?? 0)) / Math.sqrt(REPLICATES));
  if (timing === 'r0') expect(result.r0).toBeCloseTo(R0, 4);
}

function expectFewerInfections(result: CaseResult, without: CaseResult): void {
  const [a, b] = [result, without].map(({ metrics }) => metrics.infections);
  const error = Math.hypot(a.sd ?? 0, b.sd ?? 0) / Math.sqrt(REPLICATES);
  expect(b.mean! - a.mean!).toBeGreaterThan(1 + 4 * error);
}

async function expectToWork(combination: Combination): Promise<void> {
  const { intervention } = combination;
  const result = await resultOf(combination);
  expectPeopleConserved(result);
  expectMeanIllness(combination, result);
  if (intervention === 'none') return expectFinalSize(combination, result);
  const without = await resultOf({
    ...combination,
    intervention: intervention === 'trace' ? 'isolate' : 'none',
  });
  expectFewerInfections(result, without);
  const { total, person_days } = result.interventions!.measure;
  if (intervention === 'scale') {
    expect([total.mean, person_days!.mean]).toEqual([expect.closeTo(30, 6), expect.closeTo(30 * PEOPLE, 3)]);
  } else if (intervention === 'move') {
    expect([total.mean, meanOf(result, 'last_V')]).toEqual([expect.closeTo(50, 6), expect.closeTo(50, 6)]);
  } else {
    // Nobody is let go, so all who were ever taken are held at the end, and most were taken in the first days.
    expect(total.mean).toBeGreaterThan(FIRST_CASES / 2);
    expect(result.daily['measure.held'].mean[DAYS]).toBeCloseTo(total.mean!, 4);
    expect(person_days!.mean! / total.mean!).toSatisfy((days: number) => days > DAYS - 5 && days < DAYS);
  }
}

/** Does what the refusal says, and expects that to work. */
async function follow({ problem }: InputError, combination: Combination): Promise<void> {
  const engines = ENGINES.filter((engine) => new RegExp(`\\b${engine}\\b`).test(problem.fix));
  for (const engine of engines) await expectToWork({ ...combination, engine });
  if (engines.length > 0) return;
  expect(problem.fix).toMatch(/add a compartment for the isolated, and a transition/);
  const timing = problem.fix.includes('give the contagion a rate') ? 'rate' : combination.timing;
  const plain = { ...combination, timing, intervention: 'none' };
  const result = await resultOf(plain, { isolation: { from: 'I', to: 'Q', rate: 0.75 } });
  expectPeopleConserved(result);
  expectFewerInfections(result, await resultOf(plain));
}

const [GRID, EXCEPTIONS] = tablesUnder(
  'Engines, timings and interventions',
  readPage('docs/what-runs-where.md'),
);
const namesIn = (cell: string): string[] =>
  [...cell.matchAll(/`(?:timed: )?(\w+)`/g)].map(([, name]) => name);

/** Whether the docs say that a combination runs. One row must cover its population and engine. */
function documented({ engine, population, timing, intervention }: Combination): boolean {
  const rows = GRID.map((row) => row.map(namesIn)).filter(
    ([populations, engines]) => populations.includes(population) && engines.includes(engine),
  );
  expect(rows).toHaveLength(1);
  const [[, , timings, interventions]] = rows;
  return timings.includes(timing) && (intervention === 'none' || interventions.includes(intervention));
}

describe.for(Object.keys(POPULATIONS))('%s', (population) => {
  const combinations = ENGINES.flatMap((engine) =>
    TIMINGS.flatMap((timing) =>
      Object.keys(INTERVENTIONS).map((intervention) => ({ engine, population, timing, intervention })),
    ),
  );
  test.for(combinations)('on $engine, with $timing and $intervention', async (combination) => {
    const outcome = await outcomeOf(scenarioOf(combination));
    await (outcome instanceof InputError ? follow(outcome, combination) : expectToWork(combination));
    expect(documented(combination)).toBe(!(outcome instanceof InputError));
  });
});

const INFECTION = 'model.transitions.infection';
const RECOVERY = 'model.transitions.recovery';
const CONTAGION = { from: 'S', to: 'I', by: 'I' };
const COUNTED = ['mixed', 'groups', 'patches', 'grid'];
const NETWORKS = ['network', 'replay'];
type Changes = Record<string, unknown>;

/** By the row of the docs' second table: where it applies, what is refused, the advice, and the advice taken. */
const REFUSALS: Record<string, [populations: string[], refused: Changes, advice: RegExp, taken: Changes]> = {
  '`after` on a contagion': [
    [...COUNTED, ...NETWORKS],
    { [INFECTION]: { ...CONTAGION, after: 3 } },
    /Give a rate/,
    { [INFECTION]: { ...CONTAGION, rate: 0.3 } },
  ],
  '`r0` on a transition without `by`': [
    [...COUNTED, ...NETWORKS],
    { [RECOVERY]: { from: 'I', to: 'R', r0: 2 } },
    /give a rate/,
    { [RECOVERY]: { from: 'I', to: 'R', rate: 0.3 } },
  ],
  'A `daily_probability` of 1, on `ode` or `exact`': [
    [...COUNTED, ...NETWORKS],
    { [RECOVERY]: { from: 'I', to: 'R', daily_probability: 1 } },
    /use the binomial engine/,
    { 'run.engine': 'binomial' },
  ],
  'Two durations for the same people, in a counted population': [
    COUNTED,
    {
      [RECOVERY]: { from: 'I', to: 'R', after: 4 },
      'model.transitions.other': { from: 'I', to: 'Q', after: 2 },
    },
    /one duration with several targets/,
    { [RECOVERY]: { from: 'I', to: { R: 0.9, Q: 0.1 }, after: 4 }, 'model.transitions.other': null },
  ],
  'A `move` by `degree`, `acquaintance` or `nodes`, in a counted population': [
    COUNTED,
    { interventions: { jab: { type: 'move', from: 'S', to: 'V', count: 5, order: 'degree' } } },
    /Use random/,
    { interventions: { jab: { type: 'move', from: 'S', to: 'V', count: 5, order: 'random' } } },
  ],
  'A `scale` of a transition with `after`, on a network': [
    NETWORKS,
    {
      [RECOVERY]: { from: 'I', to: 'R', after: 4 },
      interventions: { drug: { type: 'scale', transition: 'recovery', factor: 2 } },
    },
    /Give the transition a rate/,
    { [RECOVERY]: { from: 'I', to: 'R', rate: 0.25 } },
  ],
  'A transition without `from` or without `to`, on a network': [
    NETWORKS,
    { 'model.transitions.death': { from: 'I', rate: 0.1 } },
    /Add "to", with a compartment listed in model.dead/,
    { 'model.transitions.death': { from: 'I', to: 'Q', rate: 0.1 }, 'model.dead': ['Q'] },
  ],
  '`trace` with neither `following` nor an `isolate`': [
    NETWORKS,
    { interventions: { measure: { type: 'trace', probability: 1 } } },
    /Add an intervention of type isolate/,
    { interventions: INTERVENTIONS.trace },
  ],
};

test('the docs list the refusals within the combinations that run', () => {
  expect(EXCEPTIONS.map(([what]) => what)).toEqual(Object.keys(REFUSALS));
});

test.for(Object.keys(REFUSALS))('%s is refused, with advice that works', async (what) => {
  const [populations, refused, advice, taken] = REFUSALS[what];
  for (const [i, population] of populations.entries()) {
    const engine = COUNTED.includes(population) && i % 2 ? 'ode' : 'exact';
    const scenario = scenarioOf({ engine, population, timing: 'rate', intervention: 'none' });
    const runWith = (set: Changes) => run(scenario, { files: FILES, set, replicates: 1 });
    await expect(runWith(refused)).rejects.toThrow(advice);
    const changes = Object.entries({ ...refused, ...taken }).filter(([, value]) => value !== null);
    const { cases } = await runWith(Object.fromEntries(changes));
    expect(meanOf(cases[0], 'infections')).toBeGreaterThan(0);
  }
});
