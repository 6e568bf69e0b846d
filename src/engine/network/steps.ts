import type { Random } from '../../math/random.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Observer } from './observer.ts';

/** Takes steps until one ends at or after `until`, or sets off a trigger. The last step of a day ends with the day. */
export function takeSteps(
  stepper: { step(from: number, to: number): void },
  step: number,
  from: number,
  until: number,
  observer: Observer,
  registers: Float64Array,
): number {
  for (let time = from; ;) {
    const next = nextStepEnd(time, step);
    observer.recordBefore(next);
    registers[TIME] = time;
    stepper.step(time, next);
    registers[TIME] = time = next;
    if (time >= until) return time;
    observer.observe();
    if (observer.isTriggered) return time;
  }
}

/** The step end nearest to `days` after `now`, on one side or the other so as to keep the mean, and later than `now`. */
export function roundToStep(now: number, days: number, step: number, random: Random): number {
  const time = now + days;
  const day = Math.floor(time);
  const count = Math.floor((time - day) / step);
  const before = stepEnd(day, count, step);
  const after = stepEnd(day, count + 1, step);
  const roundsUp =
    time - before > 1e-8 && (after - time < 1e-8 || random.uniform() * (after - before) < time - before);
  const end = roundsUp ? after : before;
  return end > now ? end : nextStepEnd(now, step);
}

function nextStepEnd(time: number, step: number): number {
  const day = Math.floor(time);
  return stepEnd(day, Math.round((time - day) / step) + 1, step);
}

/** Rounded, so that three steps of 0.1 end at 0.3. */
function stepEnd(day: number, count: number, step: number): number {
  return step === 1 ? day + count : Math.min(day + 1, Math.round((day + count * step) * 1e9) / 1e9);
}
