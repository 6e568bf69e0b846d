import { formatNumber } from '../base/format.ts';

/** The values that a setting may take. */
export interface Range {
  readonly least: number;
  readonly greatest: number;
  readonly whole?: boolean;
  /** Completes "It must be ...". */
  readonly text: string;
}

export const ANY: Range = { least: -Number.MAX_VALUE, greatest: Number.MAX_VALUE, text: 'a finite number' };
export const NON_NEGATIVE: Range = {
  least: 0,
  greatest: Number.MAX_VALUE,
  text: 'a finite number, 0 or more',
};
export const POSITIVE: Range = { least: Number.MIN_VALUE, greatest: Number.MAX_VALUE, text: 'above 0' };
export const PROBABILITY: Range = { least: 0, greatest: 1, text: 'between 0 and 1' };

export function between(least: number, greatest: number): Range {
  return { least, greatest, text: `between ${formatNumber(least)} and ${formatNumber(greatest)}` };
}

export function whole(least: number, greatest: number): Range {
  return {
    least,
    greatest,
    whole: true,
    text: `a whole number from ${formatNumber(least)} to ${formatNumber(greatest)}`,
  };
}

export function describeValue(value: number): string {
  if (Number.isNaN(value)) return 'not a number (NaN)';
  return Number.isFinite(value) ? formatNumber(value, 6) : 'infinite';
}
