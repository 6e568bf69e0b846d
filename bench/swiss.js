// The Swiss model of Grinsztajn et al. 2021, whose posterior lies on a curved ridge. Usage: npm run bench -- swiss [SEEDS]
// It needs cases/swiss-covid-2020-streams.csv in EPILOOM_TEST_DATA.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { timeCalibration } from './calibration.js';

const positive = (mean, sd) => ({ distribution: 'normal', mean, sd, min: 0 });
const scenario = {
  parameters: {
    beta: positive(2, 1),
    gamma: positive(0.4, 0.5),
    a: positive(0.4, 0.5),
    spread: { distribution: 'exponential', mean: 0.2 },
    i0: positive(0, 10),
    e0: positive(0, 10),
    p: { distribution: 'beta', a: 1, b: 2 },
    eta: { distribution: 'beta', a: 2.5, b: 4 },
    nu: { distribution: 'exponential', mean: 5 },
    xi: { distribution: 'uniform', min: 0.5, max: 1.5 },
  },
  model: {
    compartments: ['S', 'E', 'I', 'R'],
    transitions: {
      infection: {
        from: 'S',
        to: 'E',
        by: 'I',
        rate: 'beta * (eta + (1 - eta) / (1 + exp(xi * (t - 42 - nu))))',
      },
      onset: { from: 'E', to: 'I', rate: 'a' },
      recovery: { from: 'I', to: 'R', rate: 'gamma' },
    },
  },
  population: { type: 'mixed', size: 8_570_000 },
  initial: { E: 'e0', I: 'i0' },
  run: { days: 132 },
  calibrate: {
    observe: {
      cases: { data: 'swiss.csv', value: 'p * onset', distribution: 'negative_binomial', k: '1 / spread' },
      positive: {
        data: 'survey.csv',
        value: 'R / N',
        delay: [1, 1, 1, 1],
        distribution: 'binomial',
        tested: 775,
      },
    },
  },
};

const { EPILOOM_TEST_DATA } = process.env;
if (!EPILOOM_TEST_DATA)
  throw new Error('Set EPILOOM_TEST_DATA to a folder that holds cases/swiss-covid-2020-streams.csv.');
const [header, ...rows] = readFileSync(
  join(EPILOOM_TEST_DATA, 'cases', 'swiss-covid-2020-streams.csv'),
  'utf8',
)
  .trim()
  .split('\n')
  .map((line) => line.split(','));
const folder = join(import.meta.dirname, 'build');
mkdirSync(folder, { recursive: true });
// The paper takes each row as one day, and compares row i with the onsets from day i to the next.
const cases = rows.slice(0, 131).map((row, i) => `${i + 2},${row[header.indexOf('report_dt')]}\n`);
writeFileSync(join(folder, 'swiss.csv'), `day,cases\n${cases.join('')}`);
writeFileSync(join(folder, 'survey.csv'), 'day,positive\n97,83\n');
writeFileSync(join(folder, 'swiss.json'), JSON.stringify(scenario));

// In the second mode, nearly everyone is infected and stays infectious for a year. The reference is of the first alone.
const { seconds: taken, warnings } = timeCalibration(join(folder, 'swiss.json'), 1);
console.log(`With the paper's priors, after ${taken.toFixed(1)} s: ${warnings[0]?.cause ?? 'no warning'}.\n`);
console.log('With gamma above 0.02:\n');
console.log('| Seed | CPU, s | Converged | p, 0.0320 (0.0038) | nu, 7.58 (0.72) | spread, 0.1245 (0.0225) |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (let seed = 1; seed <= Number(process.argv[2] ?? 3); seed++) {
  const { parameters, converged, seconds } = timeCalibration(
    join(folder, 'swiss.json'),
    seed,
    '--set',
    'parameters.gamma.min=0.02',
  );
  const cells = ['p', 'nu', 'spread'].map(
    (name) => `${parameters[name].mean.toPrecision(4)} (${parameters[name].sd.toPrecision(2)})`,
  );
  console.log(`| ${[seed, seconds.toFixed(1), converged, ...cells].join(' | ')} |`);
}
