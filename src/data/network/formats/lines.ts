import { InputError } from '../../../base/problem.ts';
import type { TextFile } from '../../text.ts';

export interface Line {
  readonly text: string;
  readonly offset: number;
}

/** The trimmed lines that are neither empty nor comments. */
export function* linesOf(whole: string): Generator<Line, void> {
  for (let offset = 0; offset < whole.length;) {
    const found = whole.indexOf('\n', offset);
    const end = found < 0 ? whole.length : found;
    const text = whole.slice(offset, end).trim();
    if (text !== '' && text[0] !== '%' && text[0] !== '#') yield { text, offset };
    offset = end + 1;
  }
}

/** Throws an error that points at the character at `offset`. */
export function refuseAt({ name, text }: TextFile, offset: number, cause: string, fix: string): never {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  const excerpt = text.slice(start, offset + 200).split('\n')[0];
  throw new InputError({ cause, fix, place: { file: name, line, column: offset - start + 1, excerpt } });
}
