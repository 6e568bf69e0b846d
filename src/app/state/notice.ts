/** The notice that the page shows about something that has just happened. */
import { InputError } from '../../base/problem.ts';
import { Store } from './store.ts';

export const notice = new Store({ text: '', isError: false });

export function tell(text: string): void {
  notice.set({ text, isError: false });
}

export function complain(error: unknown): void {
  const { cause, fix } = error instanceof InputError ? error.problem : { cause: String(error), fix: '' };
  notice.set({ text: `${sentence(cause)} ${fix ?? ''}`.trim(), isError: true });
}

/** A problem's cause as a sentence of its own. */
export function sentence(cause: string): string {
  const opening = /^\p{Ll}+ /u.test(cause) ? cause[0].toUpperCase() + cause.slice(1) : cause;
  return opening.replace(/(?<![.?!])$/, '.');
}
