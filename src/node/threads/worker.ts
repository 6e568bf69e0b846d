/** The entry point of each worker thread. */
import { workerData } from 'node:worker_threads';
import { Runner } from '../../ensemble/runner.ts';
import type { Task, TaskResult, Work } from '../../ensemble/task.ts';

// The pool puts its own data first.
const runner = new Runner((workerData as [unknown, Work])[1]);

export default function runTask(task: Task): TaskResult {
  return runner.run(task);
}
