/** The entry point of each thread of a sensitivity analysis. */
import { workerData } from 'node:worker_threads';
import type { Inputs } from '../../population/inputs.ts';
import { pointsRunner } from '../../sensitivity/evaluate.ts';

// The pool puts its own data first.
export default pointsRunner((workerData as [unknown, Inputs])[1]);
