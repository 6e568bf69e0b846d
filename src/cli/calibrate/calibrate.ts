import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { countOf, formatFixed, formatNumber } from '../../base/format.ts';
import { parseOptions, type Texts } from '../../base/options.ts';
import { type Problem, refuse, reworded } from '../../base/problem.ts';
import { calibrateQuestion, evaluateQuestion, type Running } from '../../calibrate/calibrate.ts';
import { SAMPLING_OPTIONS, type SamplingOptions } from '../../calibrate/options.ts';
import { type Question, questionOf } from '../../calibrate/question.ts';
import {
  CALIBRATION_CHECKPOINT,
  type CalibrationCheckpoint,
  openCalibrationCheckpoint,
} from '../../node/checkpoint/calibration.ts';
import { Failure } from '../../node/failure.ts';
import { planFile } from '../../node/plan-file.ts';
import { checkDestination, type Destination } from '../../node/results/folder.ts';
import { lockFolder } from '../../node/results/lock.ts';
import { withJobRunner } from '../../node/threads/calibrate-pool.ts';
import { calibrationJson, posteriorTable, verdict } from '../../report/calibrate/tables.ts';
import { printable, textTable } from '../../report/text-table.ts';
import { deliver, folderFor, notify, relocating } from '../delivery.ts';
import { threadsFrom, wholeNumber } from '../flag-values.ts';
import { statusDisplay } from '../progress.ts';
import { changesFromFlags, printWarning } from '../scenario/flags.ts';
import { asFlag } from '../task-flags.ts';
import type { OutputFlags } from '../options.ts';

export interface CalibrateFlags extends Texts, OutputFlags {
  seed?: string;
  set?: string[];
  case?: string;
  threads?: string;
  resume?: boolean;
  evaluate?: boolean;
  replicates?: string;
}

const NAMES = ['calibration.json', 'draws.csv', 'histories.json', 'report.html', 'scenario.yaml'];
const MOST_REPLICATES = 1e5;

export async function calibrateCommand(file: string, flags: CalibrateFlags): Promise<void> {
  const options = parseOptions(SAMPLING_OPTIONS, flags);
  if (flags.replicates !== undefined && !flags.evaluate)
    refuse('--replicates is for --evaluate', 'To set the size of the sample, use --draws.');
  const changes = changesFromFlags({ set: flags.set, seed: flags.seed });
  const plan = await planFile(file, { cases: flags.case === undefined ? [] : [flags.case] }, changes);
  const question = questionOf(plan, options, flags.evaluate);
  if (flags.evaluate) return evaluate(question, options, flags);
  const destination = destinationOf(file, flags);
  const lock = destination && (await lockFolder(destination.folder));
  try {
    await calibrateInto(destination, file, question, options, flags);
  } finally {
    lock?.release();
  }
}

function destinationOf(file: string, flags: CalibrateFlags): Destination | undefined {
  const { out, force = false, resume } = flags;
  if (resume && out === undefined)
    refuse('--resume needs the folder of the calibration', 'Give it with --out.');
  const folder = folderFor(file, 'calibrate', flags);
  if (folder === undefined) return undefined;
  const isUnfinished = existsSync(join(folder, CALIBRATION_CHECKPOINT));
  if (isUnfinished && !resume && !force)
    refuse(
      `${folder} holds an unfinished calibration`,
      'Pass --resume to go on with it, or --force to start again.',
    );
  const destination = { folder, names: NAMES, overwrite: force || isUnfinished, isLocked: true };
  checkDestination(destination);
  return destination;
}

/** Shows progress, and shares the jobs among threads. */
async function running<T>(
  question: Question,
  flags: CalibrateFlags,
  work: (running: Running) => Promise<T>,
  checkpoint?: CalibrationCheckpoint,
): Promise<T> {
  const threads = threadsFrom(flags);
  const [status, stop] = [statusDisplay(), new AbortController()];
  const onProgress: Running['onProgress'] = ({ stage, done, total }) =>
    status.update(`${stage}: ${Math.floor((100 * done) / total)}%`);
  const signals = checkpoint ? (['SIGINT', 'SIGTERM'] as const) : [];
  const interrupt = (name: string): void => {
    checkpoint?.flush();
    stop.abort(
      new Failure(
        'the calibration was stopped',
        'Run the same command with --resume and its --out to go on.',
        name === 'SIGINT' ? 130 : 143,
      ),
    );
  };
  for (const name of signals) process.once(name, interrupt);
  try {
    const { signal } = stop;
    return await withJobRunner(question, { threads, signal }, (runner) =>
      work({ runner: checkpoint?.around(runner) ?? runner, onProgress, signal }),
    );
  } catch (error) {
    // Bad input would only be refused again.
    if ((error as Error).name === 'InputError') checkpoint?.remove();
    throw error;
  } finally {
    for (const name of signals) process.off(name, interrupt);
    status.stop();
  }
}

function printed(warnings: readonly Problem[]): Problem[] {
  const worded = warnings.map((warning) => reworded(warning, asFlag));
  worded.forEach(printWarning);
  return worded;
}

async function calibrateInto(
  destination: Destination | undefined,
  file: string,
  question: Question,
  options: SamplingOptions,
  flags: CalibrateFlags,
): Promise<void> {
  const locate = relocating(file, destination?.folder);
  const checkpoint =
    destination && openCalibrationCheckpoint(destination.folder, question, options, Boolean(flags.resume));
  if (checkpoint?.kept) console.error(`Resuming after ${countOf(checkpoint.kept, 'finished job')}.`);
  else if (flags.resume)
    console.error(
      'There is no undamaged work of this version of Epiloom to resume, so it starts from the beginning.',
    );
  const found = await running(
    question,
    flags,
    (own) => calibrateQuestion(question, { ...options, ...own, locate }),
    checkpoint,
  );
  const calibration = { ...found, warnings: printed(found.warnings) };
  const json = (): string => calibrationJson(calibration);
  const text = (): string =>
    `${printable(calibration.title)}\n${verdict(calibration)}\n\n${textTable(posteriorTable(calibration), process.stdout.columns || 120)}\n`;
  const files = Object.fromEntries(
    Object.entries(calibration.files).map(([name, content]) => [name, [content]]),
  );
  if (!calibration.converged) process.exitCode = 1;
  const folder = await deliver({ text, json, tables: () => files }, flags, destination, async () => ({
    'calibration.json': [json()],
    'scenario.yaml': [calibration.scenario],
    'report.html': [(await import('../../report/calibrate/page.ts')).calibrationPage(calibration)],
  }));
  if (folder === undefined) return;
  checkpoint?.remove();
  notify(`To project: epiloom run ${join(folder, 'scenario.yaml')}`, flags);
}

async function evaluate(
  question: Question,
  { particles }: SamplingOptions,
  flags: CalibrateFlags,
): Promise<void> {
  const replicates =
    flags.replicates === undefined
      ? undefined
      : wholeNumber('--replicates', flags.replicates, 'a number of runs');
  if (replicates === 0 || (replicates ?? 1) > MOST_REPLICATES)
    refuse(`cannot make ${replicates} runs`, `Give from 1 to ${formatNumber(MOST_REPLICATES)}.`);
  const found = await running(question, flags, (own) =>
    evaluateQuestion(question, { ...own, particles, replicates }),
  );
  const estimate = { ...found, warnings: printed(found.warnings) };
  const { n, mean, sd } = estimate.log_likelihood;
  const runs = estimate.particles
    ? `, the mean of ${countOf(n, 'run')} with ${countOf(estimate.particles, 'particle')}${sd === null ? '' : ` (SD ${formatNumber(sd, 2)})`}`
    : '';
  console.log(
    flags.json
      ? JSON.stringify(estimate, null, 2)
      : `Log-likelihood: ${mean === null ? 'minus infinity' : formatFixed(mean, 4)}${runs}`,
  );
}
