/**
 * How good and how quick `epiloom optimize` is at choosing people: npm run bench -- optimize [small] [networks]
 * The real networks need EPILOOM_TEST_DATA, as in the tests.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parse } from 'yaml';

const ROOT = join(import.meta.dirname, '..');
const folder = mkdtempSync(join(tmpdir(), 'epiloom-bench-'));

function optimize(scenario) {
  const file = join(folder, 'scenario.json');
  writeFileSync(file, JSON.stringify(scenario));
  const start = performance.now();
  const command = [join(ROOT, 'dist', 'cli.js'), 'optimize', file, '--json'];
  const text = execFileSync(process.execPath, command, { stdio: ['ignore', 'pipe', 'pipe'] });
  return { ...JSON.parse(text), seconds: (performance.now() - start) / 1000 };
}

let state = 1;
const below = (bound) => (state = (state * 48271) % 2147483647) % bound;

/** A connected graph, as each node's neighbours. Node 0 has more of them than any budget. */
function smallGraph(size, extraEdges) {
  const neighbours = Array.from({ length: size }, () => new Set());
  const link = (a, b) => a !== b && neighbours[a].add(b) && neighbours[b].add(a);
  for (let node = 1; node < size; node++) link(node, node < 5 ? 0 : 1 + below(node - 1));
  for (let i = 0; i < extraEdges; i++) link(below(size), below(size));
  return neighbours.map((each) => [...each]);
}

const pressure = (contacts, infected) => contacts.filter((other) => (infected >> other) & 1).length;

/** The exact mean infections of Markov SIR from node 0, with recovery at rate 1, by recursion over its states. */
function sirInfections(graph, rate) {
  const known = new Map();
  const from = (infected, removed) => {
    const key = (infected << graph.length) | removed;
    if (infected === 0 || known.has(key)) return known.get(key) ?? 0;
    let [total, sum] = [0, 0];
    graph.forEach((contacts, node) => {
      const bit = 1 << node;
      const hazard = infected & bit ? 1 : removed & bit ? 0 : rate * pressure(contacts, infected);
      if (hazard === 0) return;
      total += hazard;
      sum +=
        hazard * (infected & bit ? from(infected ^ bit, removed | bit) : 1 + from(infected | bit, removed));
    });
    known.set(key, sum / total);
    return sum / total;
  };
  return (blocked) => from(1, blocked);
}

/** Likewise for SIS over some days, from the master equation in small steps. */
function sisInfections(graph, rate, days) {
  const step = 0.01;
  return (blocked) => {
    const moves = [];
    for (let infected = 1; infected < 1 << graph.length; infected++) {
      if (infected & blocked) continue;
      graph.forEach((contacts, node) => {
        const bit = 1 << node;
        const hazard = infected & bit ? 1 : blocked & bit ? 0 : rate * pressure(contacts, infected);
        if (hazard > 0) moves.push({ from: infected, to: infected ^ bit, chance: hazard * step });
      });
    }
    const chances = new Float64Array(1 << graph.length).with(1, 1);
    let infections = 0;
    for (let i = 0; i < days / step; i++) {
      const before = chances.slice();
      for (const { from, to, chance } of moves) {
        chances[from] -= before[from] * chance;
        chances[to] += before[from] * chance;
        if (to > from) infections += before[from] * chance;
      }
    }
    return infections;
  };
}

function small() {
  for (const [model, size, days, graphs, exact] of [
    ['sir', 13, 100, 30, sirInfections],
    ['sis', 10, 6, 12, sisInfections],
  ]) {
    const excesses = Array.from({ length: graphs }, (_, i) => {
      const [graph, beta, budget] = [smallGraph(size, 4 + below(10)), 0.5 + below(16) / 10, 2 + (i % 2)];
      const edges = graph.flatMap((contacts, a) => contacts.filter((b) => b > a).map((b) => `${a},${b}`));
      writeFileSync(join(folder, 'graph.csv'), edges.join('\n'));
      const { people } = optimize({
        parameters: { beta, gamma: 1 },
        model,
        population: { type: 'network', graph: { file: 'graph.csv' } },
        initial: { I: { nodes: [0] } },
        run: { days, replicates: 10 },
        optimize: { isolate: budget },
      });
      const infections = exact(graph, beta, days);
      const lists = Array.from({ length: 1 << (size - 1) }, (_, set) => set << 1).filter(
        (set) => set.toString(2).replaceAll('0', '').length === budget,
      );
      const chosen = people.reduce((set, { person }) => set | (1 << person), 0);
      return 100 * (infections(chosen) / Math.min(...lists.map(infections)) - 1);
    });
    const mean = excesses.reduce((a, b) => a + b) / graphs;
    console.log(
      `${model}, ${graphs} graphs of ${size}: ${mean.toFixed(2)}% above the best, ${Math.max(...excesses).toFixed(2)}% at worst`,
    );
  }
}

/** First cases spread evenly over the labels of an edge list. */
function onFile(file, beta, count, budget) {
  const path = resolve(process.env.EPILOOM_TEST_DATA, 'networks', file);
  const list = join(folder, 'edges.csv');
  execFileSync(process.execPath, [join(ROOT, 'dist', 'cli.js'), 'graph', path, '--export', list, '--force'], {
    stdio: 'ignore',
  });
  const rows = readFileSync(list, 'utf8').trim().split('\n').slice(1);
  const labels = [...new Set(rows.flatMap((row) => row.split(',').slice(0, 2)))].sort();
  return {
    parameters: { beta, gamma: 0.1 },
    model: 'sir',
    population: { type: 'network', graph: { file: path } },
    initial: {
      I: {
        nodes: Array.from(
          { length: count },
          (_, i) => labels[Math.floor(((i + 0.5) * labels.length) / count)],
        ),
      },
    },
    run: { days: 365 },
    optimize: { vaccinate: budget },
  };
}

function networks() {
  const study = parse(readFileSync(join(ROOT, 'examples', 'whom-to-protect.yaml'), 'utf8'));
  const problems = {
    'super-spreaders, 15 first cases, k = 50': study,
    'super-spreaders, 5 first cases, k = 10': {
      ...study,
      initial: { E: { nodes: [0, 1, 2, 3, 4] } },
      optimize: { ...study.optimize, vaccinate: 10 },
    },
    'super-spreaders, 1 random first case, k = 50': { ...study, initial: { E: 1 } },
    ...(process.env.EPILOOM_TEST_DATA && {
      'ca-GrQc, 20 first cases, k = 50': onFile('snap-ca-grqc.txt', 0.05, 20, 50),
      'ca-GrQc, 5 first cases, k = 10': onFile('snap-ca-grqc.txt', 0.05, 5, 10),
      'primary school, 2 first cases, k = 20': onFile(
        'sociopatterns-primary-school-contacts.csv.gz',
        0.003,
        2,
        20,
      ),
    }),
  };
  for (const [name, scenario] of Object.entries(problems)) {
    const { cases, search, replicates, seconds } = optimize(scenario);
    console.log(`${name}: ${search.method}, ${replicates} replicates, ${seconds.toFixed(1)} s`);
    for (const { name: rule, metrics, gain_of_best: gain } of cases) {
      const behind = gain ? `, behind by ${gain.ci95.map((end) => end.toFixed(1)).join(' to ')}` : '';
      console.log(`  ${rule}: ${metrics.infections.mean.toFixed(1)}${behind}`);
    }
  }
}

try {
  const wanted = process.argv.slice(2);
  for (const part of [small, networks]) if (wanted.length === 0 || wanted.includes(part.name)) part();
} finally {
  rmSync(folder, { recursive: true });
}
