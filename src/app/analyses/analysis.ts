/** An analysis that the user starts. It goes on while other views are in use, and ends when its inputs change. */
import type { Problem } from '../../base/problem.ts';
import { filesOf } from '../state/attachments.ts';
import { Store } from '../state/store.ts';
import { session, work } from '../state/work.ts';
import type { AnalysisReply, AnalysisRequest } from '../workers/jobs/analysis.ts';
import { newClient } from '../workers/use-job.ts';

export interface AnalysisState extends AnalysisReply {
  readonly fields: AnalysisRequest['fields'];
  /** What the outcome or the problem is for. */
  readonly request?: AnalysisRequest;
  readonly isBusy?: boolean;
  readonly isStale?: boolean;
  /** Whether a change of its inputs ended it before it had an outcome. */
  readonly wasInterrupted?: boolean;
  readonly problem?: Problem;
}

type Name = 'calibration' | 'sensitivity';

export class Analysis {
  readonly state = new Store<{ now: AnalysisState }>({ now: { fields: {} } });
  private readonly name: Name;
  private readonly client = newClient<AnalysisReply>();

  constructor(name: Name) {
    this.name = name;
    let { openings } = session.value;
    work.subscribe(() => {
      if (openings === session.value.openings) return this.compare();
      ({ openings } = session.value);
      this.client.cancel();
      this.state.set({ now: { fields: {} } });
    });
  }

  setField(name: string, value: string): void {
    this.set({ fields: { ...this.state.value.now.fields, [name]: value || undefined } });
    this.compare();
  }

  start(): void {
    const { fields } = this.state.value.now;
    const request = { text: work.value.text, files: filesOf(work.value.files), fields };
    this.client.cancel();
    this.state.set({ now: { fields, request, isBusy: true } });
    this.client.send(
      { name: this.name, input: request },
      {
        onReply: (reply) => this.set(reply),
        onEnd: (problem) => this.set({ isBusy: false, glimpse: undefined, problem }),
      },
    );
  }

  cancel(): void {
    this.client.cancel();
    this.state.set({ now: { fields: this.state.value.now.fields } });
  }

  private set(changes: Partial<AnalysisState>): void {
    this.state.set({ now: { ...this.state.value.now, ...changes } });
  }

  /** A finished outcome stays, marked, and is current again if the change is undone. */
  private compare(): void {
    const { request, fields, outcome, isBusy, isStale: wasStale = false } = this.state.value.now;
    if (!request) return;
    const isStale =
      request.text !== work.value.text ||
      request.files !== filesOf(work.value.files) ||
      JSON.stringify(request.fields) !== JSON.stringify(fields);
    if (isStale && !outcome) {
      this.cancel();
      this.set({ wasInterrupted: isBusy });
    } else if (isStale !== wasStale) this.set({ isStale });
  }
}
