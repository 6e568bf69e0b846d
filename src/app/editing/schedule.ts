/** Epochs that were set by hand, of which a narrower window shows a part and keeps the rest. */
import { parseDate } from '../../base/dates.ts';
import type { When } from '../../fit/options.ts';

/** Epochs that were set by hand. An R0 of null is fitted. */
export interface Schedule {
  readonly breaks: readonly When[];
  readonly r0: readonly (number | null)[];
}

export function numberOf(when: When): number {
  return typeof when === 'number' ? when : (parseDate(when) ?? NaN);
}

/** The breaks that lie strictly between two days, with their epochs, and how many come before them. */
export function within({ breaks, r0 }: Schedule, first: When, last: When): Schedule & { skipped: number } {
  const skipped = breaks.filter((when) => numberOf(when) <= numberOf(first)).length;
  const inside = breaks.slice(skipped).filter((when) => numberOf(when) < numberOf(last));
  return { breaks: inside, r0: r0.slice(skipped, skipped + inside.length + 1), skipped };
}

/** The whole schedule with its part between two days replaced. */
export function withPart(whole: Schedule, first: When, last: When, part: Schedule): Schedule {
  const { skipped, breaks, r0 } = within(whole, first, last);
  return {
    breaks: whole.breaks.toSpliced(skipped, breaks.length, ...part.breaks),
    r0: whole.r0.toSpliced(skipped, r0.length, ...part.r0),
  };
}
