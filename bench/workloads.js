import { join } from 'node:path';
import { runFile } from '../dist/node.js';
import { calibrationWorkloads } from './calibration.js';
import { countWorkloads } from './counts.js';
import { compileWithIgraph, timeEpiloom, timePeer, timePython, timeWholeRun } from './measure.js';
import { GAMMA_STAY, seirOn, sirOn } from './scenarios.js';

const count = (number) => number.toLocaleString('en');

/** Each side takes a seed, and gives its time and a figure that shows it did the same work as the other. */
function exactSir(size, degree, outbreaks) {
  return {
    name: `exact SIR, ${count(size)} nodes, degree ${degree}`,
    peerName: 'igraph_sir',
    target: degree === 10 && size < 1e5 ? 4 : 2.5,
    rounds: size > 1e5 ? 3 : 5,
    ours: (seed) => timeEpiloom(sirOn(size, degree), outbreaks, seed),
    peer: (seed) => timePeer(compileWithIgraph('igraph-sir'), size, degree, outbreaks, seed),
  };
}

/** igraph has no such model, so it runs plain SIR, and the deaths are checked against those of GEMF. */
function exactSirs(degree, deaths) {
  const transitions = {
    infection: { from: 'S', to: 'I', by: 'I', rate: 'beta' },
    recovery: { from: 'I', to: 'R', rate: 'gamma' },
    death: { from: 'I', to: 'D', rate: 0.003 },
    waning: { from: 'R', to: 'S', rate: 1 / 270 },
  };
  const sir = sirOn(50_000, degree);
  const scenario = {
    ...sir,
    model: { compartments: ['S', 'I', 'R', 'D'], dead: ['D'], transitions },
    run: { days: 500 },
    metrics: { ...sir.metrics, check: 'final(D)' },
  };
  return {
    name: `exact SIRS with death, 50,000 nodes, degree ${degree}`,
    peerName: 'igraph_sir, plain SIR',
    target: 1,
    tolerance: 0.02,
    ours: (seed) => timeEpiloom(scenario, 30, seed),
    peer: (seed) => ({ ...exactSir(50_000, degree, 30).peer(seed), check: deaths }),
  };
}

/** What durations and tracing cost. The peer is another model, so the sizes of the outbreaks differ a little. */
function besideMarkov(name, slowest, interventions) {
  return {
    name: `exact SEIR, 50,000 nodes, ${name}`,
    peerName: 'the Markov SEIR',
    target: Number((1 / slowest).toFixed(3)),
    tolerance: 0.2,
    ours: (seed) => timeEpiloom(seirOn(50_000, GAMMA_STAY, { interventions }), 30, seed),
    peer: (seed) => timeEpiloom(seirOn(50_000, { rate: 1 / 5 }), 30, seed),
  };
}

const tracing = (isolation, quarantine) => ({
  isolation: { type: 'isolate', who: 'I', daily_probability: 0.05, ...isolation },
  quarantine: { type: 'trace', probability: 0.3, ...quarantine },
});

/** A new graph costs what a day's run on one takes, less the same run on a fixed graph. */
function building(size, graphs) {
  const oneDay = (fixed, seed) => timeEpiloom({ ...sirOn(size, 10, fixed), run: { days: 1 } }, graphs, seed);
  return {
    name: `building a random graph, ${count(size)} nodes, degree 10`,
    peerName: "igraph's G(n, m)",
    target: 4,
    rounds: size > 1e5 ? 3 : 5,
    ours: async (seed) => {
      const [fresh, fixed] = [await oneDay(false, seed), await oneDay(true, seed)];
      return { milliseconds: fresh.milliseconds - fixed.milliseconds, check: fresh.edges };
    },
    peer: (seed) => timePeer(compileWithIgraph('igraph-gnm'), size, 10, Math.ceil(graphs / 4), seed),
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
    name: `daily SEIR, ${count(size)} nodes`,
    peerName: 'graph-tool',
    target: 6,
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
    name: `${count(replicates)} random-rate replicates`,
    peerName: bare ? 'NumPy, no daily summaries' : 'NumPy',
    target: bare ? 1 : 1.5,
    ours: (seed) => timeWholeRun(scenario, replicates, seed),
    peer: (seed) => timePython('random_rates', replicates, seed, ...(bare ? ['bare'] : [])),
  };
}

/** `start` is two infected cells, or else a fifth of every cell, which leaves none to skip. */
function grid(side, days, runs, type, start = 'two cells') {
  const at = [1, 2].map((third) => Array(2).fill(Math.floor((third * side) / 3)));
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
    initial: { I: start === 'everywhere' ? '20%' : { at, share: 0.5 } },
    run: { engine: 'euler', days },
    metrics: { check: 'final(R)' },
  };
  return {
    name: `grid, ${side} x ${side}, ${days} days, ${type}, from ${start}`,
    peerName: 'NumPy',
    target: start === 'everywhere' ? undefined : 3,
    rounds: side > 500 ? 3 : 5,
    tolerance: type === 'gaussian' ? 0.01 : 1e-6,
    ours: (seed) => timeEpiloom(scenario, runs, seed),
    peer: () => timePython('grid', side, days, runs, type, start),
  };
}

/** Starting threads and compiling on each takes about a second, which shows in a short job. */
function twoThreads(replicates) {
  const path = join(import.meta.dirname, '../examples/network-distancing.yaml');
  const on = (threads) => async (seed) => {
    const start = performance.now();
    const { cases } = await runFile(path, { replicates, seed, threads });
    return { milliseconds: performance.now() - start, check: cases.at(-1).metrics.deaths.mean };
  };
  return {
    name: `two threads, distancing study, ${count(6 * replicates)} replicates`,
    peerName: 'one thread',
    target: 1.8,
    rounds: 3,
    ours: on(2),
    peer: on(1),
  };
}

export const workloads = [
  ...countWorkloads,
  exactSir(50_000, 10, 30),
  exactSir(50_000, 40, 30),
  exactSir(1_000_000, 10, 2),
  exactSirs(10, 6671),
  exactSirs(40, 7949),
  besideMarkov('gamma stays', 1.5, {}),
  besideMarkov('gamma stays, traced for good', 2.5, tracing()),
  besideMarkov(
    'gamma stays, traced for 14 days after a day',
    2.5,
    tracing({ days: 14 }, { days: 14, delay: 1 }),
  ),
  building(50_000, 100),
  building(1_000_000, 8),
  dailySeir(100_000, 6),
  randomRates(10_000, false),
  randomRates(10_000, true),
  grid(150, 40, 100, 'neighbours'),
  grid(150, 40, 50, 'gaussian'),
  grid(1000, 365, 1, 'neighbours'),
  grid(1000, 100, 1, 'neighbours', 'everywhere'),
  ...calibrationWorkloads,
  twoThreads(60),
  twoThreads(200),
];
