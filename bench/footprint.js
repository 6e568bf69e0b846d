// Memory, time per event and start-up, each in a process of its own. Usage: npm run bench -- footprint
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, timeEpiloom } from './measure.js';
import { GAMMA_STAY, seirOn, sirOn } from './scenarios.js';

const cli = join(import.meta.dirname, '../dist/cli.js');
const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.log(process.resourceUsage().maxRSS))`;

function saved(name, scenario) {
  const path = join(import.meta.dirname, 'build', `${name}.json`);
  mkdirSync(join(path, '..'), { recursive: true });
  writeFileSync(path, JSON.stringify(scenario));
  return path;
}

function node(...values) {
  const start = performance.now();
  const output = execFileSync(process.execPath, values, { encoding: 'utf8', stdio: 'pipe' });
  return { seconds: (performance.now() - start) / 1000, output };
}

const small = saved('small', { ...sirOn(), population: { type: 'mixed', size: 1000 }, run: { days: 100 } });
const tiny = saved('tiny', { ...sirOn(1000, 10), run: { days: 100, replicates: 10 } });
for (const [name, path] of Object.entries({ 'an ODE': small, '10 outbreaks on 1,000 nodes': tiny })) {
  const extra = Array.from(
    { length: 11 },
    () => node(cli, 'run', path, '--json').seconds - node('-e', '0').seconds,
  );
  console.log(`run --json of ${name}: ${median(extra).toFixed(2)} s more than starting Node`);
}

for (const size of [10_000, 100_000, 1_000_000, 10_000_000]) {
  const { milliseconds, check } = await timeEpiloom(sirOn(size, 10), Math.ceil(2e6 / size), 1);
  const nanoseconds = (1e6 * milliseconds) / (2 * check);
  console.log(`exact SIR, ${size.toLocaleString('en')} nodes: ${nanoseconds.toFixed(0)} ns an event`);
}

const traced = seirOn(1_000_000, GAMMA_STAY, {
  interventions: {
    testing: { type: 'test', who: 'I', rate: 0.2, sensitivity: 0.8, delay: 1 },
    isolation: { type: 'isolate', following: 'testing', days: 10 },
    quarantine: { type: 'trace', following: 'testing', in: 'unvaccinated', days: 14, per_day: 2000 },
  },
});
traced.population.dimensions = {
  age: { sizes: { child: 20, adult: 60, old: 20 } },
  vaccine: { sizes: { vaccinated: 50, unvaccinated: 50 } },
};
for (const [name, scenario, threads] of [
  ['1,000,000 nodes with attributes, tests and tracing', traced, '1'],
  ...['1', '2'].map((each) => ['10,000,000 nodes of degree 10', sirOn(10_000_000, 10), each]),
]) {
  const flags = ['--json', '--replicates', '2', '--threads', threads];
  const { seconds, output } = node('--import', PRINT_PEAK, cli, 'run', saved('large', scenario), ...flags);
  const megabytes = (1024 * Number(output.trim().split('\n').at(-1))) / 1e6;
  console.log(
    `${name}, ${threads} thread(s): ${megabytes.toFixed(0)} MB, ${seconds.toFixed(0)} s for 2 outbreaks`,
  );
}
