import { join } from 'node:path';
import { runFile } from '../dist/node.js';
import { compileWithIgraph, timeEpiloom, timePeer } from './measure.js';

/** Each side takes a seed, and gives its time and a figure that shows it did the same work as the other. */
function exactSir(size, degree, outbreaks) {
  const scenario = {
    parameters: { beta: 0.04, gamma: 0.04 },
    model: 'sir',
    population: { type: 'network', size, graph: { type: 'erdos_renyi', mean_degree: degree, fixed: true } },
    initial: { I: 50 },
    run: { days: 600 },
    metrics: { check: 'N - final(S)', peak: 'peak(I)', peak_day: 'peak_day(I)' },
  };
  return {
    name: `exact SIR, ${size.toLocaleString('en')} nodes, degree ${degree}`,
    peerName: 'igraph_sir',
    target: 1.5,
    ours: (seed) => timeEpiloom(scenario, outbreaks, seed),
    peer: (seed) => timePeer(compileWithIgraph('igraph-sir'), size, degree, outbreaks, seed),
  };
}

async function distancingStudy(threads, seed) {
  const start = performance.now();
  const path = join(import.meta.dirname, '../examples/network-distancing.yaml');
  const { cases } = await runFile(path, { replicates: 60, seed, threads });
  return { milliseconds: performance.now() - start, check: cases.at(-1).metrics.deaths.mean };
}

export const workloads = [
  exactSir(50_000, 10, 30),
  exactSir(50_000, 40, 30),
  exactSir(1_000_000, 10, 2),
  {
    name: 'two threads, distancing study, 360 replicates',
    peerName: 'one thread',
    target: 1.7,
    ours: (seed) => distancingStudy(2, seed),
    peer: (seed) => distancingStudy(1, seed),
  },
];
