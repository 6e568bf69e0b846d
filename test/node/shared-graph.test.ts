import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planFile } from '../../src/node/plan-file.ts';
import { epiloom, temporaryFolder } from '../support/cli.ts';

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
  const { inputs, explanation } = await planFile(join(folder, 'large.yaml'), {});
  const [graph, ...others] = inputs.values();
  expect(others).toEqual([]);
  expect(graph.outgoing.neighbours.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(explanation.memory.perThread).toBeLessThan(graph.outgoing.neighbours.byteLength / 10);
  const [one, two] = ['1', '2'].map((threads) =>
    epiloom(['run', 'large.yaml', '--json', '--threads', threads], folder),
  );
  expect(one.status).toBe(0);
  expect(two.stdout).toBe(one.stdout);
});
