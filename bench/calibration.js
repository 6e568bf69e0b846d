// Calibration beside CmdStan and beside a particle filter in C, in CPU time on one thread.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { logLikelihood } from '../dist/index.js';
import { compileC, timePeer } from './measure.js';

const here = (...parts) => join(import.meta.dirname, ...parts);
const SCHOOL = here('..', 'examples', 'calibrate-school.yaml');
const DATA = readFileSync(here('..', 'examples', 'boarding-school.csv'), 'utf8');
const IN_BED = Array.from(DATA.matchAll(/,(\d+)$/gm), ([, count]) => Number(count));
const ESTIMATED = ['beta', 'gamma', 'spread'];

/** A whole command, from its start to its exit, with all its threads. */
function timeCommand(...words) {
  const { stdout, stderr } = spawnSync('bash', ['-c', 'TIMEFORMAT="%U %S"; time "$@"', 'bash', ...words], {
    encoding: 'utf8',
  });
  const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { stdout, seconds: user + system };
}

export function timeCalibration(file, seed, ...flags) {
  const command = [
    process.execPath,
    here('..', 'dist', 'cli.js'),
    'calibrate',
    file,
    '--json',
    '--threads',
    '1',
  ];
  const { stdout, seconds } = timeCommand(...command, '--seed', `${seed}`, ...flags);
  return { ...JSON.parse(stdout), seconds };
}

/** Milliseconds for a thousand effective draws of the worst parameter. Compiling the model is not counted. */
function timeStan(seed) {
  const { CMDSTAN } = process.env;
  if (!CMDSTAN) throw new Error('This needs CmdStan: set CMDSTAN to its folder.');
  const [program, data, summary] = ['school', 'school.json', `summary-${Date.now()}.csv`].map((name) =>
    here('build', name),
  );
  mkdirSync(here('build'), { recursive: true });
  if (!existsSync(program)) {
    copyFileSync(here('peers', 'school.stan'), `${program}.stan`);
    execFileSync('make', ['-C', CMDSTAN, program]);
  }
  writeFileSync(data, JSON.stringify({ days: IN_BED.length, in_bed: IN_BED }));
  const { seconds } = timeCommand(
    program,
    'sample',
    'num_chains=4',
    'data',
    `file=${data}`,
    'output',
    `file=${program}.csv`,
    'random',
    `seed=${seed}`,
  );
  execFileSync(join(CMDSTAN, 'bin', 'stansummary'), [
    '-s',
    '6',
    '-c',
    summary,
    ...[1, 2, 3, 4].map((chain) => `${program}_${chain}.csv`),
  ]);
  const [header, ...rows] = readFileSync(summary, 'utf8')
    .replaceAll('"', '')
    .split('\n')
    .map((line) => line.split(','));
  const cell = (name, column) => Number(rows.find(([first]) => first === name)[header.indexOf(column)]);
  return {
    milliseconds: (1e6 * seconds) / Math.min(...ESTIMATED.map((name) => cell(name, 'ESS_bulk'))),
    check: cell('beta', 'Mean'),
  };
}

const [PARTICLES, RUNS] = [10_000, 20];

export const calibrationWorkloads = [
  {
    name: 'calibration, 1,000 effective draws by NUTS',
    peerName: 'CmdStan',
    target: 20,
    rounds: 3,
    ours: (seed) => {
      const { parameters, seconds } = timeCalibration(SCHOOL, seed);
      const effective = Math.min(...ESTIMATED.map((name) => parameters[name].ess_bulk));
      return { milliseconds: (1e6 * seconds) / effective, check: parameters.beta.mean };
    },
    peer: timeStan,
  },
  {
    name: 'calibration, a filter of 10,000 particles',
    peerName: 'C, -O2',
    target: 1,
    tolerance: 0.001,
    ours: async (seed) => {
      const set = { beta: 1.8, gamma: 0.5, spread: 0.1, 'run.engine': 'binomial', 'run.step': '1/8' };
      const options = {
        set,
        seed,
        files: { 'boarding-school.csv': DATA },
        particles: PARTICLES,
        replicates: RUNS,
      };
      const start = process.cpuUsage();
      const { log_likelihood } = await logLikelihood(readFileSync(SCHOOL, 'utf8'), options);
      const { user, system } = process.cpuUsage(start);
      return { milliseconds: (user + system) / 1000 / RUNS, check: log_likelihood.mean };
    },
    peer: () => timePeer(compileC('filter', ['-lm']), PARTICLES, RUNS, ...IN_BED),
  },
];
