/** The entry point of each thread of a search. */
import { workerData } from 'node:worker_threads';
import { trialRunner } from '../../optimize/trials.ts';
import type { Inputs } from '../../population/inputs.ts';

// The pool puts its own data first.
export default trialRunner((workerData as [unknown, Inputs])[1]);
