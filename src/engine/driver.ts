import type { Dynamics, Job, Outcome, Replicate } from './job.ts';
import type { Observer } from './observer.ts';
import { Timeline } from './timeline.ts';
import { TIME } from '../scenario/parameters.ts';

/** Runs a replicate from day 0 to the last day. The order of things at one instant is fixed here, for all engines. */
export function drive(job: Job, replicate: Replicate, observer: Observer, dynamics: Dynamics): Outcome {
  const timeline = new Timeline(job.model.layout.parameters, replicate);
  for (let time = 0; ;) {
    replicate.registers[TIME] = time;
    timeline.update(time);
    observer.see();
    observer.record(time);
    if (time >= job.days) return observer.finish();
    time = dynamics.advance(time, Math.min(job.days, timeline.nextChange));
  }
}
