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
