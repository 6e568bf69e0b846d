// Prints the measured figures of docs/rt.md and docs/nowcasting.md.
// Usage: EPILOOM_TEST_DATA=folder npm run bench -- surveillance [outbreaks for each row]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fitInfections, nowcast, readDataset } from '../dist/fit.js';
import { againstChainLadder } from './chain-ladder.js';
import { COURSES, DELAYS, GENERATION, judged, outbreak, tableOf } from './outbreaks.js';

const OUTBREAKS = Number(process.argv[2] ?? 40);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const textOf = (name) => readFileSync(join(process.env.EPILOOM_TEST_DATA, name), 'utf8');
const read = (content, options) => readDataset([{ name: 'cases.csv', content }], options);

console.log(
  '| Outbreak | Peak cases a day | In 90% | In 95% | Crosses 1 within 3 days |\n| --- | --- | --- | --- | --- |',
);
for (const [name, course, settings, stepDays] of OUTBREAKS === 0
  ? []
  : [
      ['A step from 1.3 to 0.77', COURSES.step, {}],
      ['Three steps', COURSES.steps, { seeds: 20 }],
      ['A smooth decline', COURSES.decline, {}],
      ['A wave', COURSES.wave, { seeds: 200 }],
      ['A wave, few cases', COURSES.wave, { seeds: 40 }],
      ['A wave, with imports', COURSES.wave, { seeds: 50, imported: 20 }],
      ['A smooth decline, weekly', COURSES.decline, {}, 7],
    ]) {
  const results = [];
  for (let seed = 0; seed < OUTBREAKS; seed++) {
    const counts = outbreak(seed, course, settings);
    const dataset = await read(tableOf(counts, stepDays), { column: 'new_local' });
    const fit = fitInfections(dataset, { serialInterval: GENERATION, imported: 'new_imported', ...DELAYS });
    results.push({ ...judged(fit, course), peak: Math.max(...counts.local) });
  }
  const shares = [(each) => each.ci90, (each) => each.ci95, (each) => each.miss <= 3].map((of) =>
    percent(mean(results.map(of))),
  );
  console.log(`| ${[name, Math.round(mean(results.map(({ peak }) => peak))), ...shares].join(' | ')} |`);
}

const confirmed = await read(textOf('cases/epinow2-example-confirmed.csv'));
const before = process.cpuUsage();
const { days } = fitInfections(confirmed, {
  to: '2020-04-21',
  serialInterval: { mean: 3.68, sd: 3.11 },
  delays: [
    { mean: 5.4, sd: 2.4 },
    { mean: 2, sd: 1 },
  ],
});
const seconds = process.cpuUsage(before).user / 1e6;
const reference = textOf('cases/epinow2-example-reference-rt.csv').trim().split('\n').slice(1);
const within = reference.filter(
  (line, i) => line.split(',')[1] <= days[i].r.median && days[i].r.median <= line.split(',')[3],
);
console.log(
  `\nEpiNow2's example: within its 90% interval on ${within.length} of ${reference.length} days, in ${seconds.toFixed(2)} s`,
);

const triangle = textOf('cases/germany-covid-hosp-triangle-all-ages.csv');
const { replayed, track_record } = nowcast(await read(triangle), { backtest: true });
console.log('German admissions:', track_record, againstChainLadder(triangle, replayed));
console.log('On 2021-10-01:', nowcast(await read(triangle, { asOf: '2021-10-01' })).last_week);
const stec = textOf('line-lists/stec-hus-germany-2011-linelist.csv');
console.log('STEC:', nowcast(await read(stec, { asOf: '2011-06-02' })).last_week);
