import { describe, expect, test } from 'vitest';
import { check, run, type Scenario } from '../../../../src/index.ts';
import { refusal } from '../../../support/scenarios.ts';
import {
  expectFrequencies,
  expectMean,
  expectVariance,
  MOST_ERRORS,
  total,
} from '../../../support/statistics.ts';

type Graph = Extract<Scenario['population'], { type: 'network' }>['graph'];

function scenarioOn(size: number, graph: Graph, rest: Partial<Scenario> = {}): Scenario {
  return {
    model: 'sir',
    parameters: { beta: 0, gamma: 1 },
    population: { type: 'network', size, graph },
    initial: { I: 1 },
    run: { days: 1, replicates: 1 },
    ...rest,
  };
}

async function degreesOf(size: number, graph: Graph) {
  const facts = (await run(scenarioOn(size, graph))).cases[0].specimen.graph!;
  return {
    ...facts,
    each: facts.degrees.flatMap(([degree, people]) => new Array<number>(people).fill(degree)),
  };
}

function poisson(mean: number): Map<number, number> {
  let chance = Math.exp(-mean);
  return new Map(Array.from({ length: 60 }, (_, k) => [k, k === 0 ? chance : (chance *= mean / k)]));
}

/** The degree of one node in each replicate's graph. */
async function degreeOfNode(
  size: number,
  graph: Graph,
  node: number,
  replicates = 3000,
): Promise<Float64Array> {
  const rest = {
    initial: { I: { nodes: [node] } },
    run: { days: 1, replicates },
    metrics: { degree: 'at(at_risk, 0)' },
  };
  return (await run(scenarioOn(size, graph, rest))).cases[0].values.degree;
}

describe('Erdős–Rényi graphs', () => {
  test('have Poisson degrees when large', async () => {
    expectFrequencies((await degreesOf(50_000, { type: 'erdos_renyi', mean_degree: 6 })).each, poisson(6));
  });

  test.for([0, 4])('give node %i of five a binomial degree, anew in each replicate', async (node) => {
    const degrees = await degreeOfNode(5, { type: 'erdos_renyi', mean_degree: 2 }, node);
    expectFrequencies(degrees, new Map([1, 4, 6, 4, 1].map((ways, k) => [k, ways / 16])));
  });

  test('stay the same in every replicate when fixed', async () => {
    expect(
      new Set(await degreeOfNode(5, { type: 'erdos_renyi', mean_degree: 2, fixed: true }, 0, 50)).size,
    ).toBe(1);
  });

  test('are empty and complete at the ends of the range', async () => {
    expect((await degreesOf(30, { type: 'erdos_renyi', mean_degree: 0 })).edges).toBe(0);
    expect((await degreesOf(30, { type: 'erdos_renyi', mean_degree: 29 })).edges).toBe(435);
  });
});

describe('configuration graphs', () => {
  const degree = { distribution: 'poisson', mean: 4 } as const;

  test('have the degrees that were drawn', async () => {
    expectFrequencies((await degreesOf(50_000, { type: 'configuration', degree })).each, poisson(4));
  });

  test('have twice those degrees when paired by permutation', async () => {
    const { each } = await degreesOf(50_000, { type: 'configuration', degree, pairing: 'permutation' });
    expectMean(each, 8, 16);
    expectVariance(each, 8, 16);
  });

  test('erase as many self-loops and repeats as theory says, and account for every stub', async () => {
    const { edges, erased } = await degreesOf(10_000, { type: 'configuration', degree: 41 });
    expect(edges + erased.selfLoops + erased.repeats).toBe(205_000);
    expect(Math.abs(erased.selfLoops - 20)).toBeLessThan(MOST_ERRORS * Math.sqrt(20));
    expect(Math.abs(erased.repeats - 400)).toBeLessThan(MOST_ERRORS * Math.sqrt(400));
  });

  test('transform each draw, and draw again above the maximum', async () => {
    const { each } = await degreesOf(50_000, {
      type: 'configuration',
      degree: { ...degree, transform: 'x + 2', max: 6 },
    });
    const kept = [...poisson(4)].slice(0, 5);
    const sum = total(kept.map(([, chance]) => chance));
    expectFrequencies(each, new Map(kept.map(([k, chance]) => [k + 2, chance / sum])));
    expect(Math.max(...each)).toBe(6);
  });
});

describe('r0 in place of a rate', () => {
  const regular = { type: 'configuration', degree: 5 } as const;

  test('is transmissibility times the excess degree', async () => {
    const { cases } = await check(scenarioOn(10_000, regular, { parameters: { beta: 1, gamma: 3 } }));
    expect(cases[0].r0).toBeCloseTo(4 * 0.25, 8);
  });

  test('gives the attack rate of the final-size equation', async () => {
    const [size, first] = [20_000, 0.01];
    const rest = {
      parameters: { r0: 1.8, gamma: 1 },
      initial: { I: '1%' },
      run: { days: 100, replicates: 30 },
    };
    const [{ r0, values }] = (await run(scenarioOn(size, { type: 'erdos_renyi', mean_degree: 8 }, rest)))
      .cases;
    let ever = 1;
    for (let i = 0; i < 200; i++) ever = 1 - (1 - first) * Math.exp(-1.8 * ever);
    expect(r0).toBeCloseTo(1.8, 6);
    expectMean(values.attack_rate, ever - first);
  });

  test('gives the chance of dying out that a branching process has', async () => {
    // At degree 3 and transmissibility 0.6, a case spares n given contacts with chance 1 / (1 + 1.5 n).
    // A line then dies out with chance q = 0.25 + 0.3 q + 0.45 q^2, and the first case has three contacts.
    const q = 5 / 9;
    const diesOut = total(
      [1, 3, 3, 1].map((ways, n) => (ways * q ** (3 - n) * (1 - q) ** n) / (1 + 1.5 * n)),
    );
    // An outbreak with 20 active cases dies out less than once in 100,000, so it need not be followed.
    const rest: Partial<Scenario> = {
      parameters: { r0: 1.2, gamma: 1 },
      interventions: { stop: { type: 'scale', transition: 'infection', factor: 0, when: 'I >= 20' } },
      metrics: { ended: 'peak(I) < 20' },
      run: { days: 12, replicates: 7000 },
    };
    const [{ values }] = (await run(scenarioOn(5000, { ...regular, degree: 3, fixed: true }, rest))).cases;
    expectMean(values.ended, diesOut, diesOut * (1 - diesOut));
  });

  test('is refused if the graph cannot reach it', async () => {
    const { message } = await refusal(scenarioOn(10_000, regular, { parameters: { r0: 4.5, gamma: 1 } }));
    expect(message).toContain('R0 cannot reach 4.5');
  });
});
