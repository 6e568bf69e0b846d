/**
 * The checkpoint of a calibration: a line of JSON that says what it is of, and then one with the answer to each job.
 * Every choice follows from those answers, so a calibration that is given them again goes on from where it stopped.
 */
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { InputError } from '../../base/problem.ts';
import type { Answer } from '../../calibrate/jobs.ts';
import type { SamplingOptions } from '../../calibrate/options.ts';
import type { Question } from '../../calibrate/question.ts';
import type { JobRunner } from '../../calibrate/session.ts';
import { quietly, writeFailure } from '../failure.ts';
import { refuseLaterFormat } from '../stored-format.ts';
import { differenceOf, type Identity, identityOf } from './identity.ts';

export const CALIBRATION_CHECKPOINT = 'checkpoint.jsonl';
const SECONDS_BETWEEN_WRITES = 1;

export interface CalibrationCheckpoint {
  /** How many jobs were done already. */
  readonly kept: number;
  readonly around: (runner: JobRunner) => JobRunner;
  /** Writes what is waiting. */
  readonly flush: () => void;
  readonly remove: () => void;
}

const checksumOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

/** JSON has no infinities. */
const encode = (value: unknown): string =>
  JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'number' && !Number.isFinite(item) ? { number: String(item) } : item,
  );
const decode = (line: string): unknown =>
  JSON.parse(line, (_, item: { number?: unknown } | null) =>
    typeof item?.number === 'string' ? Number(item.number) : item,
  );

/** The last key of each line is the checksum of what comes before it. */
function lineOf(record: object): string {
  const start = encode(record).slice(0, -1);
  return `${start},"checksum":"${checksumOf(start)}"}\n`;
}

function recordIn(line: string): unknown {
  const start = line.slice(0, line.lastIndexOf(',"checksum":'));
  return line === `${start},"checksum":"${checksumOf(start)}"}` ? decode(line) : undefined;
}

/** The folder must exist, and be locked. Unless it `resumes`, any earlier checkpoint goes. */
export function openCalibrationCheckpoint(
  folder: string,
  { plan, work, method }: Question,
  { particles, draws, chains }: SamplingOptions,
  resumes: boolean,
): CalibrationCheckpoint {
  const file = join(folder, CALIBRATION_CHECKPOINT);
  // The projection may change, as it has no bearing on the posterior.
  const scenario = { ...work.definition, title: undefined, sampling: { method, particles, draws, chains } };
  const identity = identityOf(
    { inputs: plan.provenance.inputs, resolved: [{ name: 'calibration', scenario }] },
    undefined,
  );
  const remove = (): void => rmSync(file, { force: true });
  const answers = resumes && existsSync(file) ? readAnswers(file, identity) : new Map<number, Answer>();
  if (answers.size === 0) remove();
  let waiting: object[] = answers.size === 0 ? [{ version: 1, identity }] : [];
  let bytes = answers.size === 0 ? 0 : statSync(file).size;
  let writtenAt = performance.now();
  const flush = (): void => {
    const text = waiting.map(lineOf).join('');
    try {
      // What does not fit is worked out again on resuming.
      if ((bytes += Buffer.byteLength(text)) <= LIMITS.fileBytes) appendFileSync(file, text);
    } catch (error) {
      throw writeFailure(file, error);
    }
    [waiting, writtenAt] = [[], performance.now()];
  };
  return {
    kept: answers.size,
    around: (runner) => async (job) => {
      const known = answers.get(job.number);
      if (known) return known;
      const answer = await runner(job);
      waiting.push({ job: job.number, answer });
      if (performance.now() - writtenAt > 1000 * SECONDS_BETWEEN_WRITES) flush();
      return answer;
    },
    flush,
    remove,
  };
}

/** A line that is damaged or cut short is dropped, with any that follow. */
function readAnswers(file: string, identity: Identity): Map<number, Answer> {
  if (statSync(file).size > LIMITS.fileBytes)
    throw new InputError({
      cause: `this is larger than the limit of ${formatBytes(LIMITS.fileBytes)}, and so is no checkpoint`,
      fix: 'Start again with --force.',
      place: { file },
    });
  const [first = '', ...lines] = readFileSync(file, 'utf8').split('\n').slice(0, -1);
  refuseLaterFormat(
    file,
    quietly(() => decode(first)),
  );
  const header = recordIn(first) as { identity?: Identity } | undefined;
  const answers = new Map<number, Answer>();
  if (!header?.identity) return answers;
  const difference = differenceOf({ ...header.identity, epiloom: identity.epiloom }, identity, [
    'in the checkpoint',
    'now',
  ]);
  if (difference)
    throw new InputError({
      cause: `this is the checkpoint of another calibration: ${difference}`,
      fix: 'Undo the change, or start again with --force.',
      place: { file },
    });
  // Another version may ask for other jobs.
  if (header.identity.epiloom !== identity.epiloom) return answers;
  let bytes = Buffer.byteLength(first) + 1;
  for (const line of lines) {
    const record = recordIn(line) as { job?: number; answer: Answer } | undefined;
    if (record?.job === undefined) break;
    answers.set(record.job, record.answer);
    bytes += Buffer.byteLength(line) + 1;
  }
  truncateSync(file, bytes);
  return answers;
}
