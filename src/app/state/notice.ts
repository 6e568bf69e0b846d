/** The notice that the page shows about something that has just happened. The next change to the work ends it. */
import { InputError } from '../../base/problem.ts';
import { Store } from './store.ts';

export interface Action {
  readonly label: string;
  readonly act: () => void;
}

interface Notice {
  readonly text: string;
  readonly isError?: boolean;
  readonly action?: Action;
}

export const notice = new Store<{ passing?: Notice; lasting?: Notice }>({});

export function tell(text: string, action?: Action): void {
  notice.set({ passing: { text, action } });
}

export function complain(error: unknown): void {
  const { cause, fix } = error instanceof InputError ? error.problem : { cause: String(error), fix: '' };
  notice.set({ passing: { text: `${sentence(cause)} ${fix ?? ''}`.trim(), isError: true } });
}

export function clearNotice(): void {
  if (notice.value.passing) notice.set({ passing: undefined });
}

/** For trouble with the browser's storage, which no edit mends. It stays until it is dismissed. */
export function warn(text: string, isError = true): void {
  notice.set({ lasting: { text, isError } });
}

/** A problem's cause as a sentence of its own. */
export function sentence(cause: string): string {
  const opening = /^\p{Ll}+ /u.test(cause) ? cause[0].toUpperCase() + cause.slice(1) : cause;
  return opening.replace(/(?<![.?!])$/, '.');
}
