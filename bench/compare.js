// Prints one row of the benchmark's table. Usage: node bench/compare.js POSITION_OF_THE_WORKLOAD
import { median } from './measure.js';
import { workloads } from './workloads.js';

const { name, peerName, target, ours, peer, tolerance = 0.01, rounds = 5 } = workloads[process.argv[2]];
const show = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

const timings = [];
for (let seed = 1; seed <= rounds; seed++) {
  const [a, b] = [await ours(seed), await peer(seed)];
  if (!(Math.abs(a.check / b.check - 1) <= tolerance))
    throw new Error(
      `${name}: the results differ (${a.check} against ${b.check}), so the times do not compare`,
    );
  timings.push({ ours: a.milliseconds, peer: b.milliseconds, ratio: b.milliseconds / a.milliseconds });
}
const all = (key) => timings.map((timing) => timing[key]);
const [oursMs, peerMs, ratio] = ['ours', 'peer', 'ratio'].map((key) => median(all(key)));
const range = `${show(Math.min(...all('ratio')))} to ${show(Math.max(...all('ratio')))}`;
const verdict = target === undefined ? 'none' : `${target}${ratio >= target ? '' : ', missed'}`;
console.log(`| ${[name, peerName, show(oursMs), show(peerMs), show(ratio), range, verdict].join(' | ')} |`);
