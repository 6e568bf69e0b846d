// Times Epiloom and a peer in turn on each workload. Usage: npm run bench [-- part of a workload's name, or a suite]
import { cpus } from 'node:os';
import { median } from './measure.js';
import { workloads } from './workloads.js';

const ROUNDS = 3;
const wanted = process.argv[2] ?? '';
/** Measurements that have no peer, each in a file of its name. */
const SUITES = ['app', 'footprint'];
if (SUITES.includes(wanted)) {
  await import(`./${wanted}.js`);
  process.exit();
}
const show = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

console.log(
  `${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}; medians of ${ROUNDS} rounds\n`,
);
console.log('| Workload | Peer | Epiloom, ms | Peer, ms | Times as fast | Range | Target |');
console.log('| --- | --- | --- | --- | --- | --- | --- |');
for (const { name, peerName, target, ours, peer, tolerance = 0.01 } of workloads) {
  if (!name.includes(wanted)) continue;
  const rounds = [];
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const [a, b] = [await ours(seed), await peer(seed)];
    if (!(Math.abs(a.check / b.check - 1) <= tolerance)) {
      throw new Error(
        `${name}: the results differ (${a.check} against ${b.check}), so the times do not compare`,
      );
    }
    rounds.push({ ours: a.milliseconds, peer: b.milliseconds, ratio: b.milliseconds / a.milliseconds });
  }
  const all = (key) => rounds.map((round) => round[key]);
  const [oursMs, peerMs, ratio] = ['ours', 'peer', 'ratio'].map((key) => median(all(key)));
  const range = `${show(Math.min(...all('ratio')))} to ${show(Math.max(...all('ratio')))}`;
  const verdict = target === undefined ? 'none' : `${target}${ratio >= target ? '' : ', missed'}`;
  console.log(`| ${[name, peerName, show(oursMs), show(peerMs), show(ratio), range, verdict].join(' | ')} |`);
}
