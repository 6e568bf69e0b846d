import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { calibrateQuestion } from '../../src/calibrate/calibrate.ts';
import type { Job } from '../../src/calibrate/jobs.ts';
import { questionOf } from '../../src/calibrate/question.ts';
import { onThisThread } from '../../src/calibrate/session.ts';
import { openCalibrationCheckpoint } from '../../src/node/checkpoint/calibration.ts';
import { planFile } from '../../src/node/plan-file.ts';
import { REPEATS, SCHOOL, SCHOOL_FILES, tableOf } from '../support/calibration.ts';
import { epiloom, epiloomHere, temporaryFolder } from '../support/cli.ts';
import { damaged } from '../support/damage.ts';

const LONG = tableOf({ in_bed: new Array(600).fill(1), ward: [...new Array(600).keys()] });
const folderOf = (): string =>
  temporaryFolder({ ...SCHOOL_FILES.files, 'long.csv': LONG, 'school.yaml': stringify(SCHOOL) });
const filesIn = (folder: string) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);

test('a seed gives the same bytes on two threads, and after a stop', async () => {
  const folder = folderOf();
  const command = ['calibrate', 'school.yaml', '--draws', '300', '--out'];
  expect((await epiloomHere([...command, 'whole', '--threads', '1'], folder)).status).toBe(0);
  const whole = filesIn(join(folder, 'whole'));
  expect(whole.map(([name]) => name)).toEqual([
    'calibration.json',
    'draws.csv',
    'report.html',
    'scenario.yaml',
  ]);
  expect(whole[1][1]).toMatch(/^\.chain,\.iteration,\.draw,beta,gamma,spread\n1,1,1,/);

  // It stops after 30 jobs, in the middle of writing a line.
  const stopped = join(folder, 'stopped');
  mkdirSync(stopped);
  const question = questionOf(await planFile(join(folder, 'school.yaml'), {}), {});
  const checkpoint = openCalibrationCheckpoint(stopped, question, { draws: 300 }, false);
  const here = onThisThread(question.work);
  const runner = checkpoint.around((job) =>
    job.number < 30 ? here(job) : Promise.reject(new Error('stopped')),
  );
  await expect(calibrateQuestion(question, { draws: 300, runner })).rejects.toThrow('stopped');
  checkpoint.flush();
  writeFileSync(join(stopped, 'checkpoint.jsonl'), '{"job":30,"answer":{"result":{"poi', { flag: 'a' });

  expect((await epiloomHere([...command, 'stopped'], folder)).stderr).toContain(
    'holds an unfinished calibration',
  );
  expect(
    (await epiloomHere([...command, 'stopped', '--resume', '--set', 'initial.I=2'], folder)).stderr,
  ).toContain('initial.I is 1 in the checkpoint and 2 now');
  const resumed = epiloom([...command, 'stopped', '--resume', '--threads', '2'], folder);
  expect(resumed.stderr).toMatch(/Resuming after (2\d|30) finished jobs/);
  expect(filesIn(stopped)).toEqual(whole);
  expect(
    (await epiloomHere(['run', 'whole/scenario.yaml', '--json', '--replicates', '3'], folder)).status,
  ).toBe(0);
});

test('a damaged checkpoint gives only the answers that were written, or is refused', async () => {
  const folder = folderOf();
  const file = join(folder, 'checkpoint.jsonl');
  const question = questionOf(await planFile(join(folder, 'school.yaml'), {}), {});
  const jobs = [0, 1, 2, 3].map((number) => ({ number, kind: 'solve', request: [] }) as const);
  const answerTo = ({ number }: Job) => ({ result: { points: [number / 7, -Infinity], name: 'é' } });
  const resume = async (resumes: boolean) => {
    const checkpoint = openCalibrationCheckpoint(folder, question, {}, resumes);
    const answers = await Promise.all(jobs.map(checkpoint.around(async (job) => answerTo(job))));
    checkpoint.flush();
    expect(answers).toEqual(jobs.map(answerTo));
    return checkpoint.kept;
  };
  await resume(false);
  const kept = new Set<number>();
  for (const bytes of fc.sample(damaged(readFileSync(file)), { seed: 1, numRuns: 200 * REPEATS })) {
    writeFileSync(file, bytes);
    try {
      kept.add(await resume(true));
    } catch (error) {
      expect(error).toMatchObject({ problem: { fix: 'Upgrade Epiloom.', place: { file } } });
      continue;
    }
    // The damage is mended for the next time.
    expect(await resume(true)).toBe(jobs.length);
  }
  expect([...kept].sort()).toEqual([0, 1, 2, 3, 4]);
});

test('--evaluate prints the log-likelihood, and writes nothing', async () => {
  const folder = folderOf();
  const set = ['beta=1.7', 'gamma=0.55', 'spread=0.1'].flatMap((text) => ['--set', text]);
  const { stdout } = await epiloomHere(
    ['calibrate', 'school.yaml', '--evaluate', '--json', '--replicates', '2', ...set],
    folder,
  );
  // From SciPy's odeint and nbinom.
  expect(JSON.parse(stdout).log_likelihood).toEqual({ n: 2, mean: expect.closeTo(-61.1496977, 5), sd: 0 });
  expect(existsSync(join(folder, 'results'))).toBe(false);
});

test.for([
  [
    ['--method', 'nuts', '--set', 'run.engine=exact'],
    '--method nuts needs gradients, and the exact engine is stochastic',
  ],
  [['--set', 'calibrate=null'], 'does not say what was observed'],
  [['--set', 'beta=2', '--set', 'gamma=0.5', '--set', 'spread=0.1'], 'nothing has a prior'],
  [['--set', 'sweep={initial.I: [1, 2]}'], 'the sweep makes 2 cases'],
  [['--chains', '0'], 'Give a whole number from 1 to 64'],
  [['--chains', '64', '--draws', '100000'], 'the limit is 20,000,000'],
  [
    ['--set', 'beta={random_walk: 2, sd: 0.1, every: 1}', '--set', 'calibrate.data=long.csv'],
    '601 values to estimate',
  ],
  [
    ['--set', 'calibrate.data=long.csv', '--set', 'calibrate.observe.in_bed.by=ward'],
    'more than 500 streams',
  ],
  [['--replicates', '5'], '--replicates is for --evaluate'],
  [['--resume'], '--resume needs the folder'],
])('%s is refused', async ([flags, message]) => {
  const { status, stderr } = await epiloomHere(['calibrate', 'school.yaml', '--json', ...flags], folderOf());
  expect([status, stderr]).toEqual([2, expect.stringContaining(message as string)]);
});

test('fit model warns that it holds a drawn parameter fixed', async () => {
  const { stderr } = await epiloomHere(
    ['fit', 'model', 'school.yaml', 'school.csv', '--observe', 'I=in_bed', '--set', 'beta=1', '--json'],
    folderOf(),
  );
  expect(stderr).toMatch(/gamma and spread are drawn at random, and held at the mean.*epiloom calibrate/s);
});
