import { refuse } from '../base/problem.ts';

/** `what` completes "is not", as in "a number of threads". */
export function wholeNumber(flag: string, text: string, what: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  refuse(`${flag} ${text} is not ${what}`, 'Give a whole number, such as 4.');
}

export function threadsFrom({ threads }: { threads?: string }): number | undefined {
  return threads === undefined ? undefined : wholeNumber('--threads', threads, 'a number of threads');
}
