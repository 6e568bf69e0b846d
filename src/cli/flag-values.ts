import { refuse } from '../base/problem.ts';

/** `what` completes "is not", as in "a number of threads". */
export function wholeNumber(flag: string, text: string, what: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  refuse(`${flag} ${text} is not ${what}`, 'Give a whole number, such as 4.');
}
