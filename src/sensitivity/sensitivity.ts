/** A sensitivity analysis of every case of a plan. */
import { formatProblem, InputError, type Problem } from '../base/problem.ts';
import type { RunOptions } from '../ensemble/ensemble.ts';
import type { Plan } from '../ensemble/planning/plan.ts';
import { sum } from '../math/statistics.ts';
import { type CaseDesign, type Design, runsOf } from './design.ts';
import type { PointsPool } from './evaluate.ts';
import { type Evaluated, influencesOf } from './influences.ts';
import type { Sensitivity, SensitivityCase } from './result.ts';

/** Long enough to hide the cost of a message, short enough for a lively progress bar. */
const TASK_SECONDS = 0.1;

export async function analyseSensitivity(
  { explanation, baseline }: Plan,
  { method, samples, seed, cases: designs, warnings: known }: Design,
  pool: PointsPool,
  { onProgress, signal }: RunOptions = {},
): Promise<Sensitivity> {
  const startedAt = performance.now();
  const total = sum(designs.map((design) => runsOf(design, samples)));
  const found = new Map<string, Problem>();
  let done = 0;
  const note = (runs: number, warnings: readonly Problem[]): void => {
    for (const warning of warnings) found.set(formatProblem(warning), warning);
    const elapsed = (performance.now() - startedAt) / 1000;
    done += runs;
    onProgress?.({ done, total, secondsLeft: elapsed > 1 ? elapsed * (total / done - 1) : undefined });
  };
  const cases: SensitivityCase[] = [];
  // The variants at a point of the sweep follow their baseline, so only the latest is kept.
  let reference: Evaluated | undefined;
  for (const design of designs) {
    const { name, variant } = design.planned;
    const evaluated = await evaluate(design, samples, pool, note, signal);
    if (variant === baseline) reference = evaluated;
    const against =
      JSON.stringify(reference?.planned.point) === JSON.stringify(design.planned.point)
        ? reference
        : undefined;
    cases.push({
      name,
      runs: runsOf(design, samples),
      ...influencesOf(evaluated),
      ...(against &&
        against !== evaluated && {
          differences: { baseline: against.planned.name, ...influencesOf(evaluated, against) },
        }),
    });
  }
  const sorted = [...found].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, warning]) => warning);
  const warnings = [...explanation.warnings, ...known, ...sorted];
  return { version: 1, title: explanation.title, method, replicates: samples, seed, cases, warnings };
}

async function evaluate(
  design: CaseDesign,
  samples: number,
  pool: PointsPool,
  note: (runs: number, warnings: readonly Problem[]) => void,
  signal: AbortSignal | undefined,
): Promise<Evaluated> {
  const { draft, description } = design.planned;
  const width = description.metrics.length + design.names.length;
  const columns = Array.from({ length: width }, () => new Float64Array(runsOf(design, samples)));
  let [next, batch] = [0, 1];
  const feed = async (): Promise<void> => {
    while (next < samples) {
      signal?.throwIfAborted();
      const [first, count] = [next, Math.min(batch, Math.ceil((samples - next) / pool.threads))];
      next += count;
      const sentAt = performance.now();
      const result = await pool.run(design.taskFor(first, count));
      if ('failure' in result) throw new InputError(draft.locate(result.failure));
      batch = Math.ceil(count * Math.min(8, (1000 * TASK_SECONDS) / (performance.now() - sentAt)));
      const [offset, runs] = [runsOf(design, first), runsOf(design, count)];
      columns.forEach((column, at) => {
        for (let run = 0; run < runs; run++) column[offset + run] = result.rows[run * width + at];
      });
      note(
        runs,
        result.warnings.map((finding) => draft.locate(finding)),
      );
    }
  };
  // One feeder more than threads keeps a task waiting. When one fails, the others take no more.
  await Promise.all(Array.from({ length: pool.threads > 1 ? pool.threads + 1 : 1 }, feed)).finally(
    () => (next = samples),
  );
  return { ...design, columns };
}
