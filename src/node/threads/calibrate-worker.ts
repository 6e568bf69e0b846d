/** The entry point of each thread of a calibration. */
import { workerData } from 'node:worker_threads';
import { type Answer, type Job, Jobs } from '../../calibrate/jobs.ts';
import type { Work } from '../../calibrate/target.ts';

// The pool puts its own data first.
const jobs = new Jobs((workerData as [unknown, Work])[1]);

export default function runJob(job: Job): Answer {
  return jobs.run(job);
}
