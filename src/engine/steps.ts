import { TIME } from '../scenario/parameters.ts';
import type { Observer } from './observer.ts';

/** What an engine with fixed steps does in one. It reads parameters and state as they are at the start. */
export interface Stepper {
  step(from: number, to: number): void;
}

/** Takes steps until one ends at or after `until`, or sets off a trigger. The last step of a day ends with the day. */
export function takeSteps(
  stepper: Stepper,
  step: number,
  from: number,
  until: number,
  observer: Observer,
  registers: Float64Array,
): number {
  for (let time = from; ;) {
    const day = Math.floor(time);
    // Rounded, so that three steps of 0.1 end at 0.3.
    const next =
      step === 1
        ? day + 1
        : Math.min(day + 1, Math.round((day + (Math.round((time - day) / step) + 1) * step) * 1e9) / 1e9);
    observer.recordBefore(next);
    registers[TIME] = time;
    stepper.step(time, next);
    registers[TIME] = time = next;
    if (time >= until) return time;
    observer.see();
    if (observer.alarmed) return time;
  }
}
