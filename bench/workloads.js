import { join } from 'node:path';
import { runFile } from '../dist/node.js';
import { compileWithIgraph, timeEpiloom, timePeer, timePython, timeWholeRun } from './measure.js';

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

function dailySeir(size, runs) {
  const transitions = {
    infection: { from: 'S', to: 'E', by: 'I', daily_probability: 0.05 },
    onset: { from: 'E', to: 'I', daily_probability: 1 / 5 },
    recovery: { from: 'I', to: 'R', daily_probability: 1 / 14 },
  };
  const scenario = {
    model: { compartments: ['S', 'E', 'I', 'R'], transitions },
    population: { type: 'network', size, graph: { type: 'erdos_renyi', mean_degree: 10, fixed: true } },
    initial: { I: 50 },
    run: { engine: 'binomial', days: 150 },
    metrics: { check: 'N - final(S)' },
  };
  return {
    name: `daily SEIR, ${size.toLocaleString('en')} nodes`,
    peerName: 'graph-tool',
    target: 3,
    ours: (seed) => timeEpiloom(scenario, 3 * runs, seed),
    peer: (seed) => timePython('daily_seir', size, runs, seed),
  };
}

/** `bare` spares NumPy the daily summaries, which Epiloom always makes. */
function randomRates(replicates, bare) {
  const daily = (a, b) => ({ distribution: 'beta', a, b, every: 'day' });
  const scenario = {
    parameters: { beta: daily(2.20588, 117.0915), gamma: daily(4.70767, 293.1471) },
    model: 'sir',
    population: { type: 'mixed', size: 128e6 },
    initial: { I: '1%', R: '1%' },
    run: { engine: 'euler', days: 364 },
    metrics: { check: 'total(infection) / N' },
  };
  return {
    name: `${replicates.toLocaleString('en')} random-rate replicates`,
    peerName: bare ? 'NumPy, no daily summaries' : 'NumPy',
    target: bare ? undefined : 1,
    ours: (seed) => timeWholeRun(scenario, replicates, seed),
    peer: (seed) => timePython('random_rates', replicates, seed, ...(bare ? ['bare'] : [])),
  };
}

function grid(side, days, runs, type) {
  const scenario = {
    parameters: { beta: 2 / 9, gamma: 1 / 9 },
    model: 'sir',
    population: {
      type: 'grid',
      rows: side,
      columns: side,
      size: 45 * side * side,
      density: { type: 'gaussian', sd: 0.4 * side },
      spread: { type, ...(type === 'gaussian' && { sd: 10 }), home: 1, away: 8, threshold: 1 },
    },
    initial: { I: { at: [1, 2].map((third) => Array(2).fill(Math.floor((third * side) / 3))), share: 0.5 } },
    run: { engine: 'euler', days },
    metrics: { check: 'final(R)' },
  };
  return {
    name: `grid, ${side} x ${side}, ${days} days, ${type}`,
    peerName: 'NumPy',
    target: 1,
    tolerance: type === 'gaussian' ? 0.01 : 1e-6,
    ours: (seed) => timeEpiloom(scenario, runs, seed),
    peer: () => timePython('grid', side, days, runs, type),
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
  dailySeir(100_000, 6),
  randomRates(10_000, false),
  randomRates(10_000, true),
  grid(150, 40, 100, 'neighbours'),
  grid(150, 40, 50, 'gaussian'),
  grid(1000, 365, 1, 'neighbours'),
  {
    name: 'two threads, distancing study, 360 replicates',
    peerName: 'one thread',
    target: 1.7,
    ours: (seed) => distancingStudy(2, seed),
    peer: (seed) => distancingStudy(1, seed),
  },
];
