/** The worker for fits, reports, tables and layouts. It loads each job when that is first asked for. */
import { type Channel, serve } from './serve.ts';

const JOBS = {
  report: async () => (await import('./jobs/report.ts')).drawReport,
  table: async () => (await import('./jobs/table.ts')).writeTable,
  outbreak: async () => (await import('./jobs/outbreak.ts')).simulateOutbreak,
  fit: async () => (await import('./jobs/fit.ts')).fitData,
  matrix: async () => (await import('./jobs/matrix.ts')).countGroups,
};

export type JobName = keyof typeof JOBS;
type Job<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type InputOf<Name extends JobName> = Parameters<Job<Name>>[0];
export type OutputOf<Name extends JobName> =
  Parameters<Job<Name>>[1] extends Channel<infer Reply> ? Reply : never;

serve<{ name: JobName; input: never }, unknown>(async ({ name, input }, channel) =>
  (await JOBS[name]())(input, channel),
);
