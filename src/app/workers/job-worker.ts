/** The worker for fits, analyses, reports, tables and layouts. It loads each job when that is first asked for. */
import type { Work } from '../../calibrate/target.ts';
import { loadNetworks } from './networks.ts';
import { isInPool, runAssignments } from './pool.ts';
import { type Channel, serve } from './serve.ts';

const JOBS = {
  report: async () => (await import('./jobs/report.ts')).drawReport,
  table: async () => (await import('./jobs/table.ts')).writeTable,
  outbreak: async () => (await import('./jobs/outbreak.ts')).simulateOutbreak,
  fit: async () => (await import('./jobs/fit.ts')).fitData,
  revise: async () => (await import('./jobs/revise.ts')).revise,
  lastRunnable: async () => (await import('./jobs/revise.ts')).lastRunnable,
  sensitivity: async () => (await import('./jobs/sensitivity.ts')).findInfluences,
  calibration: async () => (await import('./jobs/calibration.ts')).calibrateScenario,
  columns: async () => (await import('./jobs/columns.ts')).listColumns,
  matrix: async () => (await import('./jobs/matrix.ts')).countGroups,
};

export type JobName = keyof typeof JOBS;
type Job<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type InputOf<Name extends JobName> = Parameters<Job<Name>>[0];
export type OutputOf<Name extends JobName> =
  Parameters<Job<Name>>[1] extends Channel<infer Reply> ? Reply : never;

// Only a calibration has a pool.
if (isInPool())
  runAssignments(async (work: Work) => {
    if (work.definition.population.type === 'network') await loadNetworks();
    return new (await import('../../calibrate/jobs.ts')).Jobs(work);
  });
else
  serve<{ name: JobName; input: { text?: unknown } }, unknown>(async ({ name, input }, channel) => {
    // A job that is given a scenario may also change its population.
    if (input.text) await loadNetworks();
    await (
      await JOBS[name]()
    )(input as never, channel);
  });
