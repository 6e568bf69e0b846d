/**
 * Text to syntax tree, by precedence climbing. The small expression libraries give no positions for error
 * messages and read -x^2 as (-x)^2, hence a parser of our own.
 */
import { cached } from '../../base/cached.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, type Path, type Site } from '../../base/problem.ts';
import type { Operation } from './operations.ts';

/** Each node keeps the offset at which it starts, or for an operator, at which it stands. */
export type Syntax =
  | { kind: 'number'; value: number; offset: number }
  | { kind: 'text'; value: string; offset: number }
  | { kind: 'name'; name: string; labels?: string[]; offset: number }
  | { kind: 'call'; name: string; operands: Syntax[]; offset: number }
  | { kind: 'operator'; name: Operation; operands: Syntax[]; offset: number };

interface Token {
  kind: 'number' | 'name' | 'text' | 'symbol' | 'end';
  text: string;
  offset: number;
}

// A date is a name for its day, and must not be read as two subtractions.
const TOKEN =
  /\s*(?:(?<name>\p{L}[\p{L}\p{N}_]*|\d{4}-\d\d?-\d\d?\b)|(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?<text>"[^"]*"|'[^']*')|(?<symbol>[<>=!]=|&&|\|\||\*\*|\S))/uy;

/** Dates in other forms, which would pass for divisions or subtractions. Quoted labels are skipped. */
const OTHER_DATE =
  /"[^"]*"|'[^']*'|(?<![\w./-])(?<date>\d\d?([/-])\d\d?\2(?:19|20)\d\d|(?:19|20)\d\d\/\d\d?\/\d\d?)(?![\w.])/g;

const PRECEDENCE = new Map<string, number>(
  [['||'], ['&&'], ['==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/'], [], ['^']].flatMap(
    (symbols, level) => symbols.map((symbol): [string, number] => [symbol, level + 1]),
  ),
);
const COMPARISON = 3;
const PREFIX = 6;

const LIKELY_MEANT = new Map([
  ['**', 'Write powers with ^.'],
  ['=', 'Compare with ==.'],
  ['&', 'Write && for "and".'],
  ['and', 'Write && for "and".'],
  ['|', 'Write || for "or".'],
  ['or', 'Write || for "or".'],
  ['%', 'Write a percentage as a fraction, such as 0.05; for a remainder use mod(a, b).'],
  [',', 'Write numbers with a decimal point and no thousands separator, such as 0.5 or 10000.'],
  ['_', 'Write numbers with no thousands separator, such as 10000 or 1e4.'],
]);

/** What follows a slot is worked out from its text again for each new value. */
const parsed = new Map<string, Syntax>();
const MOST_PARSED = 2000;

export function parseExpression(text: string, path: Path): Syntax {
  if (parsed.size > MOST_PARSED) parsed.clear();
  return cached(parsed, text, () => parse(text, path));
}

function parse(text: string, path: Path): Syntax {
  if (text.length > LIMITS.expressionCharacters) {
    fail(
      path,
      `the expression is over ${LIMITS.expressionCharacters} characters long`,
      'Split it into parameters.',
    );
  }
  for (const { groups, index } of text.matchAll(OTHER_DATE))
    if (groups?.date) refuseAsDate(groups.date, { path, offset: index });
  const parser = new Parser(tokenize(text), path);
  const syntax = parser.expression();
  parser.expectEnd();
  return syntax;
}

export function refuseAsDate(text: string, site: Site): never {
  fail(
    site,
    `${text} looks like a date, and would be read as arithmetic`,
    'Write year-month-day, such as 2020-03-15. For arithmetic, put spaces around the signs.',
  );
}

function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(TOKEN);
  for (let match = pattern.exec(text); match?.groups; match = pattern.exec(text)) {
    const { groups } = match;
    const kind = (['number', 'name', 'text'] as const).find((name) => groups[name]) ?? 'symbol';
    tokens.push({ kind, text: groups[kind], offset: pattern.lastIndex - groups[kind].length });
  }
  return [...tokens, { kind: 'end', text: '', offset: text.length }];
}

class Parser {
  private readonly tokens: Token[];
  private readonly path: Path;
  private position = 0;
  private depth = 0;

  constructor(tokens: Token[], path: Path) {
    this.tokens = tokens;
    this.path = path;
  }

  expression(): Syntax {
    this.descend();
    let syntax = this.binary(1);
    const { offset } = this.next;
    if (this.take('?')) {
      const whenTrue = this.expression();
      this.expect(':');
      syntax = { kind: 'operator', name: '?', operands: [syntax, whenTrue, this.expression()], offset };
    }
    this.depth--;
    return syntax;
  }

  expectEnd(): void {
    if (this.next.kind !== 'end') this.unexpected('an operator such as * or +');
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private binary(lowest: number): Syntax {
    const depth = this.depth;
    let left = this.operand();
    for (let compared = false; ;) {
      const { text: name, offset } = this.next;
      const level = PRECEDENCE.get(name) ?? 0;
      if (level < lowest) break;
      if (level === COMPARISON && compared) {
        fail({ path: this.path, offset }, 'comparisons cannot be chained', 'Write a < b && b < c.');
      }
      compared = level === COMPARISON;
      this.position++;
      this.descend();
      const right = this.binary(name === '^' ? PREFIX : level + 1);
      left = { kind: 'operator', name: name as Operation, operands: [left, right], offset };
    }
    this.depth = depth;
    return left;
  }

  private operand(): Syntax {
    const { kind, text, offset } = this.next;
    if (this.take('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.take('-') || this.take('+') || this.take('!')) {
      this.descend();
      const inner = this.binary(PREFIX);
      return text === '+'
        ? inner
        : { kind: 'operator', name: text === '-' ? 'negate' : '!', operands: [inner], offset };
    }
    if (kind === 'symbol' || kind === 'end') this.unexpected('a number or a name');
    this.position++;
    if (kind === 'number') return { kind, value: Number(text), offset };
    if (kind === 'text') return { kind, value: text.slice(1, -1), offset };
    if (this.take('(')) return { kind: 'call', name: text, operands: this.operands(), offset };
    return { kind, name: text, labels: this.take('[') ? this.labels() : undefined, offset };
  }

  private operands(): Syntax[] {
    const operands: Syntax[] = [];
    if (this.take(')')) return operands;
    do operands.push(this.expression());
    while (this.take(','));
    this.expect(')');
    return operands;
  }

  private labels(): string[] {
    const labels: string[] = [];
    do {
      const { kind, text } = this.next;
      if (kind === 'symbol' || kind === 'end') this.unexpected('a label in quotes');
      this.position++;
      labels.push(kind === 'text' ? text.slice(1, -1) : text);
    } while (this.take(','));
    this.expect(']');
    return labels;
  }

  private descend(): void {
    if (++this.depth <= LIMITS.nesting) return;
    fail(this.path, `the expression is nested more than ${LIMITS.nesting} deep`, 'Split it into parameters.');
  }

  private take(symbol: string): boolean {
    if (this.next.kind !== 'symbol' || this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  private expect(symbol: string): void {
    if (!this.take(symbol)) this.unexpected(`"${symbol}"`);
  }

  private unexpected(expected: string): never {
    const { kind, text, offset } = this.next;
    const cause = kind === 'end' ? 'the expression ends too soon' : `unexpected "${text}" in the expression`;
    fail({ path: this.path, offset }, cause, LIKELY_MEANT.get(text) ?? `Expected ${expected} here.`);
  }
}
