import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planFile } from '../../../src/node/plan-file.ts';
import { runOnThreads } from '../../../src/node/threads/threads.ts';
import { summaryJson } from '../../../src/report/run/files.ts';
import { temporaryFolder } from '../../support/cli.ts';

const LARGE = `
model: sir
parameters: {beta: 0.02, gamma: 0.2}
population: {type: network, size: 70000, graph: {type: erdos_renyi, mean_degree: 360, fixed: true}}
initial: {I: 20}
run: {days: 1, replicates: 4}
variants: {usual: {}, slower: {beta: 0.01}}
`;

test('a large fixed graph is held once, in memory that threads share, and they find it there', async () => {
  const folder = temporaryFolder({ 'large.yaml': LARGE });
  const plan = await planFile(join(folder, 'large.yaml'), {});
  const { inputs, explanation } = plan;
  const [graph, ...others] = inputs.values();
  expect(others).toEqual([]);
  expect(graph.outgoing.neighbours.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(explanation.memory.per_thread).toBeLessThan(graph.outgoing.neighbours.byteLength / 10);
  const [one, two] = [await runOnThreads(plan, 1, {}), await runOnThreads(plan, 2, {})].map(summaryJson);
  expect(two).toBe(one);
});
