import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import {
  type Law,
  marginal,
  meanAndVariance,
  type Move,
  solve,
  type State,
} from '../../support/master-equation.ts';
import { expectFrequencies, expectMean, expectVariance, moments, total } from '../../support/statistics.ts';
import { copiesOf, daysOf, modelOf, onEdges, range, RING_AND_STAR, sir } from './on-edges.ts';
import {
  countIn,
  DIRECTED,
  type Edge,
  MODELS,
  movesOn,
  sideBySide,
  type SmallGraph,
  type SmallModel,
  STATE_DEPENDENT,
  UNWEIGHTED,
  WEIGHTED,
} from './small-epidemics.ts';

const GRAPHS = { weighted: WEIGHTED, unweighted: UNWEIGHTED, directed: DIRECTED };
const DAYS = 2;

/** The chain in which everyone moves independently, at the hazards that hold when a step starts. */
function chain(graph: SmallGraph, model: SmallModel, step: number): Law {
  const movesOf = movesOn(graph, model);
  let law: Law = [{ state: graph.start.map((name) => model.compartments.indexOf(name)), chance: 1 }];
  for (const day of range(DAYS)) {
    for (let time = 0; time < 1 - 1e-9; time += step) {
      const next = new Map<string, Law[number]>();
      for (const { state, chance } of law) {
        for (const outcome of outcomesOf(state, movesOf(state), day + time, Math.min(step, 1 - time))) {
          const before = next.get(outcome.state.join())?.chance ?? 0;
          next.set(outcome.state.join(), { state: outcome.state, chance: before + chance * outcome.chance });
        }
      }
      law = [...next.values()];
    }
  }
  return law;
}

function outcomesOf(start: State, moves: Move[], time: number, length: number): Law {
  let outcomes: Law = [{ state: start, chance: 1 }];
  start.forEach((compartment, node) => {
    const own = moves.filter(([to]) => to[node] !== compartment);
    const hazard = total(own.map(([, rate]) => rate(time)));
    const stays = Math.exp(-hazard * length);
    if (hazard === 0) return;
    outcomes = outcomes.flatMap(({ state, chance }) => [
      { state, chance: chance * stays },
      ...own.map(([to, rate]) => ({
        state: state.with(node, to[node]),
        chance: (chance * (1 - stays) * rate(time)) / hazard,
      })),
    ]);
  });
  return outcomes;
}

async function finalCounts(
  graph: SmallGraph,
  model: SmallModel,
  copies: number,
  step: number,
  replicates: number,
) {
  const { setting, files } = sideBySide(range(copies).map(() => graph));
  const metrics = Object.fromEntries(model.compartments.map((name) => [`final${name}`, `final(${name})`]));
  const scenario = {
    ...model.scenario,
    ...setting,
    metrics,
    run: { engine: 'binomial', step, days: DAYS, replicates },
  } as const;
  const [{ values }] = (await run(scenario, { files })).cases;
  return model.compartments.map((name) => values[`final${name}`]);
}

function expectJointLaw([susceptible, infected]: Float64Array[], law: Law): void {
  expectFrequencies(
    susceptible.map((count, i) => 10 * count + infected[i]),
    marginal(law, (state) => 10 * countIn(state, 0) + countIn(state, 1)),
  );
  const { mean, variance } = meanAndVariance(marginal(law, (state) => countIn(state, 0)));
  expectMean(susceptible, mean, variance);
}

describe('the binomial engine follows the Markov chain of its steps', () => {
  test.for([
    ['SIR', 'weighted', 1],
    ['SIR', 'unweighted', 1],
    ['SIS', 'directed', 1],
    ['SIRS', 'weighted', 0.4],
    ['a model with two sources and branches', 'directed', 1],
    ['SIR with rates that follow t', 'unweighted', 0.3],
    ['SIR with rates that jump', 'weighted', 0.5],
  ] as const)('for %s on a graph that is %s, with steps of %d', async ([name, kind, step]) => {
    const [model, graph, copies] = [MODELS[name], GRAPHS[kind], 200];
    const law = chain(graph, model, step);
    (await finalCounts(graph, model, copies, step, 500)).forEach((counts, c) => {
      const { mean, variance } = meanAndVariance(marginal(law, (state) => countIn(state, c)));
      expectMean(counts, copies * mean, copies * variance, model.compartments[c]);
      expectVariance(counts, copies * mean, copies * variance);
    });
  });

  test('for rates that follow the state', async () => {
    expectJointLaw(
      await finalCounts(WEIGHTED, STATE_DEPENDENT, 1, 0.5, 30_000),
      chain(WEIGHTED, STATE_DEPENDENT, 0.5),
    );
  });

  test('on weighted layers, one of them scaled', async () => {
    const edges = range(5).flatMap((i): Edge[] => [
      [i, (i + 1) % 5, 1.5 * 0.3],
      [i, (i + 2) % 5, 0.4],
    ]);
    const { cases } = await run({
      ...MODELS.SIR.scenario,
      population: RING_AND_STAR,
      initial: { I: 1 },
      interventions: { masks: { type: 'scale', transition: 'infection', factor: 0.3, in: 'ring' } },
      metrics: { s: 'final(S)', i: 'final(I)' },
      run: { engine: 'binomial', days: DAYS, replicates: 25_000 },
    });
    expectJointLaw([cases[0].values.s, cases[0].values.i], chain({ ...WEIGHTED, edges }, MODELS.SIR, 1));
  });
});

test('the binomial engine converges to continuous time, also with steps that do not divide a day', async () => {
  const [law] = solve([1, 0, 0, 0, 0], movesOn(WEIGHTED, MODELS.SIR), [DAYS]);
  const { mean, variance } = meanAndVariance(marginal(law, (state) => countIn(state, 2)));
  const recovered = async (step: number) => (await finalCounts(WEIGHTED, MODELS.SIR, 200, step, 300))[2];
  const errorAt = async (step: number) => Math.abs(moments(await recovered(step)).mean - 200 * mean);
  expect(await errorAt(0.3)).toBeLessThan((await errorAt(1)) / 2);
  expect(await errorAt(0.07)).toBeLessThan((await errorAt(0.3)) / 2);
  expectMean(await recovered(0.003), 200 * mean, 200 * variance);
});

describe('the order of a step', () => {
  const once = { engine: 'binomial', days: 8, replicates: 1 } as const;
  const CERTAIN = { daily_probability: 1 };

  test('a probability of 1 passes infection along one edge in each step', async () => {
    const result = await onEdges(
      'a,b,0.01 b,c,7 c,d,1',
      { model: sir(CERTAIN, CERTAIN), initial: { I: { nodes: ['a'] } }, run: once },
      { weight: true },
    );
    expect(daysOf(result, 'S')).toEqual([3, 2, 1, 0, 0, 0, 0, 0, 0]);
    expect(daysOf(result, 'I')).toEqual([1, 1, 1, 1, 0, 0, 0, 0, 0]);
  });

  test('someone infected by day 1, with after: 5, transmits in the steps that end on days 2 to 6', async () => {
    const passesIn = async (end: number) => {
      const result = await onEdges('a,b b,c', {
        model: sir({ daily_probability: `t == 0 || t == ${end - 1}` }, { after: 5 }),
        initial: { I: { nodes: ['a'] } },
        run: once,
      });
      return daysOf(result, 'S')[8] === 0;
    };
    expect(await Promise.all([1, 2, 3, 4, 5, 6, 7].map(passesIn))).toEqual([
      false,
      true,
      true,
      true,
      true,
      true,
      false,
    ]);
  });

  test('transmission comes before isolation, tracing after it, and progression last', async () => {
    const result = await onEdges('a,b b,c', {
      model: modelOf('SID', {
        infection: { from: 'S', to: 'I', by: 'I', ...CERTAIN },
        death: { from: 'I', to: 'D', after: 1 },
      }),
      initial: { I: { nodes: ['a'] } },
      interventions: {
        isolation: { type: 'isolate', who: 'I', ...CERTAIN },
        tracing: { type: 'trace', probability: 1 },
      },
      run: { ...once, days: 2 },
    });
    expect(daysOf(result, 'S')).toEqual([2, 1, 1]);
    expect(daysOf(result, 'isolation')).toEqual([0, 1, 0]);
    expect(daysOf(result, 'tracing.held')).toEqual([0, 1, 0]);
    expect(daysOf(result, 'D')).toEqual([0, 1, 2]);
  });

  test('branches after a duration read the state at the start of the step', async () => {
    const { edges } = copiesOf('a,b', 5);
    const result = await onEdges(edges, {
      model: modelOf('IRD', { outcome: { from: 'I', to: { D: 'I > 8', R: 'I <= 8' }, after: 2 } }),
      run: { ...once, days: 2 },
    });
    expect(daysOf(result, 'D')).toEqual([0, 0, 10]);
  });
});
