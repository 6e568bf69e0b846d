import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import type * as NodeLibrary from '../../../src/node/index.ts';
import { copiesOf, ENGINES, modelOf, onEdges, range, sir } from '../../engine/network/on-edges.ts';
import { ROOT, temporaryFolder } from '../../support/cli.ts';
import { SMALL, SMALL_TEXT } from '../../support/scenarios.ts';
import { expectFrequencies, expectMean, total } from '../../support/statistics.ts';

const spread = (counts: [number, number][]) =>
  counts.flatMap(([value, count]) => range(count).map(() => value));

describe.for(ENGINES)('trees on the %s engine', (engine) => {
  test('every infector was infectious and adjacent, also when people are infected again', async () => {
    const edges = range(30).flatMap((i) => [1, 7].map((ahead) => `Zoë${i},Zoë${(i + ahead) % 30}`));
    const { trees, outbreakSizes } = await onEdges(
      edges.join(' '),
      {
        model: modelOf('SEI', {
          infection: { from: 'S', to: 'E', by: 'I', rate: 0.5 },
          onset: { from: 'E', to: 'I', after: 2 },
          recovery: { from: 'I', to: 'S', after: 3 },
        }),
        initial: { E: 2 },
        interventions: { imports: { type: 'move', from: 'S', to: 'E', count: 1, start: 4 } },
        run: { engine, days: 40, replicates: 10, record: ['tree'] },
      },
      { directed: true },
    );
    expect(total(outbreakSizes)).toBeGreaterThan(400);
    trees.forEach((tree, replicate) => {
      expect(tree.filter(({ infector }) => !infector).map(({ day }) => day)).toEqual([0, 0, 4]);
      expect(tree.length - 3).toBe(outbreakSizes[replicate]);
      const parents = tree.map(({ infector }, i) =>
        tree.slice(0, i).findLast(({ person }) => person === infector),
      );
      tree.forEach((row, i) => {
        expect(row.offspring).toBe(parents.filter((parent) => parent === row).length);
        expect(row.generation).toBe((parents[i]?.generation ?? -1) + 1);
        if (!row.infector) return;
        const gap = row.day - parents[i]!.day;
        expect([edges.includes(`${row.infector},${row.person}`), gap > 2, gap <= 5]).toEqual([
          true,
          true,
          true,
        ]);
      });
    });
  });

  test('offspring, generation times and R by day are those of a branching process', async () => {
    const { edges, each } = copiesOf('a,b a,c a,d', 1000);
    const { transmission } = await onEdges(edges, {
      model: sir({ rate: 0.2 }, { after: 4 }),
      initial: { I: each('a') },
      run: { engine, days: 9, replicates: 20, record: ['tree'] },
    });
    const { offspring, generation_time, by_day } = transmission!;
    const chance = 1 - Math.exp(-0.8);
    const sourceCounts = offspring.counts.map(([count, cases]): [number, number] => [
      count,
      count === 0 ? cases - total(by_day.slice(1).map((day) => day.cases)) : cases,
    ]);
    expectFrequencies(
      spread(sourceCounts),
      new Map([1, 3, 3, 1].map((ways, k) => [k, ways * chance ** k * (1 - chance) ** (3 - k)])),
    );
    expect(by_day.map(({ day }) => day)).toEqual([0, 1, 2, 3, 4]);
    expect(by_day.slice(1).map(({ r, unfinished }) => r + unfinished)).toEqual([0, 0, 0, 0]);
    expectMean([by_day[0].r], 3 * chance, (3 * chance * (1 - chance)) / 20_000);
    expect(offspring.mean).toBeCloseTo(by_day[0].r / (1 + by_day[0].r), 9);
    const meanDays =
      engine === 'exact'
        ? 5 - (4 * Math.exp(-0.8)) / chance
        : total([1, 2, 3, 4].map((day) => day * (Math.exp(-0.2 * (day - 1)) - Math.exp(-0.2 * day)))) /
          chance;
    expectMean([generation_time.mean!], meanDays, 1.3 / (60_000 * chance));
  });

  test('of two who could infect someone, each is the infector in proportion to the hazard', async () => {
    const { edges, each } = copiesOf('a,c,1 b,c,3', 1000);
    const { trees } = await onEdges(
      edges,
      {
        model: sir({ rate: 0.02 }, { rate: 0 }),
        initial: { I: each('a', 'b') },
        run: { engine, days: 40, replicates: 25, record: ['tree'] },
      },
      { weight: true },
    );
    expectMean(
      trees.flat().flatMap(({ infector }) => (infector ? Number(infector.startsWith('a')) : [])),
      0.25,
    );
  });

  test('cases that can still infect are left out of the offspring, and counted as unfinished', async () => {
    const { transmission } = await onEdges('a,b', {
      model: sir({ rate: 0 }, { after: 9 }),
      initial: { I: 1 },
      run: { engine, days: 3, replicates: 4, record: ['tree'] },
    });
    expect(transmission).toMatchObject({
      offspring: { mean: null },
      by_day: [{ day: 0, cases: 4, unfinished: 4 }],
    });
  });

  test('recording trees and graphs changes no result', async () => {
    const { cases } = await run({
      ...SMALL,
      run: { engine, days: 30, replicates: 30 },
      variants: { plain: {}, recorded: { 'run.record': ['tree', 'graph'] } },
    });
    expect(cases[1].values).toMatchObject(cases[0].values);
  });
});

test('each replicate records the measures of its own graph', async () => {
  const { cases } = await run({ ...SMALL, run: { days: 1, replicates: 200, record: ['graph'] } });
  const degrees = cases[0].values['graph.mean_degree'];
  expect(degrees[0]).toBeCloseTo(cases[0].specimen.graph!.edges / 100, 9);
  expect(new Set(degrees).size).toBeGreaterThan(30);
  expectMean(degrees, 6);
});

test('trees and interventions give the same result on 1 and 2 threads', async () => {
  const folder = temporaryFolder({
    'flu.yaml': `${SMALL_TEXT.replace('replicates: 20', 'replicates: 120, record: [tree, graph]')}
interventions:
  isolation: {type: isolate, who: I, rate: 0.1, days: 5}
  tracing: {type: trace, probability: 0.5, delay: 1.5, days: 7}
  doses: {type: move, from: S, to: R, per_day: 2, order: acquaintance}
variants: {exact: {}, daily: {run.engine: binomial}}
`,
  });
  // Worker threads need the built library.
  const { runFile } = (await import(pathToFileURL(join(ROOT, 'dist', 'node.js')).href)) as typeof NodeLibrary;
  const resultOn = async (threads: number) => {
    const { cases, provenance } = await runFile(join(folder, 'flu.yaml'), { threads });
    expect(provenance.threads).toBe(threads);
    return cases.map(({ trees, transmission, values }) => JSON.stringify([trees, transmission, values]));
  };
  expect(await resultOn(2)).toEqual(await resultOn(1));
});
