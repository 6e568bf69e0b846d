/** The latest draws of a calibration that is still running, read from its jobs as they pass. */
import type { Point } from '../infer/density.ts';
import type { Job, Jobs } from './jobs.ts';
import type { JobRunner } from './session.ts';
import type { Target } from './target.ts';

const MOST_DRAWS = 4000;

export class DrawsSoFar {
  private readonly priors: Target['priors'];
  private rows: Point[] = [];
  private stage = '';
  private isOfEarlierStage = false;

  constructor({ priors }: Target) {
    this.priors = priors;
  }

  /** The draws of one stage stay until the next has some. */
  enter(stage: string): void {
    this.isOfEarlierStage ||= stage !== this.stage;
    this.stage = stage;
  }

  around(runner: JobRunner): JobRunner {
    return async (job) => {
      const answer = await runner(job);
      const rows = 'result' in answer ? this.rowsOf(job, answer.result) : [];
      if (rows.length > 0) {
        this.rows = [...(this.isOfEarlierStage ? [] : this.rows), ...rows].slice(-MOST_DRAWS);
        this.isOfEarlierStage = false;
      }
      return answer;
    };
  }

  /** By parameter. Undefined until there are any. */
  values(): Record<string, Float64Array> | undefined {
    if (this.rows.length === 0) return undefined;
    return Object.fromEntries(
      this.priors.parameters.map((name, i) => [name, Float64Array.from(this.rows, (row) => row[i])]),
    );
  }

  /** The points that a chain visited, or the proposals that ABC simulated, which close in on the posterior. */
  private rowsOf({ kind, request }: Job, result: unknown): readonly Point[] {
    if (kind === 'trials') return (request as Parameters<Jobs['trials']>[0]).rows;
    if (kind !== 'nuts' && kind !== 'metropolis') return [];
    return (result as ReturnType<Jobs[typeof kind]>).points.map((point) => this.priors.valuesAt(point));
  }
}
