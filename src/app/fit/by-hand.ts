/** Epochs as the user adjusts them. Days count from the first that is fitted. */
import { formatDate } from '../../base/dates.ts';
import type { EpochsFit } from '../../fit/epochs/epochs.ts';
import type { When } from '../../fit/options.ts';
import { changeFit, work } from '../state/work.ts';
import { numberOf, within, withPart, type Schedule } from '../editing/schedule.ts';

export function dayOf({ curve }: EpochsFit, when: When): number {
  return numberOf(when) - numberOf(curve[0].date);
}

function whenOf({ curve: [{ date }] }: EpochsFit, day: number): When {
  return typeof date === 'number' ? date + day : formatDate(numberOf(date) + day);
}

function windowOf({ curve }: EpochsFit): [When, When] {
  return [curve[0].date, curve[curve.length - 1].date];
}

/** The epochs in the window that were asked for, which run ahead of the fit while it is being redone. */
export function scheduleOf(fit: EpochsFit, byHand = work.value.fit.byHand): Schedule {
  if (byHand) return within(byHand, ...windowOf(fit));
  return { breaks: fit.epochs.slice(1).map(({ start }) => start), r0: fit.epochs.map(() => null) };
}

/** Changes the epochs in the window, and keeps any outside it. */
export function setSchedule(fit: EpochsFit, part: Schedule, source?: string): void {
  const { byHand } = work.value.fit;
  changeFit({ byHand: byHand ? withPart(byHand, ...windowOf(fit), part) : part }, source);
}

/** The first day of an epoch, and the first day after it. */
export function spanOf(fit: EpochsFit, epoch: number): [number, number] {
  const edges = [0, ...scheduleOf(fit).breaks.map((when) => dayOf(fit, when)), fit.curve.length - 1];
  return [edges[epoch], edges[epoch + 1]];
}

/** Moves the start of an epoch, as far as its neighbours allow. */
export function moveStart(fit: EpochsFit, epoch: number, day: number): void {
  const { breaks, r0 } = scheduleOf(fit);
  const allowed = Math.max(spanOf(fit, epoch - 1)[0] + 1, Math.min(spanOf(fit, epoch)[1] - 1, day));
  setSchedule(fit, { breaks: breaks.with(epoch - 1, whenOf(fit, allowed)), r0 }, `break ${epoch}`);
}

/** Holds the other epochs too, or they would shift to make up for the change. */
export function setR0(fit: EpochsFit, epoch: number, value: number): void {
  const { breaks, r0 } = scheduleOf(fit);
  const held = r0.map((each, i) => each ?? fit.epochs.at(i)?.r0 ?? null);
  setSchedule(fit, { breaks, r0: held.with(epoch, value) }, `R0 ${epoch}`);
}

export function split(fit: EpochsFit, epoch: number): void {
  const { breaks, r0 } = scheduleOf(fit);
  const [from, to] = spanOf(fit, epoch);
  const middle = whenOf(fit, Math.round((from + to) / 2));
  setSchedule(fit, { breaks: breaks.toSpliced(epoch, 0, middle), r0: r0.toSpliced(epoch, 0, r0[epoch]) });
}

/** Joins an epoch to the one before it. */
export function join(fit: EpochsFit, epoch: number): void {
  const { breaks, r0 } = scheduleOf(fit);
  setSchedule(fit, { breaks: breaks.toSpliced(epoch - 1, 1), r0: r0.toSpliced(epoch, 1) });
}
