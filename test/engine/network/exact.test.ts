import { afterEach, describe, expect, test, vi } from 'vitest';
import { ExactNetwork } from '../../../src/engine/network/exact.ts';
import { run } from '../../../src/index.ts';
import {
  type Law,
  marginal,
  meanAndVariance,
  type Move,
  solve,
  type State,
} from '../../support/master-equation.ts';
import { expectFrequencies, expectMean, expectVariance, total } from '../../support/statistics.ts';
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

const TIMES = [0.75, 3];
const GRAPHS = { weighted: WEIGHTED, unweighted: UNWEIGHTED, directed: DIRECTED };

afterEach(() => vi.restoreAllMocks());

/** Each replicate's count in a compartment at one of the TIMES. */
async function simulate(parts: SmallGraph[], model: SmallModel, replicates: number) {
  const { setting, files } = sideBySide(parts);
  const metrics = Object.fromEntries(
    model.compartments.flatMap((name) => TIMES.map((time, i) => [`${name}${i}`, `at(${name}, ${time})`])),
  );
  const scenario = { ...model.scenario, ...setting, metrics, run: { days: 3, replicates } };
  const [{ values }] = (await run(scenario, { files })).cases;
  return (compartment: number, moment: number) => values[`${model.compartments[compartment]}${moment}`];
}

function lawsOf(graph: SmallGraph, model: SmallModel, step?: number): Law[] {
  const start = graph.start.map((name) => model.compartments.indexOf(name));
  return solve(start, movesOn(graph, model), TIMES, step);
}

/** Totals over independent parts have the sum of their means, and the sum of their variances. */
function expectTotals(
  counts: Awaited<ReturnType<typeof simulate>>,
  { compartments }: SmallModel,
  parts: [copies: number, laws: Law[]][],
): void {
  TIMES.forEach((time, moment) =>
    compartments.forEach((name, c) => {
      const [mean, variance] = (['mean', 'variance'] as const).map((key) =>
        total(
          parts.map(
            ([copies, laws]) =>
              copies * meanAndVariance(marginal(laws[moment], (state) => countIn(state, c)))[key],
          ),
        ),
      );
      expectMean(counts(c, moment), mean, variance, `${name} on day ${time}`);
      expectVariance(counts(c, moment), mean, variance, `of ${name} on day ${time}`);
    }),
  );
}

function copies(count: number, graph: SmallGraph): SmallGraph[] {
  return new Array<SmallGraph>(count).fill(graph);
}

function clique(size: number, compartment: string, weight = 1): SmallGraph {
  const nodes = [...Array(size).keys()];
  return {
    edges: nodes.flatMap((a) => nodes.slice(0, a).map((b): Edge => [a, b, weight])),
    start: nodes.map(() => compartment),
  };
}

describe('on five people, the joint distribution of counts follows the master equation', () => {
  test.for([
    ['SIR', 'weighted', MODELS.SIR],
    ['SIS', 'weighted', MODELS.SIS],
    ['SIRS', 'weighted', MODELS.SIRS],
    ['two sources and branches', 'directed', MODELS['a model with two sources and branches']],
    ['rates that follow the state', 'unweighted', STATE_DEPENDENT],
  ] as const)('for %s on a graph that is %s', async ([, kind, model]) => {
    const counts = await simulate([GRAPHS[kind]], model, 20_000);
    const laws = lawsOf(GRAPHS[kind], model);
    const code = (countOf: (compartment: number) => number) =>
      total(model.compartments.map((_, c) => 6 ** c * countOf(c)));
    laws.forEach((law, moment) =>
      expectFrequencies(
        counts(0, moment).map((_, replicate) => code((c) => counts(c, moment)[replicate])),
        marginal(law, (state) => code((c) => countIn(state, c))),
      ),
    );
    expectTotals(counts, model, [[1, laws]]);
  });
});

describe.for(Object.entries(MODELS))('%s follows the master equation', ([, model]) => {
  test.for(Object.entries(GRAPHS))(
    'on 500 copies of a graph that is %s, where batches are long',
    async ([, graph]) => {
      expectTotals(await simulate(copies(500, graph), model, 160), model, [[500, lawsOf(graph, model)]]);
    },
  );
});

describe('beside heavy edges that can never transmit, the engine lists open edges and stays exact', () => {
  const heavy = { S: clique(2, 'S', 2e4), I: clique(2, 'I', 2e4) };
  const alone = (compartment: string, model: SmallModel) =>
    lawsOf({ edges: [], start: [compartment] }, model);

  test.for([
    ['SIR', 'weighted'],
    ['SIR', 'directed'],
    ['SIR with rates that follow t', 'weighted'],
    ['SIR with rates that jump', 'directed'],
  ] as const)('for %s on a graph that is %s, and goes back once they are gone', async ([name, kind]) => {
    const switches = vi.spyOn(ExactNetwork.prototype, 'switchEdgeSet');
    const [model, graph, replicates] = [MODELS[name], GRAPHS[kind], 200];
    const counts = await simulate([...copies(400, graph), heavy.S, heavy.I], model, replicates);
    const engines = new Set(switches.mock.contexts).size;
    // The heavy pair now and then recovers before it has wasted enough work.
    expect(engines).toBeGreaterThan(0.9 * replicates);
    expect(switches.mock.calls.length - engines).toBeGreaterThan(replicates / 20);
    expectTotals(counts, model, [
      [400, lawsOf(graph, model)],
      [2, alone('S', model)],
      [2, alone('I', model)],
    ]);
  });

  test('for SIR beside two large unweighted cliques', async () => {
    const switches = vi.spyOn(ExactNetwork.prototype, 'switchEdgeSet');
    const model = MODELS.SIR;
    const counts = await simulate(
      [...copies(300, UNWEIGHTED), clique(220, 'S'), clique(220, 'I')],
      model,
      200,
    );
    expect(new Set(switches.mock.contexts).size).toBe(200);
    expectTotals(counts, model, [
      [300, lawsOf(UNWEIGHTED, model)],
      [220, alone('S', model)],
      [220, alone('I', model)],
    ]);
  });

  // People who become susceptible again reopen edges, and leave stale entries behind.
  test.for(['SIS', 'SIRS', 'a model with two sources and branches'] as const)('for %s', async (name) => {
    const switches = vi.spyOn(ExactNetwork.prototype, 'switchEdgeSet');
    const model = MODELS[name];
    const pairs = { S: clique(2, 'S', 500), I: clique(2, 'I', 500) };
    const parts = [...copies(400, WEIGHTED), ...copies(30, pairs.S), ...copies(30, pairs.I)];
    const counts = await simulate(parts, model, 200);
    expect(new Set(switches.mock.contexts).size).toBe(200);
    expectTotals(counts, model, [
      [400, lawsOf(WEIGHTED, model)],
      [60, alone('S', model)],
      [30, lawsOf(pairs.I, model, 2 ** -10)],
    ]);
  });
});

describe('hubs follow the master equation', () => {
  const leaves = 150;
  const star: SmallGraph = {
    edges: Array.from({ length: leaves }, (_, leaf): Edge => [0, leaf + 1, 1]),
    start: ['I', ...new Array<string>(leaves).fill('S')],
  };

  test('in SIS on stars, whose state is the hub and the number of infected leaves', async () => {
    const [beta, gamma] = [0.15, 0.5];
    const movesOf = ([hub, sick]: State): Move[] => [
      [[1 - hub, sick], () => (hub ? gamma : beta * sick)],
      [[hub, Math.max(0, sick - 1)], () => gamma * sick],
      [[hub, Math.min(leaves, sick + 1)], () => hub * beta * (leaves - sick)],
    ];
    const model: SmallModel = { ...MODELS.SIS, scenario: { model: 'sis', parameters: { beta, gamma } } };
    const counts = await simulate(copies(10, star), model, 1500);
    solve([1, 0], movesOf, TIMES, 2 ** -8).forEach((law, moment) => {
      const { mean, variance } = meanAndVariance(marginal(law, ([hub, sick]) => hub + sick));
      expectMean(counts(1, moment), 10 * mean, 10 * variance);
      expectVariance(counts(1, moment), 10 * mean, 10 * variance);
    });
  });

  test('when their weights span nine orders of magnitude', async () => {
    const weights = Array.from({ length: 900 }, (_, i) => 10 ** (i / 100 - 4));
    const wide: SmallGraph = {
      edges: weights.map((weight, leaf) => [0, leaf + 1, weight]),
      start: ['I', ...weights.map(() => 'S')],
      weighted: true,
    };
    const model: SmallModel = {
      ...MODELS.SIS,
      scenario: { model: 'sis', parameters: { beta: 1, gamma: 0 } },
    };
    const counts = await simulate([wide], model, 600);
    TIMES.forEach((time, moment) => {
      const escapes = weights.map((weight) => Math.exp(-weight * time));
      expectMean(counts(0, moment), total(escapes), total(escapes.map((chance) => chance * (1 - chance))));
    });
  });
});

test('a graph too large for the cache follows the master equation too', async () => {
  const counts = await simulate(copies(21_000, UNWEIGHTED), MODELS.SIRS, 4);
  lawsOf(UNWEIGHTED, MODELS.SIRS).forEach((law, moment) => {
    for (const c of [0, 1, 2]) {
      const { mean, variance } = meanAndVariance(marginal(law, (state) => countIn(state, c)));
      expectMean(counts(c, moment), 21_000 * mean, 21_000 * variance);
    }
  });
});
