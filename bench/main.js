// Times Epiloom and a peer in turn on each workload. Usage: npm run bench [-- part of a workload's name, or a suite]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { workloads } from './workloads.js';

/** Measurements that have no peer, each in a file of its name. */
const SUITES = [
  'app',
  'compiling',
  'flusight',
  'footprint',
  'forecast',
  'optimize',
  'scaling',
  'swiss',
  'sensitivity',
  'surveillance',
];
const [wanted = '', ...rest] = process.argv.slice(2);

// A process each, so that no workload inherits the heap or the compiled code of another.
const runFile = (name, ...values) =>
  execFileSync(process.execPath, [join(import.meta.dirname, `${name}.js`), ...values], { stdio: 'inherit' });

if (SUITES.includes(wanted)) {
  runFile(wanted, ...rest);
} else {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}; medians\n`);
  console.log('| Workload | Peer | Epiloom, ms | Peer, ms | Times as fast | Range | Target |');
  console.log('| --- | --- | --- | --- | --- | --- | --- |');
  workloads.forEach(({ name }, i) => name.includes(wanted) && runFile('compare', `${i}`));
}
