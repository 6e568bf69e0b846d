/** The keys and list positions that lead to a value in a scenario. */
export type Path = readonly (string | number)[];

/** A spot in a scenario, before it is traced to a line of text. */
export interface Site {
  readonly path: Path;
  /** Point at the key instead of its value. */
  readonly onKey?: boolean;
  /** Characters into the value, for a spot inside an expression. */
  readonly offset?: number;
}

/** Where a problem is, as far as that is known. Lines and columns count from 1. */
export interface Place {
  /** The name of the file, or the flag that gave the value. */
  readonly file?: string;
  /** The line in the file. */
  readonly line?: number;
  /** The character in the line. */
  readonly column?: number;
  /** The text of the line. */
  readonly excerpt?: string;
  /** The scenario value concerned, such as `model.transitions.infection.rate`. */
  readonly path?: string;
}

/** Something wrong with the input: what, where and how to mend it. */
export interface Problem {
  /** What is wrong. The wording may change between versions. */
  readonly cause: string;
  /** What to do about it. */
  readonly fix?: string;
  /** Where it is. */
  readonly place?: Place;
}

/** A problem that is not yet traced to a line: code that sees only values gives a site, which becomes a place. */
export interface Finding extends Problem {
  readonly site?: Site;
}

export type Warn = (finding: Finding) => void;

/** Thrown for any input that cannot be run. Its message is ready to show to a user. */
export class InputError extends Error {
  /** Tells it from other errors where `instanceof` cannot. */
  override readonly name = 'InputError';
  /** The parts of the message. */
  readonly problem: Problem;

  /** @internal */
  constructor(problem: Problem) {
    super(formatProblem(problem));
    this.problem = problem;
  }
}

export function findingAt(where: Site | Path, cause: string, fix?: string): Finding {
  return { cause, fix, site: 'path' in where ? where : { path: where } };
}

/** Throws for a value in a scenario. */
export function fail(where: Site | Path, cause: string, fix?: string): never {
  throw new InputError(findingAt(where, cause, fix));
}

/** Throws for bad input that lies in no scenario or file, such as an option. */
export function refuse(cause: string, fix?: string): never {
  throw new InputError({ cause, fix });
}

/**
 * An option within the text of a problem, by its key and perhaps with a value. This is the library's wording, and
 * `reworded` gives that of any other front end.
 */
export function mention(key: string, value?: string | number): string {
  return value === undefined ? `the option "${key}"` : `{ ${key}: "${value}" }`;
}

const MENTION = /the option "(\w+)"|\{ (\w+): "(.*?)" \}/g;

/** What a front end calls an option, such as a flag or a control. */
export type Wording = (key: string, value?: string) => string;

export function reworded<T extends Problem>(problem: T, wording: Wording): T {
  const word = (text: string): string =>
    text.replace(MENTION, (_, alone: string | undefined, key: string, value: string) =>
      alone ? wording(alone) : wording(key, value),
    );
  const { cause, fix, place } = problem;
  return {
    ...problem,
    cause: word(cause),
    ...(fix && { fix: word(fix) }),
    ...(place?.file && { place: { ...place, file: word(place.file) } }),
  };
}

export function formatPath(path: Path): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('');
}

export function formatProblem({ cause, fix, place = {} }: Problem): string {
  const position = [place.file, place.line, place.column].filter((part) => part !== undefined).join(':');
  const lines = [[position, place.path, cause].filter(Boolean).join(': ')];
  if (place.excerpt) lines.push(...excerptLines(place.excerpt, place.line, place.column));
  if (fix) lines.push(`  ${fix}`);
  // Input may hold control characters, which a terminal would obey.
  return lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}

const EXCERPT_WIDTH = 100;

function excerptLines(text: string, line?: number, column?: number): string[] {
  const start = text.length > EXCERPT_WIDTH ? Math.max(0, (column ?? 0) - EXCERPT_WIDTH / 2) : 0;
  const end = start + EXCERPT_WIDTH;
  const lead = start > 0 ? '...' : '';
  const gutter = `  ${line ?? ''}`;
  const lines = [`${gutter} | ${lead}${text.slice(start, end)}${end < text.length ? '...' : ''}`];
  if (column) lines.push(`${' '.repeat(gutter.length)} | ${' '.repeat(lead.length + column - 1 - start)}^`);
  return lines;
}
