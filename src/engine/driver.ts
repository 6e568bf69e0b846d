import { TIME } from '../scenario/parameters.ts';
import type { Dynamics, Job, Outcome, Replicate } from './job.ts';
import type { Observer } from './observer.ts';
import { Switchboard } from './switchboard.ts';
import { Timeline } from './timeline.ts';
import type { Intervention } from '../model/interventions.ts';
import { read } from '../model/quantity.ts';

/**
 * Runs a replicate from day 0 to the last day. The order at one instant is the same for all engines: people
 * progress, parameters change, the day is recorded, and interventions act.
 */
export function drive(job: Job, replicate: Replicate, observer: Observer, dynamics: Dynamics): Outcome {
  const { registers } = replicate;
  const { layout } = job.model;
  const interventions = job.model.interventions.filter((intervention) => !isInert(intervention, registers));
  const timeline = new Timeline(layout.parameters, replicate);
  const switchboard =
    interventions.length > 0 ? new Switchboard(interventions, registers, dynamics) : undefined;
  for (let time = 0; ;) {
    registers[TIME] = time;
    timeline.update(time);
    observer.see();
    observer.record(time);
    if (time >= job.days) return observer.finish();
    if (switchboard) {
      switchboard.act(time);
      observer.arm(switchboard.alarms);
      observer.see();
    }
    time = dynamics.advance(
      time,
      Math.min(job.days, timeline.nextChange, switchboard?.nextChange ?? Infinity),
    );
  }
}

/** Stopping the clock for tracing that finds nobody would only change the random numbers. */
function isInert(intervention: Intervention, registers: Float64Array): boolean {
  if (intervention.type !== 'trace') return false;
  const { probability } = intervention;
  return probability.variation === 0 && !probability.byStratum && read(probability, registers) === 0;
}
